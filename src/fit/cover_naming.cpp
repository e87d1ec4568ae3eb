// The thresholds are in CIE L*a*b* of the unlit image. They were set on Sentinel-2, Landsat and aerial images of the
// Alps, the Rockies, Zion and Pennsylvania.

#include "fit/cover_naming.hpp"

namespace scree {
namespace {

constexpr float warmest_snow_c = 3, coldest_forest_c = -4, steepest_loose_deg = 31;

bool is_green(const CoverTraits& traits) {
    constexpr float least_greenness = 0.42F, reddest_dark_green = -3.5F, darkest_pale = 40,
                    greener_per_lightness = 0.12F;
    const float reddest = reddest_dark_green - greener_per_lightness * std::max(traits.lab.x - darkest_pale, 0.0F);
    return traits.greenness ? *traits.greenness > least_greenness
                            : traits.lab.y < reddest && traits.lab.z > traits.lab.y;
}

bool looks_like_trees(const CoverTraits& traits) {
    // Crowns shade each other, so forest is darker and more mottled than grass.
    constexpr float lightest_forest = 36, lightest_leafless = 27, usual_mottling = 3, reddest_leafless = 5,
                    steepest_leafless_deg = 34;
    if (traits.temperature_c < coldest_forest_c) return false;
    const float lightness = traits.lab.x - std::clamp(traits.mottling - usual_mottling, -2.0F, 5.0F);
    return is_green(traits) ? lightness < lightest_forest
                            : !traits.greenness && lightness < lightest_leafless && traits.lab.y < reddest_leafless &&
                                  traits.slope_deg < steepest_leafless_deg;
}

}  // namespace

Cover recognise_cover(const CoverTraits& traits, bool wooded) {
    constexpr float darkest_snow = 74, darkest_ice = 50, yellowest_snow = 4, yellowest_ice = -5, least_iciness = 0.4F;
    constexpr float steepest_farmed_deg = 6, coldest_farmed_c = 5, steepest_sand_deg = 13, coldest_dry_c = 2.5F;
    constexpr float lightest_scrub = 46, darkest_sand = 52, yellow = 12, grey_chroma = 9;
    const float lightness = traits.lab.x, redness = traits.lab.y, yellowness = traits.lab.z;
    const bool frozen = traits.iciness ? *traits.iciness > least_iciness : traits.temperature_c < warmest_snow_c;
    if (frozen && lightness > darkest_snow && yellowness < yellowest_snow) return Cover::snow;
    if (frozen && lightness > darkest_ice && (traits.iciness || yellowness < yellowest_ice) &&
        traits.slope_deg < steepest_loose_deg)
        return Cover::ice;
    if (looks_like_trees(traits)) return Cover::forest;

    const bool grey = std::hypot(redness, yellowness) < grey_chroma;
    if (wooded && traits.slope_deg < steepest_farmed_deg && traits.temperature_c > coldest_farmed_c)
        return grey && !is_green(traits) ? Cover::town : Cover::fields;
    if (is_green(traits)) return Cover::meadow;
    const bool olive =
        yellowness > grey_chroma && redness<0.25F * yellowness, dry = traits.temperature_c> coldest_dry_c;
    if (olive && lightness < lightest_scrub && traits.slope_deg < steepest_loose_deg + 5)
        return dry ? Cover::scrub : Cover::meadow;
    if (traits.slope_deg > steepest_loose_deg || (dry && traits.slope_deg > 1.5F * steepest_sand_deg))
        return Cover::rock;
    if (!dry) return Cover::scree;
    return lightness > darkest_sand && yellowness > yellow ? Cover::sand : Cover::soil;
}

std::vector<std::string> name_varieties(Cover cover, const std::vector<vec3>& labs) {
    const bool living = is_living(cover);
    const std::string noun = cover_names[int(cover)];
    std::vector<std::string> names{noun};
    for (size_t i = 1; i < labs.size(); ++i) {
        // The eye makes more of a change of hue than of one of lightness.
        const vec3 apart = (labs[i] - labs[0]) * vec3(1, 2, 1.5F);
        std::vector<std::pair<float, std::string>> words{
            {apart.x, living ? "light" : "pale"},       {-apart.x, "dark"},
            {apart.y, living ? "brown" : "red"},        {-apart.y, living ? "green" : "grey"},
            {apart.z, living ? "dry" : "ochre"},        {-apart.z, "dull"},
            {apart.x / 2, living ? "bright" : "white"}, {-apart.x / 2, living ? "deep" : "black"}};
        std::sort(words.rbegin(), words.rend());
        const auto fresh = std::find_if(words.begin(), words.end(), [&](const auto& word) {
            return !std::count(names.begin(), names.end(), word.second + " " + noun);
        });
        names.push_back(fresh->second + " " + noun);
    }
    return names;
}

}  // namespace scree
