#include "io/table.hpp"

#include "core/error.hpp"
#include "core/math.hpp"
#include "io/table_cells.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr int most_title_rows = 50;

/// Between spaces, "Z (m)" falls into two cells, and a comment sign may stand before the first.
std::vector<std::string> mended_header(const std::vector<std::string>& cells, char separator) {
    if (separator != ' ') return cells;
    std::vector<std::string> headings;
    bool in_brackets = false;
    for (const std::string& cell : cells) {
        if (headings.empty() && words_in(cell).empty()) continue;
        if (!headings.empty() && (in_brackets || cell.starts_with('(') || cell.starts_with('[')))
            headings.back() += " " + cell;
        else
            headings.push_back(cell);
        const size_t bracket = headings.back().find_last_of("()[]");
        in_brackets = bracket != std::string::npos && is_one_of(headings.back().substr(bracket, 1), "( [");
    }
    return headings;
}

/// Whether "1,234" or "1.234" could hold a thousands mark.
bool may_be_grouped(const std::string& cell, char mark) {
    const size_t at = cell.find(mark), sign = cell.starts_with('-');
    return at != std::string::npos && at + 3 == cell.find_last_of("0123456789") && at > sign && at <= sign + 3 &&
           cell[sign] != '0';
}

bool is_number(const std::string& cell, Quantity quantity) {
    return parse_cell(cell, '.', quantity) || parse_cell(cell, ',', quantity);
}

const std::string& cell_under(const Heading& heading, const std::vector<std::string>& cells) {
    static const std::string none;
    return heading.found() && heading.cell < int(cells.size()) ? cells[heading.cell] : none;
}

bool is_comment(const std::vector<std::string>& cells) {
    return cells.empty() || cells[0] == "#" || cells[0].starts_with("# ") || cells[0].starts_with("//");
}

}  // namespace

Table::Table(std::string_view bytes, std::vector<Column> columns, std::string name, int first_unnamed)
    : name_(std::move(name)), columns_(std::move(columns)), first_unnamed_(first_unnamed), headings_(columns_.size()) {
    if (bytes.starts_with("PK\x03\x04")) fail("{}: this is a workbook or archive; save the sheet as CSV", name_);
    text_ = decode_text(bytes);
    // Cells that start past the first have an order of their own, whatever the comments above them say.
    if (first_unnamed <= 0) find_header();
    if (first_unnamed >= 0) take_unnamed_columns();
    for (size_t i = 0; i < columns_.size(); ++i)
        if (columns_[i].required && !headings_[i].found())
            fail("{}: no column '{}'; {}", name_, columns_[i].names[0],
                 !header_.empty()     ? "the header has " + joined(header_)
                 : first_unnamed >= 0 ? "no row starts with numbers"
                                      : "the table needs a header row");
}

/// The row and separator that name the most columns.
void Table::find_header() {
    constexpr size_t most_title_bytes = 1 << 20;
    const HeadingMatcher matcher(columns_);
    size_t best = 0;
    for (const char separator : {',', ';', '\t', '|', ' '}) {
        RecordReader reader(std::string_view(text_).substr(0, most_title_bytes), separator);
        for (int row = 0; row < most_title_rows && !reader.done(); ++row) {
            const std::vector<std::string>& written = reader.next();
            const bool comment = is_comment(written);
            std::vector<std::string> cells = mended_header(written, separator);
            std::vector<Heading> headings = matcher.match(cells);
            size_t score = 0;
            for (size_t i = 0; i < columns_.size(); ++i)
                score += !headings[i].found() ? 0 : columns_[i].required ? columns_.size() : 1;
            // Words in a comment may happen to be names.
            score = 2 * score + (score > 0 && !comment);
            if (score <= best) continue;
            best = score;
            header_is_comment_ = comment;
            std::tie(header_, headings_) = std::pair(std::move(cells), std::move(headings));
            std::tie(separator_, body_at_, body_line_) = std::tuple(separator, reader.at(), reader.next_line());
        }
    }
    // A header that was typed in later may have another separator than the rows.
    for (const char other : {';', ',', '\t', ' '})
        if (best > 0 && cells_in_first_row(separator_) == 1 && cells_in_first_row(other) == header_.size())
            separator_ = other;
}

size_t Table::cells_in_first_row(char separator) const {
    for (RecordReader reader(text_, separator, body_at_); !reader.done();)
        if (const std::vector<std::string>& cells = reader.next(); !is_comment(cells)) return cells.size();
    return 0;
}

void Table::take_unnamed_columns() {
    const auto required = int(std::count_if(columns_.begin(), columns_.end(), [](auto& c) { return c.required; }));
    const auto named = int(std::count_if(headings_.begin(), headings_.begin() + required,
                                         [](const Heading& heading) { return heading.found(); }));
    const auto number_from = [&](size_t column, int cell) {
        for (; column < columns_.size(); ++column) headings_[column] = {cell++};
    };
    // A title may mention x and y too, but seldom in as many words as the rows have cells.
    const bool fits_rows = cells_in_first_row(separator_) == header_.size();
    if (named >= required - 1 &&
        (fits_rows || (named == required && !header_is_comment_) || (separator_ != ' ' && !header_is_comment_))) {
        // A lone other column is the one that is wanted, whatever it is called.
        for (int cell = 0; cell < required && int(header_.size()) == required; ++cell)
            if (std::none_of(headings_.begin(), headings_.begin() + required, [&](auto& h) { return h.cell == cell; }))
                *std::find_if(headings_.begin(), headings_.end(), [](auto& h) { return !h.found(); }) = {cell,
                                                                                                         header_[cell]};
        if (int(header_.size()) == required) number_from(required, required);
        return;
    }
    header_.clear();
    headings_.assign(columns_.size(), {});
    int first_line = std::numeric_limits<int>::max();
    for (const char separator : {';', ',', '\t', '|', ' '}) {
        RecordReader reader(text_, separator);
        for (int row = 0; row < most_title_rows && !reader.done() && reader.next_line() < first_line;) {
            const size_t at = reader.at();
            const std::vector<std::string>& cells = reader.next();
            row += !is_comment(cells);
            bool numbers = int(cells.size()) >= first_unnamed_ + required;
            for (int i = 0; numbers && i < required; ++i) {
                const std::string& cell = cells[first_unnamed_ + i];
                numbers = (is_number(cell, columns_[i].quantity) && cell.find(' ') == std::string::npos) ||
                          (columns_[i].has_gaps && !cell.empty() && means_missing(cell));
            }
            if (!numbers) continue;
            first_line = reader.line();
            std::tie(separator_, body_at_, body_line_) = std::tuple(separator, at, first_line);
            number_from(0, first_unnamed_);
        }
    }
}

void Table::take_units(const std::vector<std::string>& cells, int line) {
    for (size_t i = 0; i < columns_.size(); ++i) {
        const std::string& cell = cell_under(headings_[i], cells);
        if (const std::optional<Unit> unit = unit_in_cell(columns_[i].quantity, cell))
            headings_[i].unit = unit;
        else if (columns_[i].quantity != Quantity::number && !means_missing(cell))
            warnings.push_back(fmt::format("'{}' on line {} is no unit of {} that Scree knows, and is passed over",
                                           cell, line, columns_[i].names[0]));
    }
}

/// Spaces cannot show which cell is empty, nor which heading is two words.
void Table::require_aligned(size_t cells, size_t cells_before, int line) const {
    const auto is_taken = [&](size_t cell) {
        return std::any_of(headings_.begin(), headings_.end(), [&](auto& h) { return h.cell == int(cell); });
    };
    if (header_.empty() || cells == header_.size()) return;
    if (cells > header_.size() && !is_taken(header_.size()))
        fail("{}:{}: {} cells under a header of {}; {}", name_, line, cells, header_.size(),
             separator_ == ' ' ? "text with spaces needs quotes" : "decimal commas need semicolons between cells");
    if (cells > header_.size() || separator_ != ' ') return;
    size_t leading = 0;
    while (leading < header_.size() && is_taken(leading)) ++leading;
    const bool taken_later = std::any_of(headings_.begin(), headings_.end(), [&](auto& heading) {
        return heading.cell > int(leading) && heading.cell < int(header_.size());
    });
    if (taken_later || (leading < header_.size() && cells < cells_before))
        fail("{}:{}: {} cells under a header of {}, and spaces do not show which is which; separate them with commas",
             name_, line, cells, header_.size());
}

/// The decimal mark that some cell proves; a point if no cell has a comma; else 0.
char Table::decimal_mark() {
    if (separator_ != ';' && text_.find(separator_ == ',' ? '"' : ',', body_at_) == std::string::npos) return '.';
    bool comma_seen = false, point_seen = false, comma_proved = false, point_proved = false;
    for (RecordReader reader(text_, separator_, body_at_); !reader.done();) {
        const std::vector<std::string>& cells = reader.next();
        for (size_t i = 0; i < columns_.size() && !is_comment(cells); ++i) {
            const std::string& cell = cell_under(headings_[i], cells);
            const size_t last = cell.find_last_of(".,");
            if (!columns_[i].numeric || last == std::string::npos || !is_number(cell, columns_[i].quantity)) continue;
            point_seen |= cell[last] == '.';
            comma_seen |= cell.find(',') != std::string::npos;
            if (!may_be_grouped(cell, cell[last]) && cell.find(cell[last]) == last)
                (cell[last] == ',' ? comma_proved : point_proved) = true;
        }
    }
    // Semicolons come from where a point marks thousands.
    if (separator_ == ';' && point_seen && !comma_seen && !point_proved)
        warnings.emplace_back("every point has three digits after it, and is taken to mark decimals, not thousands");
    if (!comma_seen) return '.';
    if (comma_proved == point_proved) return 0;
    return comma_proved ? ',' : '.';
}

void Table::for_each_row(const std::function<void(const TableRow&)>& visit) {
    const char mark = decimal_mark();
    TableRow row{0, std::vector<double>(columns_.size()), std::vector<std::string>(columns_.size())};
    // Text below the rows is a footer. It is a mistake only if more rows follow.
    std::string footer_fault;
    size_t rows = 0, most_cells = 0;
    for (RecordReader reader(text_, separator_, body_at_, body_line_); !reader.done();) {
        const std::vector<std::string>& cells = reader.next();
        row.line = reader.line();
        if (reader.quote_left_open()) fail("{}:{}: a quote is never closed", name_, row.line);
        if (is_comment(cells) || cells == header_) continue;
        std::string fault;
        int required = 0, required_read = 0, read = 0;
        for (size_t i = 0; i < columns_.size(); ++i) {
            const Column& column = columns_[i];
            const std::string& cell = row.texts[i] = cell_under(headings_[i], cells);
            row.numbers[i] = no_value;
            if (!column.numeric || !headings_[i].found()) continue;
            const std::optional<CellValue> value = parse_cell(cell, mark ? mark : '.', column.quantity);
            if (!mark && cell.find(',') != std::string::npos && is_number(cell, column.quantity))
                fail(
                    "{}:{}: {} is '{}', where the comma may mark decimals or thousands; use one decimal mark and no "
                    "thousands marks",
                    name_, row.line, column.names[0], cell);
            required += column.required;
            required_read += column.required && value;
            read += value.has_value();
            if (value && value->unit && !headings_[i].unit && value->unit->is_angle) headings_[i].unit = value->unit;
            if (value && !std::count(column.missing_marks.begin(), column.missing_marks.end(), value->number))
                row.numbers[i] = value->unit.value_or(headings_[i].unit.value_or(Unit()))(value->number);
            const bool excused = (!column.required && headings_[i].text.empty()) ||
                                 ((!column.required || column.has_gaps) && means_missing(cell));
            if (!value && !excused && fault.empty())
                fault = fmt::format("{}:{}: {} is '{}', which is not a number", name_, row.line, column.names[0], cell);
        }
        if (fault.empty() && read == 0) continue;  // a remark in a column that is not read
        if (!fault.empty()) {
            const std::string& first = *std::find_if(cells.begin(), cells.end(), [](auto& c) { return !c.empty(); });
            const bool spreadsheet_error = first.ends_with('!') || first.ends_with('?') || means_missing(first);
            if (first.starts_with('#') && !spreadsheet_error) continue;
            if (is_number(first, Quantity::number)) require_aligned(cells.size(), most_cells, row.line);
            if (rows == 0 && read == 0) {
                take_units(cells, row.line);
                continue;
            }
            const bool summary = is_one_of(joined(words_in(first), ""), "mean average total sum min max median count");
            if (rows == 0 || (!summary && (2 * required_read >= required || is_number(first, Quantity::number))))
                throw Error(fault);
            if (required_read > 0 && !summary)
                warnings.push_back(fmt::format("line {} is taken for a footer, and left out", row.line));
            if (footer_fault.empty()) footer_fault = fault;
            continue;
        }
        if (!footer_fault.empty()) throw Error(footer_fault);
        require_aligned(cells.size(), most_cells, row.line);
        if (cells.size() > most_cells && rows > 0) require_aligned(most_cells, cells.size(), row.line - 1);
        most_cells = std::max(most_cells, cells.size());
        visit(row);
        ++rows;
    }
    if (rows == 0) fail("{}: the table has a header and no rows", name_);
}

std::string Table::describe(size_t count) const {
    std::vector<std::string> parts;
    for (size_t i = 0; i < count; ++i) {
        const Heading& heading = headings_[i];
        if (!heading.found()) continue;
        parts.push_back(
            fmt::format("{} from {}", columns_[i].names[0],
                        heading.text.empty() ? fmt::format("column {}", heading.cell + 1) : "'" + heading.text + "'"));
        if (heading.unit && heading.unit->scale != 1) parts.back() += fmt::format(" in {}", heading.unit->name);
    }
    return joined(parts);
}

std::vector<TableRow> parse_table(std::string_view bytes, const std::vector<Column>& columns, const std::string& name) {
    std::vector<TableRow> rows;
    Table(bytes, columns, name).for_each_row([&](const TableRow& row) { rows.push_back(row); });
    return rows;
}

}  // namespace scree
