#pragma once

#include <vector>

#include "core/progress.hpp"
#include "io/files.hpp"

namespace scree {

bool is_installed(const std::string& program);

/// Runs a program from the PATH, with no shell, and returns whether it succeeded. Cancelling kills it.
/// With a `log`, its output goes there.
bool run_program(const std::vector<std::string>& words, const Progress& progress, const Path& log = {});

}  // namespace scree
