#include "io/picture.hpp"
#include "opengl_test.hpp"
#include "output/figure.hpp"
#include "terrain/terrain_loader.hpp"

namespace scree {

/// Small pictures of the look. After a change that is meant, look at the new ones that a run with SCREE_NEW_GOLDEN=1
/// leaves in tests/golden, and commit them.
class Golden : public OpenGlTest {
protected:
    static void expect_look(const std::string& name, const char* preset, Landform landform, dvec3 eye_m,
                            dvec3 target_m) {
        // Drivers round differently, by under one level on average.
        constexpr double tolerance_levels = 1.2;
        Scene scene;
        scene.terrain.recipe = typical_recipe(landform);
        scene.terrain.recipe.side_cells = 128;
        scene.terrain.recipe.cell_m *= 3;
        const TerrainPtr terrain = load_terrain(scene.terrain, {});
        scene.style = preset_style(preset, *terrain);
        const LandscapePtr landscape = landscape_of(scene, terrain);
        for (dvec3* point_m : {&eye_m, &target_m}) point_m->z += floor_height_m(*landscape, *point_m);
        Renderer renderer;
        renderer.show(landscape);
        const Picture picture = render_picture(renderer, {eye_m, target_m}, {.size_px = {256, 144}, .supersample = 1});
        const Path file = SCREE_SOURCE_DIR "/tests/golden/" + name + ".png";
        if (std::getenv("SCREE_NEW_GOLDEN")) write_picture(file, picture);
        EXPECT_LT(mean_difference(picture, read_picture(file)), tolerance_levels) << name;
    }
};

TEST_F(Golden, MountainsFromTheAirAndFromNear) {
    expect_look("mountains", "alpine", Landform::mountains, {500, -3500, 1500}, {0, 0, -200});
    expect_look("mountainside", "alpine", Landform::mountains, {100, -500, 250}, {0, 0, -50});
}

TEST_F(Golden, Canyon) {
    expect_look("canyon", "desert", Landform::canyons, {200, -1300, 700}, {0, 0, -100});
}

TEST_F(Golden, Coast) {
    expect_look("coast", "temperate-coast", Landform::islands, {500, -3600, 700}, {0, -1200, 0});
}

}  // namespace scree
