#include "lod/landscape_change.hpp"

#include "fixtures.hpp"

namespace scree {
namespace {

LandscapeChange change_between(const Scene& was, const Scene& is) {
    const LandscapePtr before = landscape_of(was);
    return {before.get(), Landscape(is, before->terrain, {before.get(), Effort::quick}, {})};
}

}  // namespace

TEST(LandscapeChange, ExaggerationRemakesEveryMeshAndTheSunDoesNot) {
    const Scene scene{.style = bare_style()};
    EXPECT_TRUE(change_between(scene, {.style = scene.style, .display = {.exaggeration = 2}}).all_meshes);
    EXPECT_FALSE(change_between(scene, {.style = scene.style, .light = {.azimuth_deg = 10}}).all_meshes);
}

TEST(LandscapeChange, AMaskThatComesOrGoesTouchesWhereItIsPainted) {
    const Scene bare{.style = bare_style()};
    Scene painted = bare;
    painted.masks["m"].write({5, 5}, Grid<float>({1, 1}, 1));
    const Rect first_tile{{0, 0}, ivec2(SparseRaster::tile_side)};
    EXPECT_THAT(change_between(bare, painted).areas, ElementsAre(first_tile));
    EXPECT_THAT(change_between(painted, bare).areas, ElementsAre(first_tile));
}

}  // namespace scree
