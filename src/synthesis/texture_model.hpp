#pragma once

#include <optional>

#include "synthesis/palette.hpp"
#include "synthesis/random_field.hpp"

namespace scree {

/// All that is kept of an example.
struct TextureModel {
    Palette palette;
    RandomField surface;                ///< with a label for each texture of a composite
    std::optional<RandomField> layout;  ///< of those labels, at half the resolution
    std::optional<RandomField> cracks;  ///< of their mask, softened
    float crack_share = 0;
    vec3 crack_shade{1};  ///< a crack's colour over that of its surroundings
    int example_width_px = 0;

    int label_count() const { return surface.label_count(); }
    bool operator==(const TextureModel&) const = default;
};

struct TextureExample {
    std::string name;  ///< starts each error
    Picture picture;   ///< transparent pixels are left out
    Labels labels;     ///< empty for a single texture
    Labels cracks;     ///< 1 in a crack; empty for none
    double threshold = 0.005;
};

/// An example that is larger is reduced to this.
constexpr int largest_example_side = 512, smallest_example_side = 24;

struct TextureRun {
    uint64_t seed = 1;
    Sampling sampling = Sampling::fast;
    Progress progress;
    std::function<void(const Picture&)> watch;  ///< is shown the picture as it converges, at any size
};

/// Throws Error for an example that is tiny, flat or transparent, or labels of another size.
TextureModel learn_texture(const TextureExample& example, const TextureRun& run);

/// Everything made is tileable, and depends only on the model, the size and the seed.
Labels make_layout(const TextureModel& model, ivec2 size, const TextureRun& run);
Picture fill_layout(const TextureModel& model, const Labels& layout, const TextureRun& run);

/// For each pixel, the age from 0 to 1 at which it cracks, or more if it never does. Empty if the model has no cracks.
Grid<float> make_cracks(const TextureModel& model, ivec2 size, const TextureRun& run);
Picture weathered(Picture picture, const TextureModel& model, const Grid<float>& cracks, double age);

/// The model file's text. Parsing throws Error, starting with `name`, unless it is whole and sound.
std::string texture_model_text(const TextureModel& model);
TextureModel parse_texture_model(const std::string& text, const std::string& name);
bool is_texture_model(std::string_view start);

}  // namespace scree
