#include "io/text_files.hpp"

#include <cpl_vsi.h>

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

Dataset open_text_as(const std::string& name, const std::string& text, unsigned kind) {
    constexpr size_t most_prj_bytes = 1 << 16;
    static std::atomic<int> serial;
    const Path folder = fmt::format("/vsimem/scree-{}", serial++), copy = folder / Path(name).filename();
    const std::shared_ptr<void> remove_copies(nullptr, [folder](void*) { VSIRmdirRecursive(folder.c_str()); });
    const auto store = [](const Path& path, const std::string& bytes) {
        VSILFILE* file = VSIFOpenL(path.c_str(), "wb");
        const bool stored = file && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size();
        if (!file || VSIFCloseL(file) != 0 || !stored) throw std::bad_alloc();
    };
    if (const std::string prj = read_through_gdal(Path(name).replace_extension(".prj"), most_prj_bytes); !prj.empty())
        store(Path(copy).replace_extension(".prj"), decode_text(prj));
    store(copy, text);
    Dataset dataset = try_open(copy, kind);
    if (!dataset) return nullptr;
    // The copies outlive the dataset.
    const auto both = std::make_shared<std::pair<std::shared_ptr<void>, Dataset>>(remove_copies, dataset);
    return {both, dataset.get()};
}

}  // namespace scree
