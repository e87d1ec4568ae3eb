#pragma once

#include <functional>
#include <vector>

#include "io/units.hpp"

namespace scree {

struct Column {
    /// The documented name, then other spellings. Case, punctuation, spaces, units and words like "mean" do not count.
    std::vector<std::string> names;
    bool required = true;
    bool numeric = true;
    Quantity quantity = Quantity::number;
    bool has_gaps = false;              ///< required in the header, but not in every row
    std::vector<double> missing_marks;  ///< as written, before any change of unit
};

struct TableRow {
    int line = 0;
    std::vector<double> numbers;  ///< one per column asked for; NaN where one is missing
    std::vector<std::string> texts;
};

/// Where a column was found.
struct Heading {
    int cell = -1;
    std::string text;
    std::optional<Unit> unit;  ///< if the header or a row of units states it

    bool found() const { return cell >= 0; }
};

/// Reads delimited text as people keep it: any common encoding and separator, quotes, decimal commas, units,
/// hemisphere letters, and title, empty or footer rows. Numbers come out in the units that `Unit` leads to.
class Table {
public:
    /// `name` starts each error. With `first_unnamed`, a table needs no header: the columns then stand in their order
    /// from that cell on.
    Table(std::string_view bytes, std::vector<Column> columns, std::string name, int first_unnamed = -1);

    void for_each_row(const std::function<void(const TableRow&)>& visit);

    const Heading& heading(size_t column) const { return headings_[column]; }

    /// Which column was taken for what, of the first `count`.
    std::string describe(size_t count) const;

    std::vector<std::string> warnings;

private:
    void find_header();
    size_t cells_in_first_row(char separator) const;
    void take_unnamed_columns();
    void take_units(const std::vector<std::string>& cells, int line);
    void require_aligned(size_t cells, size_t cells_before, int line) const;
    char decimal_mark();

    std::string text_, name_;
    std::vector<Column> columns_;
    int first_unnamed_;
    std::vector<Heading> headings_;
    std::vector<std::string> header_;
    bool header_is_comment_ = false;
    char separator_ = ',';
    size_t body_at_ = 0;
    int body_line_ = 1;
};

std::vector<TableRow> parse_table(std::string_view bytes, const std::vector<Column>& columns, const std::string& name);

}  // namespace scree
