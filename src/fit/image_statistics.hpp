#pragma once

#include "core/grid_filters.hpp"
#include "fit/fit.hpp"

namespace scree {

/// Quantiles of `value_of` over a spread of the pixels in use.
template <class ValueOf>
std::vector<float> image_quantiles(const FitImage& image, const std::vector<double>& shares, const ValueOf& value_of) {
    std::vector<float> values;
    for (size_t i = 0; i < image.use.count(); i += 1 + image.use.count() / 100'000 * 2)
        if (image.use[i] == PixelUse::fitted) values.push_back(value_of(i));
    return quantiles(std::move(values), shares);
}

}  // namespace scree
