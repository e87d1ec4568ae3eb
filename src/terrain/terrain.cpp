// A coarser cell holds the mean of four, weighted by how much of each is known. Its spread of slopes pools their own
// spreads with that between their means, so it stays the deviation of all the source's slopes beneath it. An edit
// copies the pages that it touches and reduces them again up the levels; the rest stay shared.

#include "terrain/terrain.hpp"

#include <atomic>

#include "terrain/character.hpp"
#include "terrain/refinement.hpp"
#include "terrain/subdivision.hpp"

namespace scree {
namespace {

template <class T>
void copy_scaled(const T* from, int count, float scale, float* to) {
    for (int i = 0; i < count; ++i) to[i] = float(from[i]) * scale;
}

/// The slope at each cell's centre. The result lacks the outermost cells.
Patch slopes_inside_deg(const Patch& heights_m, dvec2 cell_m) {
    return each_cell(
        heights_m.area.grown(-1),
        [per_m = vec2(0.5 / cell_m)](Around h) {
            return slope_degrees(
                std::sqrt(square((h(1, 0) - h(-1, 0)) * per_m.x) + square((h(0, 1) - h(0, -1)) * per_m.y)));
        },
        heights_m);
}

/// Turns the repeated cells outside `inside` into a continued slope along one axis, so that the edge is no terrace.
void continue_slope(Patch& heights, const Rect& inside, int axis) {
    constexpr int cells_continued = 4;
    if (inside.size()[axis] < 2) return;
    for (const int side : {-1, 1}) {
        Rect beyond = heights.area;
        const int edge = side < 0 ? inside.low[axis] : inside.high[axis] - 1;
        (side < 0 ? beyond.high : beyond.low)[axis] = side < 0 ? edge : edge + 1;
        for (int y = beyond.low.y; y < beyond.high.y; ++y)
            for (int x = beyond.low.x; x < beyond.high.x; ++x) {
                ivec2 last(x, y), before(x, y);
                const int cells = std::min(std::abs(last[axis] - edge), cells_continued);
                last[axis] = edge;
                before[axis] = edge - side;
                heights(x, y) =
                    heights(last.x, last.y) + float(cells) * (heights(last.x, last.y) - heights(before.x, before.y));
            }
    }
}

Rect joined_areas(const Rect& a, const Rect& b) {
    return a.empty() ? b : Rect{glm::min(a.low, b.low), glm::max(a.high, b.high)};
}

}  // namespace

std::shared_ptr<const Page> Terrain::page(PageKey key) const {
    const auto edited = edited_pages_.find(key);
    return edited == edited_pages_.end() ? pages_->get(key) : edited->second;
}

Grid<float> Terrain::read(Plane plane, int level, const Rect& area) const {
    const ivec2 last = shape().level_size(level) - 1;
    const Rect inside{glm::clamp(area.low, ivec2(0), last), glm::clamp(area.high - 1, ivec2(0), last) + 1};
    Grid<float> values(inside.size(), Unfilled());
    for (int row = inside.low.y / Page::side; row * Page::side < inside.high.y; ++row)
        for (int column = inside.low.x / Page::side; column * Page::side < inside.high.x; ++column) {
            const std::shared_ptr<const Page> source = page({level, column, row});
            const Rect part = page_area(shape(), {level, column, row}).clipped(inside);
            for (int y = part.low.y, count = part.size().x; y < part.high.y; ++y) {
                const int at = y % Page::side * Page::side + part.low.x % Page::side;
                float* to = &values(part.low.x - inside.low.x, y - inside.low.y);
                switch (plane) {
                    case Plane::height_m:
                        std::copy_n(&source->height_m[at], count, to);
                        break;
                    case Plane::known:
                        for (int i = 0; i < count; ++i)
                            to[i] = std::min(float(source->known[at + i]) / Page::filled, 1.0F);
                        break;
                    case Plane::measured:
                        for (int i = 0; i < count; ++i)
                            to[i] = source->known[at + i] == Page::filled ? 0 : float(source->known[at + i]) / 255;
                        break;
                    case Plane::slope_mean_deg:
                        copy_scaled(&source->slope_mean[at], count, 1 / Page::slope_steps_per_deg, to);
                        break;
                    case Plane::slope_spread_deg:
                        copy_scaled(&source->slope_spread[at], count, 1 / Page::spread_steps_per_deg, to);
                        break;
                }
            }
        }
    if (inside == area) return values;
    Grid<float> padded(area.size());
    const ivec2 shift = area.low - inside.low;
    for (int y = 0; y < padded.height(); ++y)
        for (int x = 0; x < padded.width(); ++x) padded(x, y) = values.clamped(x + shift.x, y + shift.y);
    return padded;
}

Patch Terrain::heights(int level, const Rect& area) const {
    if (level < 0) return refined(level, 0, area);
    const Rect whole{{0, 0}, shape().level_size(level)};
    if (whole.clipped(area) == area) return {area, read(Plane::height_m, level, area)};
    // With the two outermost cells of each edge that it passes.
    const Rect needed{glm::min(area.low, whole.high - 2), glm::max(area.high, ivec2(2))};
    Patch continued(needed, read(Plane::height_m, level, needed));
    for (const int axis : {0, 1}) continue_slope(continued, whole.clipped(needed), axis);
    return continued.part(area);
}

int Terrain::finest_level() const {
    // Interpolation is smooth after a few levels. Below half a metre, materials' displacement and textures take over.
    constexpr int interpolated_levels = 2, most_levels = 12;
    constexpr double finest_invented_cell_m = 0.3;
    if (invention_.amount == 0) return -interpolated_levels;
    return -std::clamp(std::ilogb(place.mean_cell_m() / finest_invented_cell_m), interpolated_levels, most_levels);
}

Patch Terrain::source_slopes_deg(const Rect& area) const {
    return slopes_inside_deg(heights(0, area.grown(1)), place.cell_m);
}

Patch Terrain::refined(int level, int plane, const Rect& area) const {
    return derived_->read(DerivedPages::Kind::refined, level, plane, area, [&](const Rect& page) {
        Refined made = refine(*this, level, page);
        return DerivedPages::Planes{std::move(made.heights_m), std::move(made.gullies)};
    });
}

Patch Terrain::gullies(int level, const Rect& area) const {
    if (level < 0)
        return invention_.amount > 0 ? refined(level, 1, area)
                                     : subdivided_smoothly(gullies(level + 1, coarser_area(area).grown(1))).part(area);
    if (level > coarsest_gully_level(*this)) return Patch(area);
    return derived_->read(DerivedPages::Kind::gullies, level, 0, area,
                          [&](const Rect& page) { return DerivedPages::Planes{measured_gullies(*this, level, page)}; });
}

Patch Terrain::survey_noise(const Rect& area) const {
    return derived_->read(DerivedPages::Kind::noise, 0, 0, area, [&](const Rect& page) {
        const NoiseFloor& floor = noise_floor_->get([&] { return measure_noise_floor(Terrain(place, pages_)); });
        return DerivedPages::Planes{survey_noise_m(*this, floor, page)};
    });
}

Patch Terrain::clean_heights(int level, const Rect& area) const {
    if (level != 0 || invention_.amount == 0) return heights(level, area);
    return each_cell(area, std::minus<float>(), heights(0, area), survey_noise(area));
}

Character Terrain::character(const Rect& area) const {
    const auto plane = [&](int which) {
        return derived_->read(DerivedPages::Kind::character, 0, which, area, [&](const Rect& page) {
            return DerivedPages::Planes{measured_roughness(*this, page), rockiness(*this, page)};
        });
    };
    return {plane(0), plane(1), talus(0, area)};
}

Patch Terrain::talus(int level, const Rect& area) const {
    if (level < finest_talus_level(*this))
        return subdivided_smoothly(talus(level + 1, coarser_area(area).grown(1))).part(area);
    return derived_->read(DerivedPages::Kind::talus, level, 0, area,
                          [&](const Rect& page) { return DerivedPages::Planes{talus_shares(*this, level, page)}; });
}

int Terrain::edit_reach_cells() const {
    return (invention_.amount == 0 ? interpolation_reach_cells : invention_reach_cells) +
           (character_reach << std::max(finest_talus_level(*this), coarsest_gully_level(*this)));
}

void Terrain::inherit_derived_pages(const Terrain& earlier) {
    const std::vector<Rect> changed = edits_m_.differences(earlier.edits_m_);
    derived_ = std::make_shared<DerivedPages>(*earlier.derived_, [&](const DerivedPages::Key& key) {
        const int level = key.place.level;
        if (level <= 0 && earlier.invention_ != invention_) return false;
        const Rect area = key.area(),
                   cells = level < 0 ? coarser_area(area, -level) : Rect{area.low << level, area.high << level};
        const Rect reach = cells.grown(level <= 0 ? earlier.edit_reach_cells()
                                                  : character_reach << std::max(level, coarsest_gully_level(*this)));
        return std::all_of(changed.begin(), changed.end(),
                           [&](const Rect& edit) { return edit.clipped(reach).empty(); });
    });
}

TerrainPtr Terrain::with_invention(const Invention& invention, const Terrain* earlier) const {
    const auto invented = std::make_shared<Terrain>(*this);
    invented->invention_ = invention;
    invented->inherit_derived_pages(earlier && earlier->source_id == source_id ? *earlier : *this);
    return invented;
}

void Terrain::reduce(PageKey key, const Rect& area, Page& page) const {
    const int finer = key.level - 1;
    const Rect under{area.low * 2, area.high * 2};
    const Grid<float> heights = read(Plane::height_m, finer, under), known = read(Plane::known, finer, under),
                      measured = read(Plane::measured, finer, under);
    const Grid<float> slopes = finer == 0 ? source_slopes_deg(under).values : read(Plane::slope_mean_deg, finer, under);
    const Grid<float> spreads = finer == 0 ? Grid<float>(under.size()) : read(Plane::slope_spread_deg, finer, under);
    for (int y = 0; y < area.size().y; ++y)
        for (int x = 0; x < area.size().x; ++x) {
            const auto four = [&](const Grid<float>& grid) {
                const float* first = &grid(2 * x, 2 * y);
                return vec4(first[0], first[1], first[grid.width()], first[grid.width() + 1]);
            };
            const vec4 ground = four(known), slope = four(slopes), spread = four(spreads), quarter(0.25F);
            const vec4 weight = (ground + 1e-4F) / glm::dot(ground + 1e-4F, vec4(1)), height = four(heights);
            const float mean = std::max(glm::dot(weight, slope), 0.0F);
            const float deviation = std::sqrt(glm::dot(weight, square(slope - mean) + square(spread)));
            const int at = (area.low.y + y) % Page::side * Page::side + (area.low.x + x) % Page::side;
            page.height_m[at] = height.x + glm::dot(weight, height - height.x);  // keeps a level sheet exactly level
            const float share = glm::dot(quarter, ground);
            page.known[at] = share < 1                                  ? uint8_t(share * Page::filled)
                             : glm::dot(quarter, four(measured)) < 0.5F ? Page::filled
                                                                        : 255;
            page.slope_mean[at] = uint16_t(std::min(mean, 90.0F) * Page::slope_steps_per_deg);
            page.slope_spread[at] = uint8_t(std::min(deviation * Page::spread_steps_per_deg + 0.5F, 255.0F));
        }
}

TerrainPtr Terrain::with_edits(const SparseRaster& edits_m) const {
    static std::atomic<uint64_t> edit_count;
    const auto edited = std::make_shared<Terrain>(*this);
    edited->edits_m_ = edits_m;
    edited->revision = source_id + ++edit_count;
    edited->inherit_derived_pages(*this);
    if (edits_m.tiles().empty()) {
        edited->edited_pages_.clear();
        edited->revision = source_id;
        return edited;
    }

    std::vector<Rect> changed = edits_m.differences(edits_m_);
    for (int level = 0; level <= shape().top_level(); ++level) {
        std::map<PageKey, Rect> stale;
        for (const Rect& anywhere : changed) {
            const Rect area = anywhere.clipped({{0, 0}, shape().level_size(level)});
            for (int row = area.low.y / Page::side; !area.empty() && row * Page::side < area.high.y; ++row)
                for (int column = area.low.x / Page::side; column * Page::side < area.high.x; ++column) {
                    Rect& part = stale[{level, column, row}];
                    part = joined_areas(part, page_area(shape(), {level, column, row}).clipped(area));
                }
        }
        changed.clear();
        for (const auto& [key, area] : stale) {
            const auto fresh = std::make_shared<Page>(level == 0 ? *pages_->get(key) : *page(key));
            if (level == 0) {
                const ivec2 corner = page_area(shape(), key).low;
                const Grid<float> offsets = edits_m.read({corner, corner + Page::side});
                for (size_t i = 0; i < offsets.count(); ++i) fresh->height_m[i] += offsets[i];
            } else {
                edited->reduce(key, area, *fresh);
            }
            edited->edited_pages_[key] = fresh;
            changed.push_back({(area.low - 1) / 2, (area.high + 2) / 2});
        }
    }
    return edited;
}

}  // namespace scree
