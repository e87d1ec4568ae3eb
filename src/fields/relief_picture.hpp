#pragma once

#include "core/georeference.hpp"
#include "core/grid.hpp"
#include "io/files.hpp"

namespace scree {

/// A grey picture repeated over the ground, as the D of the 2006 paper's equation 2. White is 1 above black, and the
/// mean is 0.
class ReliefPicture {
public:
    ReliefPicture() = default;
    explicit ReliefPicture(const Path& file);

    /// Three windows' worth of rows: the height, then its rise per metre to the east, then to the north.
    Grid<float> sample(const Georeference& terrain, const Window& window, double width_m) const;

private:
    std::vector<Grid<float>> levels_{Grid<float>({1, 1})};  ///< square, each half the last
    double aspect_ = 1;                                     ///< height over width
};

}  // namespace scree
