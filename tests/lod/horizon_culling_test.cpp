#include "lod/horizon_culling.hpp"

#include "fixtures.hpp"

namespace scree {

TEST(HorizonCulling, ARidgeHidesWhatIsBehindItAtAnyExaggeration) {
    const TerrainPtr ridge =
        terrain_of({480, 480}, dvec2(10), [](double, double y) { return std::abs(y + 600) < 500 ? 1300 : 1000; });
    for (const double exaggeration : {0.5, 1.0, 3.0}) {
        const LandscapePtr landscape = landscape_of(
            {.style = bare_style(), .light = {.occlusion = false}, .display = {.exaggeration = exaggeration}}, ridge);
        const auto hidden_from = [&](double height_m) {
            const Viewpoint view({{0, -2300, height_m}, {0, 2000, 1000}, 20}, {320, 320}, exaggeration);
            ChunkCache cache;
            cache.show(landscape, LandscapeChange(nullptr, *landscape));
            while (true) {
                Selection selection = select_chunks(*landscape, view, {{0, 0}, view.size}, 1.9, cache);
                if (selection.missing.empty()) {
                    const size_t all = selection.chunks.size();
                    drop_hidden_chunks(*landscape, view, selection.chunks);
                    return all - selection.chunks.size();
                }
                cache.request(selection.missing);
                cache.collect(selection.missing.size(), 1000);
            }
        };
        EXPECT_GT(hidden_from(1200), 0U) << exaggeration;
        EXPECT_EQ(hidden_from(2400), 0U) << exaggeration;
    }
}

}  // namespace scree
