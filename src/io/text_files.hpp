#pragma once

#include "io/gdal_access.hpp"

// Text formats that GDAL parses, but only from plain UTF-8. Names are GDAL's, and may lead into archives.
namespace scree {

/// At most `most_bytes` from the start of a file; none if it cannot be opened. Fails if it breaks off.
std::string read_through_gdal(const std::string& name, size_t most_bytes);

uint64_t size_through_gdal(const std::string& name);

/// Whether text that starts so is UTF-16, or has a byte-order mark.
bool has_marked_encoding(std::string_view start);

/// Whether text that ends so stops inside a number: with no line end, and fewer decimals than those before it have.
bool ends_inside_a_number(std::string_view end);

/// Opens `text` as if it stood in the file `name`, beside that one's .prj. Null if no driver takes it.
Dataset open_text_as(const std::string& name, const std::string& text, unsigned kind);

}  // namespace scree
