#include "fields/orthophoto.hpp"
#include "rasters.hpp"

namespace scree {

TEST(Fields, OnAPolarGridNorthIsTrueNorth) {
    // Two places at one latitude, where true north is the grid's north and the grid's east.
    const auto field_at = [](dvec2 centre, const std::string& name) {
        Georeference place{{40, 40}, {}, {centre.x - 600, 30, 0, centre.y + 600, 0, -30}, crs_as_wkt("EPSG:3031")};
        measure_on_ground(place);
        const auto falls_north = [&](double x, double y) {
            return 900 - 0.5 * glm::dot({x, y}, glm::normalize(centre));
        };
        const LandscapePtr landscape =
            landscape_of({.style = bare_style()}, terrain_from_grid(heights_of(place, falls_north), place), {name});
        return landscape->fields.sample(name, sample_ground(*landscape->terrain, {{20, 20}}))[0];
    };
    EXPECT_NEAR(field_at({1.3e6, 0}, "radiation") / field_at({0, 1.3e6}, "radiation"), 1, 0.02);
    EXPECT_NEAR(field_at({1.3e6, 0}, "northness"), 0.447, 0.005);
    EXPECT_NEAR(field_at({1.3e6, 0}, "eastness"), 0, 0.005);
}

TEST(Fields, AnOrthophotoIsReadWithTheScenesBands) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({20, 20}, 1);
    const Grid<float> dark(place.size, 20), bright(place.size, 255);
    Scene scene{.style = bare_style()};
    scene.style.materials[0].photo = true;
    scene.photo = {write_raster(folder / "a.tif", {dark, dark, bright}, place, GDT_Byte), 0, {"3,2,1"}};
    const LandscapePtr landscape = landscape_of(scene, terrain_from_grid(dark, place));
    EXPECT_NEAR(landscape->fields.photo()->sample({{10, 10}})[0][0], 1, 0.01);
}

}  // namespace scree
