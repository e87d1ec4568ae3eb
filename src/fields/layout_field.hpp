#pragma once

#include "core/georeference.hpp"
#include "core/progress.hpp"
#include "scene/style.hpp"

namespace scree {

/// The share of the ground that one texture of a learnt composite takes.
class LayoutField {
public:
    LayoutField(const Style& style, const LayoutRule& rule, const Progress& progress);

    /// `size_m` is the width of the model's texture on the ground.
    Grid<float> sample(const Georeference& terrain, const Window& window, double size_m) const;

private:
    std::vector<Grid<float>> levels_;
};

}  // namespace scree
