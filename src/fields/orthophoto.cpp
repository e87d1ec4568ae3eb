#include "fields/orthophoto.hpp"

#include "core/colour.hpp"
#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "terrain/ground.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

Picture halved_photo(const Picture& photo) {
    Picture half((photo.size() + 1) / 2);
    parallel_for(half.height(), [&](int y) {
        for (int x = 0; x < half.width(); ++x) {
            // Squares are near enough to linear light.
            vec4 sum(0);
            for (int corner = 0; corner < 4; ++corner) {
                const vec4 pixel(photo.clamped(2 * x + corner % 2, 2 * y + corner / 2));
                sum += vec4(square(vec3(pixel)), 1) * pixel.a;
            }
            half(x, y) = vec4(glm::sqrt(vec3(sum) / std::max(sum.a, 1.0F)), sum.a / 4) + 0.5F;
        }
    });
    return half;
}

}  // namespace

float photo_white(const Raster& raster) {
    if (raster.is_8_bit()) return 255;
    const auto [low, high] = raster.overlap();
    const Grid<float> red = raster.read(Window::over(low, high, {128, 128}))[0];
    return std::max(1.1F * quantiles({red.begin(), red.end()}, {0.995})[0], 1e-20F);
}

std::vector<Grid<float>> read_photo(const Raster& raster, const Window& window, float white, int bands) {
    std::vector<Grid<float>> values = raster.read(window, raster.band_count() < 3 ? 1 : bands);
    while (values.size() < 3) values.push_back(values[0]);
    const bool bytes = raster.is_8_bit();
    for (Grid<float>& band : values)
        for (float& value : band) value = bytes || std::isnan(value) ? value / white : srgb_from_linear(value / white);
    return values;
}

Orthophoto::Orthophoto(const Path& path, const Georeference& terrain, const Progress& progress,
                       const ImageOptions& options) {
    constexpr int strip_rows = 512;
    const Raster raster = Raster::image({path}, options, terrain, progress);
    window_ = raster.window_over_terrain(limits::photo_side);
    const float white = photo_white(raster);
    Picture& photo = levels_.emplace_back(window_.size, Rgba8(0));
    for (int top = 0; top < photo.height(); top += strip_rows) {
        progress.step("Reading the orthophoto", double(top) / photo.height());
        const std::vector<Grid<float>> bands = read_photo(
            raster, window_.part({{0, top}, {photo.width(), std::min(top + strip_rows, photo.height())}}), white);
        for (size_t i = 0; i < bands[0].count(); ++i)
            if (const vec3 colour(bands[0][i], bands[1][i], bands[2][i]); !std::isnan(colour.r + colour.g + colour.b))
                photo.row(top)[i] = {glm::clamp(colour, 0.0F, 1.0F) * 255.0F + 0.5F, 255};
    }
    while (levels_.back().count() > 1) levels_.push_back(halved_photo(levels_.back()));
}

std::array<Grid<float>, 4> Orthophoto::sample(const Window& window) const {
    const Window relative = window.within(window_);
    const int level = level_for(relative, int(levels_.size()) - 1);
    const Picture& photo = levels_[level];
    const Resampler resampler(relative, dvec2(1 << level), Kernel::catmull_rom);
    const Rect& area = resampler.needed();
    std::array<Grid<float>, 4> planes;
    planes.fill(Grid<float>(area.size()));
    for (int y = 0; y < area.size().y; ++y)
        for (int x = 0; x < area.size().x; ++x) {
            const ivec2 at = area.low + ivec2(x, y);
            const Rgba8 pixel = photo.clamped(at.x, at.y);
            const bool near = at.x >= -2 && at.y >= -2 && at.x < photo.width() + 2 && at.y < photo.height() + 2;
            const vec4 value(to_linear(Srgb8(pixel)), near ? float(pixel.a) / 255 : 0);
            for (int i = 0; i < 4; ++i) planes[i](x, y) = value[i];
        }
    for (Grid<float>& plane : planes) {
        plane = resampler.values(plane);
        for (float& value : plane) value = saturate(value);
    }
    return planes;
}

}  // namespace scree
