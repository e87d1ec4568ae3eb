#include "terrain/resampler.hpp"

#include "terrain/patch.hpp"

namespace scree {
namespace {

using Taps = Resampler::Taps;

std::vector<Taps> taps_along(double first, double step, int count, Kernel kernel) {
    std::vector<Taps> all(count);
    for (int i = 0; i < count; ++i) {
        const double position = std::clamp(first + step * i - 0.5, -1e8, 1e8), cell = std::floor(position);
        const float t = float(position - cell), s = 1 - t;
        all[i].first = int(cell) - 1;
        if (kernel == Kernel::b_spline) {
            all[i].weights = vec4(s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t) / 6.0F;
        } else if (kernel == Kernel::catmull_rom) {
            all[i].weights = vec4(-t * s * s, 2 - t * t * (5 - 3 * t), 2 - s * s * (5 - 3 * s), -s * t * t) / 2.0F;
        } else {
            all[i].weights = vec4(0, s, t, 0);
        }
    }
    return all;
}

// Both passes weigh differences from the second tap, so that level ground stays exactly level and high ground keeps
// its precision.

Grid<float> filter_across(const Grid<float>& patch, const std::vector<Taps>& columns) {
    Grid<float> result({int(columns.size()), patch.height()}, Unfilled());
    const int origin = columns[0].first;
    for (int y = 0; y < patch.height(); ++y) {
        float* out = result.row(y);
        for (const Taps& taps : columns) {
            const float* in = patch.row(y) + (taps.first - origin);
            const vec4& w = taps.weights;
            *out++ = in[1] + (w.x * (in[0] - in[1]) + w.z * (in[2] - in[1]) + w.w * (in[3] - in[1]));
        }
    }
    return result;
}

WIDE_VECTORS Grid<float> filter_down(const Grid<float>& patch, const std::vector<Taps>& rows) {
    const int width = patch.width();
    Grid<float> result({width, int(rows.size())}, Unfilled());
    for (int y = 0; y < result.height(); ++y) {
        const float *a = patch.row(rows[y].first - rows[0].first), *b = a + width, *c = b + width, *d = c + width;
        const vec4 w = rows[y].weights;
        float* out = result.row(y);
        for (int x = 0; x < width; ++x)
            out[x] = b[x] + (w.x * (a[x] - b[x]) + w.z * (c[x] - b[x]) + w.w * (d[x] - b[x]));
    }
    return result;
}

}  // namespace

Resampler::Resampler(const Window& window, dvec2 cell_size, Kernel kernel)
    : columns_(taps_along(window.first.x / cell_size.x, window.step.x / cell_size.x, window.size.x, kernel)),
      rows_(taps_along(window.first.y / cell_size.y, window.step.y / cell_size.y, window.size.y, kernel)),
      needed_{{columns_[0].first, rows_[0].first}, {columns_.back().first + 4, rows_.back().first + 4}} {}

// The pass down vectorises and the pass across does not, so the latter runs where there are fewer rows.

Grid<float> Resampler::values(const Grid<float>& patch) const {
    if (patch.height() > int(rows_.size())) return filter_across(filter_down(patch, rows_), columns_);
    return filter_down(filter_across(patch, columns_), rows_);
}

}  // namespace scree
