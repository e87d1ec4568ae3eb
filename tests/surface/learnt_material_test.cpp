#include "fixtures.hpp"
#include "scene/style_editing.hpp"

namespace scree {

TEST(LearntMaterial, ACompositeBecomesChildLayersAndUnusedModelsGo) {
    const std::string model = read_file(SCREE_SOURCE_DIR "/tests/samples/format-1-model.tex", 1 << 20);
    Style style = random_style(1, 2);
    use_learnt_texture(style, 1, 0, model, {.size_m = 30, .model = "moss"}, {{1, 1, 1}, {2, 2, 2}});
    ASSERT_THAT(style.layer_names(), ElementsAre("layer 0", "moss 2", "layer 1"));
    EXPECT_EQ(style.parent_of(1), 0);
    EXPECT_EQ(style.layers[1].layout, (LayoutRule{"moss", 1, 30, 1}));
    remove_layer(style, 1);
    use_learnt_texture(style, 1, 0, model, {.model = "moss"}, {{1, 1, 1}});
    EXPECT_EQ(style.models.size(), 1);
    EXPECT_EQ(parse_scene(scene_text({.style = style}, "a.toml"), "a.toml").style, style);

    const std::string head =
        "base = \"a\"\n[material.a]\ncolor = \"#808080\"\ntexture = { model = \"moss\", label = 2 }\n";
    EXPECT_THAT(error_of([&] { scene_of(head); }), HasSubstr("is not under [model]"));
    EXPECT_THAT(error_of([&] { scene_of(head + "[model]\nmoss = \"scree-texture 1 9 AAAA\""); }), HasSubstr("damaged"));
    EXPECT_THAT(error_of([&] { scene_of(head + "[model]\nmoss = \"\"\"" + model + "\"\"\""); }),
                HasSubstr("must be under 2"));
}

}  // namespace scree
