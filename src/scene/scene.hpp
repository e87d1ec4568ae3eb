#pragma once

#include <map>

#include "core/camera.hpp"
#include "io/elevation.hpp"
#include "io/image_options.hpp"
#include "scene/guide.hpp"
#include "scene/sparse_raster.hpp"
#include "scene/style.hpp"

namespace scree {

// Everything the user can change, as plain values. Paths are absolute in memory and relative in files.

enum class Landform { mountains, hills, islands, canyons };
constexpr std::array<const char*, 4> landform_names{"mountains", "hills", "islands", "canyons"};

struct Recipe {
    Landform landform = Landform::mountains;
    int seed = 1;
    int side_cells = 1024;
    double cell_m = 28;
    double relief_m = 2300;
    double hydraulic_erosion = 1, thermal_erosion = 1;
    bool operator==(const Recipe&) const = default;
};

inline Recipe typical_recipe(Landform landform) {
    constexpr double relief_m[] = {2300, 480, 950, 620}, cell_m[] = {28, 14, 20, 12};
    return {.landform = landform, .cell_m = cell_m[int(landform)], .relief_m = relief_m[int(landform)]};
}

/// Files, or with none a recipe.
struct TerrainSource {
    std::vector<Path> files;
    ImportOptions import;
    Recipe recipe;
    bool operator==(const TerrainSource&) const = default;
};

/// Each of temperature and rainfall comes from its raster, else from stations, else from simulation.
struct Climate {
    Path stations, zones, temperature_raster, rainfall_raster;
    std::optional<double> latitude_deg;      ///< else the terrain's, else 46
    std::optional<double> sea_level_temp_c;  ///< else typical of the latitude
    double lapse_c_per_km = 6;
    double wind_from_deg = 270;
    double lowland_rain_mm = 800;
    double warming_c = 0, rain_factor = 1;  ///< what-if changes, on top of any source
    bool operator==(const Climate&) const = default;
};

/// How a raw image showed the ground: dimmed, and with the air's path radiance added. Only the `lit` map has it, so
/// that the map reproduces the image while views show natural colours.
struct ImageHaze {
    dvec3 added{0}, gain{1};

    vec3 operator()(vec3 light) const { return vec3(added) + vec3(gain) * light; }
    vec3 removed(vec3 seen) const { return (seen - vec3(added)) / vec3(gain); }
    bool operator==(const ImageHaze&) const = default;
};

struct Light {
    double azimuth_deg = 240, elevation_deg = 30;
    std::string time;  ///< if given, it places the sun in place of the angles
    double sun_strength = 1, sky_strength = 1;
    double haze = 1;
    double exposure = 1;  ///< times what suits the view
    bool shadows = true, occlusion = true;
    ImageHaze image_haze;
    bool automatic = false;  ///< views place the sun to suit the terrain, and only maps use the sun above
    bool neutral = false;    ///< white light in place of the sky's
    bool fixed_exposure = false;
    bool operator==(const Light&) const = default;
};

struct Clouds {
    double cover = 0;              ///< the share of the land under them
    std::optional<double> base_m;  ///< else to suit the terrain
    double wind_m_per_s = 10;      ///< from the climate's direction
    bool operator==(const Clouds&) const = default;
};

enum class Edge { fade, block, cut };
constexpr std::array<const char*, 3> edge_names{"fade", "block", "cut"};

/// Whether land is made up past the edge. `automatic` does so round generated terrain, unless it is an island.
enum class Beyond { none, automatic, invented };
constexpr std::array<const char*, 3> beyond_names{"none", "auto", "invented"};

enum class Background { sky, plain, transparent };
constexpr std::array<const char*, 3> background_names{"sky", "plain", "transparent"};

/// How voids inside the terrain are drawn. Those that reach its edge are its outline, and stay open.
enum class Voids { bridged, marked, open };
constexpr std::array<const char*, 3> voids_names{"bridged", "marked", "open"};

/// A field shown in colour over the ground.
struct Overlay {
    std::string field;
    std::optional<dvec2> range;  ///< else most of the field's values
    std::optional<ColourMap> colours;
    double opacity = 0.85;
    bool operator==(const Overlay&) const = default;
};

/// How the terrain is shown, in the editor and in figures alike.
struct Display {
    double exaggeration = 1;
    Edge edge = Edge::fade;
    Background background = Background::sky;
    Srgb8 background_colour{255};
    double contours_m = 0;
    Overlay overlay;
    bool plants = true;
    double wind = 0;
    double detail = 1;  ///< scales all height that the style invents, in maps and exports too; 0 leaves the data
    Voids voids = Voids::bridged;
    Path surround;  ///< wider, coarser elevation, for the land past the edge
    Beyond beyond = Beyond::none;

    /// Plants would hide an overlay.
    bool shows_plants() const { return plants && overlay.field.empty(); }
    bool operator==(const Display&) const = default;
};

struct Label {
    std::string text;  ///< may have several lines
    dvec2 position_m{0};
    std::optional<dvec2> offset_pt;  ///< right and down to the middle of the text, where the user has placed it
    bool operator==(const Label&) const = default;
};

/// A picture, or points, lines and polygons, laid on the ground.
struct Drape {
    Path file;
    Srgb8 colour{214, 40, 40};
    double width_pt = 1;
    std::optional<double> opacity;  ///< of a picture, or of the polygons' fill
    std::string colour_by;          ///< an attribute of the shapes

    double picture_opacity() const { return opacity.value_or(1); }
    double fill_opacity() const { return opacity.value_or(colour_by.empty() ? 0 : 0.7); }
    bool operator==(const Drape&) const = default;
};

/// One lettered panel of a figure. Whatever it leaves out is the scene's own.
struct Subfigure {
    std::string title;
    std::string view;
    std::optional<double> warming_c, rain_factor;
    bool operator==(const Subfigure&) const = default;
};

enum class LegendPlace { top_left, top_right, bottom_left, bottom_right, below };
constexpr std::array<const char*, 5> legend_place_names{"top-left", "top-right", "bottom-left", "bottom-right",
                                                        "below"};

enum class Ticks { none, degrees, crs };
constexpr std::array<const char*, 3> ticks_names{"none", "degrees", "crs"};

struct Figure {
    ivec2 size_px{1920, 1080};
    double dpi = 0;  ///< 0 letters the figure as if it were 180 mm wide
    int supersample = 2;
    int bits = 8;
    double pixel_error = 1;
    bool scale_bar = false, north_arrow = false, legend = false;
    double text_pt = 8;
    std::string credit;
    std::vector<Label> labels;
    std::vector<Drape> drapes;
    std::string title, legend_title;
    std::string data_credit;  ///< what the data's licences ask for; it follows `credit`
    std::optional<LegendPlace> legend_place;
    Ticks ticks = Ticks::none;
    bool contour_numbers = false;
    std::vector<Subfigure> panels;

    LegendPlace legend_at() const {
        return legend_place.value_or(panels.empty() ? LegendPlace::top_left : LegendPlace::below);
    }
    bool operator==(const Figure&) const = default;
};

struct NamedView {
    std::string name;
    Camera camera;
    bool operator==(const NamedView&) const = default;
};

struct Keyframe {
    double time_s = 0;
    Camera camera;
    bool operator==(const Keyframe&) const = default;
};

struct Flight {
    std::vector<Keyframe> keyframes;  ///< earliest first
    double frames_per_second = 30;
    double clearance_m = 30;
    bool operator==(const Flight&) const = default;
};

struct Photo {
    Path file;
    double synthetic = 0;  ///< the 2014 paper's α: how much a material's own colour replaces it where nothing grows
    ImageOptions reading;
    bool operator==(const Photo&) const = default;
};

struct Road {
    std::string name;
    std::vector<dvec2> points_m;
    double width_m = 7;
    double smoothing_m = 20;  ///< along it

    bool has_length() const {
        return std::any_of(points_m.begin(), points_m.end(),
                           [&](dvec2 point) { return glm::distance(point, points_m[0]) > 0.1; });
    }
    bool operator==(const Road&) const = default;
};

/// The mask that marks what a fit leaves out.
constexpr const char* left_out_mask = "left out of fits";

struct Scene {
    TerrainSource terrain;
    Style style;  ///< one with no base stands for the default, to be scaled to the terrain
    Climate climate;
    Light light;
    Display display;
    Figure figure;
    std::optional<Camera> camera;
    std::vector<NamedView> views;
    Flight flight;
    std::map<std::string, Path> rasters;  ///< the user's own fields
    SparseRaster height_edits_m;
    std::map<std::string, SparseRaster> masks;  ///< from -1, erased, to 1, painted

    Photo photo;
    std::optional<Planting> planting;
    std::vector<Road> roads;
    std::optional<Guide> guide;
    Clouds clouds;
    SparseRaster deposits_m;  ///< the loose ground that erosion has laid down, which is part of the height edits

    bool operator==(const Scene&) const = default;
};

}  // namespace scree
