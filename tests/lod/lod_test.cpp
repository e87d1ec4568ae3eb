#include "core/noise.hpp"
#include "fixtures.hpp"
#include "lod/chunk_selection.hpp"
#include "lod/rtin.hpp"

namespace scree {
namespace {

Selection settled_selection(const LandscapePtr& landscape, const Viewpoint& view, ChunkCache& cache) {
    cache.show(landscape, LandscapeChange(nullptr, *landscape));
    while (true) {
        Selection selection = select_chunks(*landscape, view, {{0, 0}, view.size}, 1.9, cache);
        if (selection.missing.empty()) return selection;
        cache.request(selection.missing);
        cache.collect(selection.missing.size(), 1000);
    }
}

}  // namespace

TEST(LandscapeChange, AnyChangeToASceneRemakesTilesUnlessItIsKnownNotToShow) {
    const Scene scene{.style = bare_style()};
    const LandscapePtr before = landscape_of(scene);
    const auto remakes = [&](void (*change)(Scene&)) {
        Scene changed = scene;
        change(changed);
        return LandscapeChange(before.get(), Landscape(changed, before->terrain, {before.get(), Effort::quick}, {}))
            .look;
    };
    EXPECT_TRUE(remakes([](Scene& one) { one.style.water.deep.r += 9; }));
    EXPECT_TRUE(remakes([](Scene& one) { one.climate.lapse_c_per_km = 9; }));
    EXPECT_TRUE(remakes([](Scene& one) { one.light.occlusion = false; }));
    EXPECT_TRUE(remakes([](Scene& one) { one.display.plants = false; }));
    EXPECT_FALSE(remakes([](Scene& one) { one.light.exposure = 2; }));
    EXPECT_FALSE(remakes([](Scene& one) { one.figure.title = "a"; }));
    EXPECT_FALSE(remakes([](Scene& one) { one.camera = Camera(); }));
}

TEST(Rtin, KeepsWithinItsToleranceAndHasNoCracks) {
    for (uint32_t seed = 0; seed < 6; ++seed) {
        const Grid<float> heights = heights_of(Georeference::local({33, 33}, dvec2(1)), [&](double x, double y) {
            return 10 * fractal_noise(vec2(x, y) / 14.0F, seed, 3);
        });
        const float tolerance = 0.3F + float(seed);
        const std::vector<GridTriangle> triangles = simplify(heights, tolerance, Grid<uint8_t>(heights.size()));
        EXPECT_LT(triangles.size(), 2U * 32 * 32);
        const Grid<float> surface = heights_on(triangles, heights);
        for (size_t i = 0; i < heights.count(); ++i) ASSERT_LE(std::abs(surface[i] - heights[i]), tolerance + 1e-4);

        // Without a T-junction, each inner edge is walked once each way.
        std::set<std::array<int, 4>> edges;
        for (const auto& [a, b, c] : triangles)
            edges.insert({{a.x, a.y, b.x, b.y}, {b.x, b.y, c.x, c.y}, {c.x, c.y, a.x, a.y}});
        for (const auto& [x0, y0, x1, y1] : edges)
            ASSERT_TRUE((x0 == x1 && x0 % 32 == 0) || (y0 == y1 && y0 % 32 == 0) || edges.contains({x1, y1, x0, y0}));
    }
    EXPECT_EQ(simplify(Grid<float>({65, 65}, 5), 0.1F, Grid<uint8_t>({65, 65})).size(), 2U);
}

TEST(Chunks, ASkirtReachesTheBedThatAFinerNeighbourCutsForARiver) {
    const LandscapePtr landscape =
        landscape_of(scene_of(R"(base = "a"
ground.invented = true
water.rivers = { from_km2 = 0.05 }
material.a = { color = "#406030" })"),
                     terrain_of({100, 100}, dvec2(20), [](double x, double y) {
                         return 500 + 0.15 * std::abs(x - 10) + 0.02 * y + 10 * std::exp(-square((y + 500) / 60));
                     }));
    // Its northern edge runs along the dam.
    const Node node{-4, 6, 10};
    const Window edge{node.low_cells(), dvec2(node.span_cells() / 400), {400, 1}};
    const Grid<float> fine_m = landscape->fields.heights_m(edge);
    const ChunkMesh mesh = build_chunk(*landscape, node, 2, nullptr);
    const float bed_m = *std::min_element(fine_m.begin(), fine_m.end());
    ASSERT_GT(*std::min_element(mesh.surface_m.row(0), mesh.surface_m.row(1)), bed_m + 5) << "it is itself uncut";
    float foot_m = 1e9;
    for (const ChunkVertex& vertex : mesh.vertices)
        if (vertex.position.y == 0) foot_m = std::min(foot_m, vertex.height_m);
    EXPECT_LT(foot_m, bed_m);
}

TEST(Chunks, AQuickFlightWantsCoarserTilesOnlyWhereTheGroundRushesBy) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const Viewpoint view({{0, -900, floor_height_m(*landscape, {0, -900}) + 30}, {400, 0, 1600}}, {480, 270});
    ChunkCache cache;
    settled_selection(landscape, view, cache);
    const auto tile_levels = [&](double travel_m) {
        std::map<Node, std::pair<int, double>> levels;
        for (const SelectedChunk& chunk :
             select_chunks(*landscape, view, {{0, 0}, view.size}, 1.9, cache, {1, travel_m}).chunks)
            levels[chunk.node] = {chunk.tile.level, chunk.distance_m};
        return levels;
    };
    const auto slow = tile_levels(0);
    int near_and_coarser = 0, far = 0;
    for (const auto& [node, quick] : tile_levels(20)) {
        if (!slow.contains(node)) continue;
        const auto [level, distance_m] = slow.at(node);
        near_and_coarser += distance_m < 200 && quick.first > level;
        if (distance_m < 1000) continue;
        EXPECT_EQ(quick.first, level);
        ++far;
    }
    EXPECT_GT(near_and_coarser, 0);
    EXPECT_GT(far, 0);
}

TEST(Chunks, TheDrawnSurfaceIsWithinThePixelErrorDownToEyeLevel) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const Georeference& place = landscape->place();
    const Viewpoint view({{0, -900, floor_height_m(*landscape, {0, -900}) + 1.7}, {400, 0, 1700}}, {480, 270});
    ChunkCache cache;
    const Selection selection = settled_selection(landscape, view, cache);
    int finest = 0;
    for (const SelectedChunk& chunk : selection.chunks) {
        finest = std::min(finest, chunk.node.level);
        const Grid<float>& surface = chunk.chunk->mesh->surface_m;
        for (const dvec2 along : {dvec2(0.31, 0.47), dvec2(0.83, 0.12)}) {
            const dvec2 cells = chunk.node.low_cells() + along * chunk.node.span_cells(),
                        at = along * double(surface.width() - 1);
            if (!place.contains(cells)) continue;
            EXPECT_LE(
                std::abs(surface.bilinear(at.x, at.y) - floor_height_m(*landscape, place.frame_from_cells(cells))) /
                    chunk.metres_per_pixel,
                2.1);
        }
    }
    EXPECT_LE(finest, -9) << "texels of a few centimetres, from cells of 20 m";
}

TEST(Chunks, EveryVersionIsWithinThePixelErrorOfTheSourcesCells) {
    Random random(3);
    const TerrainPtr rough =
        terrain_of({480, 480}, dvec2(10), [&](double x, double y) { return hills_m(x, y) + random.uniform(-25, 25); });
    const LandscapePtr landscape = landscape_of({.style = bare_style()}, rough);
    const Grid<float> cells_m = rough->read_level(Plane::height_m, 0);
    ChunkCache cache;
    const Selection selection =
        settled_selection(landscape, Viewpoint({{0, -6000, 4000}, {0, 0, 1500}}, {640, 360}), cache);
    ASSERT_FALSE(selection.chunks.empty());
    for (const SelectedChunk& chunk : selection.chunks) {
        const ChunkMesh& mesh = *chunk.chunk->mesh;
        const MeshPart part = mesh.versions[chunk.version];
        const std::span indices = std::span(mesh.indices).subspan(part.first_index, part.indices);
        EXPECT_EQ(*std::max_element(indices.begin(), indices.end()), part.vertices - 1);
        for (int first = part.first_index; first < part.first_index + part.indices; first += 3) {
            std::array<dvec3, 3> corners;
            for (int i = 0; i < 3; ++i) {
                const ChunkVertex& vertex = mesh.vertices[mesh.indices[first + i]];
                corners[i] = {chunk.node.low_cells() + dvec2(vertex.position) * chunk.node.span_cells(),
                              vertex.height_m};
            }
            const glm::dmat2 sides(corners[1] - corners[0], corners[2] - corners[0]);
            if (glm::determinant(sides) == 0) continue;  // a skirt
            const ivec2 cell((corners[0] + corners[1] + corners[2]) / 3.0);
            const dvec2 along = glm::inverse(sides) * (dvec2(cell) + 0.5 - dvec2(corners[0]));
            if (along.x < 0 || along.y < 0 || along.x + along.y > 1) continue;
            const double drawn_m =
                corners[0].z + along.x * (corners[1].z - corners[0].z) + along.y * (corners[2].z - corners[0].z);
            // In white noise, what the grid misses and what a version drops add up to half as much again.
            ASSERT_LE(std::abs(drawn_m - cells_m(cell.x, cell.y)) / chunk.metres_per_pixel, 3);
        }
    }
}

TEST(Chunks, WhatIsBehindTheCameraIsCulled) {
    ChunkCache cache;
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const Selection selection =
        settled_selection(landscape, Viewpoint({{0, 0, 2100}, {0, 1000, 1900}}, {1280, 720}), cache);
    ASSERT_GT(selection.chunks.size(), 10U);
    for (const SelectedChunk& chunk : selection.chunks)
        EXPECT_GT(landscape->place().frame_from_cells(chunk.node.low_cells()).y, -100);
}

TEST(Chunks, AChildStartsInItsParentsShape) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const ChunkMesh parent = build_chunk(*landscape, {0, 0, 0}, 2, nullptr),
                    child = build_chunk(*landscape, {-1, 1, 0}, 2, &parent);
    double moved_m = 0;
    for (const ChunkVertex& vertex : child.vertices) {
        if (glm::any(glm::equal(glm::fract(vertex.position), vec2(0)))) continue;
        EXPECT_NEAR(vertex.parent_height_m,
                    parent.surface_m.bilinear(32 + 32 * vertex.position.x, 32 * vertex.position.y), 1e-3);
        moved_m = std::max<double>(moved_m, std::abs(vertex.height_m - vertex.parent_height_m));
    }
    EXPECT_GT(moved_m, 5);
}

TEST(Chunks, TheWallAlongASlantedVoidFacesOneWay) {
    const LandscapePtr landscape =
        landscape_of({.style = bare_style()}, terrain_of({240, 240}, {10, 10}, [](double x, double y) {
                         return y < 0.1 * x + 400 ? no_value : 100 + 0.2 * x;
                     }));
    const ChunkMesh mesh = build_chunk(*landscape, {0, 1, 0}, 2, nullptr);
    int feet = 0;
    for (const ChunkVertex& vertex : mesh.vertices) {
        if (vertex.height_m != wall_foot_m || vertex.position.y == 0 || vertex.position.x == 1) continue;
        const dvec2 at_m = landscape->place().frame_from_cells(dvec2(120, 0) + 120.0 * dvec2(vertex.position));
        EXPECT_NEAR(at_m.y, 0.1 * at_m.x + 400, 12);
        EXPECT_NEAR(glm::degrees(vertex.parent_height_m), -84.3, 11) << "a step of the rim turns by 45 degrees";
        ++feet;
    }
    EXPECT_GT(feet, 100);
}

}  // namespace scree
