// Rows are spaced evenly between the heights at which blends start and end, and not over the whole range. So a narrow
// transition has as many rows as a wide band, and stays sharp in a small table.

#include "surface/band_table.hpp"

namespace scree {
namespace {

/// A sharp boundary is this wide, which a float can tell apart at the height of Everest.
constexpr double sharpest_m = 0.01;

double share_above(double value, double boundary, double width) {
    if (std::isinf(boundary)) return 0;
    return width > 0 ? saturate((value - boundary) / width + 0.5) : value > boundary;
}

class BandMixer {
public:
    BandMixer(const Layer& layer, dvec2 range_m) : layer_(layer), range_m_(range_m), names_(layer.materials()) {}

    void mix(double height_m, double slope_deg, std::vector<float>& shares) const {
        shares.assign(names_.size(), 0);
        double bottom_m = range_m_.x, above_bottom = 1;
        for (const Band& band : layer_.bands) {
            const double above_top =
                &band == &layer_.bands.back() ? 0 : share_above(height_m, band.up_to_m, layer_.transition.elevation_m);
            const double top_m = std::isinf(band.up_to_m) ? range_m_.y : band.up_to_m;
            if (above_bottom > above_top)
                add_band(band, above_bottom - above_top, (height_m - bottom_m) / std::max(top_m - bottom_m, 1e-6),
                         slope_deg, shares);
            bottom_m = top_m;
            above_bottom = above_top;
        }
    }

private:
    void add_band(const Band& band, double share, double up_the_band, double slope_deg,
                  std::vector<float>& shares) const {
        double steeper = 0, until_deg = 90;
        for (auto rule = band.steep.rbegin(); rule != band.steep.rend(); ++rule) {
            const double over = share_above(slope_deg, rule->over_deg, layer_.transition.slope_deg);
            add_graded(rule->materials, share * (over - steeper),
                       (slope_deg - rule->over_deg) / std::max(until_deg - rule->over_deg, 1e-6), shares);
            steeper = over;
            until_deg = rule->over_deg;
        }
        add_graded(band.materials, share * (1 - steeper), up_the_band, shares);
    }

    void add_graded(const std::vector<std::string>& pair, double share, double along,
                    std::vector<float>& shares) const {
        if (share <= 0) return;
        const auto index = [&](const std::string& name) {
            return std::find(names_.begin(), names_.end(), name) - names_.begin();
        };
        shares[index(pair.front())] += float(share * (1 - saturate(along)));
        shares[index(pair.back())] += float(share * saturate(along));
    }

    const Layer& layer_;
    dvec2 range_m_;
    std::vector<std::string> names_;
};

}  // namespace

std::vector<float> band_shares(const Layer& layer, dvec2 range_m, double height_m, double slope_deg) {
    std::vector<float> shares;
    BandMixer(layer, range_m).mix(height_m, slope_deg, shares);
    return shares;
}

BandTable::BandTable(const Layer& layer, dvec2 range_m) : knots_m{range_m.x, range_m.y} {
    const double half_m = std::max(layer.transition.elevation_m, sharpest_m) / 2;
    for (const Band& band : layer.bands) {
        const double top_m = std::isinf(band.up_to_m) ? range_m.y : band.up_to_m;
        knots_m.insert(knots_m.end(), {top_m - half_m, top_m + half_m});
    }
    std::sort(knots_m.begin(), knots_m.end());

    const int rows = int(knots_m.size() - 1) * rows_per_gap + 1;
    shares.assign(divide_up(int(layer.materials().size()), 4), Grid<vec4>({columns, rows}, vec4(0)));
    const BandMixer mixer(layer, range_m);
    std::vector<float> mixed;
    for (int row = 0; row < rows; ++row) {
        const int gap = std::min(row / rows_per_gap, int(knots_m.size()) - 2);
        const double height_m =
            glm::mix(knots_m[gap], knots_m[gap + 1], double(row - gap * rows_per_gap) / rows_per_gap);
        for (int column = 0; column < columns; ++column) {
            mixer.mix(height_m, 90.0 * column / (columns - 1), mixed);
            for (size_t i = 0; i < mixed.size(); ++i) shares[i / 4](column, row)[int(i % 4)] = mixed[i];
        }
    }
}

}  // namespace scree
