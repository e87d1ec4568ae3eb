#include "io/table_cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/text.hpp"

namespace scree {
namespace {

constexpr std::string_view digits = "0123456789";

/// A heading run together, less the words and years that do not change what it means.
std::string without_fillers(const std::vector<std::string>& words) {
    constexpr std::string_view fillers =
        "mean average avg annual yearly total sum normal air station gps point coord coordinate decimal wgs84 utm "
        "above sea level asl amsl msl navd88 per year yr annum";
    std::string bare;
    for (const std::string& word : words) {
        const bool year = word.size() == 4 && word.find_first_not_of(digits) == std::string::npos;
        if (!year && !is_one_of(word, fillers) && !(is_one_of(word, "a y") && bare.ends_with("mm"))) bare += word;
    }
    return bare;
}

std::optional<double> parse_grouped(std::string cell, char mark) {
    for (const std::string_view group : {mark == ',' ? "." : ",", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"})
        for (size_t at = cell.find(group); at != std::string::npos; at = cell.find(group)) {
            cell.erase(at, group.size());
            if (std::min(cell.find_first_not_of(digits, at), cell.size()) != at + 3) return std::nullopt;
        }
    std::replace(cell.begin(), cell.end(), ',', '.');
    return parse_number(cell);
}

/// "105.83° W", "W105.83" or "105°49'48"W".
std::optional<double> parse_angle(std::string_view cell, Quantity quantity) {
    std::string text = lower_case(cell);
    for (const std::string_view sign : {"°", "º", "′", "″", "’", "”", "'", "\"", "\xc2\xa0"})
        for (size_t at = text.find(sign); at != std::string::npos; at = text.find(sign))
            text.replace(at, sign.size(), " ");
    std::replace(text.begin(), text.end(), ',', '.');
    text = std::string(trimmed(text));
    const std::string_view hemispheres = quantity == Quantity::east ? "ew" : "ns";
    const size_t letter = text.find_first_of(hemispheres);
    const bool lettered = letter != std::string::npos, negative = lettered && text[letter] == hemispheres[1];
    if (lettered ? letter != 0 && letter + 1 != text.size() : cell.find("°") == std::string::npos) return std::nullopt;
    if (lettered) text.erase(letter, 1);
    std::vector<std::string> parts = split(text, ' ');
    std::erase(parts, "");
    if (parts.empty() || parts.size() > 3) return std::nullopt;
    double degrees = 0;
    bool minus = false;
    for (size_t i = 0; i < parts.size(); ++i) {
        const std::optional<double> part = parse_number(parts[i]);
        if (!part || (i > 0 && (*part < 0 || *part > 60))) return std::nullopt;
        minus |= std::signbit(*part);
        degrees += std::abs(*part) / std::pow(60.0, double(i));
    }
    return negative || minus ? -degrees : degrees;
}

}  // namespace

const std::vector<std::string>& RecordReader::next() {
    cells_.clear();
    cells_.emplace_back();
    line_ = next_line_;
    while (!done()) {
        const char letter = text_[at_++];
        const bool separates = letter == separator_ || (letter == '\t' && separator_ == ' ');
        next_line_ += letter == '\n';
        if (letter == '"' && quoted_ && !done() && text_[at_] == '"')
            cells_.back() += text_[at_++];
        else if (letter == '"' && (quoted_ || trimmed(cells_.back()).empty()))
            quoted_ = !quoted_;
        else if (quoted_ || (!separates && letter != '\n'))
            cells_.back() += letter;
        else if (letter == '\n')
            break;
        else if (separator_ != ' ' || !cells_.back().empty())
            cells_.emplace_back();
    }
    const auto is_plain = [](char letter) { return letter > ' ' && letter < 127; };
    for (std::string& cell : cells_)
        if (!cell.empty() && !(is_plain(cell.front()) && is_plain(cell.back()))) cell = std::string(trimmed(cell));
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    return cells_;
}

HeadingMatcher::HeadingMatcher(const std::vector<Column>& columns) : columns_(columns) {
    for (size_t column = 0; column < columns.size(); ++column)
        for (size_t rank = 0; rank < columns[column].names.size(); ++rank)
            names_.emplace(joined(words_in(columns[column].names[rank]), ""), std::pair(column, rank));
}

std::vector<Heading> HeadingMatcher::match(const std::vector<std::string>& cells) const {
    constexpr size_t longest_heading = 200, loose_rank = 1000;
    std::vector<Heading> headings(columns_.size());
    std::vector<size_t> best_rank(columns_.size(), ~size_t(0));
    const auto try_spelling = [&](int cell, std::string_view bare, size_t handicap) {
        // A name, and after it nothing or a unit.
        for (size_t length = 1; length <= bare.size(); ++length)
            for (auto [named, end] = names_.equal_range(bare.substr(0, length)); named != end; ++named) {
                const auto [column, rank] = named->second;
                const std::optional<Unit> unit = find_unit(columns_[column].quantity, bare.substr(length));
                if (!unit && length < bare.size()) continue;
                Heading& heading = headings[column];
                if (handicap + rank < best_rank[column] && heading.cell != cell) heading = {cell, cells[cell]};
                if (heading.cell != cell) continue;
                best_rank[column] = std::min(best_rank[column], handicap + rank);
                if (unit) heading.unit = unit;
            }
    };
    for (int cell = 0; cell < int(cells.size()); ++cell) {
        if (cells[cell].size() > longest_heading) continue;
        const std::vector<std::string> words = words_in(cells[cell]);
        try_spelling(cell, joined(words, ""), 0);
        try_spelling(cell, without_fillers(words), loose_rank);
    }
    return headings;
}

std::optional<Unit> unit_in_cell(Quantity quantity, std::string_view cell) {
    const std::optional<Unit> unit = find_unit(quantity, cell);
    return unit ? unit : find_unit(quantity, without_fillers(words_in(cell)));
}

bool means_missing(std::string_view cell) {
    return cell.find_first_not_of("-.?*/_") == std::string_view::npos ||
           is_one_of(lower_case(cell), "na n/a n.a. #n/a <na> nan -nan null none nil nd n.d. nodata missing m x – —");
}

std::optional<CellValue> parse_cell(std::string_view cell, char mark, Quantity quantity) {
    if (cell.empty()) return std::nullopt;
    double plain = 0;
    if (const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), plain);
        mark == '.' && error == std::errc() && end == cell.data() + cell.size() && std::isfinite(plain))
        return CellValue{plain};
    if (const std::optional<double> number = parse_grouped(std::string(cell), mark)) return CellValue{*number};
    if (quantity == Quantity::east || quantity == Quantity::north)
        if (const std::optional<double> degrees = parse_angle(cell, quantity))
            return CellValue{*degrees, Unit{"°", 1, 0, true}};
    if (quantity == Quantity::rainfall && is_one_of(lower_case(cell), "t tr trace")) return CellValue{0};
    const size_t end = cell.find_last_of(digits) + 1;
    const std::optional<Unit> unit = find_unit(quantity, cell.substr(end));
    const std::optional<double> number = unit ? parse_grouped(std::string(cell.substr(0, end)), mark) : std::nullopt;
    return number ? std::optional(CellValue{*number, unit}) : std::nullopt;
}

}  // namespace scree
