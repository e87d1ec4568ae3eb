#include "fields/orthophoto.hpp"

#include <set>

#include "core/colour.hpp"
#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "fields/natural_colour.hpp"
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

std::vector<Grid<float>> stored_colours(const Raster& raster, const Window& window, Resampling resampling) {
    std::vector<Grid<float>> bands = raster.read(window, raster.band_count() < 3 ? 1 : 3, resampling);
    bands.resize(3, Grid<float>(bands[0]));
    return bands;
}

/// From stored values to sRGB in [0, 1]. Empty for a picture that has its colours already.
std::function<vec3(vec3)> natural_colour_of(const Raster& raster) {
    constexpr size_t most_colours_of_a_map = 256;
    const bool bytes = raster.is_8_bit();
    const auto [low, high] = raster.overlap();
    std::vector<Grid<float>> sample = stored_colours(raster, Window::over(low, high, {256, 256}), Resampling::nearest);
    std::set<std::array<float, 3>> colours;
    for (size_t i = 0; i < sample[0].count() && colours.size() <= most_colours_of_a_map; ++i)
        if (!std::isnan(sample[0][i] + sample[1][i] + sample[2][i]))
            colours.insert({sample[0][i], sample[1][i], sample[2][i]});
    const ColourQuantile quantile = [&](double share) {
        vec3 stored(0);
        for (int i = 0; i < 3; ++i) stored[i] = quantiles({sample[i].begin(), sample[i].end()}, {share})[0];
        return bytes ? linear_from_srgb(stored / 255.0F) : stored;
    };
    if (!bytes) return [stretch = RawStretch(quantile)](vec3 stored) { return srgb_from_linear(stretch(stored)); };
    const ImageHaze haze = colours.size() > most_colours_of_a_map ? find_image_haze(quantile) : ImageHaze();
    if (haze == ImageHaze()) return {};
    return [haze](vec3 stored) {
        return srgb_from_linear(glm::clamp(haze.removed(linear_from_srgb(stored / 255.0F)), 0.0F, 1.0F));
    };
}

Orthophoto::StripReader natural_colour_reader(const Raster& raster) {
    return [&raster, natural = natural_colour_of(raster)](const Window& strip) {
        std::vector<Grid<float>> bands = stored_colours(raster, strip, Resampling::smooth);
        for (size_t i = 0; i < bands[0].count(); ++i) {
            const vec3 stored(bands[0][i], bands[1][i], bands[2][i]);
            if (std::isnan(stored.r + stored.g + stored.b)) continue;
            const vec3 shown = natural ? natural(stored) : stored / 255.0F;
            for (int channel = 0; channel < 3; ++channel) bands[channel][i] = shown[channel];
        }
        return bands;
    };
}

}  // namespace

float photo_white(const Raster& raster) {
    if (raster.is_8_bit()) return 255;
    const auto [low, high] = raster.overlap();
    const Grid<float> red = raster.read(Window::over(low, high, {128, 128}))[0];
    return std::max(1.1F * quantiles({red.begin(), red.end()}, {0.995})[0], 1e-20F);
}

float rescaling_to(const Raster& image, const Raster& band) {
    return image.is_8_bit() == band.is_8_bit() ? 1 : photo_white(image) / photo_white(band);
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
    const Raster raster = Raster::image({path}, options, terrain, progress);
    const float white = photo_white(raster);
    fill(
        raster, [&](const Window& strip) { return read_photo(raster, strip, white); }, "the orthophoto", progress);
}

Orthophoto::Orthophoto(const Raster& raster, const Progress& progress) {
    fill(raster, natural_colour_reader(raster), "a draped picture", progress);
}

void Orthophoto::fill(const Raster& raster, const StripReader& read, const std::string& what,
                      const Progress& progress) {
    constexpr int strip_rows = 512;
    window_ = raster.window_over_terrain(limits::photo_side);
    Picture& photo = levels_.emplace_back(window_.size, Rgba8(0));
    for (int top = 0; top < photo.height(); top += strip_rows) {
        progress.step("Reading " + what, double(top) / photo.height());
        const std::vector<Grid<float>> bands =
            read(window_.part({{0, top}, {photo.width(), std::min(top + strip_rows, photo.height())}}));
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
