// The first band is luma, along the colour that varies with it in the example. The others are principal components of
// what is left, found by power iteration. Each is scaled to its own range, so faint colour gets as many intensities as
// it can use.

#include "synthesis/palette.hpp"

#include "core/grid_filters.hpp"

namespace scree {
namespace {

constexpr vec3 luma_weights(0.299F, 0.587F, 0.114F);

}  // namespace

Palette Palette::of(const Picture& example, const Labels& labels) {
    std::vector<dvec3> colours;
    dvec3 mean(0);
    for (size_t i = 0; i < example.count(); ++i)
        if (labels[i] != kept_label) mean += colours.emplace_back(example[i]);
    mean /= double(std::max<size_t>(colours.size(), 1));
    glm::dmat3 covariance(0);
    for (const dvec3 colour : colours)
        covariance += glm::outerProduct(colour - mean, colour - mean) / double(colours.size());

    Palette palette{mean};
    const auto add_band = [&](dvec3 axis, dvec3 measure) {
        std::vector<float> values(colours.size());
        for (size_t i = 0; i < values.size(); ++i) {
            values[i] = float(glm::dot(colours[i] - mean, measure));
            colours[i] -= axis * double(values[i]);
        }
        covariance -= glm::dot(measure, covariance * measure) * glm::outerProduct(axis, axis);
        const std::vector<float> ends = quantiles(values, {0.0005, 0.9995});
        const double step = std::max<double>((ends[1] - ends[0]) / (intensity_count - 1), 1);
        palette.origin += axis * ((ends[0] + ends[1]) / 2 - step * (intensity_count - 1) / 2);
        palette.axes.emplace_back(axis * step);
    };
    constexpr double least_variance = 0.3;
    if (covariance[0][0] + covariance[1][1] + covariance[2][2] < 3 * least_variance) return palette;
    const dvec3 luma(luma_weights), lighter = (covariance + glm::dmat3(1e-6)) * luma;
    add_band(lighter / glm::dot(lighter, luma), luma);
    for (dvec3 axis : {dvec3(1, 0.1, -1), dvec3(-1, 2, -0.9)}) {
        for (int round = 0; round < 200; ++round) axis = glm::normalize(covariance * axis + 1e-9 * axis);
        if (glm::dot(axis, covariance * axis) > least_variance) add_band(axis, axis);
    }
    return palette;
}

Bands Palette::split(const Picture& picture) const {
    Bands bands(axes.size(), Grid<float>(picture.size()));
    for (size_t i = 0; i < picture.count(); ++i) {
        vec3 left = vec3(picture[i]) - origin;
        for (size_t band = 0; band < axes.size(); ++band) {
            const vec3 measure = band == 0 ? luma_weights : axes[band];
            left -= axes[band] * (bands[band][i] = glm::dot(left, measure) / glm::dot(axes[band], measure));
        }
    }
    return bands;
}

Picture Palette::join(const Bands& bands) const {
    Picture picture(bands[0].size());
    for (size_t i = 0; i < picture.count(); ++i) {
        vec3 colour = origin;
        for (size_t band = 0; band < axes.size(); ++band) colour += axes[band] * bands[band][i];
        picture[i] = {glm::clamp(colour + 0.5F, 0.0F, 255.0F), 255};
    }
    return picture;
}

}  // namespace scree
