#include "io/text_files.hpp"

#include <cpl_vsi.h>

#include <algorithm>
#include <atomic>

#include "core/error.hpp"
#include "io/text.hpp"

namespace scree {

std::string read_through_gdal(const std::string& name, size_t most_bytes) {
    constexpr size_t piece_bytes = 1 << 20;
    start_gdal();
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(name.c_str(), "rb"), VSIFCloseL);
    CPLErrorReset();
    std::string bytes;
    for (size_t got = file ? piece_bytes : 0; got == piece_bytes && bytes.size() < most_bytes;) {
        const size_t before = bytes.size();
        bytes.resize(std::min(before + piece_bytes, most_bytes));
        got = VSIFReadL(&bytes[before], 1, bytes.size() - before, file.get());
        bytes.resize(before + got);
    }
    if (CPLGetLastErrorType() == CE_Failure) fail("{}: is cut short or damaged: {}", name, gdal_complaint());
    return bytes;
}

uint64_t size_through_gdal(const std::string& name) {
    start_gdal();
    VSIStatBufL status{};
    return VSIStatL(name.c_str(), &status) == 0 ? status.st_size : 0;
}

bool has_marked_encoding(std::string_view start) {
    return start.starts_with("\xef\xbb\xbf") || start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") ||
           (start.size() >= 2 && (start[0] == 0) != (start[1] == 0));
}

bool ends_inside_a_number(std::string_view end) {
    constexpr size_t compared = 8, bytes_compared = 1024;
    if (end.empty() || !(std::isdigit(uint8_t(end.back())) || end.back() == '.' || end.back() == '-')) return false;
    const std::vector<std::string> lines = split(end.substr(end.size() - std::min(end.size(), bytes_compared)), '\n');
    const auto decimals_ending = [](std::string_view line) {
        const size_t last = line.find_last_of("0123456789"), point = line.find_last_not_of("0123456789", last);
        return point != std::string_view::npos && line[point] == '.' ? last - point : 0;
    };
    // Rows of a table end alike; a grid's long row is compared with itself.
    const std::vector<std::string> before = lines.size() > compared + 1 ? lines : split(trimmed(lines.back()), ' ');
    std::vector<size_t> decimals;
    for (const std::string& item : before)
        if (!item.empty()) decimals.push_back(decimals_ending(item));
    if (decimals.size() <= compared) return false;
    const size_t usual = decimals[decimals.size() - 2];
    return decimals.back() < usual &&
           size_t(std::count(decimals.begin() + 1, decimals.end() - 1, usual)) == decimals.size() - 2;
}

Dataset open_text_as(const std::string& name, const std::string& text, unsigned kind) {
    static std::atomic<int> serial;
    const Path folder = fmt::format("/vsimem/scree-{}", serial++), copy = folder / Path(name).filename();
    const std::shared_ptr<void> remove_copies(nullptr, [folder](void*) { VSIRmdirRecursive(folder.c_str()); });
    const auto store = [](const Path& path, const std::string& bytes) {
        VSILFILE* file = VSIFOpenL(path.c_str(), "wb");
        const bool stored = file && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size();
        if (!file || VSIFCloseL(file) != 0 || !stored) throw std::bad_alloc();
    };
    if (const std::string crs = crs_beside(name); !crs.empty()) store(Path(copy).replace_extension(".prj"), crs);
    store(copy, text);
    return depending_on(try_open(copy, kind), {remove_copies});
}

}  // namespace scree
