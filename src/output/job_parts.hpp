#pragma once

#include "io/files.hpp"

namespace scree {

/// Share `number` of `count`, from 1. Shares are runs of items, so that each can reuse its cached tiles.
struct Part {
    int number = 1, count = 1;

    int first_of(int items) const { return int(int64_t(items) * (number - 1) / count); }
    int end_of(int items) const { return int(int64_t(items) * number / count); }
};

/// `pattern` with its %d or %04d replaced by `number`. Fails if the file's name has none.
Path numbered_path(const Path& pattern, int number);

/// Remembers that a file was finished and from what, so that an interrupted run can resume and a changed one cannot.
void mark_finished(const Path& file, uint64_t inputs);
bool is_finished(const Path& file, uint64_t inputs);

}  // namespace scree
