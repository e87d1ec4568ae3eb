// Composite textures, from section 4 of Zalesny, Auf der Maur and Van Gool (2001). The map of labels is learnt as a
// texture too, so a new layout can be sampled and then filled. So is the mask of cracks, which morphological erosion
// shrinks for younger stone.

#include "synthesis/texture_model.hpp"

#include <numeric>

#include "core/grid_filters.hpp"
#include "core/limits.hpp"

namespace scree {
namespace {

/// The intensities that stand for labels. No two pairs of them differ by the same amount, so a histogram of
/// differences says which labels met.
constexpr std::array<uint8_t, limits::texture_labels> label_marks{0, 1, 4, 10, 12, 17};

RandomField learn_layout(const Labels& labels, const Labels& counted, double threshold, const TextureRun& run) {
    Grid<float> marks(labels.size());
    std::transform(labels.begin(), labels.end(), marks.begin(),
                   [](uint8_t label) { return label_marks[label == kept_label ? 0 : label]; });
    return learn_field({marks}, counted, true, threshold / 3, {run.seed, run.sampling, run.progress.quiet()});
}

SynthesisRun run_in_colour(const TextureRun& run, const Palette& palette) {
    SynthesisRun plain{run.seed, run.sampling, run.progress};
    if (run.watch) plain.watch = [&](const Bands& bands) { run.watch(palette.join(bands)); };
    return plain;
}

/// At the size to be learnt from, with a label for every pixel.
TextureExample prepared(TextureExample example, const Progress& progress) {
    const ivec2 given = example.picture.size();
    for (const auto& [map, what] : {std::pair(&example.labels, "label map"), std::pair(&example.cracks, "crack mask")})
        if (!map->empty() && map->size() != given)
            fail("{}: is {}x{} pixels, and its {} {}x{}", example.name, given.x, given.y, what, map->width(),
                 map->height());
    const ivec2 size = size_within(given, largest_example_side);
    if (std::min(size.x, size.y) < smallest_example_side)
        fail("{}: at {}x{} pixels it is too small to learn from; it takes {} a side", example.name, size.x, size.y,
             smallest_example_side);
    if (size != given)
        progress.note(
            fmt::format("{}: reduced to {}x{}; crop it to keep its finest detail", example.name, size.x, size.y));
    example.picture = reduced_picture(example.picture, size);
    example.labels = example.labels.empty() ? Labels(size) : reduced_labels(example.labels, size);
    if (!example.cracks.empty()) example.cracks = reduced_labels(example.cracks, size);
    for (size_t i = 0; i < example.labels.count(); ++i)
        if (example.picture[i].a < 128) example.labels[i] = kept_label;
    if (example.labels.count() - std::count(example.labels.begin(), example.labels.end(), kept_label) <
        square<size_t>(smallest_example_side))
        fail("{}: too little of it is opaque to learn from", example.name);
    return example;
}

vec3 shade_of_cracks(const TextureExample& example) {
    std::array<dvec4, 2> sums{dvec4(1), dvec4(1)};
    for (size_t i = 0; i < example.cracks.count(); ++i)
        sums[example.cracks[i] != 0] += dvec4(dvec3(example.picture[i]), 1);
    return glm::min(dvec3(sums[1]) / sums[1].w / (dvec3(sums[0]) / sums[0].w), 4.0);
}

}  // namespace

TextureModel learn_texture(const TextureExample& given, const TextureRun& run) {
    const TextureExample example = prepared(given, run.progress);
    Labels counted = example.labels, sound = example.labels;
    for (uint8_t& label : counted) label = label == kept_label ? kept_label : 0;
    for (size_t i = 0; i < example.cracks.count(); ++i)
        if (example.cracks[i]) sound[i] = kept_label;

    TextureModel model{.palette = Palette::of(example.picture, sound), .example_width_px = example.picture.width()};
    if (model.palette.axes.empty()) fail("{}: is one flat colour, so it has no texture to learn", example.name);
    Bands bands = model.palette.split(example.picture);
    // What is left out still has neighbours, so it is closed smoothly.
    for (Grid<float>& band : bands) {
        for (size_t i = 0; i < band.count(); ++i) band[i] = sound[i] == kept_label ? no_value : band[i];
        fill_gaps(band);
    }
    model.surface = learn_field(bands, sound, false, example.threshold, run_in_colour(run, model.palette));
    const ivec2 half = size_at_scale(counted.size(), 1);
    if (model.label_count() > 1)
        model.layout =
            learn_layout(reduced_labels(example.labels, half), reduced_labels(counted, half), example.threshold, run);
    if (std::count(example.cracks.begin(), example.cracks.end(), 1) > 0) {
        Grid<float> soft(example.cracks.size());
        std::transform(example.cracks.begin(), example.cracks.end(), soft.begin(),
                       [](uint8_t crack) { return crack ? intensity_count - 1 : 0; });
        model.cracks = learn_field({blurred(soft, 0.9)}, counted, false, example.threshold / 3,
                                   {run.seed, run.sampling, run.progress.quiet()});
        model.crack_share = float(std::count(example.cracks.begin(), example.cracks.end(), 1)) / float(soft.count());
        model.crack_shade = shade_of_cracks(example);
    }
    return model;
}

Labels make_layout(const TextureModel& model, ivec2 size, const TextureRun& run) {
    if (!model.layout) return Labels(size);
    run.progress.step("Making the layout", 0);
    Labels labels = quantised(sample_field(*model.layout, Labels(size_at_scale(size, 1)),
                                           {run.seed + (1ULL << 32), run.sampling, run.progress.quiet()})[0]);
    const auto marks_end = label_marks.begin() + model.label_count();
    for (uint8_t& value : labels)
        value = uint8_t((std::find(label_marks.begin(), marks_end, value) - label_marks.begin()) % model.label_count());
    return enlarged_labels(labels, size, Edges::wrap);
}

Picture fill_layout(const TextureModel& model, const Labels& layout, const TextureRun& run) {
    if (std::max(layout.width(), layout.height()) > limits::made_texture_side)
        fail("{}x{} pixels is past the limit of {} a side", layout.width(), layout.height(), limits::made_texture_side);
    if (const int label = *std::max_element(layout.begin(), layout.end()); label >= model.label_count())
        fail("the layout has {} labels, and the model {}", label + 1, model.label_count());
    return model.palette.join(sample_field(model.surface, layout, run_in_colour(run, model.palette)));
}

Grid<float> make_cracks(const TextureModel& model, ivec2 size, const TextureRun& run) {
    if (!model.cracks) return {};
    run.progress.step("Making cracks", 0);
    const Grid<float> soft =
        sample_field(*model.cracks, Labels(size), {run.seed + (2ULL << 32), run.sampling, run.progress.quiet()})[0];
    const float least = quantiles({soft.begin(), soft.end()}, {1 - model.crack_share})[0];
    Labels mask(size);
    std::transform(soft.begin(), soft.end(), mask.begin(), [&](float value) { return value > least; });
    // Each morphological erosion takes a crack's outer pixels, the loneliest first, so the last to go is the first to
    // form.
    constexpr int most_erosions = 8;
    Grid<float> depths(size);
    std::copy(mask.begin(), mask.end(), depths.begin());
    std::vector<std::pair<float, size_t>> order;
    for (int erosion = 1; erosion <= most_erosions; ++erosion) {
        const Grid<float> before = depths;
        for (int y = 0; y < size.y; ++y)
            for (int x = 0; x < size.x; ++x) {
                if (before(x, y) != float(erosion)) continue;
                if (erosion < most_erosions &&
                    std::min({before.wrapped(x - 1, y), before.wrapped(x + 1, y), before.wrapped(x, y - 1),
                              before.wrapped(x, y + 1)}) == float(erosion)) {
                    ++depths(x, y);
                    continue;
                }
                int company = 0;
                for (int i = 0; i < 81; ++i) company += mask.wrapped(x + i % 9 - 4, y + i / 9 - 4);
                order.emplace_back(float(erosion) + float(company) / 82, size_t(y) * size.x + x);
            }
    }
    std::sort(order.begin(), order.end(), std::greater<>());
    Grid<float> ages(size, 2);
    for (size_t rank = 0; rank < order.size(); ++rank)
        ages[order[rank].second] = rank > 0 && order[rank].first == order[rank - 1].first
                                       ? ages[order[rank - 1].second]
                                       : float(rank) / float(order.size());
    return ages;
}

Picture weathered(Picture picture, const TextureModel& model, const Grid<float>& cracks, double age) {
    for (int y = 0; y < cracks.height(); ++y)
        for (int x = 0; x < cracks.width(); ++x) {
            const auto open = [&](int east, int south) { return float(cracks.wrapped(x + east, y + south) < age); };
            const float share = 0.72F * open(0, 0) + 0.1F * (open(-1, 0) + open(1, 0) + open(0, -1) + open(0, 1));
            picture(x, y) = {
                glm::clamp(vec3(picture(x, y)) * glm::mix(vec3(1), model.crack_shade, share) + 0.5F, 0.0F, 255.0F),
                255};
        }
    return picture;
}

}  // namespace scree
