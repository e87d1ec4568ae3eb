#include "core/grid_filters.hpp"

#include "core/parallel.hpp"

namespace scree {

Grid<float> blurred(const Grid<float>& grid, double sigma_cells) {
    const int radius = std::max(1, round_to_int(3 * sigma_cells)), width = grid.width();
    std::vector<float> weights;
    float total = 0;
    for (int i = -radius; i <= radius; ++i)
        total += weights.emplace_back(float(std::exp(-square(i / sigma_cells) / 2)));
    for (float& weight : weights) weight /= total;

    Grid<float> result(grid.size());
    parallel_for(grid.height(), [&](int y) {
        std::vector<float> line(width + 2 * radius);
        for (int i = -radius; i <= radius; ++i) {
            const float* source = &grid.clamped(0, y + i);
            for (int x = 0; x < width; ++x) line[x + radius] += weights[i + radius] * source[x];
        }
        std::fill_n(line.begin(), radius, line[radius]);
        std::fill_n(line.end() - radius, radius, line[radius + width - 1]);
        float* out = result.row(y);
        for (int i = 0; i <= 2 * radius; ++i)
            for (int x = 0; x < width; ++x) out[x] += weights[i] * line[x + i];
    });
    return result;
}

Grid<float> halved(const Grid<float>& grid) {
    Grid<float> half((grid.size() + 1) / 2);
    parallel_for(half.height(), [&](int y) {
        for (int x = 0; x < half.width(); ++x) {
            float sum = 0, known = 0;
            for (int corner = 0; corner < 4; ++corner) {
                const float value = grid.clamped(2 * x + corner % 2, 2 * y + corner / 2);
                if (std::isnan(value)) continue;
                sum += value;
                known += 1;
            }
            half(x, y) = known > 0 ? sum / known : no_value;
        }
    });
    return half;
}

void fill_gaps(Grid<float>& grid, float fallback) {
    std::vector<ivec2> gaps;
    for (int y = 0; y < grid.height(); ++y)
        for (int x = 0; x < grid.width(); ++x)
            if (std::isnan(grid(x, y))) gaps.emplace_back(x, y);
    if (gaps.empty()) return;
    if (gaps.size() == grid.count()) return std::fill(grid.begin(), grid.end(), fallback);

    // Multigrid: the coarser solution is the first guess, and a few sweeps join it to the rim.
    Grid<float> coarse = halved(grid);
    fill_gaps(coarse);
    for (const ivec2 gap : gaps) grid(gap.x, gap.y) = coarse.bilinear(gap.x / 2.0 - 0.25, gap.y / 2.0 - 0.25);
    const int sweeps = gaps.size() > 200'000 ? 2 : 12;
    for (int sweep = 0; sweep < sweeps; ++sweep)
        for (const ivec2 gap : gaps)
            grid(gap.x, gap.y) = (grid.clamped(gap.x - 1, gap.y) + grid.clamped(gap.x + 1, gap.y) +
                                  grid.clamped(gap.x, gap.y - 1) + grid.clamped(gap.x, gap.y + 1)) /
                                 4;
}

Grid<float> distance_to(const Grid<uint8_t>& seeds, dvec2 cell_size) {
    Grid<float> distance(seeds.size());
    for (size_t i = 0; i < seeds.count(); ++i) distance[i] = seeds[i] ? 0 : 1e30F;
    const ivec2 earlier[] = {{-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}};
    float lengths[8];
    for (int i = 0; i < 8; ++i) lengths[i] = float(glm::length(dvec2(earlier[i]) * cell_size));
    for (const int direction : {1, -1})
        for (int row = 0; row < seeds.height(); ++row)
            for (int column = 0; column < seeds.width(); ++column) {
                const ivec2 cell = direction > 0 ? ivec2(column, row) : seeds.size() - 1 - ivec2(column, row);
                float& nearest = distance(cell.x, cell.y);
                for (int i = 0; i < 8 && nearest > 0; ++i) {
                    const ivec2 from = cell + direction * earlier[i];
                    if (distance.contains(from.x, from.y))
                        nearest = std::min(nearest, distance(from.x, from.y) + lengths[i]);
                }
            }
    return distance;
}

void for_each_region(Grid<uint8_t> members, const std::function<void(const std::vector<uint32_t>&)>& visit) {
    std::vector<uint32_t> region;
    const auto take = [&](int x, int y) {
        if (!members.contains(x, y) || !members(x, y)) return;
        members(x, y) = 0;
        region.push_back(uint32_t(y) * members.width() + x);
    };
    for (size_t start = 0; start < members.count(); ++start) {
        if (!members[start]) continue;
        members[start] = 0;
        region.assign(1, uint32_t(start));
        for (size_t next = 0; next != region.size();) {
            const uint32_t index = region[next++];
            const int x = int(index % members.width()), y = int(index / members.width());
            take(x - 1, y);
            take(x + 1, y);
            take(x, y - 1);
            take(x, y + 1);
        }
        visit(region);
    }
}

std::vector<float> quantiles(std::vector<float> values, const std::vector<double>& shares) {
    std::erase_if(values, [](float value) { return std::isnan(value); });
    std::vector<float> result(shares.size());
    for (size_t i = 0; i < shares.size() && !values.empty(); ++i) {
        const auto at = values.begin() + round_to_int(shares[i] * double(values.size() - 1));
        std::nth_element(values.begin(), at, values.end());
        result[i] = *at;
    }
    return result;
}

}  // namespace scree
