#include "texture/texture_set.hpp"

#include <cpl_vsi.h>

#include "core/grid_filters.hpp"
#include "fixtures.hpp"
#include "io/picture.hpp"
#include "texture/photo_texture.hpp"
#include "texture/quilting.hpp"
#include "texture/relief.hpp"
#include "texture/tiling_grids.hpp"

namespace scree {
namespace {

constexpr int small_map_px = 64;

/// Two waves with random directions, in units of the side.
struct Waves {
    explicit Waves(uint64_t seed) {
        Random random(seed);
        for (dvec2& wave : waves) wave = 2 * pi * dvec2{1 + random.below(3), random.below(2) ? 2 : -1};
    }
    double height(dvec2 at) const {
        return 0.01 * (std::sin(glm::dot(waves[0], at)) + std::sin(glm::dot(waves[1], at)));
    }
    dvec2 rise(dvec2 at) const {
        return 0.01 * (waves[0] * std::cos(glm::dot(waves[0], at)) + waves[1] * std::cos(glm::dot(waves[1], at)));
    }
    Picture normal_map(double green) const {
        return map([&](dvec2 at) { return 0.5 + 0.5 * glm::normalize(dvec3(-rise(at) * dvec2(1, green), 1)); });
    }

    /// `value` takes a place east and north.
    static Picture map(const std::function<dvec3(dvec2)>& value) {
        return grid_of(small_map_px, [&](int x, int y) {
            return Rgba8(255.0 * value(dvec2(x + 0.5, small_map_px - y - 0.5) / double(small_map_px)) + 0.5, 255);
        });
    }

    void expect_in(const TextureSource& source) const {
        Random random(1);
        for (int i = 0; i < 40; ++i) {
            const ivec2 texel{random.below(GroundTexture::side), random.below(GroundTexture::side)};
            const dvec2 at = (dvec2(texel) + 0.5) / double(GroundTexture::side), first(0.5 / GroundTexture::side);
            EXPECT_LT(glm::distance(dvec2(source.rises(texel.x, texel.y)), rise(at)), 0.02);
            EXPECT_NEAR(source.heights(texel.x, texel.y) - source.heights[0], height(at) - height(first), 0.004);
        }
    }

    std::array<dvec2, 2> waves{};
};

Picture flat_map(Srgb8 colour) {
    return Picture(ivec2(small_map_px), Rgba8(colour, 255));
}

/// Bright discs of one size on a dark ground, under a light that fades to the left.
Picture pebble_photo() {
    Picture photo({150, 120});
    for (int y = 0; y < photo.height(); ++y)
        for (int x = 0; x < photo.width(); ++x) {
            const ivec2 cell = ivec2(x, y) / 10;
            Random random(cell.x + 100 * cell.y);
            const dvec2 centre = 10.0 * dvec2(cell) + dvec2{random.uniform(3.5, 5.5), random.uniform(3.5, 5.5)};
            const float tone = glm::distance(dvec2(x, y), centre) < 3 ? 0.4F : 0.08F;
            photo(x, y) = Rgba8(to_srgb8(vec3(tone * std::exp2(float(x) / 150))), 255);
        }
    return photo;
}

}  // namespace

TEST(TextureSet, NormalsOfEitherConventionGiveTheSameGround) {
    uint64_t seed = 0;
    for (const auto& [name, green] :
         {std::pair("a_2K_NormalGL.png", 1), std::pair("a_nor_dx_2k.tif", -1), std::pair("a_normal.png", -1)}) {
        SCOPED_TRACE(name);
        const TemporaryFolder folder;
        const Waves waves(++seed);
        write_picture(folder / "a_Color.png", flat_map({90, 120, 30}));
        write_picture(folder / name, waves.normal_map(green));
        waves.expect_in(read_texture_set(folder.path, {}));
    }
}

TEST(TextureSet, AZipAsPolyHavenPacksItHasAllItsMapsUsed) {
    const TemporaryFolder folder;
    const Waves waves(7);
    const auto pack = [&](const std::string& name, const Picture& picture) {
        write_picture(folder / "map.png", picture);
        const std::string bytes = read_file(folder / "map.png", 1 << 20);
        VSILFILE* member = VSIFOpenL(("/vsizip/" + (folder / "set.zip").string() + "/" + name).c_str(), "wb");
        VSIFWriteL(bytes.data(), 1, bytes.size(), member);
        VSIFCloseL(member);
    };
    pack("rough_clay.png", flat_map({255, 0, 255}));
    pack("textures/rough_clay_diff_2k.png", flat_map({90, 120, 30}));
    pack("textures/rough_clay_arm_2k.png", flat_map({204, 102, 0}));
    pack("textures/rough_clay_nor_gl_2k.png", waves.normal_map(1));
    pack("textures/rough_clay_disp_2k.png", Waves::map([&](dvec2 at) { return dvec3(0.5 + 20 * waves.height(at)); }));
    EXPECT_TRUE(looks_like_texture_set(folder / "set.zip"));
    const TextureSource source = read_texture_set(folder / "set.zip", {});
    waves.expect_in(source);
    EXPECT_EQ(to_srgb8(source.colours[99]), Srgb8(90, 120, 30));
    EXPECT_NEAR(source.occlusion[99], 0.8, 0.01);
    EXPECT_NEAR(source.roughness[99], 0.4, 0.01);
}

TEST(TextureSet, GlossIsTheOppositeOfRoughness) {
    const TemporaryFolder folder;
    write_picture(folder / "a_Color.png", flat_map(Srgb8(99)));
    write_picture(folder / "a_Gloss.png", flat_map(Srgb8(204)));
    EXPECT_NEAR(read_texture_set(folder.path, {}).roughness[99], 0.2, 0.01);
}

TEST(TextureSet, WhatIsSavedIsReadBack) {
    const TemporaryFolder folder;
    const Waves waves(3);
    constexpr int side = GroundTexture::side;
    save_texture_set(
        {grid_of(side, [](int, int y) { return vec3(y < side / 2 ? 0.1F : 0.5F); }),
         grid_of(side, [&](int x, int y) { return float(waves.height((dvec2(x, y) + 0.5) / double(side))); })},
        folder / "made/", {});
    const TextureSource source = read_texture_set(folder / "made", {});
    waves.expect_in(source);
    EXPECT_NEAR(source.colours(0, 0).g, 0.1, 0.005);
}

TEST(TextureSet, MistakesAreNamedAndOnlyTheColourIsNeeded) {
    const TemporaryFolder folder;
    const auto error = [&](const Path& path) { return error_of([&] { read_texture_set(path, {}); }); };
    EXPECT_THAT(error(folder.path), HasSubstr("has no colour map"));
    EXPECT_THAT(error(folder.write("a.zip", "PK\x03\x04 and no more")), HasSubstr("cut short or damaged"));
    write_picture(folder / "a_Color.png", flat_map(Srgb8(99)));
    EXPECT_THAT(error(folder / "a_Color.png"), HasSubstr("neither a folder nor a zip"));
    EXPECT_FALSE(looks_like_texture_set(folder.path));

    folder.write("a_NormalGL.png", "no picture");
    std::vector<std::string> notes;
    EXPECT_TRUE(read_texture_set(folder.path, {.on_note = [&](auto& note) { notes.push_back(note); }}).rises.empty());
    EXPECT_THAT(notes, ElementsAre(AllOf(HasSubstr("warning"), HasSubstr("a_NormalGL.png"))));
    write_picture(folder / "b_diff.png", flat_map(Srgb8(99)));
    EXPECT_THAT(error(folder.path), HasSubstr("more than one texture set, such as 'a' and 'b'"));
}

TEST(TextureSet, TheFrozenSampleNamesOneAndSavesSo) {
    const Path folder = SCREE_SOURCE_DIR "/tests/samples";
    const Scene scene = load_style(folder / "format-1-texture-set.toml");
    EXPECT_EQ(scene.style.materials[0].texture,
              (TextureUse{.file = folder / "Rock030_2K-PNG", .size_m = 16, .is_set = true}));
    EXPECT_THAT(scene_text(scene, folder / "a.toml"), HasSubstr("set = \"Rock030_2K-PNG\""));
    EXPECT_THAT(
        error_of([] { scene_of("[material.a]\ncolor = \"#808080\"\ntexture = { set = \"a\", file = \"b\" }"); }),
        HasSubstr("cannot be given with 'file'"));
}

TEST(Relief, AHollowSeesLessSkyThanLevelGround) {
    const Grid<float> seen = occlusion_of(grid_of(128, [](int x, int) { return std::abs(x - 64) < 2 ? -0.03F : 0; }));
    EXPECT_LT(seen(64, 5), 0.7);
    EXPECT_GT(seen(10, 5), 0.98);
}

TEST(PhotoTexture, PebblesKeepTheirShapeAndStandUpInEvenLight) {
    const PhotoTexture made = texture_from_patches(pebble_photo(), 512, 1, "photo", {});
    const Grid<vec3>& colours = made.maps.colours;
    EXPECT_DOUBLE_EQ(made.photo_widths, 512.0 / 150);
    Grid<uint8_t> bright(colours.size());
    std::vector<float> tones;
    double raised = 0;
    for (size_t i = 0; i < colours.count(); ++i) {
        bright[i] = colours[i].g > 0.3F;
        if (bright[i]) tones.push_back(colours[i].g);
        raised += bright[i] == (made.maps.heights[i] > 0);
    }
    const std::vector<float> usual_tones = quantiles(tones, {0.1, 0.9});
    EXPECT_LT(usual_tones[1] / usual_tones[0], 1.2) << "in the photo it is 1.7";
    EXPECT_GT(raised / double(colours.count()), 0.75) << "by chance it would be a half";
    std::vector<float> areas_px;
    for_each_region(bright, [&](const std::vector<uint32_t>& pebble) { areas_px.push_back(float(pebble.size())); });
    for (const float area_px : quantiles(areas_px, {0.15, 0.9})) EXPECT_NEAR(area_px, 9 * pi, 5);
}

TEST(PhotoTexture, AQuiltTilesFollowsItsSeedAndLeavesOutWhatIsTransparent) {
    Grid<vec4> photo({90, 70});
    for (int y = 0; y < photo.height(); ++y)
        for (int x = 0; x < photo.width(); ++x)
            photo(x, y) = x < 20 ? vec4(9, 9, 9, 0) : vec4(std::sin(0.4 * x), std::sin(0.3 * y), 0, 1);
    const Grid<vec4> quilt = quilted(photo, 64, 5, "photo", {});
    EXPECT_TRUE(quilt == quilted(photo, 64, 5, "photo", {}));
    EXPECT_FALSE(quilt == quilted(photo, 64, 6, "photo", {}));
    const auto step_at = [&](int line) {
        float sum = 0;
        for (int i = 0; i < 64; ++i)
            sum += glm::distance(quilt(line, i), tiled(quilt, line - 1, i)) +
                   glm::distance(quilt(i, line), tiled(quilt, i, line - 1));
        return sum / 128;
    };
    EXPECT_LT(step_at(0), 0.45) << "unrelated pixels differ by 1.3";
    for (const vec4 pixel : quilt) ASSERT_TRUE(pixel.b == 0 && pixel.a > 0.999F);
    EXPECT_THAT(error_of([] {
                    quilted(Grid<vec4>({40, 40}, vec4(0)), 64, 1, "a.png", {});
                }),
                HasSubstr("a.png: too much of it is transparent"));
    EXPECT_THAT(error_of([] { texture_from_patches(Picture({9, 300}), 0, 1, "a.png", {}); }), HasSubstr("too narrow"));
}

}  // namespace scree
