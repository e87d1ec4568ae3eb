#include "opengl_test.hpp"
#include "render/tile_synthesiser.hpp"

namespace scree {

class LearntLayout : public OpenGlTest {};

TEST_F(LearntLayout, PlacesALayerAndItsPlantsAndKeepsItsShareFromAfar) {
    const TemporaryFolder cache;
    const ScopedVariable variable("XDG_CACHE_HOME", cache.path);
    Scene scene{
        .style = {"a", {{"a", {200, 200, 200}}, {.name = "bush", .colour = {0, 90, 0}, .plants = {{"shrub", 5000}}}}}};
    scene.style.models["moss"] = read_file(SCREE_SOURCE_DIR "/tests/samples/format-1-model.tex", 1 << 20);
    scene.style.layers = {{.name = "bush", .material = "bush", .layout = LayoutRule{"moss", 1, 500}}};
    const LandscapePtr landscape = landscape_of(scene);
    TileSynthesiser synthesiser;
    synthesiser.show(landscape);
    const auto coverage = [&](double step) {
        return synthesiser.bake({{10, 10}, dvec2(step), {128, 128}}, {{0, 0}, {128, 128}}, TileOutput::coverage, 0);
    };
    const Grid<vec4> near = coverage(0.05), far = coverage(1);
    const auto mean = [](const Grid<vec4>& grid) {
        return std::accumulate(grid.begin(), grid.end(), vec4(0)).x / float(grid.count());
    };
    EXPECT_NEAR(mean(near), mean(far), 0.12);
    EXPECT_GT(std::count_if(near.begin(), near.end(), [](vec4 value) { return value.x > 0.95F; }), 1000);
    EXPECT_GT(std::count_if(near.begin(), near.end(), [](vec4 value) { return value.x < 0.05F; }), 1000);

    const Stand stand = Stand::all_of(*landscape).at(0);
    dvec2 under_plants(0);
    for (int cell = 0; cell < 6; ++cell)
        for (const Plant& plant : stand.grow(*landscape, {cell, 0}))
            under_plants += dvec2(surface_at(*landscape, plant.foot_m).coverage[0], 1);
    EXPECT_GT(under_plants.x / under_plants.y, 0.8);

    for (const auto& entry : std::filesystem::directory_iterator(cache / "scree/textures"))
        std::filesystem::resize_file(entry, 40);
    synthesiser.show(landscape_of(scene));
    EXPECT_TRUE(coverage(0.05) == near) << "a damaged cache is made again";
}

}  // namespace scree
