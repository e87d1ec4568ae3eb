// Brings an image onto the terrain as linear colours, and marks the pixels that a fit must leave out. Infrared bands
// become normalised differences: near infrared against red (NDVI) for plants, and green against short-wave infrared
// (NDSI) for snow and ice.

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/sun_position.hpp"
#include "fields/local_fields.hpp"
#include "fields/natural_colour.hpp"
#include "fit/clouds.hpp"
#include "fit/given_covers.hpp"
#include "fit/image_statistics.hpp"
#include "io/image_sun.hpp"
#include "io/projection.hpp"
#include "io/raster.hpp"
#include "io/vectors.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

vec3 channel_quantile(const FitImage& image, double share) {
    vec3 result;
    for (int channel = 0; channel < 3; ++channel)
        result[channel] = image_quantiles(image, {share}, [&](size_t i) { return image.colours[i][channel]; })[0];
    return result;
}

/// Returns its near infrared, if it has any.
Grid<float> read_bands(const Landscape& landscape, const Raster& raster, FitMethod method, FitImage& image) {
    // Histograms can tell nothing about detail much finer than the terrain's cells, and a guide can.
    const bool paper = method == FitMethod::paper;
    const auto [low, high] = raster.overlap();
    const double step = std::max({raster.pixel_cells(), paper ? 0.4 : 0.05,
                                  std::max(high.x - low.x, high.y - low.y) / (paper ? 1024 : limits::guide_side)});
    image.window = Window::over(low, high, glm::max(ivec2((high - low) / step + 0.5), 1));
    std::vector<Grid<float>> bands =
        raster.read(image.window, raster.band_count() >= 3 ? std::min(raster.band_count(), 4) : 1);
    while (bands.size() < 3) bands.push_back(bands[0]);

    const Grid<float> known = sample_known(*landscape.terrain, image.window);
    image.colours = Grid<vec3>(image.window.size, vec3(0));
    image.use = Grid<PixelUse>(image.window.size, PixelUse::no_data);
    for (size_t i = 0; i < known.count(); ++i) {
        const vec3 stored(bands[0][i], bands[1][i], bands[2][i]);
        // Scenes are often padded with a black that nobody declared.
        if (std::isnan(stored.r + stored.g + stored.b) || stored == vec3(0) || known[i] < 0.5F) continue;
        image.colours[i] = stored;
        image.use[i] = PixelUse::fitted;
    }
    return bands.size() > 3 ? std::move(bands[3]) : Grid<float>();
}

void leave_out_masks(const Landscape& landscape, const Path& file, FitImage& image) {
    const Grid<uint8_t> given = file.empty() ? Grid<uint8_t>() : read_mask(file, landscape.place(), image.window);
    const auto mask = landscape.scene.masks.find(left_out_mask);
    const Grid<float> painted =
        mask == landscape.scene.masks.end() ? Grid<float>() : sample_mask(mask->second, image.window);
    for (size_t i = 0; i < image.use.count(); ++i)
        if (image.use[i] == PixelUse::fitted &&
            ((!given.empty() && given[i]) || (!painted.empty() && painted[i] > 0.5F)))
            image.use[i] = PixelUse::masked;
}

/// The band that `raster` has at the image's pixels, on the scale of the image's own `source`, or none.
Grid<float> band_of(const std::optional<Raster>& raster, const Raster& source, const FitImage& image) {
    if (!raster) return {};
    Grid<float> band = std::move(raster->read(image.window)[0]);
    const float factor = rescaling_to(source, *raster);
    for (float& value : band) value *= factor;
    return band;
}

/// A normalised difference of a band and one of the image's channels as they are stored, each less what its darkest
/// ground shows of the air.
Grid<float> spectral_index(const Grid<float>& band, int channel, const FitImage& image) {
    if (band.empty()) return {};
    const float band_dark = image_quantiles(image, {0.0005}, [&](size_t i) { return band[i]; })[0],
                channel_dark = channel_quantile(image, 0.0005)[channel],
                floor = 0.1F * (channel_quantile(image, 0.5)[channel] - channel_dark) + 1e-9F;
    Grid<float> index(band.size());
    for (size_t i = 0; i < index.count(); ++i) {
        // Infrared is hardly scattered, so its darkest pixel may be true forest or rock.
        const float infrared = std::max(band[i] - std::min(band_dark, channel_dark), 0.0F) + floor,
                    visible = std::max(image.colours[i][channel] - channel_dark, 0.0F) + floor;
        index[i] = (infrared - visible) / (infrared + visible);
    }
    return index;
}

}  // namespace

FitImage prepare_image(const Landscape& landscape, const FitRequest& request, const Progress& progress) {
    progress.step("Reading the image", 0);
    FitImage image;
    const Raster raster = Raster::image(request.images, request.reading, landscape.place(), progress);
    Grid<float> nir = read_bands(landscape, raster, request.method, image);
    image.band_choices = raster.band_choices();
    image.bands_chosen = raster.bands_chosen();
    const bool bytes = raster.is_8_bit();
    leave_out_masks(landscape, request.mask, image);
    if (!request.nir.empty()) nir = band_of(Raster(request.nir, landscape.place()), raster, image);
    const Grid<float> swir =
        band_of(request.swir.empty() ? raster.bundled_swir() : Raster(request.swir, landscape.place()), raster, image);
    image.greenness = spectral_index(nir, 0, image);
    image.iciness = spectral_index(swir, 1, image);
    for (float& index : image.iciness) index = -index;
    const ColourQuantile quantile = [&](double share) { return channel_quantile(image, share); };
    if (bytes) {
        parallel_for(image.colours.height(), [&](int y) {
            for (vec3& colour : std::span(image.colours.row(y), image.colours.width()))
                colour = to_linear(Srgb8(glm::clamp(colour, 0.0F, 255.0F) + 0.5F));
        });
        image.haze = find_image_haze(quantile);
    } else {
        std::transform(image.colours.begin(), image.colours.end(), image.colours.begin(), RawStretch(quantile));
    }
    progress.step("Looking for clouds", 0.5);
    leave_out_clouds(landscape, request, swir, image);
    image.given = given_covers(landscape, request, image.window, progress);
    image.sun_deg = request.sun_deg ? request.sun_deg : stated_sun_deg(request.images[0]);
    if (image.sun_deg) image.sun_deg->x = std::fmod(image.sun_deg->x + true_north_deg(landscape.place()) + 360, 360);

    constexpr double least_pixels = 100;
    const std::string name = request.images[0].filename();
    if (const double pixels = image.share(PixelUse::fitted) * double(image.use.count()); pixels < least_pixels)
        fail("{}: only {:.0f} pixels over the terrain are left to fit, and it takes {}", request.images[0].string(),
             pixels, least_pixels);
    if (!bytes || image.haze != ImageHaze{}) progress.note(name + ": raw bands, stretched to natural colour");
    if (const double cloud = image.share(PixelUse::cloud); cloud > 0)
        progress.note(fmt::format("{}: {:.1f}% left out as cloud", name, 100 * cloud), "lowest-snow");
    return image;
}

std::optional<Camera> camera_on_image(const Landscape& landscape, const FitImage& image) {
    const Georeference &terrain = landscape.place(), covered = terrain.resampled(image.window);
    if (covered.longest_side_m() > terrain.longest_side_m() / 2) return std::nullopt;
    const dvec2 centre_m =
        terrain.frame_from_cells(image.window.first + image.window.step * dvec2(image.window.size - 1) / 2.0);
    const dvec3 target_m = glm::round(dvec3(centre_m, floor_height_m(landscape, centre_m)));
    return Camera{glm::round(target_m + 0.9 * covered.longest_side_m() * direction_from_angles(200, 24)), target_m, 40};
}

vec2 hue_and_saturation(vec3 linear) {
    constexpr float purple = 0.8F, grey_within = 0.035F;
    const vec3 hsv = hsv_from_rgb(srgb_from_linear(linear));
    return {hsv.y * hsv.z < grey_within ? purple : hsv.x, hsv.y};
}

Grid<float> hue_saturation_histogram(const FitImage& image, ivec2 bins) {
    Grid<float> counts(bins);
    for (size_t i = 0; i < image.use.count(); i += 1 + image.use.count() / 200'000) {
        if (image.use[i] != PixelUse::fitted) continue;
        const ivec2 bin = glm::min(ivec2(hue_and_saturation(image.colours[i]) * vec2(bins)), bins - 1);
        counts(bin.x, bin.y) += 1;
    }
    return counts;
}

}  // namespace scree
