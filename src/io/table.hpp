#pragma once

#include <string>
#include <vector>

namespace scree {

struct Column {
    /// The documented name, then other spellings. Case, punctuation and spaces do not count.
    std::vector<std::string> names;
    bool required = true;
    bool numeric = true;
};

struct TableRow {
    int line = 0;
    std::vector<double> numbers;  ///< one per column asked for; NaN where an optional one is missing
    std::vector<std::string> texts;
};

/// Reads delimited text as spreadsheets save it: any common encoding and separator, quotes, decimal commas, and
/// title or empty rows. `name` starts each error.
std::vector<TableRow> parse_table(std::string_view bytes, const std::vector<Column>& columns, const std::string& name);

}  // namespace scree
