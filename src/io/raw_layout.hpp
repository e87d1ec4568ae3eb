#pragma once

#include "core/math.hpp"
#include "io/files.hpp"

namespace scree {

struct RawSampleType {
    const char *name, *gdal_name;
    int bytes;
    bool big_endian;
};

/// How the samples of a headerless heightmap are stored. The northern row comes first.
struct RawLayout {
    ivec2 size;
    const RawSampleType* type;

    uint64_t file_bytes() const { return uint64_t(size.x) * size.y * type->bytes; }
    std::string text() const;
};

bool has_raw_extension(const Path& path);

/// Reads "513x513:u16le".
RawLayout parse_raw_layout(const std::string& text);

/// Of the layouts that fit the file's length, the one in which neighbouring cells differ least.
RawLayout guess_raw_layout(const Path& path);

}  // namespace scree
