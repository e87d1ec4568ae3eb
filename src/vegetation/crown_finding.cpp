// Trees in a photo, or in canopy heights, as blobs in scale space. A blob's scale gives the crown's radius, and the
// strongest are kept first, where they have room. Darts are the placing of section 4.3 of Andújar et al. (2014), which
// knows only where the woods are; they also place shrubs, and fill canopy in which no crown stands out.

#include <unordered_map>
#include <utility>

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/random.hpp"
#include "vegetation/photo_analysis.hpp"

namespace scree {
namespace {

/// Plants by place, to tell quickly whether a new one has room.
class Neighbours {
public:
    explicit Neighbours(double reach_cells) : reach_(float(reach_cells)) {}

    void add(const FoundPlant& plant) { buckets_[key(plant.cells, {0, 0})].push_back(plant); }

    template <class Crowds>
    bool any_near(vec2 at, const Crowds& crowds) const {
        for (int i = 0; i < 9; ++i)
            if (const auto bucket = buckets_.find(key(at, {i % 3 - 1, i / 3 - 1})); bucket != buckets_.end())
                for (const FoundPlant& other : bucket->second)
                    if (crowds(other, glm::distance(other.cells, at))) return true;
        return false;
    }

private:
    int key(vec2 at, ivec2 step) const { return (int(at.y / reach_) + step.y) * 65536 + int(at.x / reach_) + step.x; }

    float reach_;
    std::unordered_map<int, std::vector<FoundPlant>> buckets_;
};

/// Values from a spread of cells.
struct CellSample {
    std::vector<float> values;

    /// The mean and the standard deviation.
    vec2 spread() const {
        dvec2 sums(0);
        for (const float value : values) sums += dvec2(value, square(value));
        sums /= std::max<double>(double(values.size()), 1);
        return {sums.x, std::sqrt(std::max(sums.y - square(sums.x), 1e-8))};
    }
};

Grid<float> share_of_trees(const PhotoAnalysis& photo, const Strip& strip, double sigma_m) {
    return blurred(strip.filled([&](size_t i) { return photo.types[i] == Vegetation::tree; }), sigma_m / photo.cell_m);
}

/// About 1 on the sunlit part of a crown, and 0 in the shade between crowns. Levels are set in and around the woods,
/// so that bright fields elsewhere do not drown them.
class CrownSignal {
public:
    explicit CrownSignal(const PhotoAnalysis& photo) : photo_(photo) {
        constexpr double woods_m = 4;
        const size_t stride = 1 + photo.types.count() / 150'000;
        CellSample sunlit, lush, light;
        for (const Strip& strip : photo.strips(3 * woods_m)) {
            const Grid<float> woods = share_of_trees(photo, strip, woods_m), lushness = lushness_in(strip);
            strip.for_own_cells([&](int x, int y) {
                const size_t i = strip.index(x, y);
                if (woods(x, y) <= 0.25F || photo.woodiness[i] <= 0.5F || i % stride != 0) return;
                sunlit.values.push_back(sunlight_at(i));
                light.values.push_back(photo.lightness(i));
                if (photo.types[i] != Vegetation::none) lush.values.push_back(lushness(x, y));
            });
        }
        sunlit_ = {otsu_threshold(sunlit.values), sunlit.spread().y};
        lush_ = lush.spread();
        light_ = light.spread();
    }

    Grid<float> in(const Strip& strip) const {
        const Grid<float> lushness = lushness_in(strip);
        return strip.filled([&](size_t i) {
            const float lit = 0.5F + 0.5F * std::tanh((sunlight_at(i) - sunlit_.x) / (0.7F * sunlit_.y));
            // Grass between trees is a purer green than they are.
            return lit * photo_.woodiness[i] *
                   (1 - 0.5F * saturate((lushness[i - strip.index(0, 0)] - lush_.x) / lush_.y) +
                    0.25F * std::min((photo_.lightness(i) - light_.x) / light_.y, 2.0F));
        });
    }

private:
    float sunlight_at(size_t i) const { return photo_.green[i] - 0.15F * photo_.red[i] - 0.85F * photo_.blue[i]; }

    Grid<float> lushness_in(const Strip& strip) const {
        const double sigma_cells = 0.6 / photo_.cell_m;
        const auto is_green = [&](size_t i) { return float(photo_.types[i] != Vegetation::none); };
        const Grid<float> weight = blurred(strip.filled(is_green), sigma_cells);
        Grid<float> lush = blurred(
            strip.filled([&](size_t i) { return (photo_.green[i] - photo_.red[i]) * is_green(i); }), sigma_cells);
        for (size_t i = 0; i < lush.count(); ++i) lush[i] /= weight[i] + 1e-3F;
        return lush;
    }

    const PhotoAnalysis& photo_;
    vec2 sunlit_, lush_, light_;  ///< each a middle and a deviation
};

}  // namespace

std::vector<FoundPlant> find_crowns(const PhotoAnalysis& photo, const Progress& progress) {
    // Blobs at the scale that suits each best, as differences of Gaussians.
    constexpr int scales = 7;
    constexpr double smallest_sigma_m = 0.75, growth = 1.3, radius_per_sigma = 1.83, margin_sigmas = 5;
    const bool measured = !photo.canopy_m.empty();
    const auto sigma_of = [&](int scale) {
        return (measured ? 1.3 : 1) * std::max(smallest_sigma_m / photo.cell_m, 0.9) * std::pow(growth, scale);
    };
    const std::optional<CrownSignal> signal = measured ? std::nullopt : std::optional(CrownSignal(photo));
    std::vector<std::pair<float, FoundPlant>> blobs;
    for (const Strip& strip : photo.strips(margin_sigmas * sigma_of(scales + 1) * photo.cell_m)) {
        const Grid<float> on_tree = share_of_trees(photo, strip, 0.9),
                          finest = blurred(signal ? signal->in(strip) : photo.canopy_m.read(strip), sigma_of(0));
        const auto next_level = [&](const Grid<float>& level, int scale) {
            return blurred(level, std::sqrt(square(sigma_of(scale + 1)) - square(sigma_of(scale))));
        };
        Grid<float> response = finest, middle = next_level(finest, 0);
        for (int scale = 0; scale < scales; ++scale) {
            progress.step(
                "Finding crowns",
                0.65 + 0.3 * (strip.own.low.y + double(strip.own.size().y) * scale / scales) / photo.types.height());
            Grid<float> coarse = next_level(middle, scale + 1);
            for (size_t i = 0; i < response.count(); ++i) response[i] -= coarse[i];
            strip.for_own_cells([&](int x, int y) {
                if (on_tree(x, y) < 0.3F || finest(x, y) < (measured ? 2.5F : 0.4F)) return;
                const float strength = response(x, y);
                bool peak = strength > (measured ? 0.35F : 0.105F);
                for (int i = 0; i < 9 && peak; ++i) peak = strength >= response.clamped(x + i % 3 - 1, y + i / 3 - 1);
                if (peak)
                    blobs.push_back(
                        {strength,
                         {vec2(x, strip.whole.low.y + y) + 0.5F,
                          float(radius_per_sigma * sigma_of(scale) * photo.cell_m), 0, float(Vegetation::tree)}});
            });
            response = std::exchange(middle, std::move(coarse));
        }
    }
    std::stable_sort(blobs.begin(), blobs.end(), [](auto& a, auto& b) { return a.first > b.first; });

    const float room = float((measured ? 0.62 : 0.9) / photo.cell_m);
    Neighbours taken(2 * radius_per_sigma * sigma_of(scales));
    std::vector<FoundPlant> crowns;
    for (const auto& blob : blobs) {
        const FoundPlant& crown = blob.second;
        if (!taken.any_near(crown.cells, [&](const FoundPlant& other, float distance) {
                return distance < room * (other.radius_m + crown.radius_m);
            }))
            taken.add(crowns.emplace_back(crown));
    }
    return crowns;
}

void throw_darts(const PhotoAnalysis& photo, Vegetation type, double spacing_m, double radius_m,
                 std::vector<FoundPlant>& plants) {
    Neighbours taken((spacing_m + 12) / photo.cell_m);
    for (const FoundPlant& plant : plants) taken.add(plant);
    Random random(1 + int(type));
    const int margin = std::max(round_to_int(0.3 * radius_m / photo.cell_m), 1);
    const auto darts =
        size_t(8 * double(photo.types.count()) * square(photo.cell_m / std::max(spacing_m, photo.cell_m)));
    for (size_t dart = 0; dart < darts && plants.size() < limits::placed_plants; ++dart) {
        const vec2 at = vec2{random.uniform(), random.uniform()} * vec2(photo.types.size());
        const auto is_type = [&](int x, int y) {
            return int(photo.types.clamped(int(at.x) + x, int(at.y) + y) == type);
        };
        if (!is_type(0, 0) || is_type(-margin, 0) + is_type(margin, 0) + is_type(0, -margin) + is_type(0, margin) < 3)
            continue;
        const auto crowds = [&](const FoundPlant& other, float distance) {
            return distance * photo.cell_m < spacing_m + std::max(other.radius_m - radius_m, 0.0);
        };
        if (!taken.any_near(at, crowds))
            taken.add(plants.emplace_back(FoundPlant{at, float(radius_m * random.uniform(0.8, 1)), 0, float(type)}));
    }
}

}  // namespace scree
