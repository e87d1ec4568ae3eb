#include "core/noise.hpp"
#include "fixtures.hpp"
#include "io/text.hpp"
#include "synthesis/finishing.hpp"
#include "synthesis/labelling.hpp"
#include "synthesis/repair.hpp"

namespace scree {
namespace {

Picture picture_by(ivec2 size, const std::function<vec3(vec2)>& colour_at) {
    Picture picture(size);
    for (int y = 0; y < size.y; ++y)
        for (int x = 0; x < size.x; ++x) picture(x, y) = {glm::clamp(colour_at(vec2(x, y)), 0.0F, 255.0F), 255};
    return picture;
}

/// Brown, and five times as long from left to right.
vec3 strata_colour(vec2 at) {
    return vec3(150, 120, 90) * (1 + 0.5F * gradient_noise(at / vec2(15, 3), 1)) +
           vec3(14, 0, -14) * gradient_noise(at / 6.0F, 2);
}

vec3 moss_colour(vec2 at) {
    return vec3(50, 100, 40) * (1 + 0.4F * gradient_noise(at / 1.7F, 3));
}

/// The mean step in green to the pixel at an offset, round the torus.
double mean_step(const Picture& picture, ivec2 offset, const Rect& area) {
    double sum = 0;
    for (int y = area.low.y; y < area.high.y; ++y)
        for (int x = area.low.x; x < area.high.x; ++x)
            sum += std::abs(picture(x, y).g - picture.wrapped(x + offset.x, y + offset.y).g);
    return sum / area.size().x / area.size().y;
}

dvec3 mean_rgb(const Picture& picture) {
    dvec3 sum(0);
    for (const Rgba8 pixel : picture) sum += dvec3(pixel);
    return sum / double(picture.count());
}

const TextureModel& strata_model() {
    static const TextureModel model = learn_texture({"strata", picture_by({56, 56}, strata_colour)}, {});
    return model;
}

const TextureModel& frozen_model() {
    static const TextureModel model =
        parse_texture_model(read_file(SCREE_SOURCE_DIR "/tests/samples/format-1-model.tex", 1 << 20), "sample");
    return model;
}

}  // namespace

TEST(Synthesis, HistogramsCountWhatTheirCliquesSay) {
    Grid<uint8_t> ramp({10, 6});
    for (size_t i = 0; i < ramp.count(); ++i) ramp[i] = uint8_t(2 * (i % 10) + i / 10);
    const Canvas canvas{{Torus(ramp)}, Labels(ramp.size())};
    const Clique pair{Clique::Kind::pair, 0, 0, 3, 1}, spot{Clique::Kind::spot, 0, 0, 1, 1};
    EXPECT_EQ(tally(canvas, pair, Edges::end)[0].count, 35);
    EXPECT_EQ(tally(canvas, pair, Edges::end)[0].shares[pair.bias() - 7], 1);
    EXPECT_NEAR(tally(canvas, pair, Edges::wrap)[0].shares[pair.bias() + 13], 15.0 / 60, 1e-6);
    EXPECT_EQ(tally(canvas, spot, Edges::end)[0].shares[spot.bias()], 1);
}

TEST(Synthesis, KeepsColourAndGrainAtAnySizeAndTiles) {
    const Picture example = picture_by({56, 56}, strata_colour),
                  made = fill_layout(strata_model(), Labels({75, 53}), {});
    EXPECT_LT(glm::distance(mean_rgb(made), mean_rgb(example)), 3);
    for (const ivec2 offset : {ivec2(1, 0), ivec2(0, 1), ivec2(4, 0), ivec2(2, 3)})
        EXPECT_NEAR(mean_step(made, offset, {{0, 0}, made.size()}) / mean_step(example, offset, {{0, 0}, {50, 50}}), 1,
                    0.25)
            << offset.x << ", " << offset.y;
    EXPECT_LT(mean_step(made, {1, 0}, {{74, 0}, {75, 53}}), 1.6 * mean_step(made, {1, 0}, {{0, 0}, {74, 53}}));
    EXPECT_EQ(fill_layout(strata_model(), Labels({1, 1}), {}).count(), 1);
}

TEST(Synthesis, TheFastSamplerGivesThePlainOnesPixelsAndASeedOthers) {
    const Labels layout({9, 7});
    const Picture fast = fill_layout(strata_model(), layout, {.seed = 5});
    EXPECT_TRUE(fast == fill_layout(strata_model(), layout, {.seed = 5, .sampling = Sampling::plain}));
    EXPECT_FALSE(fast == fill_layout(strata_model(), layout, {.seed = 6}));
}

TEST(Synthesis, ACompositeIsSegmentedAndPutsEachTextureInItsPlace) {
    const auto is_rock = [](vec2 at) { return gradient_noise(at / 14.0F, 9) > 0.12F; };
    const Picture example =
        picture_by({64, 48}, [&](vec2 at) { return is_rock(at) ? strata_colour(at) : moss_colour(at); });
    const Labels labels = segment_picture(example, 2);
    double rock_share = 0, wrong = 0;
    for (size_t i = 0; i < labels.count(); ++i) {
        wrong += labels[i] != is_rock(ivec2(i % 64, i / 64));
        rock_share += labels[i] / double(labels.count());
    }
    EXPECT_LT(wrong, 0.08 * double(labels.count()));
    EXPECT_TRUE(labels_of_picture(picture_of_labels(labels), "a") == labels);

    const TextureModel model = learn_texture({"mixed", example, labels}, {});
    const Labels layout = make_layout(model, {64, 64}, {});
    const Picture made = fill_layout(model, layout, {});
    EXPECT_NEAR(std::accumulate(layout.begin(), layout.end(), 0.0) / 4096, rock_share, 0.1);
    int misplaced = 0;
    for (size_t i = 0; i < made.count(); ++i) misplaced += layout[i] != (made[i].r > made[i].g);
    EXPECT_LT(misplaced, 400);
    EXPECT_THAT(error_of([&] { fill_layout(model, Labels({8, 8}, 2), {}); }), HasSubstr("3 labels"));
}

TEST(Synthesis, ALoneSpeckGoesUnlessTheExampleHasThemAndALineStays) {
    Grid<float> luma({12, 12}, 10);
    luma(3, 3) = 20;
    std::fill_n(luma.row(8), 12, 20.0F);
    const auto finished_for = [&](int example_spot) {
        const Clique spot{Clique::Kind::spot, 0, 0, 1, 0};
        Histogram shares{};
        shares[spot.bias() - example_spot] = shares[spot.bias() + example_spot] = 0.5F;
        RandomField field;
        field.scales.emplace_back().emplace_back().push_back(Statistic::of(spot, shares));
        return finished({luma}, field, Labels(luma.size()))[0];
    };
    EXPECT_NEAR(finished_for(1)(3, 3), 10, 1);
    EXPECT_EQ(finished_for(1)(3, 8), 20);
    EXPECT_EQ(finished_for(80)(3, 3), 20);
}

TEST(Synthesis, CracksOnlyGrowWithAge) {
    const TextureModel& model = frozen_model();
    const Grid<float> cracks = make_cracks(model, {48, 48}, {});
    const Picture sound({48, 48}, {200, 200, 200, 255}), young = weathered(sound, model, cracks, 0.4),
                                                         old = weathered(sound, model, cracks, 1);
    EXPECT_TRUE(weathered(sound, model, cracks, 0) == sound);
    EXPECT_LT(mean_rgb(old).g + 0.5, mean_rgb(young).g);
    EXPECT_LT(mean_rgb(young).g, 199.5);
    for (size_t i = 0; i < old.count(); ++i) ASSERT_LE(old[i].g, young[i].g);
}

TEST(Synthesis, FillingAndKnittingChangeOnlyTheirZones) {
    const Rect car{{18, 20}, {30, 28}};
    const auto in_car = [&](vec2 at) { return !Rect{at, ivec2(at) + 1}.clipped(car).empty(); };
    const Picture parked =
        picture_by({48, 48}, [&](vec2 at) { return in_car(at) ? vec3(255, 0, 0) : moss_colour(at); });
    const Labels mask =
        mask_of_picture(picture_by({48, 48}, [&](vec2 at) { return vec3(255.0F * float(in_car(at))); }));
    const Picture filled = fill_masked(parked, mask, 12, {});
    for (size_t i = 0; i < mask.count(); ++i) ASSERT_TRUE(mask[i] || filled[i] == parked[i]);
    EXPECT_LT(glm::distance(mean_rgb(filled.cropped(car)), {50, 100, 40}), 8);
    EXPECT_GT(mean_step(filled, {1, 0}, car), 0.6 * mean_step(parked, {1, 0}, {{0, 0}, {40, 16}}))
        << "a texture, and not a blur";

    const Picture collage =
        picture_by({48, 48}, [](vec2 at) { return at.x < 24 ? strata_colour(at) : moss_colour(at); });
    const Picture knitted = knit_borders(
        collage, mask_of_picture(picture_by({48, 48}, [](vec2 at) { return vec3(at.x < 24 ? 0 : 255); })), 8, {});
    EXPECT_TRUE(knitted.cropped({{0, 0}, {14, 48}}) == collage.cropped({{0, 0}, {14, 48}}));
    const auto seam = [](const Picture& picture) {
        return mean_rgb(picture.cropped({{23, 0}, {24, 48}})).r - mean_rgb(picture.cropped({{24, 0}, {25, 48}})).r;
    };
    EXPECT_LT(seam(knitted), 0.5 * seam(collage));
}

TEST(Synthesis, OddExamplesWorkOrAreRefusedWithTheReason) {
    const auto refusal = [](const TextureExample& example) { return error_of([&] { learn_texture(example, {}); }); };
    EXPECT_THAT(refusal({"a.png", picture_by({40, 9}, moss_colour)}),
                AllOf(HasSubstr("a.png"), HasSubstr("too small")));
    EXPECT_THAT(refusal({"a.png", Picture({32, 32}, {9, 9, 9, 255})}), HasSubstr("flat"));
    EXPECT_THAT(refusal({"a.png", Picture({32, 32}, {9, 9, 9, 0})}), HasSubstr("opaque"));
    EXPECT_THAT(refusal({"a.png", picture_by({32, 32}, moss_colour), Labels({31, 32})}), HasSubstr("label map 31x32"));

    Picture grey = picture_by({32, 32}, [](vec2 at) { return vec3(moss_colour(at).g); });
    std::fill_n(grey.begin(), 200, Rgba8(255, 0, 255, 0));
    for (const Rgba8 pixel : fill_layout(learn_texture({"grey", grey}, {}), Labels({16, 16}), {}))
        ASSERT_TRUE(pixel.r == pixel.g && pixel.g == pixel.b && pixel.g < 150);
}

TEST(TextureModelFile, SurvivesSavingAndAnyDamageIsAnError) {
    const std::string text = texture_model_text(strata_model());
    EXPECT_TRUE(parse_texture_model(text, "a") == strata_model());
    EXPECT_THAT(error_of([&] { parse_texture_model(text.substr(0, text.size() / 2), "a.tex"); }),
                HasSubstr("a.tex: the texture model is damaged"));
    EXPECT_THAT(error_of([&] { parse_texture_model("scree-texture 2" + text.substr(15), "a.tex"); }),
                HasSubstr("later"));

    // Past the checksum, whatever parses must also be safe to sample.
    const std::vector<std::string> words = split(trimmed(text), ' ');
    const std::string bytes = required(unpack_bytes(words[3], std::stoul(words[2])));
    Random random(1);
    int refused = 0;
    for (int trial = 0; trial < 40; ++trial) {
        std::string changed = bytes;
        changed[random.below(changed.size())] = char(random.below(256));
        refused += error_of([&] {
                       fill_layout(parse_texture_model(
                                       fmt::format("scree-texture 1 {} {}", words[2], pack_bytes(changed)), "a"),
                                   Labels({2, 2}), {});
                   }) != "no error";
    }
    EXPECT_GT(refused, 3);
}

TEST(TextureModelFile, TheFrozenSampleOpensWhole) {
    const TextureModel& model = frozen_model();
    EXPECT_EQ(model.label_count(), 2);
    EXPECT_EQ(model.example_width_px, 40);
    EXPECT_NEAR(model.crack_share, 0.05, 0.002);
    EXPECT_LT(glm::distance(mean_rgb(fill_layout(model, make_layout(model, {40, 40}, {}), {})), {113, 96, 55}), 8);
}

}  // namespace scree
