#pragma once

#include <map>

#include "io/table.hpp"

// Private to the table reader: how text is cut into cells, and what one cell means.
namespace scree {

/// Yields one record at a time; a quoted cell may span lines. A space as the separator stands for any run of blanks.
class RecordReader {
public:
    RecordReader(std::string_view text, char separator, size_t at = 0, int line = 1)
        : text_(text), separator_(separator), at_(at), next_line_(line) {}

    /// Trimmed, and with no empty cells at the end. Valid until the next call.
    const std::vector<std::string>& next();

    bool done() const { return at_ >= text_.size(); }
    size_t at() const { return at_; }
    int line() const { return line_; }
    int next_line() const { return next_line_; }
    bool quote_left_open() const { return quoted_; }

private:
    std::string_view text_;
    char separator_;
    size_t at_;
    int line_ = 0, next_line_;
    bool quoted_ = false;
    std::vector<std::string> cells_;
};

/// Finds columns among the cells of a header.
class HeadingMatcher {
public:
    explicit HeadingMatcher(const std::vector<Column>& columns);

    /// One for each column.
    std::vector<Heading> match(const std::vector<std::string>& cells) const;

private:
    const std::vector<Column>& columns_;
    std::multimap<std::string, std::pair<size_t, size_t>, std::less<>> names_;  ///< to the column, and the name's rank
};

/// A unit as a row of units gives it, such as "mm per year".
std::optional<Unit> unit_in_cell(Quantity quantity, std::string_view cell);

bool means_missing(std::string_view cell);

struct CellValue {
    double number;
    std::optional<Unit> unit;  ///< if the cell has its own
};

/// A number with the decimal `mark`, and perhaps thousands marks, a unit, or minutes, seconds and a hemisphere.
std::optional<CellValue> parse_cell(std::string_view cell, char mark, Quantity quantity);

}  // namespace scree
