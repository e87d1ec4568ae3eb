#include "surface/guide_planes.hpp"

#include "fields/local_fields.hpp"
#include "terrain/ground.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

/// Interpolates one of the guide's grids, or four of its pixels to a cell where they are finer than the window.
class GuideSampler {
public:
    GuideSampler(const Guide& guide, ivec2 size, const Window& window, Kernel kernel)
        : relative_(window.within(
              Window::over({guide.area_cells.x, guide.area_cells.y}, {guide.area_cells.z, guide.area_cells.w}, size))),
          level_(level_for(relative_, 20)),
          resampler(relative_, dvec2(1 << level_), kernel) {}

    /// The sum of `value_of` over the four pixels of each cell.
    template <class Pixel, class ValueOf>
    auto summed(const Grid<Pixel>& pixels, const ValueOf& value_of) const {
        const Rect& area = resampler.needed();
        const int cell = 1 << level_, near = cell / 4, far = 3 * cell / 4;
        Grid<decltype(value_of(pixels[0]))> sums(area.size());
        for (int y = 0; y < sums.height(); ++y)
            for (int x = 0; x < sums.width(); ++x) {
                const ivec2 corner = glm::clamp(area.low + ivec2(x, y), ivec2(-1), pixels.size() / cell + 1) * cell;
                const auto at = [&](int east, int south) {
                    return value_of(pixels.clamped(corner.x + east, corner.y + south));
                };
                sums(x, y) = at(near, near) + at(far, near) + at(near, far) + at(far, far);
            }
        return sums;
    }

    template <class Sum, class Part>
    Grid<float> values(const Grid<Sum>& sums, const Part& part) const {
        Grid<float> patch(sums.size(), Unfilled());
        for (size_t i = 0; i < patch.count(); ++i) patch[i] = part(sums[i]) / 4;
        return resampler.values(patch);
    }

private:
    Window relative_;
    int level_;

public:
    Resampler resampler;
};

/// The guide gives way to the rules towards an edge beyond which the terrain goes on, and on sculpted ground.
Grid<float> trust_in(const Guide& guide, const Terrain& terrain, const Window& window) {
    constexpr double feather_px = 20;
    constexpr float half_trusted_edit_m = 15;
    const dvec2 low(guide.area_cells), high(guide.area_cells.z, guide.area_cells.w), size(terrain.place.size),
        feather = (high - low) * glm::min(feather_px / dvec2(guide.covers->size()), 0.1);
    std::array<std::vector<float>, 2> inside;
    for (int axis = 0; axis < 2; ++axis)
        for (int i = 0; i < window.size[axis]; ++i) {
            const double at = window.first[axis] + i * window.step[axis], slack = 1 + feather[axis] / 4;
            inside[axis].push_back(
                float((low[axis] < slack ? 1 : saturate((at - low[axis]) / feather[axis])) *
                      (high[axis] > size[axis] - slack ? 1 : saturate((high[axis] - at) / feather[axis]))));
        }
    const Grid<float> edits_m =
        terrain.edits_m().tiles().empty() ? Grid<float>(window.size) : sample_mask(terrain.edits_m(), window);
    Grid<float> trust(window.size, Unfilled());
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x)
            trust(x, y) = float(guide.compared ? 1 : guide.follow) * inside[0][x] * inside[1][y] /
                          (1 + square(edits_m(x, y) / half_trusted_edit_m));
    return trust;
}

void add_tints(const Guide& guide, const Window& window, const Grid<float>& trust, std::vector<Grid<float>>& planes) {
    static const auto tables = [] {
        std::array<std::array<float, 256>, 2> made{};
        for (int value = 0; value < 256; ++value) {
            made[0][value] = std::exp2(float(value - 128) / Guide::tint_steps_per_doubling);
            made[1][value] = linear_from_srgb(float(value) / 255);
        }
        return made;
    }();
    const bool comparing = guide.compared != nullptr;
    const Grid<Srgb8>& pixels = comparing ? *guide.compared : *guide.tints;
    const std::array<float, 256>& table = tables[comparing];
    const GuideSampler sampler(guide, pixels.size(), window, Kernel::linear);
    const Grid<vec3> sums =
        sampler.summed(pixels, [&](Srgb8 pixel) { return vec3(table[pixel.r], table[pixel.g], table[pixel.b]); });
    for (int channel = 0; channel < 3; ++channel) {
        Grid<float>& plane = planes.emplace_back(sampler.values(sums, [&](vec3 sum) { return sum[channel]; }));
        for (size_t i = 0; i < plane.count(); ++i) plane[i] = 1 + trust[i] * (plane[i] - 1);
    }
    planes.emplace_back(window.size, 1);
    for (size_t i = 0; comparing && i < trust.count(); ++i) planes.back()[i] = 1 - trust[i] * trust[i] * trust[i];
    constexpr float patches_replaced = 0.6F;
    for (float& value : planes.emplace_back(trust)) value = 1 - patches_replaced * value;
}

}  // namespace

std::vector<Grid<float>> guide_planes(const Guide& guide, const Style& style, const Terrain& terrain,
                                      const Window& window) {
    const Grid<float> trust = trust_in(guide, terrain, window);
    std::vector<Grid<float>> planes;
    add_tints(guide, window, trust, planes);

    // Four bits count each cover, so that one product adds up any set of them.
    constexpr uint64_t one_of_each = 0x1111'1111'1111'1111;
    // Enlarged, a smooth kernel leaves the borders to the layers' clumps, and shows no pixels.
    const bool enlarged = window.step.x * guide.covers->width() < 0.6 * (guide.area_cells.z - guide.area_cells.x);
    const GuideSampler sampler(guide, guide.covers->size(), window, enlarged ? Kernel::b_spline : Kernel::catmull_rom);
    const Grid<uint64_t> counts = sampler.summed(*guide.covers, [](uint8_t cover) { return uint64_t(1) << 4 * cover; });
    for (int layer = 0; layer < int(style.layers.size()); ++layer) {
        if (style.layers[layer].guide == 0) continue;
        const CoverSets sets = covers_of_layer(style, layer);
        const auto share_of = [&](uint16_t covers) {
            uint64_t wanted = 0;
            for (int cover = 0; cover < Guide::unknown; ++cover)
                wanted |= uint64_t((covers >> cover & 1) * 15) << 4 * cover;
            return sampler.values(counts, [&](uint64_t all) { return float(int((all & wanted) * one_of_each >> 60)); });
        };
        const Grid<float> of_all = share_of(sets.shown), absent = share_of(sets.absent);
        Grid<float> share(window.size, Unfilled()), weight(window.size, Unfilled());
        for (size_t i = 0; i < share.count(); ++i) {
            // Even a trace says what lies under a later layer's ragged rim.
            constexpr float telling_trace = 0.02F;
            const float shown = greater(of_all[i], 0), either = shown + greater(absent[i], 0);
            share[i] = shown / greater(either, 1e-6F);
            weight[i] = trust[i] * lesser(either / telling_trace, 1);
        }
        planes.push_back(std::move(share));
        planes.push_back(std::move(weight));
    }
    return planes;
}

const Guide* guide_for(const Scene& scene, const Terrain& terrain) {
    // A later release may read the same file a little differently.
    constexpr double same_within = 0.9;
    const std::vector<Layer>& layers = scene.style.layers;
    if (!scene.guide || glm::distance(scene.guide->terrain, terrain_signature(terrain)) > same_within) return nullptr;
    const bool followed = scene.guide->rules.empty() ||
                          std::any_of(layers.begin(), layers.end(), [](const Layer& layer) { return layer.guide > 0; });
    return followed ? &*scene.guide : nullptr;
}

dvec3 terrain_signature(const Terrain& terrain) {
    return {terrain.place.size, std::round(10 * terrain.statistics.mean_m()) / 10};
}

}  // namespace scree
