// Foliage is painted from one stroke, a blade, which serves as twig, needle and leaf; bark and stone are noise that
// tiles. Each picture is scaled to a mean luminance of 1, so that it adds detail without shifting a plant's colour, as
// the leaf textures do in section 5.2 of Andújar et al. (2014).

#include "vegetation/plant_pictures.hpp"

#include "core/colour.hpp"
#include "core/grid_filters.hpp"
#include "core/lazy.hpp"
#include "core/noise.hpp"
#include "core/random.hpp"

namespace scree {
namespace {

/// Places run from 0 to 1 both ways.
class SkinCanvas {
public:
    explicit SkinCanvas(uint64_t seed) : random_(seed) {}

    float between(double low, double high) { return float(random_.uniform(low, high)); }

    /// A pointed oval, lighter towards its tip and on one side of its rib. With no bulge it is a line.
    void blade(vec2 from, vec2 to, float half_width, vec3 colour, float bulge = 1, float teeth = 0) {
        const vec2 axis = to - from;
        const float length = glm::length(axis) + 1e-6F;
        const ivec2 low(glm::max((glm::min(from, to) - half_width) * float(skin_side), 0.0F)),
            high(glm::min((glm::max(from, to) + half_width) * float(skin_side), skin_side - 1.0F));
        for (int y = low.y; y <= high.y; ++y)
            for (int x = low.x; x <= high.x; ++x) {
                const vec2 at = (vec2(x, y) + 0.5F) / float(skin_side), offset = at - from;
                const float along = glm::dot(offset, axis) / square(length),
                            across = (offset.x * axis.y - offset.y * axis.x) / length / half_width;
                if (along < 0 || along > 1 || !is_in_kite(at)) continue;
                const float towards_tip = std::pow(along, 0.8F), vein = glm::fract(6 * along - 1.5F * std::abs(across)),
                            outline = glm::mix(1.0F, 4 * towards_tip * (1 - towards_tip), bulge) * (1 - teeth * vein);
                if (std::abs(across) < outline)
                    texels(x, y) = {colour * (0.8F + 0.3F * along + bulge * (across > 0 ? 0.2F : 0) + teeth * vein), 1};
            }
    }

    template <class Formula>
    void fill(const Formula& formula) {
        for (int y = 0; y < skin_side; ++y)
            for (int x = 0; x < skin_side; ++x) texels(x, y) = {formula((vec2(x, y) + 0.5F) / float(skin_side)), 1};
    }

    static bool is_in_kite(vec2 at, float margin = 0) {
        return 2 * std::abs(at.x - 0.5F) + margin < std::min(at.y / spray_widest, (1 - at.y) / (1 - spray_widest));
    }

    Grid<vec4> texels{ivec2(skin_side), vec4(0)};

private:
    Random random_;
};

constexpr vec3 twig_brown(1.1F, 0.55F, 0.45F), new_growth(1.5F, 1.4F, 0.9F);

/// Clockwise from straight up the picture.
vec2 way_at(float angle) {
    return {std::sin(angle), std::cos(angle)};
}

/// As much of `length` as stays inside the kite.
float room_in_kite(vec2 from, float angle, float length, float margin) {
    while (length > 0.02F && !SkinCanvas::is_in_kite(from + way_at(angle) * length, margin)) length *= 0.9F;
    return length;
}

/// A shoot lined with needles, and `forks` more levels of shoots off it.
void draw_shoot(SkinCanvas& canvas, vec2 from, float angle, float length, int forks) {
    constexpr float needle = 0.03F, needle_half_width = 0.0026F, needle_spacing = 0.0055F;
    length = room_in_kite(from, angle, length, needle);
    const float fork_spacing = forks == 2 ? 0.06F : 0.062F, light = canvas.between(0.7, 1.2);
    for (int fork = 1; forks > 0 && float(fork) * fork_spacing < 0.85F * length; ++fork) {
        const float along = (float(fork) + canvas.between(-0.4, 0.4)) * fork_spacing, side = fork % 2 ? 1 : -1;
        if (canvas.between(0, 1) < 0.88F)
            draw_shoot(canvas, from + way_at(angle) * along, angle + side * canvas.between(0.5, 0.9),
                       (length - along) * canvas.between(0.4, 0.75) + 0.02F, forks - 1);
    }
    canvas.blade(from, from + way_at(angle) * length, 0.003F + 0.001F * float(forks), 0.7F * twig_brown, 0);
    for (int i = 0; float(i) * needle_spacing < length; ++i) {
        const float along = float(i) * needle_spacing, young = glm::smoothstep(0.07F, 0.0F, length - along);
        const vec2 root = from + way_at(angle) * along;
        canvas.blade(
            root,
            root + way_at(angle + (i % 2 ? 1.0F : -1.0F) * canvas.between(0.35, 1.1)) * needle * (1 - 0.3F * young),
            needle_half_width, glm::mix(vec3(0.8F, 0.85F, 0.95F), new_growth, young) * light * canvas.between(0.7, 1.3),
            0);
    }
}

void draw_pine_spray(SkinCanvas& canvas) {
    for (int shoot = 0; shoot < 11; ++shoot) {
        const vec2 from(0.5F, 0.06F + 0.05F * float(shoot));
        const float angle = shoot == 10 ? 0 : (shoot % 2 ? 1.0F : -1.0F) * canvas.between(0.3, 0.9),
                    length = room_in_kite(from, angle, canvas.between(0.3, 0.5), 0.13F),
                    light = canvas.between(0.7, 1.25);
        canvas.blade({0.5F, 0}, from, 0.006F, twig_brown, 0);
        canvas.blade(from, from + way_at(angle) * length, 0.005F, twig_brown, 0);
        for (int needle = 0; needle < 90; ++needle) {
            const vec2 root = from + way_at(angle) * length * canvas.between(0.45, 1);
            canvas.blade(root, root + way_at(angle + canvas.between(-1.1, 1.1)) * canvas.between(0.06, 0.1), 0.0028F,
                         vec3(light * canvas.between(0.6, 1.4)), 0);
        }
    }
}

void draw_leaves(SkinCanvas& canvas, int twigs, float leaf) {
    canvas.blade({0.5F, 0}, {0.5F, 0.8F}, 0.005F, 0.6F * twig_brown, 0);
    for (int twig = 0; twig <= twigs; ++twig) {
        const vec2 from(0.5F, 0.08F + 0.55F * float(twig) / float(twigs));
        const float angle = twig == twigs ? 0 : (twig % 2 ? 1.0F : -1.0F) * canvas.between(0.5, 1),
                    length = room_in_kite(from, angle, 0.45F, 1.3F * leaf);
        canvas.blade(from, from + way_at(angle) * length, 0.0035F, 0.6F * twig_brown, 0);
        for (int i = 0; float(i) * 0.42F * leaf < 0.85F * length; ++i) {
            const vec2 root = from + way_at(angle) * (length - float(i) * 0.42F * leaf);
            const float turn = angle + (i == 0 ? 0 : (i % 2 ? 1.0F : -1.0F) * canvas.between(0.5, 1.3)),
                        size = room_in_kite(root, turn, leaf * canvas.between(0.75, 1.2), 0.02F);
            canvas.blade(root, root + way_at(turn) * size, size * canvas.between(0.2, 0.36),
                         glm::mix(vec3(0.65F, 0.72F, 0.8F), new_growth, square(canvas.between(0, 1))), 1, 0.12F);
        }
    }
}

void draw_frond(SkinCanvas& canvas) {
    constexpr int pairs = 21;
    for (int pinna = 0; pinna < 2 * pairs; ++pinna) {
        const vec2 from(0.5F, 0.12F + 0.86F * float(pinna) / (2 * pairs));
        const float angle = (pinna % 2 ? 1.0F : -1.0F) * (1.45F - 0.4F * from.y),
                    length = room_in_kite(from, angle, 0.46F, 0.01F);
        canvas.blade(from, from + way_at(angle) * length, 0.022F, vec3(canvas.between(0.85, 1.15)), 0.75F, 0.45F);
    }
    canvas.blade({0.5F, 0}, {0.5F, 0.98F}, 0.008F, {1.1F, 0.8F, 0.5F}, 0);
}

/// Ridges that run upwards, broken across into plates.
vec3 bark_at(vec2 at, int ridges, float plates) {
    const float wander = fractal_noise(at * 4.0F, 1, 4, 0.55F, 4),
                furrow = std::abs(gradient_noise({at.x * float(ridges) + 0.5F * wander, at.y * 2}, 2, 2)) +
                         0.35F * std::abs(gradient_noise({at.x * float(3 * ridges) + wander, at.y * 6}, 7, 6));
    const NearestSites plate = cellular_noise(at * vec2(2 * ridges, ridges) + 0.4F * wander, 3, ridges);
    const float raised = glm::smoothstep(0.0F, 0.42F, furrow) *
                         glm::mix(1.0F, 0.35F + saturate(3 * (plate.second - plate.first)), plates),
                lichen = glm::smoothstep(0.2F, 0.6F, fractal_noise(at * 3.0F, 5, 5, 0.75F, 3)) * raised;
    return glm::mix(vec3(1.03F, 0.97F, 0.9F), vec3(1.15F, 1.35F, 1.2F), lichen) * (0.3F + raised) *
           (0.85F + 0.4F * plates * plate.random.x + 0.35F * gradient_noise(at * 64.0F, 4, 64));
}

vec3 birch_bark_at(vec2 at) {
    const float scar = fractal_noise(at * vec2(3, 9), 1, 4, 0.65F, 3), pore = gradient_noise(at * vec2(8, 72), 2, 8);
    return vec3(1.05F - 0.95F * glm::smoothstep(0.22F, 0.42F, scar)) * (1 - 0.6F * glm::smoothstep(0.3F, 0.6F, pore));
}

/// Flakes with cracks between some of them, grain, and rosettes of pale and dark lichen.
vec3 stone_at(vec2 at) {
    const float rough = fractal_noise(at * 8.0F, 1, 5, 0.95F, 8), patch = fractal_noise(at * 6.0F, 3, 4, 0.8F, 6),
                wander = fractal_noise(at * 4.0F, 2, 4, 0.6F, 4);
    const NearestSites flake = cellular_noise(at * vec2(3, 6) + vec2(0.16F, -0.25F) * wander, 5, 3),
                       chip = cellular_noise(at * 14.0F + 0.25F * wander, 6, 14);
    const float crack = glm::smoothstep(0.07F, 0.0F, flake.second - flake.first) * saturate(0.3F - 2.5F * patch);
    return glm::mix(vec3(1), vec3(1.45F, 1.52F, 1.3F), glm::smoothstep(0.3F, 0.36F, patch)) *
           (0.68F + 0.4F * flake.random.x + 0.24F * chip.random.x) * (1 + 0.4F * gradient_noise(at * 90.0F, 8, 90)) *
           (1 + 0.6F * rough) * (1 - 0.65F * crack) * (1 - 0.4F * glm::smoothstep(-0.38F, -0.44F, patch));
}

Picture make_skin(Skin skin) {
    SkinCanvas canvas{uint64_t(skin)};
    switch (skin) {
        case Skin::needle_spray:
            draw_shoot(canvas, {0.5F, 0.01F}, 0, 0.97F, 2);
            break;
        case Skin::pine_spray:
            draw_pine_spray(canvas);
            break;
        case Skin::leafy_twig:
            draw_leaves(canvas, 6, 0.135F);
            break;
        case Skin::small_leaves:
            draw_leaves(canvas, 10, 0.08F);
            break;
        case Skin::frond:
            draw_frond(canvas);
            break;
        case Skin::scaly_bark:
            canvas.fill([](vec2 at) { return bark_at(at, 8, 0.7F); });
            break;
        case Skin::furrowed_bark:
            canvas.fill([](vec2 at) { return bark_at(at, 13, 0.02F); });
            break;
        case Skin::birch_bark:
            canvas.fill(birch_bark_at);
            break;
        case Skin::stone:
            canvas.fill(stone_at);
            break;
        case Skin::plain:
            canvas.fill([](vec2) { return vec3(1); });
            break;
    }
    vec2 sums(0);
    for (const vec4& texel : canvas.texels) sums += vec2(luminance(texel), texel.a);
    Picture picture(canvas.texels.size());
    for (size_t i = 0; i < picture.count(); ++i)
        picture[i] = encoded_colour(canvas.texels[i].a > 0 ? vec3(canvas.texels[i]) * sums.y / sums.x : vec3(1),
                                    canvas.texels[i].a);
    return picture;
}

}  // namespace

const Picture& skin_picture(Skin skin) {
    static std::array<Lazy<Picture>, size_t(Skin::plain) + 1> made;
    return made.at(size_t(skin)).get([skin] { return make_skin(skin); });
}

Picture halved(const Picture& picture, const Grid<float>& weights) {
    Picture half(picture.size() / 2);
    for (int y = 0; y < half.height(); ++y)
        for (int x = 0; x < half.width(); ++x) {
            vec4 sum(0);
            float total = 0;
            for (int corner = 0; corner < 4; ++corner) {
                const ivec2 at(2 * x + corner % 2, 2 * y + corner / 2);
                const float weight = weights(at.x, at.y) + 1e-4F;
                sum += vec4(picture(at.x, at.y)) * weight;
                total += weight;
            }
            half(x, y) = sum / total + 0.5F;
        }
    return half;
}

std::vector<Picture> cutout_levels(const Picture& picture, int smallest_side) {
    Grid<float> cover(picture.size());
    double passing = 0;
    for (size_t i = 0; i < cover.count(); ++i) {
        cover[i] = float(picture[i].a) / 255;
        passing += cover[i] >= 0.5F ? 1 / double(cover.count()) : 0;
    }
    std::vector<Picture> levels{picture};
    while (std::min(cover.width(), cover.height()) > smallest_side) {
        Picture half = halved(levels.back(), cover);
        cover = halved(cover);
        std::vector<float> ranked(cover.begin(), cover.end());
        const auto last = ranked.begin() + std::min(ptrdiff_t(passing * double(ranked.size())), std::ssize(ranked) - 1);
        std::nth_element(ranked.begin(), last, ranked.end(), std::greater<>());
        const float threshold = std::clamp(*last, 0.1F, 0.7F);
        for (size_t i = 0; i < half.count(); ++i) half[i].a = uint8_t(saturate(0.505F * cover[i] / threshold) * 255);
        levels.push_back(std::move(half));
    }
    return levels;
}

}  // namespace scree
