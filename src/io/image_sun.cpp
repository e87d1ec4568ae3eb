#include "io/image_sun.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "io/archives.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// The first number after `key`, whatever quotes, attributes or signs stand between.
std::optional<double> number_after(const std::string& text, std::string_view key, size_t from = 0) {
    constexpr size_t longest_gap = 40;
    const size_t at = text.find(key, from),
                 start = at == std::string::npos ? at : text.find_first_of("-0123456789", at + key.size());
    if (start == std::string::npos || start > at + key.size() + longest_gap) return std::nullopt;
    return parse_number(text.substr(start, text.find_first_not_of("-.0123456789", start) - start));
}

std::optional<dvec2> sun_in(const std::string& text) {
    std::optional<double> azimuth = number_after(text, "SUN_AZIMUTH"), elevation = number_after(text, "SUN_ELEVATION");
    if (const size_t mean = text.find("<Mean_Sun_Angle"); mean != std::string::npos) {
        azimuth = number_after(text, "AZIMUTH_ANGLE", mean);
        elevation = 90 - number_after(text, "ZENITH_ANGLE", mean).value_or(90);
    }
    if (!azimuth || !elevation || std::abs(*azimuth) > 360 || *elevation < 1 || *elevation > 90) return std::nullopt;
    return dvec2(std::fmod(*azimuth + 360, 360), *elevation);
}

std::optional<dvec2> sun_in_file(const std::string& gdal_name) {
    constexpr int most_bytes = 8 << 20;
    GByte* bytes = nullptr;
    if (!VSIIngestFile(nullptr, gdal_name.c_str(), &bytes, nullptr, most_bytes)) return std::nullopt;
    const std::shared_ptr<GByte> owned(bytes, VSIFree);
    return sun_in(reinterpret_cast<const char*>(bytes));
}

}  // namespace

std::optional<dvec2> stated_sun_deg(const Path& image) {
    start_gdal();
    const Path whole = std::filesystem::absolute(image);
    const bool bundle = has_members(whole), archive = bundle && !std::filesystem::is_directory(whole);
    const std::string root =
        archive  ? fmt::format("/vsi{}/{{{}}}", extension_of(whole) == ".zip" ? "zip" : "tar", whole.string())
        : bundle ? whole.string()
                 : whole.parent_path().string();
    const CPLStringList names(bundle ? VSIReadDirRecursive(root.c_str()) : VSIReadDir(root.c_str()));
    for (int i = 0; i < names.size(); ++i) {
        const std::string_view name = names[i];
        constexpr std::string_view landsat_ending = "_MTL.txt";
        const bool its_own =
            name.ends_with(landsat_ending) &&
            (bundle || whole.filename().string().starts_with(name.substr(0, name.size() - landsat_ending.size())));
        if (!its_own && !(bundle && name.ends_with("MTD_TL.xml"))) continue;
        if (const std::optional<dvec2> sun = sun_in_file(root + "/" + names[i])) return sun;
    }
    const Dataset dataset = bundle ? nullptr : try_open(whole.string());
    std::string tags;
    for (char** tag = dataset ? GDALGetMetadata(dataset.get(), nullptr) : nullptr; tag && *tag; ++tag)
        tags += std::string(*tag) + "\n";
    return sun_in(tags);
}

}  // namespace scree
