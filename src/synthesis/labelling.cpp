// Labels for composite textures, which Zalesny, Auf der Maur and Van Gool (2001) draw by hand. Here blurred colour and
// contrast are clustered by k-means on a reduced picture, and a vote among neighbours removes the specks.

#include "synthesis/labelling.hpp"

#include <map>
#include <numeric>

#include "core/clusters.hpp"
#include "core/colour.hpp"
#include "core/error.hpp"
#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "synthesis/scales.hpp"

namespace scree {
namespace {

/// Local colour in Lab, with lightness counting for less: shadows and grain are part of a texture.
std::vector<vec3> features_of(const Picture& picture) {
    std::array<Grid<float>, 3> planes;
    planes.fill(Grid<float>(picture.size()));
    for (size_t i = 0; i < picture.count(); ++i) {
        const vec3 lab = lab_from_linear(to_linear(Srgb8(picture[i])));
        for (int channel = 0; channel < 3; ++channel) planes[channel][i] = lab[channel];
    }
    const double sigma_px = std::max(picture.width(), picture.height()) / 200.0 + 0.5;
    const Grid<float> smooth = blurred(planes[0], sigma_px);
    // Green against red says least, so contrast shares its place.
    for (size_t i = 0; i < picture.count(); ++i) planes[1][i] += 0.6F * std::abs(planes[0][i] - smooth[i]);
    planes = {smooth, blurred(planes[1], sigma_px), blurred(planes[2], sigma_px)};
    std::vector<vec3> features(picture.count());
    for (size_t i = 0; i < features.size(); ++i) features[i] = {0.6F * planes[0][i], planes[1][i], planes[2][i]};
    return features;
}

/// Some colours for each label, since one texture may have several.
std::vector<std::pair<vec3, int>> centres_of(const std::vector<vec3>& features, int count, const Labels& marks) {
    std::vector<std::pair<vec3, int>> centres;
    for (int label = 0; label < limits::texture_labels && !marks.empty(); ++label) {
        std::vector<vec3> marked;
        for (size_t i = 0; i < features.size(); ++i)
            if (marks[i] == label) marked.push_back(features[i]);
        if (marked.empty()) continue;
        for (const vec3 centre : Clusters(marked, 4).centres) centres.emplace_back(centre, label);
    }
    if (!centres.empty() && centres.front().second != centres.back().second) return centres;
    const Clusters clusters(features, count);
    std::multimap<ptrdiff_t, vec3, std::greater<>> by_size;
    for (int group = 0; group < int(clusters.centres.size()); ++group)
        by_size.emplace(std::count(clusters.groups.begin(), clusters.groups.end(), group), clusters.centres[group]);
    centres.clear();
    for (const auto& [size, centre] : by_size) centres.emplace_back(centre, centres.size());
    return centres;
}

}  // namespace

Labels segment_picture(const Picture& picture, int count, const Labels& marks) {
    const ivec2 size = size_within(picture.size(), 256);
    const std::vector<vec3> features = features_of(reduced_picture(picture, size));
    const auto centres = centres_of(features, count, marks.empty() ? marks : reduced_labels(marks, size));
    std::vector<Grid<float>> votes(limits::texture_labels, Grid<float>(size));
    for (size_t i = 0; i < features.size(); ++i)
        votes[std::min_element(centres.begin(), centres.end(), [&](auto& a, auto& b) {
                  return glm::distance(a.first, features[i]) < glm::distance(b.first, features[i]);
              })->second][i] = 1;
    for (Grid<float>& share : votes) share = blurred(share, 1.3);
    Labels labels(size);
    for (size_t i = 0; i < labels.count(); ++i)
        labels[i] =
            uint8_t(std::max_element(votes.begin(), votes.end(), [&](auto& a, auto& b) { return a[i] < b[i]; }) -
                    votes.begin());
    labels = enlarged_labels(labels, picture.size(), Edges::end);
    for (size_t i = 0; i < marks.count(); ++i)
        if (marks[i] != kept_label) labels[i] = marks[i];
    return labels;
}

Labels find_cracks(const Picture& picture, double share) {
    Grid<float> lightness(picture.size());
    for (size_t i = 0; i < picture.count(); ++i) lightness[i] = luminance(vec3(picture[i]));
    const Grid<float> around = blurred(lightness, 5), own = blurred(lightness, 0.7);
    Grid<float> depths(picture.size());
    for (size_t i = 0; i < picture.count(); ++i) depths[i] = around[i] - own[i];
    const float least = quantiles({depths.begin(), depths.end()}, {1 - share})[0];
    Labels cracks(picture.size());
    std::transform(depths.begin(), depths.end(), cracks.begin(), [&](float depth) { return depth > least; });
    return cracks;
}

Rgba8 label_colour(int label) {
    constexpr Rgba8 colours[limits::texture_labels] = {{0, 114, 178, 255},   {230, 159, 0, 255},  {0, 158, 115, 255},
                                                       {204, 121, 167, 255}, {240, 228, 66, 255}, {213, 94, 0, 255}};
    return colours[label % limits::texture_labels];
}

Picture picture_of_labels(const Labels& labels) {
    Picture picture(labels.size());
    std::transform(labels.begin(), labels.end(), picture.begin(), label_colour);
    return picture;
}

Labels labels_of_picture(const Picture& picture, const std::string& name) {
    // Soft brushes and JPEG leave rare colours between the real ones, and those go to the nearest.
    std::map<std::array<uint8_t, 3>, size_t> counts;
    for (const Rgba8 pixel : picture) ++counts[{pixel.r, pixel.g, pixel.b}];
    std::vector<vec3> colours, own;
    for (const auto& [rgb, count] : counts)
        if (100 * count >= picture.count()) colours.emplace_back(rgb[0], rgb[1], rgb[2]);
    if (colours.empty() || colours.size() > limits::texture_labels)
        fail("{}: a label map has 1 to {} flat colours, and this has {} common ones", name, limits::texture_labels,
             colours.size());
    std::sort(colours.begin(), colours.end(), [](vec3 a, vec3 b) { return luminance(a) < luminance(b); });
    for (int label = 0; label < limits::texture_labels; ++label) own.emplace_back(label_colour(label));
    if (std::all_of(colours.begin(), colours.end(),
                    [&](vec3 colour) { return std::count(own.begin(), own.end(), colour); }))
        colours = own;
    Labels labels(picture.size());
    for (size_t i = 0; i < picture.count(); ++i)
        labels[i] =
            uint8_t(std::min_element(colours.begin(), colours.end(),
                                     [&](vec3 a, vec3 b) {
                                         return glm::distance(a, vec3(picture[i])) < glm::distance(b, vec3(picture[i]));
                                     }) -
                    colours.begin());
    return labels;
}

Labels mask_of_picture(const Picture& picture) {
    Labels mask(picture.size());
    std::transform(picture.begin(), picture.end(), mask.begin(),
                   [](Rgba8 pixel) { return pixel.a >= 128 && luminance(vec3(pixel)) >= 128; });
    return mask;
}

}  // namespace scree
