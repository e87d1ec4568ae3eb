#pragma once

#include "fields/field_grid.hpp"
#include "fields/river_tracing.hpp"
#include "scene/scene.hpp"

namespace scree {

/// A terrain's rivers and dry beds, as lines. They are drawn and cut as the ground is sampled, so a stream can be far
/// narrower than a cell.
class RiverNetwork {
public:
    RiverNetwork(const Terrain& terrain, const Rivers& rivers, const Climate& climate,
                 std::optional<double> sea_level_m, const Progress& progress);

    const std::vector<RiverPoint>& points() const { return points_; }

    /// Of the channel that drains so much.
    float half_width_m(float drained_km2) const;

    /// The share of that width which holds water: 0 in a dry bed.
    float wet_share(float drained_km2) const;

    /// Where a sample lies from the channel whose edge is nearest.
    struct Bearing {
        float edge_m = std::numeric_limits<float>::max();  ///< negative in the channel
        float half_width_m = 0, wet_share = 0;
        float across_m = 0, to_mouth_m = 0;
        float fall = 0;  ///< per metre
    };

    /// It finds every channel that shows, as far out as `widths` of its own half widths and `margin_m` more.
    /// It is empty if there is none.
    Grid<Bearing> bearings(const Window& window, float widths, float margin_m) const;

    /// Metres from the nearest water's edge, and negative in it.
    Grid<float> water_distance_m(const Ground& ground) const;
    static constexpr float furthest_m = 500;

    /// Makes the ground level across each channel and falling along it, with banks back to the terrain. Samples too
    /// far apart to show that are left alone.
    void cut_into(Ground& ground) const;
    bool cuts(const Window& window) const;
    float widest_bank_m() const;

private:
    /// A straight part of a channel, in metres east and south of a window's first sample.
    struct Piece {
        vec2 from_m, to_m;
        vec2 level_m, drained_km2, to_mouth_m;  ///< at its two ends
    };

    /// Those that may come so near a window. Channels too narrow to show in it are left out.
    std::vector<Piece> pieces_near(const Window& window, float widths, float margin_m) const;
    void add_pieces(const RiverPoint& point, const Window& window, float reach_m, std::vector<Piece>& pieces) const;
    float footprint_m(const Window& window) const;
    float cut_share(const Window& window) const;
    void sort_into_squares(const Grid<float>& lakes);
    FieldGrid distances_on(const HeightGrid& grid) const;

    Georeference place_;
    float from_km2_;
    float traced_cell_m_ = 0;
    int traced_level_ = 0;
    std::vector<RiverPoint> points_;
    Grid<std::vector<uint32_t>> squares_;  ///< the points in each square of the traced grid, the largest river first
    float widest_half_m_ = 0;
    std::optional<FieldGrid> distances_m_;
};

}  // namespace scree
