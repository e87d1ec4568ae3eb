#include <cpl_vsi.h>

#include <charconv>
#include <utility>

#include "core/limits.hpp"
#include "io/grid_formats.hpp"
#include "io/table_cells.hpp"
#include "io/text.hpp"
#include "io/text_files.hpp"

namespace scree {
namespace {

using VisitLine = std::function<void(std::string_view)>;

/// Counts a grid's values as its lines go by. GDAL would take a word for 0, and a short row for the start of the next.
class GridCheck {
public:
    explicit GridCheck(std::string shown) : shown_(std::move(shown)) {}

    /// Adds the line to `mended`, if that is given, with a number for each mark of a missing value.
    void take(std::string_view line, std::string* mended) {
        ++line_;
        const auto is_blank = [](char letter) { return uint8_t(letter) <= ' '; };
        words_.clear();
        for (auto at = line.begin(); (at = std::find_if_not(at, line.end(), is_blank)) != line.end();) {
            const auto start = std::exchange(at, std::find_if(at, line.end(), is_blank));
            words_.emplace_back(start, at);
        }
        if (words_.empty()) return;
        if (values_ == 0 && words_.size() == 2 && take_header(lower_case(words_[0]), words_[1], mended)) return;
        if (mended && values_ == 0) *mended += fmt::format("NODATA_value {}\n", void_text_);
        for (const std::string_view word : words_) {
            const bool number = is_value(word);
            if (!number && !means_missing(word) &&
                !is_one_of(lower_case(word), "inf -inf 1.#qnan -1.#ind 1.#inf -1.#inf"))
                fail("{}:{}: '{}' is not a number", shown_, line_, valid_utf8(word.substr(0, 40)));
            needs_mending |= !number;
            if (mended) mended->append(number ? word : void_text_).push_back(' ');
        }
        if (mended) mended->push_back('\n');
        if (double(words_.size()) != columns_ && odd_line_.first == 0) odd_line_ = {line_, words_.size()};
        values_ += double(words_.size());
        ++rows_seen_;
    }

    void finish() const {
        // Rows may be wrapped over several lines, or all stand on one.
        if (rows_seen_ == rows_ && odd_line_.first > 0)
            fail("{}:{}: the row has {} values, and ncols is {}", shown_, odd_line_.first, odd_line_.second, columns_);
        if (values_ != columns_ * rows_)
            fail("{}: {}; it has {} values, and {} rows of {} need {}", shown_,
                 values_ < columns_ * rows_ ? "is cut short" : "does not match its header", values_, rows_, columns_,
                 columns_ * rows_);
    }

    bool needs_mending = false;

private:
    static bool is_value(std::string_view word) {
        double value = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (error == std::errc() && end == word.data() + word.size()) return std::isfinite(value);
        std::string pointed(word);
        std::replace(pointed.begin(), pointed.end(), ',', '.');
        return parse_number(pointed).has_value();
    }

    bool take_header(const std::string& key, std::string_view value, std::string* mended) {
        if (key.starts_with("nodata")) {
            if (is_value(value)) void_text_ = value;
            needs_mending |= !is_value(value);
            return true;
        }
        if (!is_one_of(key, "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy byteorder"))
            return false;
        if (key == "ncols" || key == "nrows") (key == "ncols" ? columns_ : rows_) = parse_number(value).value_or(0);
        if (mended) *mended += fmt::format("{} {}\n", key, value);
        return true;
    }

    std::string shown_, void_text_ = "-999999";
    std::vector<std::string_view> words_;
    double columns_ = 0, rows_ = 0, values_ = 0, rows_seen_ = 0;
    int64_t line_ = 0;
    std::pair<int64_t, size_t> odd_line_{0, 0};
};

/// Visits the whole lines, and returns the rest.
std::string_view visit_lines(std::string_view text, const VisitLine& visit) {
    const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
    for (size_t end = 0; (end = text.find(line_end)) != std::string_view::npos; text.remove_prefix(end + 1))
        visit(text.substr(0, end));
    return text;
}

/// In pieces, since a grid may be larger than memory. Returns what follows the last line end.
std::string visit_lines_of_file(const std::string& name, const VisitLine& visit) {
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(name.c_str(), "rb"), VSIFCloseL);
    std::string rest, piece(size_t(1) << 22, '\0');
    for (size_t got = 0; file && (got = VSIFReadL(piece.data(), 1, piece.size(), file.get())) > 0;)
        rest = std::string(visit_lines(rest.append(piece, 0, got), visit));
    return rest;
}

}  // namespace

Dataset open_ascii_grid(const std::string& name, const std::string& shown) {
    const std::string start = read_through_gdal(name, 256);
    const std::vector<std::string> words = words_in(decode_text(start));
    if (words.empty() || !is_one_of(words[0], "ncols nrows xllcorner xllcenter cellsize") ||
        !(std::count(words.begin(), words.end(), "xllcorner") || std::count(words.begin(), words.end(), "xllcenter")))
        return nullptr;
    const auto check = [&](const std::function<std::string(const VisitLine&)>& visit_all, std::string* mended) {
        GridCheck grid(shown);
        const std::string last = visit_all([&](std::string_view line) { grid.take(line, mended); });
        grid.take(last, mended);
        grid.finish();
        if (ends_inside_a_number(last)) fail("{}: is cut short in its last number", shown);
        return grid.needs_mending;
    };
    if (!has_marked_encoding(start) &&
        !check([&](const VisitLine& visit) { return visit_lines_of_file(name, visit); }, nullptr))
        if (Dataset dataset = try_open(name)) return dataset;

    if (size_through_gdal(name) > limits::scene_bytes)
        fail("{}: is past the limit of {} MiB for a grid in UTF-16 or with words for its voids", shown,
             limits::scene_bytes >> 20);
    const std::string text = decode_text(read_through_gdal(name, limits::scene_bytes));
    std::string mended;
    check([&](const VisitLine& visit) { return std::string(visit_lines(text, visit)); }, &mended);
    Dataset dataset = open_text_as(name, mended, GDAL_OF_RASTER);
    if (!dataset) fail("{}: its header is incomplete or damaged", shown);
    return dataset;
}

}  // namespace scree
