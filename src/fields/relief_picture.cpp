#include "fields/relief_picture.hpp"

#include <bit>
#include <numeric>

#include "core/grid_filters.hpp"
#include "io/grey_picture.hpp"
#include "terrain/ground.hpp"
#include "terrain/resampler.hpp"

namespace scree {

ReliefPicture::ReliefPicture(const Path& file) {
    constexpr unsigned largest_side = 2048;
    Grid<float> grey = read_grey_picture(file);
    aspect_ = double(grey.height()) / grey.width();
    while (unsigned(std::max(grey.width(), grey.height())) > largest_side) grey = halved(grey);
    const int side = int(std::bit_ceil(unsigned(std::max(grey.width(), grey.height()))));
    Grid<float> square_grey{ivec2(side)};
    for (int y = 0; y < side; ++y)
        for (int x = 0; x < side; ++x)
            square_grey(x, y) =
                grey.bilinear((x + 0.5) * grey.width() / side - 0.5, (y + 0.5) * grey.height() / side - 0.5);
    const auto mean = float(std::accumulate(square_grey.begin(), square_grey.end(), 0.0) / double(square_grey.count()));
    for (float& value : square_grey) value -= mean;
    levels_ = {std::move(square_grey)};
    while (levels_.back().count() > 1) levels_.push_back(halved(levels_.back()));
}

Grid<float> ReliefPicture::sample(const Georeference& terrain, const Window& window, double width_m) const {
    Grid<float> planes({window.size.x, 3 * window.size.y});
    const dvec2 repeat_m = width_m * dvec2(1, aspect_), repeats_per_cell = terrain.cell_m / repeat_m;
    const int top = int(levels_.size()) - 1,
              level = level_for({{}, 2.0 * window.step * repeats_per_cell * double(levels_[0].width())}, top);
    if (level == top) return planes;

    const Grid<float>& grey = levels_[level];
    const double side = grey.width();
    const Resampler resampler(
        {glm::fract(window.first * repeats_per_cell) * side, window.step * repeats_per_cell * side, window.size},
        dvec2(1), Kernel::b_spline);
    Patch patch(resampler.needed().grown(1));
    for (int y = patch.area.low.y; y < patch.area.high.y; ++y)
        for (int x = patch.area.low.x; x < patch.area.high.x; ++x) patch(x, y) = grey.wrapped(x, y);
    const vec2 per_m(side / 2 / repeat_m);
    float* out = planes.data();
    const auto add_plane = [&](const auto& formula) {
        const Grid<float> values = resampler.values(each_cell(resampler.needed(), formula, patch).values);
        out = std::copy(values.begin(), values.end(), out);
    };
    add_plane([](float height) { return height; });
    add_plane([=](Around h) { return (h(1, 0) - h(-1, 0)) * per_m.x; });
    add_plane([=](Around h) { return (h(0, -1) - h(0, 1)) * per_m.y; });
    return planes;
}

}  // namespace scree
