#include "vegetation/photo_analysis.hpp"

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "fields/local_fields.hpp"
#include "fields/orthophoto.hpp"
#include "io/vectors.hpp"

namespace scree {
namespace {

void read_photo_cells(const Photo& source, const Georeference& terrain, const PlantRequest& request,
                      const Progress& progress, PhotoAnalysis& photo) {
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
    std::vector<Grid<float>> bands =
        read_photo(raster, Window::over(low, high, photo.window.size * (halve ? 2 : 1)), photo_white(raster),
                   request.nir.empty() ? std::min(raster.band_count(), 4) : 3);
    for (Grid<float>& band : bands)
        for (float& value : band) value = std::isnan(value) ? 0 : value;

    Grid<float> lightness(bands[0].size());
    for (size_t i = 0; i < lightness.count(); ++i) lightness[i] = (bands[0][i] + bands[1][i] + bands[2][i]) / 3;
    Grid<float> variance = blurred(lightness, 0.6 / (step * terrain.mean_cell_m()) + 0.5);
    for (size_t i = 0; i < variance.count(); ++i)
        variance[i] = std::abs(lightness[i] - variance[i]) / (variance[i] + 0.05F);
    const auto coarse = [&](const Grid<float>& grid) { return halve ? halved(grid) : grid; };
    std::tie(photo.red, photo.green, photo.blue, photo.lightness) =
        std::tuple(coarse(bands[0]), coarse(bands[1]), coarse(bands[2]), coarse(lightness));
    photo.roughness = blurred(coarse(variance), 1.5 / photo.cell_m + 0.3);
    if (bands.size() == 4) photo.nir = coarse(bands[3]);
    if (!request.nir.empty()) {
        const Raster infrared(request.nir, terrain);
        photo.nir = read_photo(infrared, photo.window, photo_white(raster))[0];
    }
    if (request.canopy_heights.empty()) return;
    photo.canopy_m = Raster(request.canopy_heights, terrain).read(photo.window)[0];
    for (float& height_m : photo.canopy_m) height_m = height_m > 0 ? std::min(height_m, 120.0F) : 0;
}

/// By NDVI, or else by excess green. Water can be green too, but has as much blue.
Grid<Vegetation> find_green(const PhotoAnalysis& photo) {
    Grid<float> index(photo.window.size);
    for (size_t i = 0; i < index.count(); ++i) {
        const float red = photo.red[i], green = photo.green[i], blue = photo.blue[i];
        index[i] = photo.nir.empty() ? (2 * green - red - blue) / (red + green + blue + 0.05F)
                                     : (photo.nir[i] - red) / (photo.nir[i] + red + 1e-3F);
    }
    float least = photo.nir.empty() ? 0.04F : 0.08F;
    // Where some of it is plainly green, the photo's own split allows for a colour cast.
    std::vector<float> sample;
    for (size_t i = 0; i < index.count(); i += 1 + index.count() / 100'000) sample.push_back(index[i]);
    if (photo.nir.empty() && quantiles(sample, {0.95})[0] > least)
        least = std::clamp(otsu_threshold(sample), 0.0F, least);
    Grid<Vegetation> types(index.size());
    for (size_t i = 0; i < index.count(); ++i)
        if (index[i] > least && (!photo.nir.empty() || photo.green[i] > 1.04F * photo.blue[i]))
            types[i] = Vegetation::herb;
    return types;
}

/// How seldom each cell's colour is seen on smooth ground. Roughness alone would take the grass round a tree for it.
Grid<float> find_woodiness(const PhotoAnalysis& photo) {
    constexpr int levels = 24;
    constexpr float smooth = 0.022F;
    const auto bin = [&](size_t i) {
        const auto level = [](float value) { return int(saturate(value) * (levels - 0.01F)); };
        const float light = photo.lightness[i];
        return (level(light) * levels + level(0.5F + 3 * (photo.red[i] - photo.green[i]))) * levels +
               level(0.5F + 2 * (photo.green[i] - photo.blue[i]));
    };
    std::vector<dvec2> counts(size_t(levels) * levels * levels, dvec2(1));
    Grid<float> shares(photo.window.size);
    for (size_t i = 0; i < shares.count(); ++i) counts[bin(i)] += dvec2(photo.roughness[i] > smooth, 1);
    for (size_t i = 0; i < shares.count(); ++i)
        shares[i] = glm::smoothstep(0.2F, 0.65F, float(counts[bin(i)].x / counts[bin(i)].y));
    // Where there is plenty of open grass to compare with, trees are the darker.
    std::vector<float> grass;
    size_t green = 0;
    for (size_t i = 0; i < shares.count(); i += 1 + shares.count() / 100'000) {
        green += photo.types[i] != Vegetation::none;
        if (photo.types[i] != Vegetation::none && photo.roughness[i] < smooth) grass.push_back(photo.lightness[i]);
    }
    if (const float usual = quantiles(grass, {0.5})[0]; 4 * grass.size() > green)
        for (size_t i = 0; i < shares.count(); ++i)
            shares[i] *= 1 - 0.8F * glm::smoothstep(0.82F * usual, 1.02F * usual, photo.lightness[i]);
    return blurred(shares, 0.6 / photo.cell_m);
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
};

/// Examples of each type: marked by the user, or else told apart by woodiness.
std::array<Signature, 3> signatures_of(const PhotoAnalysis& photo, const Scene& scene, const Georeference& terrain,
                                       const Path& examples) {
    std::array<Grid<float>, 3> marked;
    bool any_marked = false;
    for (int type = 0; type < 3; ++type) {
        const auto mask = scene.masks.find(example_masks[type]);
        marked[type] =
            mask == scene.masks.end() ? Grid<float>(photo.window.size) : sample_mask(mask->second, photo.window);
        const Grid<uint8_t> drawn =
            examples.empty() ? Grid<uint8_t>()
                             : read_mask(examples, terrain, photo.window, std::array{"herb", "shrub", "tree"}[type]);
        for (size_t i = 0; i < drawn.count(); ++i) marked[type][i] += drawn[i];
        any_marked |= *std::max_element(marked[type].begin(), marked[type].end()) > 0.5F;
    }
    if (!any_marked && !examples.empty())
        fail("{}: has no polygon named tree, shrub or herb on the photo", examples.string());
    const vec2 woodiness_of_type[] = {{0, 0.3F}, {0.42F, 0.48F}, {0.55F, 9}};
    std::array<Signature, 3> signatures;
    for (size_t i = 0; i < photo.types.count(); i += any_marked ? 1 : 1 + photo.types.count() / 300'000)
        for (int type = 0; type < 3; ++type) {
            const float woodiness = photo.woodiness[i];
            const bool typical = photo.types[i] != Vegetation::none && woodiness >= woodiness_of_type[type].x &&
                                 woodiness < woodiness_of_type[type].y;
            if (any_marked ? marked[type][i] < 0.5F : !typical) continue;
            const dvec4 sample(signature_at(photo, i));
            signatures[type] = {signatures[type].sum + sample,
                                signatures[type].products + glm::outerProduct(sample, sample),
                                signatures[type].count + 1};
        }
    return signatures;
}

void classify_by_signature(PhotoAnalysis& photo, const std::array<Signature, 3>& signatures) {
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
                             const Progress& progress) {
    progress.step("Reading the orthophoto", 0);
    read_photo_cells(scene.photo, terrain, request, progress, *this);
    progress.step("Classifying", 0.4);
    types = find_green(*this);
    woodiness = find_woodiness(*this);
    classify_by_signature(*this, signatures_of(*this, scene, terrain, request.examples));

    progress.step("Following shadows", 0.55);
    const Grid<uint8_t> shadows = find_shadows(*this);
    shadow_offset = estimate_shadow_offset(*this, shadows);
    for (int y = 0; y < types.height(); ++y)
        for (int x = 0; x < types.width(); ++x) {
            Vegetation& type = types(x, y);
            if (type == Vegetation::none) continue;
            if (!canopy_m.empty())
                type = canopy_m(x, y) > 3      ? Vegetation::tree
                       : canopy_m(x, y) > 0.7F ? Vegetation::shrub
                                               : Vegetation::herb;
            else if (shadow_offset != ivec2(0) && woodiness(x, y) > 0.4F && !shadows(x, y) &&
                     shadows.clamped(x + shadow_offset.x, y + shadow_offset.y))
                type = Vegetation::tree;
        }
}

}  // namespace scree
