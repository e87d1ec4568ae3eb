#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// The river beds in a square of ground, exactly enough to place a plant or a stone by.
class Channels {
public:
    /// Places further than `margin_m` from any bed count as far away.
    Channels(const Landscape& landscape, dvec2 corner_m, double side_m, float margin_m);

    bool any() const { return !near_.empty(); }
    RiverNetwork::Bearing at(dvec2 place_m) const;

private:
    const Landscape& landscape_;
    float margin_m_;
    Window window_;
    Grid<RiverNetwork::Bearing> near_;
};

/// Samples that are far apart show a river's banks only in part, or not at all.
class Banks {
public:
    Banks(const Landscape& landscape, const Window& window);

    /// What to add to a height from `window`'s samples, so that a plant stands on the bank as it is seen from near.
    float correction_m(dvec2 place_m) const;

private:
    const Landscape& landscape_;
    Window window_;
    Grid<RiverNetwork::Bearing> near_;  ///< empty if no bank is near
    int finer_ = 1;                     ///< its samples for each of the window's
    Grid<float> uncut_m_, sampled_m_;
};

/// From 0 to 1: how thickly a channel leaves stones here. They line its edges, and fill a narrow one.
float share_of_cobbles(const RiverNetwork::Bearing& from);

}  // namespace scree
