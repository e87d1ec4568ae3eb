// Gullies as a drainage network. Points are scattered a few cells apart, and each drains to the neighbour that lies
// most steeply below it. That makes trees which run downhill and join, as in Scheidegger's (1967) model of rivers, and
// no line follows the grid. Each link is cut as a V that grows with the water it gathers. The next octave drains down
// the walls of these, and so branches from them.

#include "terrain/gullies.hpp"

namespace scree {
namespace {

/// Places are whole numbers of these parts of a cell, so that neighbouring pages make the same choices.
constexpr int step_bits = 4, steps_per_cell = 1 << step_bits;

/// How many links upstream water is counted from. It bounds what a page depends on.
constexpr int links_gathered = 4;

// Tuned for few, narrow gullies; many shallow ones look combed. Water is in points' worth.
constexpr float spacing_cells = 4, widest_spacings = 0.65F, narrowest_share = 0.5F;
constexpr float least_water = 3.8F, full_water = 13, water_from_older_gullies = 2.5F;

/// A gully is no deeper than the ground falls over this many cells, so valley floors and ledges stay smooth.
constexpr float drained_cells = 2.5F;

/// The points' mean distance along each axis, in steps. It is about the same in metres on oblong cells.
ivec2 point_spacing(const FineLevel& fine) {
    return ivec2(glm::clamp(spacing_cells * fine.mean_cell_m() / fine.cell_m, 2.0F, 9.0F) * float(steps_per_cell));
}

/// The points whose links can reach into `area`.
Rect points_near(const Rect& area, ivec2 spacing) {
    const auto point_at = [&](ivec2 cell) {
        return ivec2(glm::floor(dvec2(cell) * double(steps_per_cell) / dvec2(spacing)));
    };
    return Rect{point_at(area.low), point_at(area.high) + 1}.grown(2);
}

Rect coarse_cells_under(const Rect& points, ivec2 spacing) {
    const auto cell_at = [&](ivec2 point) {
        return ivec2(glm::floor(dvec2(point) * dvec2(spacing) / double(steps_per_cell)));
    };
    return coarser_area({cell_at(points.low), cell_at(points.high) + 1});
}

class Network {
public:
    Network(const FineLevel& fine, const Rect& area, const Patch& coarse_m, const Patch& older_gullies)
        : fine_(fine),
          spacing_(point_spacing(fine)),
          carved_(points_near(area, spacing_)),
          points_(carved_.grown(links_gathered + 1)),
          origin_(area.low),
          east_(points_),
          south_(points_),
          height_m_(points_),
          runoff_(points_) {
        scatter(coarse_m, older_gullies);
        route();
        gather();
    }

    void carve(Patch& depths_m, const Patch& depths_per_m) const {
        const float mean_cell_m = fine_.mean_cell_m();
        const vec2 stretch = fine_.cell_m / mean_cell_m;
        const float widest =
            widest_spacings * std::min(float(spacing_.x) * stretch.x, float(spacing_.y) * stretch.y) / steps_per_cell;
        for (int y = carved_.low.y; y < carved_.high.y; ++y)
            for (int x = carved_.low.x; x < carved_.high.x; ++x) {
                const float fall = fall_(x, y), size = size_(x, y);
                if (fall <= 0 || size <= 0) continue;
                const ivec2 below = ivec2(x, y) + step_to(receiver_(x, y));
                const vec2 from(east_(x, y), south_(x, y)), to(east_(below.x, below.y), south_(below.x, below.y));
                const ivec2 cell = (origin_ + ivec2(glm::floor(from))) >> 1;
                const float wanted = depths_per_m(cell.x, cell.y);
                const float depth_m = mean_cell_m * std::min(wanted, drained_cells * fall);
                const vec2 sizes(size, std::max(size_(below.x, below.y), 0.0F));
                cut(depths_m, from, to, depth_m * sizes, widest * (narrowest_share + (1 - narrowest_share) * sizes),
                    stretch);
            }
    }

private:
    static ivec2 step_to(float receiver) { return {int(receiver) % 3 - 1, int(receiver) / 3 - 1}; }
    static constexpr float itself = 4;

    void scatter(const Patch& coarse_m, const Patch& older_gullies) {
        const ivec2 first(glm::i64vec2(points_.low) * glm::i64vec2(spacing_) -
                          glm::i64vec2(origin_) * int64_t(steps_per_cell));
        for (int y = points_.low.y; y < points_.high.y; ++y)
            for (int x = points_.low.x; x < points_.high.x; ++x) {
                const uint32_t bits = cell_bits(x, y, uint32_t(-fine_.level));
                const ivec2 jitter = (ivec2(bits & 255, bits >> 8 & 255) * 7 / 8 + 16) * spacing_ >> 8;
                const ivec2 steps = first + (ivec2(x, y) - points_.low) * spacing_ + jitter;
                const vec2 place = vec2(steps) / float(steps_per_cell);
                east_(x, y) = place.x;
                south_(x, y) = place.y;
                height_m_(x, y) = coarse_m.between(origin_ / 2, place / 2.0F - 0.5F);
                const ivec2 under = (origin_ + (steps >> step_bits)) >> 1;
                runoff_(x, y) = 3 * square(float(bits >> 24) / 256) +
                                water_from_older_gullies * std::max(older_gullies(under.x, under.y), 0.0F);
            }
    }

    void route() {
        const Rect area = points_.grown(-1);
        fall_ = Patch(area);
        receiver_ = Patch(area, itself);
        const vec2 cell_m = fine_.cell_m;
        const int width = area.size().x;
        for (int y = area.low.y; y < area.high.y; ++y)
            for (int neighbour = 0; neighbour < 9; ++neighbour) {
                if (neighbour == int(itself)) continue;
                const int step = neighbour % 3 - 1 + (neighbour / 3 - 1) * points_.size().x;
                const float *east = &east_(area.low.x, y), *south = &south_(area.low.x, y),
                            *height = &height_m_(area.low.x, y);
                float* __restrict fall = &fall_(area.low.x, y);
                float* __restrict receiver = &receiver_(area.low.x, y);
                for (int x = 0; x < width; ++x) {
                    const float run_m = std::sqrt(square((east[x + step] - east[x]) * cell_m.x) +
                                                  square((south[x + step] - south[x]) * cell_m.y));
                    const float steepness = (height[x] - height[x + step]) / run_m;
                    receiver[x] = steepness > fall[x] ? float(neighbour) : receiver[x];
                    fall[x] = greater(steepness, fall[x]);
                }
            }
    }

    void gather() {
        Patch water = runoff_;
        for (int link = 0; link < links_gathered - 1; ++link)
            water = each_cell(
                points_.grown(-2 - link),
                [](float own, Around carried, Around receiver) {
                    const auto from = [&](int east, int south) {
                        return carried(east, south) *
                               (receiver(east, south) == float(4 - east - 3 * south) ? 1.0F : 0.0F);
                    };
                    return own + from(-1, -1) + from(0, -1) + from(1, -1) + from(-1, 0) + from(1, 0) + from(-1, 1) +
                           from(0, 1) + from(1, 1);
                },
                runoff_, water, receiver_);
        const float least = std::sqrt(least_water), full = std::sqrt(full_water);
        size_ = each_cell(
            water.area, [=](float gathered) { return lesser((std::sqrt(gathered) - least) / (full - least), 1); },
            water);
    }

    /// The deeper of what is there and a V along a link. The pairs hold the values at its two ends.
    static void cut(Patch& depths_m, vec2 from, vec2 to, vec2 depth_m, vec2 half_width, vec2 stretch) {
        constexpr int lanes = 16;
        const vec2 reach = std::max(half_width.x, half_width.y) / stretch, along = (to - from) * stretch,
                   per_length = along / glm::dot(along, along);
        const ivec2 size = depths_m.values.size(), low = glm::max(ivec2(glm::min(from, to) - reach + 0.5F), 0),
                    high = glm::min(ivec2(glm::max(from, to) + reach + 0.5F), size);
        const vec2 taper = 1.0F / half_width;
        for (int left = low.x; left < high.x; left += lanes) {
            const int first = std::min(left, size.x - lanes);
            for (int y = low.y; y < high.y; ++y) {
                float* __restrict out = &depths_m.values(first, y);
                const float south = (float(y) + 0.5F - from.y) * stretch.y;
                for (int lane = 0; lane < lanes; ++lane) {
                    const float east = (float(first + lane) + 0.5F - from.x) * stretch.x;
                    const float t = lesser(greater(east * per_length.x + south * per_length.y, 0), 1);
                    const float off = std::sqrt(square(east - t * along.x) + square(south - t * along.y));
                    const float inside = greater(1 - off * (taper.x + t * (taper.y - taper.x)), 0);
                    out[lane] = greater(out[lane], (depth_m.x + t * (depth_m.y - depth_m.x)) * inside);
                }
            }
        }
    }

    const FineLevel& fine_;
    ivec2 spacing_;
    Rect carved_, points_;
    ivec2 origin_;
    Patch east_, south_;  ///< in cells from the origin
    Patch height_m_, runoff_;
    Patch fall_;      ///< per metre, towards the receiver
    Patch receiver_;  ///< which of the nine points around, row by row
    Patch size_;      ///< 0 where a gully starts, and 1 at its largest
};

}  // namespace

Rect gully_catchment(const FineLevel& fine, const Rect& area) {
    const ivec2 spacing = point_spacing(fine);
    return coarse_cells_under(points_near(area, spacing).grown(links_gathered + 1), spacing).grown(1);
}

Rect gully_sources(const FineLevel& fine, const Rect& area) {
    const ivec2 spacing = point_spacing(fine);
    return coarse_cells_under(points_near(area, spacing), spacing);
}

WIDE_VECTORS Patch gully_depths_m(const FineLevel& fine, const Rect& area, const Patch& coarse_m,
                                  const Patch& older_gullies, const Patch& depths_per_m) {
    assert(area.low % 2 == ivec2(0));
    Patch depths_m(area);
    Network(fine, area, coarse_m, older_gullies).carve(depths_m, depths_per_m);
    return depths_m;
}

}  // namespace scree
