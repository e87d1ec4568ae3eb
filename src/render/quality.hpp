#pragma once

#include <array>
#include <vector>

#include "lod/haste.hpp"

namespace scree {

enum class Quality { automatic, low, medium, high };
constexpr std::array<const char*, 4> quality_names{"automatic", "low", "medium", "high"};

/// Chooses how many samples the moving view has along a pixel's side. Fewer than one blur it; more smooth its edges,
/// and bring finer meshes, finer tiles and further plants, which all go by their size in samples.
class QualityGovernor {
public:
    /// The resolution falls when frames take longer than `slowest_ms`.
    explicit QualityGovernor(double slowest_ms) : slowest_ms_(slowest_ms) {}

    double samples_per_px(Quality quality) const;

    /// Takes the cost of a moving frame without its new tiles at the automatic quality, and how long it was on the
    /// screen.
    void observe(double cost_ms, double shown_ms);

    /// It settles where new tiles take a set share of a moving frame.
    Haste haste() const { return haste_; }
    void observe_travel(double travel_m);
    void observe_tiles(double tiles_ms, double draw_ms);

private:
    static constexpr std::array<double, 7> steps{0.32, 0.42, 0.56, 0.75, 1, 1.5, 2};
    static constexpr int low_step = 2, full_step = 4;

    double slowest_ms_;
    int step_ = full_step;
    std::vector<double> costs_ms_;
    double observed_ms_ = 0;
    Haste haste_{.share = 1};
};

}  // namespace scree
