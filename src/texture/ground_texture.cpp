#include "texture/ground_texture.hpp"

#include <map>
#include <mutex>

#include "core/limits.hpp"
#include "io/picture.hpp"
#include "texture/learnt_texture.hpp"

namespace scree {
namespace {

constexpr int texture_side = GroundTexture::side;

Grid<vec3> resized_to_texture(const Picture& picture) {
    Grid<vec3> linear(picture.size()), colours{ivec2(texture_side)};
    for (size_t i = 0; i < picture.count(); ++i) linear[i] = to_linear(Srgb8(picture[i]));
    const dvec2 scale = dvec2(picture.size()) / double(texture_side);
    const ivec2 taps(glm::ceil(scale));
    for (int y = 0; y < texture_side; ++y)
        for (int x = 0; x < texture_side; ++x) {
            for (int tap = 0; tap < taps.x * taps.y; ++tap) {
                const dvec2 at =
                    (dvec2(x, y) + (dvec2(ivec2(tap % taps.x, tap / taps.x)) + 0.5) / dvec2(taps)) * scale - 0.5;
                colours(x, y) += linear.bilinear(at.x, at.y);
            }
            colours(x, y) /= float(taps.x * taps.y);
        }
    return colours;
}

/// Unless its edges already meet, fades them into the picture's middle.
void make_tileable(Grid<vec3>& colours, ivec2 axis) {
    float seam = 0, inside = 0;
    for (int i = 0; i < texture_side; ++i) {
        const auto step_at = [&](int along) {
            const ivec2 at = axis * along + (1 - axis) * i;
            return glm::distance(colours.wrapped(at.x, at.y), colours.wrapped(at.x - axis.x, at.y - axis.y));
        };
        seam += step_at(0);
        inside += step_at(1 + i * 37 % (texture_side - 1));
    }
    if (seam <= 1.5F * inside) return;
    const Grid<vec3> before = colours;
    for (int y = 0; y < texture_side; ++y)
        for (int x = 0; x < texture_side; ++x) {
            const int along = axis.x * x + axis.y * y;
            const float keep =
                glm::smoothstep(0.0F, texture_side / 8.0F, float(std::min(along, texture_side - 1 - along)));
            colours(x, y) = glm::mix(before.wrapped(x + axis.x * texture_side / 2, y + axis.y * texture_side / 2),
                                     before(x, y), keep);
        }
}

vec3 mean_of(const Grid<vec3>& colours) {
    dvec3 sum(0);
    for (const vec3 colour : colours) sum += colour;
    return sum / double(colours.count());
}

/// Each height's rank among them all, in [0, 1].
Grid<float> equalised(Grid<float> heights) {
    constexpr int bins = 4096;
    const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
    const float low = *lowest, per_unit = (bins - 1) / std::max(*highest - low, 1e-9F);
    std::vector<float> below(bins + 1);
    for (const float height : heights) below[int((height - low) * per_unit) + 1] += 1 / float(heights.count());
    for (int i = 0; i < bins; ++i) below[i + 1] += below[i];
    for (float& height : heights) {
        const int bin = int((height - low) * per_unit);
        height = (below[bin] + below[bin + 1]) / 2;
    }
    return heights;
}

}  // namespace

TextureSource texture_from_picture(const Picture& picture) {
    TextureSource source{resized_to_texture(picture), Grid<float>(ivec2(texture_side))};
    make_tileable(source.colours, {1, 0});
    make_tileable(source.colours, {0, 1});
    for (int y = 0; y < texture_side; ++y)
        for (int x = 0; x < texture_side; ++x)
            for (int tap = 0; tap < 25; ++tap)
                source.heights(x, y) +=
                    std::sqrt(luminance(source.colours.wrapped(x + tap % 5 - 2, y + tap / 5 - 2))) * 0.0006F;
    return source;
}

GroundTexture prepare_texture(const TextureSource& source) {
    GroundTexture texture{Picture(ivec2(texture_side)), Picture(ivec2(texture_side))};
    const vec3 mean = mean_of(source.colours) + 1e-3F;
    const Grid<float>&heights = source.heights, ranks = equalised(heights);
    Grid<vec2> rises(heights.size());
    double roughness = 0;
    for (int y = 0; y < texture_side; ++y)
        for (int x = 0; x < texture_side; ++x) {
            rises(x, y) = vec2(heights.wrapped(x + 1, y) - heights.wrapped(x - 1, y),
                               heights.wrapped(x, y + 1) - heights.wrapped(x, y - 1)) *
                          (texture_side / 2.0F);
            roughness += glm::length(rises(x, y)) / double(rises.count());
        }
    const auto to_bytes = [](vec4 unit) { return Rgba8(glm::clamp(unit, 0.0F, 1.0F) * 255.0F + 0.5F); };
    for (size_t i = 0; i < heights.count(); ++i) {
        const vec3 tint = (source.colours[i] + 1e-3F) / mean / GroundTexture::tint_range;
        texture.tint_and_height[i] = to_bytes({tint, ranks[i]});
        texture.rise_and_grey[i] = to_bytes(
            {rises[i] / (2 * GroundTexture::rise_range) + 0.5F, luminance(tint), float(0.1 + 2.5 * roughness)});
    }
    return texture;
}

std::shared_ptr<const GroundTexture> load_texture(const TextureUse& use, const Style& style, const Progress& progress) {
    const auto from_picture = [](const Picture& picture) {
        return std::make_shared<GroundTexture>(prepare_texture(texture_from_picture(picture)));
    };
    if (!use.model.empty())
        return from_picture(
            learnt_picture(parse_texture_model(style.models.at(use.model), use.model), use, {.progress = progress}));
    if (is_texture_model(file_start(use.file, 32)))
        return from_picture(
            learnt_picture(parse_texture_model(read_file(use.file, limits::texture_model_bytes), use.file), use,
                           {.progress = progress}));
    if (!use.file.empty()) return from_picture(read_picture(use.file));
    static std::mutex mutex;
    static std::map<std::string, std::shared_ptr<const GroundTexture>> made;
    const std::lock_guard lock(mutex);
    auto& texture = made[use.built_in];
    if (!texture) texture = std::make_shared<GroundTexture>(prepare_texture(generate_texture(use.built_in)));
    return texture;
}

Srgb8 mean_colour(const Picture& picture) {
    return to_srgb8(mean_of(resized_to_texture(picture)));
}

}  // namespace scree
