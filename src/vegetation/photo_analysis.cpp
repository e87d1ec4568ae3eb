// Vegetation in an orthophoto, after sections 6.2 and 4.2 of Andújar et al. (2014): green cells go to the type nearest
// by Mahalanobis distance, and those that cast shadows become trees. The paper needs examples marked by hand. Without
// any, they are taken here by woodiness, which is learnt from the photo's own rough and smooth parts.

#include "vegetation/photo_analysis.hpp"

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "fields/local_fields.hpp"
#include "fields/orthophoto.hpp"
#include "io/vectors.hpp"

namespace scree {
namespace {

/// Returns the near infrared, which is empty if there is none.
PackedGrid read_photo_cells(const Photo& source, const Georeference& terrain, const PlantRequest& request,
                            const Progress& progress, PhotoAnalysis& photo) {
    constexpr float brightest = 4, tallest_m = 120;
    constexpr double detail_m = 0.6, roughness_m = 1.5;
    constexpr double finest_m = 0.3;
    const Raster raster = Raster::image({source.file}, source.reading, terrain, progress);
    if (raster.band_count() < 3)
        fail("{}: is not a colour photo, so its vegetation cannot be told", source.file.string());
    const auto [low, high] = raster.overlap();
    const double step = std::max({raster.pixel_cells(), finest_m / terrain.mean_cell_m(),
                                  std::max(high.x - low.x, high.y - low.y) / limits::photo_side});
    // A large photo is worked on at half that, for speed.
    const bool halve = step * terrain.mean_cell_m() < 0.45 && (high.x - low.x) * (high.y - low.y) > 5e6 * square(step);
    photo.window = Window::over(low, high, glm::max(ivec2((high - low) / step / (halve ? 2.0 : 1.0) + 0.5), 1));
    photo.cell_m = terrain.resampled(photo.window).mean_cell_m();
    const int fine = halve ? 2 : 1, band_count = request.nir.empty() ? std::min(raster.band_count(), 4) : 3;
    const Window pixels = Window::over(low, high, photo.window.size * fine);
    const float white = photo_white(raster);
    const std::optional<Raster> infrared =
                                    request.nir.empty() ? std::nullopt : std::optional(Raster(request.nir, terrain)),
                                canopy = request.canopy_heights.empty()
                                             ? std::nullopt
                                             : std::optional(Raster(request.canopy_heights, terrain));
    const float infrared_white = infrared ? white / rescaling_to(raster, *infrared) : white;
    PackedGrid nir;
    for (PackedGrid* plane : {&photo.red, &photo.green, &photo.blue, &photo.roughness})
        *plane = {photo.window.size, brightest};
    if (infrared || band_count == 4) nir = {photo.window.size, brightest};
    if (canopy) photo.canopy_m = {photo.window.size, tallest_m};

    for (const Strip& strip : photo.strips(3 * (detail_m + roughness_m + photo.cell_m))) {
        progress.step("Reading the orthophoto", 0.4 * strip.own.low.y / photo.window.size.y);
        std::vector<Grid<float>> bands =
            read_photo(raster, pixels.part({strip.whole.low * fine, strip.whole.high * fine}), white, band_count);
        for (Grid<float>& band : bands)
            for (float& value : band) value = std::isnan(value) ? 0 : value;
        Grid<float> lightness(bands[0].size());
        for (size_t i = 0; i < lightness.count(); ++i) lightness[i] = (bands[0][i] + bands[1][i] + bands[2][i]) / 3;
        const Grid<float> around = blurred(lightness, detail_m / (step * terrain.mean_cell_m()) + 0.5);
        Grid<float> contrast(lightness.size());
        for (size_t i = 0; i < contrast.count(); ++i)
            contrast[i] = std::abs(lightness[i] - around[i]) / (around[i] + 0.05F);
        const auto coarse = [&](const Grid<float>& grid) { return halve ? halved(grid) : grid; };
        photo.roughness.write(strip, blurred(coarse(contrast), roughness_m / photo.cell_m + 0.3));
        for (int band = 0; band < band_count; ++band)
            std::array{&photo.red, &photo.green, &photo.blue, &nir}[band]->write(strip, coarse(bands[band]));
        const Window cells = photo.window.part(strip.whole);
        if (infrared) nir.write(strip, read_photo(*infrared, cells, infrared_white)[0]);
        if (canopy) photo.canopy_m.write(strip, canopy->read(cells)[0]);
    }
    return nir;
}

/// By NDVI, or else by excess green. Water can be green too, but has as much blue.
Grid<Vegetation> find_green(const PhotoAnalysis& photo, const PackedGrid& nir) {
    const auto greenness = [&](size_t i) {
        const float red = photo.red[i], green = photo.green[i], blue = photo.blue[i];
        return nir.empty() ? (2 * green - red - blue) / (red + green + blue + 0.05F)
                           : (nir[i] - red) / (nir[i] + red + 1e-3F);
    };
    Grid<Vegetation> types(photo.window.size);
    float least = nir.empty() ? 0.04F : 0.08F;
    // Where some of it is plainly green, the photo's own split allows for a colour cast.
    std::vector<float> sample;
    for (size_t i = 0; i < types.count(); i += 1 + types.count() / 100'000) sample.push_back(greenness(i));
    if (nir.empty() && quantiles(sample, {0.95})[0] > least) least = std::clamp(otsu_threshold(sample), 0.0F, least);
    for (size_t i = 0; i < types.count(); ++i)
        if (greenness(i) > least && (!nir.empty() || photo.green[i] > 1.04F * photo.blue[i]))
            types[i] = Vegetation::herb;
    return types;
}

constexpr float smooth_ground = 0.022F;

/// The usual lightness of smooth green ground, if there is plenty of it.
std::optional<float> lightness_of_grass(const PhotoAnalysis& photo) {
    std::vector<float> grass;
    size_t green = 0;
    for (size_t i = 0; i < photo.types.count(); i += 1 + photo.types.count() / 100'000) {
        if (photo.types[i] == Vegetation::none) continue;
        ++green;
        if (photo.roughness[i] < smooth_ground) grass.push_back(photo.lightness(i));
    }
    return 4 * grass.size() > green ? std::optional(quantiles(grass, {0.5})[0]) : std::nullopt;
}

/// How seldom each cell's colour is seen on smooth ground. Roughness alone would take the grass round a tree for it.
PackedGrid find_woodiness(const PhotoAnalysis& photo, std::optional<float> grass) {
    constexpr int levels = 24;
    constexpr double blur_m = 0.6;
    const auto bin = [&](size_t i) {
        const auto level = [](float value) { return int(saturate(value) * (levels - 0.01F)); };
        const float light = photo.lightness(i);
        return (level(light) * levels + level(0.5F + 3 * (photo.red[i] - photo.green[i]))) * levels +
               level(0.5F + 2 * (photo.green[i] - photo.blue[i]));
    };
    std::vector<dvec2> counts(size_t(levels) * levels * levels, dvec2(1));
    for (size_t i = 0; i < photo.types.count(); ++i) counts[bin(i)] += dvec2(photo.roughness[i] > smooth_ground, 1);
    const auto share = [&](size_t i) {
        const dvec2 seen = counts[bin(i)];
        // Where there is open grass to compare with, trees are the darker.
        return glm::smoothstep(0.2F, 0.65F, float(seen.x / seen.y)) *
               (grass ? 1 - 0.8F * glm::smoothstep(0.82F * *grass, 1.02F * *grass, photo.lightness(i)) : 1);
    };
    PackedGrid woodiness(photo.window.size, 1);
    for (const Strip& strip : photo.strips(3 * blur_m))
        woodiness.write(strip, blurred(strip.filled(share), blur_m / photo.cell_m));
    return woodiness;
}

/// Hue, saturation and lightness, and woodiness beside them, since a dark lawn has the colour of a tree.
vec4 signature_at(const PhotoAnalysis& photo, size_t i) {
    const vec3 hsv = hsv_from_rgb({photo.red[i], photo.green[i], photo.blue[i]});
    const float lightness = hsv.z * (1 - hsv.y / 2);
    return {hsv.x, (hsv.z - lightness) / std::max(std::min(lightness, 1 - lightness), 1e-3F), lightness,
            0.3F * photo.woodiness[i] * glm::smoothstep(0.005F, 0.013F, photo.roughness[i])};
}

struct Signature {
    dvec4 sum{0};
    glm::dmat4 products{0};
    double count = 0;

    void add(dvec4 sample) {
        sum += sample;
        products += glm::outerProduct(sample, sample);
        ++count;
    }
};

/// Of herb, shrub and tree.
using Signatures = std::array<Signature, 3>;

/// Nothing if the user has marked no examples.
std::optional<Signatures> marked_signatures(const PhotoAnalysis& photo, const Scene& scene, const Georeference& terrain,
                                            const Path& examples) {
    Signatures signatures;
    for (int type = 0; type < 3; ++type) {
        const auto mask = scene.masks.find(example_masks[type]);
        if (mask == scene.masks.end() && examples.empty()) continue;
        const Grid<uint8_t> drawn =
            examples.empty() ? Grid<uint8_t>()
                             : read_mask(examples, terrain, photo.window, std::array{"herb", "shrub", "tree"}[type]);
        for (const Strip& strip : photo.strips(0)) {
            const Grid<float> painted =
                sample_mask(mask == scene.masks.end() ? SparseRaster() : mask->second, photo.window.part(strip.whole));
            strip.for_own_cells([&](int x, int y) {
                if (const size_t i = strip.index(x, y); painted(x, y) + float(drawn.empty() ? 0 : drawn[i]) > 0.5F)
                    signatures[type].add(signature_at(photo, i));
            });
        }
    }
    if (signatures[0].count + signatures[1].count + signatures[2].count > 0) return signatures;
    if (!examples.empty()) fail("{}: has no polygon named tree, shrub or herb on the photo", examples.string());
    return std::nullopt;
}

Signatures signatures_by_woodiness(const PhotoAnalysis& photo) {
    const vec2 woodiness_of_type[] = {{0, 0.3F}, {0.42F, 0.48F}, {0.55F, 9}};
    Signatures signatures;
    for (size_t i = 0; i < photo.types.count(); i += 1 + photo.types.count() / 300'000)
        for (int type = 0; type < 3; ++type)
            if (photo.types[i] != Vegetation::none && photo.woodiness[i] >= woodiness_of_type[type].x &&
                photo.woodiness[i] < woodiness_of_type[type].y)
                signatures[type].add(signature_at(photo, i));
    return signatures;
}

void classify_by_signature(PhotoAnalysis& photo, const Signatures& signatures) {
    std::vector<std::tuple<Vegetation, vec4, glm::mat4>> classes;
    for (int type = 0; type < 3; ++type)
        if (const Signature& one = signatures[type]; one.count >= 4) {
            const dvec4 mean = one.sum / one.count;
            classes.emplace_back(
                Vegetation(type + 1), mean,
                glm::inverse(one.products / one.count - glm::outerProduct(mean, mean) + glm::dmat4(4e-4)));
        }
    parallel_for(photo.types.height(), [&](int y) {
        for (size_t i = size_t(y) * photo.types.width(); i < size_t(y + 1) * photo.types.width(); ++i) {
            if (photo.types[i] == Vegetation::none) continue;
            const vec4 sample = signature_at(photo, i);
            float least = 1e30F;
            for (const auto& [type, mean, inverse] : classes)
                if (const float distance = glm::dot(sample - mean, inverse * (sample - mean)); distance < least)
                    std::tie(least, photo.types[i]) = std::pair(distance, type);
        }
    });
}

}  // namespace

float otsu_threshold(std::vector<float> values) {
    std::sort(values.begin(), values.end());
    double total = 0, below = 0, best = -1;
    for (const float value : values) total += value;
    float threshold = 0;
    for (size_t count = 1; count < values.size(); ++count) {
        below += values[count - 1];
        const auto lower = double(count), upper = double(values.size() - count);
        if (const double between = lower * upper * square(below / lower - (total - below) / upper); between > best)
            std::tie(best, threshold) = std::pair(between, values[count]);
    }
    return threshold;
}

PhotoAnalysis::PhotoAnalysis(const Scene& scene, const Georeference& terrain, const PlantRequest& request,
                             const Progress& progress)
    : strip_cells(request.strip_cells) {
    progress.step("Reading the orthophoto", 0);
    {
        const PackedGrid nir = read_photo_cells(scene.photo, terrain, request, progress, *this);
        progress.step("Classifying", 0.4);
        types = find_green(*this, nir);
        used_nir = !nir.empty();
    }
    const std::optional<float> grass = lightness_of_grass(*this);
    woodiness = find_woodiness(*this, grass);
    const std::optional<Signatures> marked = marked_signatures(*this, scene, terrain, request.examples);
    classify_by_signature(*this, marked ? *marked : signatures_by_woodiness(*this));

    progress.step("Following shadows", 0.5);
    const Grid<uint8_t> shadows = find_shadows(*this);
    shadow_offset = estimate_shadow_offset(*this, shadows);
    for (int y = 0; y < types.height(); ++y)
        for (int x = 0; x < types.width(); ++x) {
            Vegetation& type = types(x, y);
            if (type == Vegetation::none) continue;
            if (!canopy_m.empty())
                type = canopy_m.clamped(x, y) > 3      ? Vegetation::tree
                       : canopy_m.clamped(x, y) > 0.7F ? Vegetation::shrub
                                                       : Vegetation::herb;
            else if (shadow_offset != ivec2(0) && woodiness.clamped(x, y) > 0.4F && !shadows(x, y) &&
                     shadows.clamped(x + shadow_offset.x, y + shadow_offset.y))
                type = Vegetation::tree;
        }
    if (grass && !marked && canopy_m.empty()) types = types_by_surroundings(*this, progress);
}

}  // namespace scree
