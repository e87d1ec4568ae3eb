#include <unordered_map>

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

    void add(const PlacedPlant& plant) { buckets_[key(plant.position_m, {0, 0})].push_back(plant); }

    template <class Crowds>
    bool any_near(vec2 at, const Crowds& crowds) const {
        for (int i = 0; i < 9; ++i)
            if (const auto bucket = buckets_.find(key(at, {i % 3 - 1, i / 3 - 1})); bucket != buckets_.end())
                for (const PlacedPlant& other : bucket->second)
                    if (crowds(other, glm::distance(other.position_m, at))) return true;
        return false;
    }

private:
    int key(vec2 at, ivec2 step) const { return (int(at.y / reach_) + step.y) * 65536 + int(at.x / reach_) + step.x; }

    float reach_;
    std::unordered_map<int, std::vector<PlacedPlant>> buckets_;
};

/// The mean and standard deviation of the values that `counts`, from a spread of cells.
template <class Counts>
std::pair<std::vector<float>, vec2> sample_of(const Grid<float>& grid, const Counts& counts) {
    std::vector<float> values;
    dvec2 sums(0);
    for (size_t i = 0; i < grid.count(); i += 1 + grid.count() / 150'000)
        if (counts(i)) sums += dvec2(values.emplace_back(grid[i]), square(grid[i]));
    sums /= std::max<double>(double(values.size()), 1);
    return {values, {sums.x, std::sqrt(std::max(sums.y - square(sums.x), 1e-8))}};
}

/// About 1 on the sunlit part of a crown, and 0 in the shade between crowns. Levels are set in and around the woods,
/// so that bright fields elsewhere do not drown them.
Grid<float> crown_signal(const PhotoAnalysis& photo, const Grid<float>& woods) {
    const auto wooded = [&](size_t i) { return woods[i] > 0.25F && photo.woodiness[i] > 0.5F; };
    const auto green = [&](size_t i) { return wooded(i) && photo.types[i] != Vegetation::none; };
    Grid<float> sunlit(woods.size()), lush(woods.size()), weight(woods.size());
    for (size_t i = 0; i < woods.count(); ++i) {
        sunlit[i] = photo.green[i] - 0.15F * photo.red[i] - 0.85F * photo.blue[i];
        weight[i] = photo.types[i] != Vegetation::none;
        lush[i] = (photo.green[i] - photo.red[i]) * weight[i];
    }
    lush = blurred(lush, 0.6 / photo.cell_m);
    weight = blurred(weight, 0.6 / photo.cell_m);
    for (size_t i = 0; i < woods.count(); ++i) lush[i] /= weight[i] + 1e-3F;

    const auto [values, level] = sample_of(sunlit, wooded);
    const float threshold = otsu_threshold(values);
    const vec2 lushness = sample_of(lush, green).second, light = sample_of(photo.lightness, wooded).second;
    for (size_t i = 0; i < woods.count(); ++i) {
        const float lit = 0.5F + 0.5F * std::tanh((sunlit[i] - threshold) / (0.7F * level.y));
        // Grass between trees is a purer green than they are.
        sunlit[i] = lit * photo.woodiness[i] *
                    (1 - 0.5F * saturate((lush[i] - lushness.x) / lushness.y) +
                     0.25F * std::min((photo.lightness[i] - light.x) / light.y, 2.0F));
    }
    return sunlit;
}

}  // namespace

std::vector<PlacedPlant> find_crowns(const PhotoAnalysis& photo, const Progress& progress) {
    // Blobs at the scale that suits each best, as differences of Gaussians.
    constexpr int scales = 7;
    constexpr double smallest_sigma_m = 0.75, growth = 1.3, radius_per_sigma = 1.83;
    const bool measured = !photo.canopy_m.empty();
    Grid<float> woods(photo.types.size());
    for (size_t i = 0; i < woods.count(); ++i) woods[i] = photo.types[i] == Vegetation::tree;
    const Grid<float> on_tree = blurred(woods, 0.9 / photo.cell_m);
    woods = blurred(woods, 4 / photo.cell_m);
    const auto sigma_of = [&](int scale) {
        return (measured ? 1.3 : 1) * std::max(smallest_sigma_m / photo.cell_m, 0.9) * std::pow(growth, scale);
    };
    std::vector<Grid<float>> levels{blurred(measured ? photo.canopy_m : crown_signal(photo, woods), sigma_of(0))};
    for (int scale = 1; scale < scales + 2; ++scale) {
        progress.step("Finding crowns", 0.65 + 0.3 * scale / (scales + 2));
        levels.push_back(blurred(levels.back(), std::sqrt(square(sigma_of(scale)) - square(sigma_of(scale - 1)))));
    }

    std::vector<std::pair<float, PlacedPlant>> blobs;
    for (int scale = 0; scale < scales; ++scale) {
        const auto response = [&](int x, int y) {
            return levels[scale].clamped(x, y) - levels[scale + 2].clamped(x, y);
        };
        for (int y = 0; y < woods.height(); ++y)
            for (int x = 0; x < woods.width(); ++x) {
                if (on_tree(x, y) < 0.3F || levels[0](x, y) < (measured ? 2.5F : 0.4F)) continue;
                const float strength = response(x, y);
                bool peak = strength > (measured ? 0.35F : 0.105F);
                for (int i = 0; i < 9 && peak; ++i) peak = strength >= response(x + i % 3 - 1, y + i / 3 - 1);
                if (peak)
                    blobs.push_back({strength,
                                     {vec2(x, y) + 0.5F, float(radius_per_sigma * sigma_of(scale) * photo.cell_m), 0,
                                      float(Vegetation::tree)}});
            }
    }
    std::stable_sort(blobs.begin(), blobs.end(), [](auto& a, auto& b) { return a.first > b.first; });

    const float room = float((measured ? 0.62 : 0.9) / photo.cell_m);
    Neighbours taken(2 * radius_per_sigma * sigma_of(scales));
    std::vector<PlacedPlant> crowns;
    for (const auto& blob : blobs) {
        const PlacedPlant& crown = blob.second;
        if (!taken.any_near(crown.position_m, [&](const PlacedPlant& other, float distance) {
                return distance < room * (other.radius_m + crown.radius_m);
            }))
            taken.add(crowns.emplace_back(crown));
    }
    return crowns;
}

void throw_darts(const PhotoAnalysis& photo, Vegetation type, double spacing_m, double radius_m,
                 std::vector<PlacedPlant>& plants) {
    Neighbours taken((spacing_m + 12) / photo.cell_m);
    for (const PlacedPlant& plant : plants) taken.add(plant);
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
        const auto crowds = [&](const PlacedPlant& other, float distance) {
            return distance * photo.cell_m < spacing_m + std::max(other.radius_m - radius_m, 0.0);
        };
        if (!taken.any_near(at, crowds))
            taken.add(plants.emplace_back(PlacedPlant{at, float(radius_m * random.uniform(0.8, 1)), 0, float(type)}));
    }
}

}  // namespace scree
