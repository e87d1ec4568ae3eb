#include "io/table.hpp"

#include "core/error.hpp"
#include "core/math.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// Yields one record at a time; a quoted cell may span lines.
class RecordReader {
public:
    RecordReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

    bool done() const { return at_ >= text_.size(); }
    int line() const { return line_; }
    bool quote_left_open() const { return quoted_; }

    std::vector<std::string> next() {
        std::vector<std::string> cells(1);
        line_ = next_line_;
        while (!done()) {
            const char letter = text_[at_++];
            next_line_ += letter == '\n';
            if (letter == '"' && quoted_ && !done() && text_[at_] == '"')
                cells.back() += text_[at_++];
            else if (letter == '"' && (quoted_ || trimmed(cells.back()).empty()))
                quoted_ = !quoted_;
            else if (quoted_ || (letter != separator_ && letter != '\n'))
                cells.back() += letter;
            else if (letter == '\n')
                break;
            else if (separator_ != ' ' || !cells.back().empty())
                cells.emplace_back();
        }
        for (std::string& cell : cells) cell = std::string(trimmed(cell));
        while (!cells.empty() && cells.back().empty()) cells.pop_back();
        return cells;
    }

private:
    std::string_view text_;
    char separator_;
    size_t at_ = 0;
    int line_ = 0, next_line_ = 1;
    bool quoted_ = false;
};

std::string bare_name(std::string_view name) {
    std::string bare = lower_case(name);
    std::erase_if(bare, [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); });
    return bare;
}

struct Header {
    RecordReader rest;
    std::vector<std::string> cells;
    std::vector<int> cell_of_column;
    int found = 0;
};

Header match_header(const RecordReader& rest, std::vector<std::string> cells, const std::vector<Column>& columns) {
    Header header{rest, std::move(cells)};
    std::vector<std::string> bare(header.cells.size());
    std::transform(header.cells.begin(), header.cells.end(), bare.begin(), bare_name);
    for (const Column& column : columns) {
        auto match = bare.end();
        for (const std::string& name : column.names)
            if (match == bare.end()) match = std::find(bare.begin(), bare.end(), bare_name(name));
        header.cell_of_column.push_back(match == bare.end() ? -1 : int(match - bare.begin()));
        header.found += match != bare.end();
    }
    return header;
}

/// The row and separator that name the most columns.
Header find_header(std::string_view text, const std::vector<Column>& columns) {
    constexpr int most_title_rows = 50;
    Header best = match_header({text, ','}, {}, columns);
    for (const char separator : {',', ';', '\t', '|', ' '}) {
        RecordReader reader(text, separator);
        for (int row = 0; row < most_title_rows && !reader.done(); ++row) {
            std::vector<std::string> cells = reader.next();
            if (Header header = match_header(reader, std::move(cells), columns); header.found > best.found)
                best = std::move(header);
        }
    }
    return best;
}

bool means_missing(const std::string& cell) {
    const std::string lower = lower_case(cell);
    return lower.empty() || lower == "na" || lower == "n/a" || lower == "#n/a" || lower == "nan" || lower == "null" ||
           lower == "-";
}

/// Whether "1,234" or "1.234" could hold a thousands mark.
bool may_be_grouped(const std::string& cell, char mark) {
    const size_t at = cell.find(mark), sign = cell.starts_with('-');
    return at != std::string::npos && at + 4 == cell.size() && at > sign && at <= sign + 3 && cell[sign] != '0';
}

/// The decimal mark that some cell proves; a point if no cell has a comma; else 0.
char decimal_mark(const std::vector<TableRow>& rows, const std::vector<Column>& columns) {
    bool comma_seen = false, comma_proved = false, point_proved = false;
    for (const TableRow& row : rows)
        for (size_t i = 0; i < columns.size(); ++i) {
            const std::string& cell = row.texts[i];
            const size_t last = cell.find_last_of(".,");
            if (!columns[i].numeric || last == std::string::npos) continue;
            comma_seen |= cell.find(',') != std::string::npos;
            if (!may_be_grouped(cell, cell[last]) && cell.find(cell[last]) == last)
                (cell[last] == ',' ? comma_proved : point_proved) = true;
        }
    if (!comma_seen) return '.';
    if (comma_proved == point_proved) return 0;
    return comma_proved ? ',' : '.';
}

std::optional<double> parse_cell(std::string cell, char mark) {
    for (const std::string_view group : {mark == ',' ? "." : ",", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"})
        for (size_t at = cell.find(group); at != std::string::npos; at = cell.find(group)) {
            cell.erase(at, group.size());
            if (std::min(cell.find_first_not_of("0123456789", at), cell.size()) != at + 3) return std::nullopt;
        }
    std::replace(cell.begin(), cell.end(), ',', '.');
    return parse_number(cell);
}

void read_numbers(std::vector<TableRow>& rows, const std::vector<Column>& columns, const std::string& name) {
    const char mark = decimal_mark(rows, columns);
    for (TableRow& row : rows)
        for (size_t i = 0; i < columns.size(); ++i) {
            const std::string &cell = row.texts[i], &column = columns[i].names[0];
            row.numbers.push_back(no_value);
            if (!columns[i].numeric || (means_missing(cell) && !columns[i].required)) continue;
            if (!mark && cell.find(',') != std::string::npos)
                fail(
                    "{}:{}: {} is '{}', where the comma may mark decimals or thousands; use one decimal mark and no "
                    "thousands marks",
                    name, row.line, column, cell);
            const std::optional<double> number = parse_cell(cell, mark ? mark : '.');
            if (!number) fail("{}:{}: {} is '{}', which is not a number", name, row.line, column, cell);
            row.numbers.back() = *number;
        }
}

}  // namespace

std::vector<TableRow> parse_table(std::string_view bytes, const std::vector<Column>& columns, const std::string& name) {
    if (bytes.starts_with("PK\x03\x04")) fail("{}: this is a workbook or archive; save the sheet as CSV", name);
    const std::string text = decode_text(bytes);
    Header header = find_header(text, columns);
    for (size_t i = 0; i < columns.size(); ++i)
        if (columns[i].required && header.cell_of_column[i] < 0)
            fail("{}: no column '{}'; {}", name, columns[i].names[0],
                 header.cells.empty() ? "the table needs a header row" : "the header has " + joined(header.cells));

    std::vector<TableRow> rows;
    while (!header.rest.done()) {
        const std::vector<std::string> cells = header.rest.next();
        const int line = header.rest.line();
        if (header.rest.quote_left_open()) fail("{}:{}: a quote is never closed", name, line);
        if (cells.empty() || cells == header.cells || cells[0].starts_with("# ")) continue;
        if (cells.size() > header.cells.size())
            fail("{}:{}: {} cells under a header of {}; decimal commas need semicolons between cells", name, line,
                 cells.size(), header.cells.size());
        TableRow& row = rows.emplace_back(TableRow{line});
        for (const int cell : header.cell_of_column)
            row.texts.push_back(cell >= 0 && cell < int(cells.size()) ? cells[cell] : "");
    }
    if (rows.empty()) fail("{}: the table has a header and no rows", name);
    read_numbers(rows, columns, name);
    return rows;
}

}  // namespace scree
