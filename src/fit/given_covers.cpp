#include "fit/given_covers.hpp"

#include "fields/local_fields.hpp"
#include "io/raster.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// ESA WorldCover's classes, unless the user names others as "1=forest,2=rock". Its bare ground is left to the image.
std::map<int, Cover> legend_of(const std::string& text) {
    if (text.empty())
        return {{10, Cover::forest}, {20, Cover::scrub},  {30, Cover::meadow}, {40, Cover::fields},
                {50, Cover::town},   {70, Cover::snow},   {80, Cover::water},  {90, Cover::meadow},
                {95, Cover::forest}, {100, Cover::meadow}};
    std::map<int, Cover> legend;
    for (const std::string& entry : split(text, ',')) {
        const std::vector<std::string> sides = split(entry, '=');
        const std::optional<double> number = sides.size() == 2 ? parse_number(sides[0]) : std::nullopt;
        const std::optional<Cover> cover = sides.size() == 2 ? cover_named(sides[1]) : std::nullopt;
        if (!number || !cover)
            fail("'{}' in the legend is not NUMBER=COVER, with one of {}", entry,
                 joined({cover_names.begin(), cover_names.end()}));
        legend[round_to_int(*number)] = *cover;
    }
    return legend;
}

}  // namespace

Grid<uint8_t> given_covers(const Landscape& landscape, const FitRequest& request, const Window& window,
                           const Progress& progress) {
    Grid<uint8_t> given(window.size, no_cover_given);
    if (!request.land_cover.empty()) {
        const std::map<int, Cover> legend = legend_of(request.legend);
        const Grid<float> classes =
            Raster(request.land_cover, landscape.place()).read(window, 1, Resampling::nearest)[0];
        for (size_t i = 0; i < given.count(); ++i)
            if (const auto entry = legend.find(round_to_int(classes[i]));
                entry != legend.end() && !std::isnan(classes[i]))
                given[i] = uint8_t(entry->second);
        if (size_t(std::count(given.begin(), given.end(), no_cover_given)) == given.count())
            progress.note(
                fmt::format("warning: {} has none of the legend's classes", request.land_cover.filename().string()),
                "legend");
    }
    for (size_t cover = 0; cover < cover_names.size(); ++cover) {
        const auto mask = landscape.scene.masks.find(marks_mask(Cover(cover)));
        if (mask == landscape.scene.masks.end()) continue;
        const Grid<float> painted = sample_mask(mask->second, window);
        for (size_t i = 0; i < given.count(); ++i)
            if (painted[i] > 0.5F) given[i] = uint8_t(cover);
    }
    return given;
}

}  // namespace scree
