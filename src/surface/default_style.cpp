#include "surface/default_style.hpp"

#include "fields/water_bodies.hpp"
#include "io/planet.hpp"
#include "scene/presets.hpp"
#include "scene/style_editing.hpp"
#include "terrain/terrain_loader.hpp"

namespace scree {
namespace {

/// A rough mean over the world's ranges: level in the tropics, and falling to the sea beyond the polar circle.
double tree_line_m(double latitude_deg) {
    constexpr double tropical_m = 3800, tropics_deg = 30, fall_m_per_deg = 115;
    return tropical_m - fall_m_per_deg * std::max(std::abs(latitude_deg) - tropics_deg, 0.0);
}

/// A survey of a yard or a field is smaller than a wood, and has its own trees in its heights.
bool is_a_site(const Terrain& terrain) {
    constexpr double widest_site_m = 600;
    return terrain.place.longest_side_m() < widest_site_m;
}

}  // namespace

const char* default_preset(const Terrain& terrain) {
    constexpr double deepest_on_earth_m = -11'500, highest_on_earth_m = 9'500, polar_deg = 66;
    constexpr double least_alpine_relief_m = 400, unplaced_alpine_relief_m = 1000;
    const HeightStatistics& heights = terrain.statistics;
    const std::optional<dvec2>& lon_lat = terrain.place.lon_lat_deg;
    if (is_off_earth(terrain.place) ||
        (lon_lat && (heights.min_m < deepest_on_earth_m || heights.max_m > highest_on_earth_m)))
        return "barren";
    if (is_a_site(terrain)) return "lowland";
    if (lon_lat && std::abs(lon_lat->y) > polar_deg) return "arctic";
    const dvec2 land_m = land_range_m(terrain);
    const double relief_m = land_m.y - land_m.x;
    if (lon_lat ? relief_m > least_alpine_relief_m && land_m.y > tree_line_m(lon_lat->y)
                : relief_m > unplaced_alpine_relief_m)
        return "alpine";
    return find_sea_level_m(terrain, {.sea = Sea::automatic}) ? "temperate-coast" : "lowland";
}

Style preset_style(std::string_view name, const Terrain& terrain) {
    constexpr double tallest_share_of_relief = 0.01;
    const dvec2 land_m = land_range_m(terrain);
    Style style = adapted_to_heights(preset_scene(name).style, land_m);
    const double tallest_m = round_number_below(std::max(tallest_share_of_relief * (land_m.y - land_m.x), 1e-3));
    for (Material& material : style.materials)
        if (auto& displacement = material.displacement; displacement && !displacement->crowns)
            displacement->height_m = std::min(displacement->height_m, tallest_m);
    return style;
}

Scene with_a_style(Scene scene, const Terrain& terrain) {
    if (!scene.style.base.empty()) return scene;
    scene.style = preset_style(default_preset(terrain), terrain);
    if (const int woods = scene.style.layer_index("woods"); woods >= 0 && is_a_site(terrain))
        remove_layer(scene.style, woods);
    return scene;
}

}  // namespace scree
