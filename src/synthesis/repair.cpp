// Object removal and texture knitting, from section 3 of Zalesny, Auf der Maur and Van Gool (2001). Each connected area
// gets a model of its own, and is sampled with the pixels round it held fixed, so it joins them without a seam.

#include "synthesis/repair.hpp"

#include "core/grid_filters.hpp"
#include "core/noise.hpp"

namespace scree {
namespace {

constexpr int largest_repair_side = 1536;

/// Learns from the labels of `example`, and remakes those of `target`. Both start at `corner`.
void remake(Picture& picture, ivec2 corner, const Labels& example, const Labels& target, const Labels& left_out,
            const TextureRun& run) {
    const Picture part = picture.cropped({corner, corner + example.size()});
    if (example.count() - std::count(example.begin(), example.end(), kept_label) < 64)
        fail("too little is left round the mask to learn from");
    Palette palette = Palette::of(part, example);
    if (palette.axes.empty()) palette = {palette.origin - 1.0F, {vec3(1)}};
    Bands bands = palette.split(part);
    for (Grid<float>& band : bands) {
        for (size_t i = 0; i < band.count(); ++i) band[i] = left_out[i] ? no_value : band[i];
        fill_gaps(band);
    }
    const SynthesisRun plain{run.seed, run.sampling, run.progress.quiet()};
    const Picture made = palette.join(
        sample_field(learn_field(bands, example, false, TextureExample().threshold, plain), target, plain, bands));
    for (int y = 0; y < part.height(); ++y)
        for (int x = 0; x < part.width(); ++x)
            if (target(x, y) != kept_label) picture(corner.x + x, corner.y + y) = made(x, y);
    if (run.watch) run.watch(picture);
}

void require_same_size(const Picture& picture, const Labels& map) {
    if (picture.size() != map.size())
        fail("the picture is {}x{} pixels, and its mask {}x{}", picture.width(), picture.height(), map.width(),
             map.height());
}

/// Calls `repair` with the surroundings of each connected part of `seeds`, and the distances from that part.
void for_each_part(const Labels& seeds, int margin_px, const Progress& progress,
                   const std::function<void(const Rect&, const Grid<float>&)>& repair) {
    const auto total = double(seeds.count() - std::count(seeds.begin(), seeds.end(), 0));
    double done = 0;
    for_each_region(seeds, [&](const std::vector<uint32_t>& pixels) {
        progress.step("Repairing", std::exchange(done, done + double(pixels.size())) / total);
        const auto place = [&](uint32_t index) { return ivec2(index % seeds.width(), index / seeds.width()); };
        Rect area{seeds.size(), {0, 0}};
        for (const uint32_t index : pixels)
            area = {glm::min(area.low, place(index)), glm::max(area.high, place(index) + 1)};
        area = area.grown(margin_px + clique_reach).clipped({{0, 0}, seeds.size()});
        if (area.size().x * area.size().y > square(largest_repair_side))
            fail("an area of {}x{} pixels is past the limit of {} squared for one repair", area.size().x, area.size().y,
                 largest_repair_side);
        Labels own(area.size());
        for (const uint32_t index : pixels) own(place(index).x - area.low.x, place(index).y - area.low.y) = 1;
        repair(area, distance_to(own, dvec2(1)));
    });
}

}  // namespace

Picture fill_masked(Picture picture, const Labels& mask, int ring_px, const TextureRun& run) {
    require_same_size(picture, mask);
    if (size_t(std::count(mask.begin(), mask.end(), 0)) == mask.count()) fail("the mask marks nothing to fill");
    for_each_part(mask, ring_px, run.progress, [&](const Rect& area, const Grid<float>& distances) {
        const Labels left_out = mask.cropped(area);
        Labels example(area.size()), target(area.size());
        for (size_t i = 0; i < example.count(); ++i) {
            example[i] = distances[i] >= 1.5F && distances[i] <= float(ring_px) && !left_out[i] ? 0 : kept_label;
            target[i] = distances[i] == 0 ? 0 : kept_label;
        }
        remake(picture, area.low, example, target, left_out, run);
    });
    return picture;
}

Picture knit_borders(Picture picture, const Labels& labels, int reach_px, const TextureRun& run) {
    require_same_size(picture, labels);
    Labels borders(labels.size());
    for (int y = 0; y < labels.height(); ++y)
        for (int x = 0; x < labels.width(); ++x)
            for (int i = 0; i < 9; ++i) borders(x, y) |= labels.clamped(x + i % 3 - 1, y + i / 3 - 1) != labels(x, y);
    if (!std::count(borders.begin(), borders.end(), 1)) fail("the label map has no border to knit");
    for_each_part(borders, 3 * reach_px, run.progress, [&](const Rect& area, const Grid<float>& distances) {
        Labels example = labels.cropped(area), target(area.size()), moved(area.size());
        // Each texture reaches into the other along a ragged line.
        for (int y = 0; y < target.height(); ++y)
            for (int x = 0; x < target.width(); ++x) {
                const vec2 at = vec2(x, y) / (1.3F * float(reach_px)),
                           shift(fractal_noise(at, uint32_t(run.seed), 4, 0.7F),
                                 fractal_noise(at, ~uint32_t(run.seed), 4, 0.7F));
                const ivec2 from = ivec2(x, y) + ivec2(1.7F * float(reach_px) * shift);
                target(x, y) = distances(x, y) <= float(reach_px) ? example.clamped(from.x, from.y) : example(x, y);
                moved(x, y) = target(x, y) != example(x, y) || distances(x, y) == 0;
            }
        const Grid<float> from_moved = distance_to(moved, dvec2(1));
        for (size_t i = 0; i < example.count(); ++i) {
            if (distances[i] > 3 * float(reach_px)) example[i] = kept_label;
            if (from_moved[i] > 4 || distances[i] > float(reach_px)) target[i] = kept_label;
        }
        remake(picture, area.low, example, target, Labels(area.size()), run);
    });
    return picture;
}

}  // namespace scree
