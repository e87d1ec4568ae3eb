#include "terrain/terrain.hpp"

#include <atomic>

namespace scree {
namespace {

template <class T>
void copy_scaled(const T* from, int count, float scale, float* to) {
    for (int i = 0; i < count; ++i) to[i] = float(from[i]) * scale;
}

/// The slope of the B-spline through `heights` at each cell's centre. The result lacks the outermost cells.
Grid<float> slopes_inside(const Grid<float>& heights, dvec2 cell_m) {
    Grid<float> slopes(heights.size() - 2);
    const vec2 scale(1.0 / (12.0 * cell_m));
    for (int y = 0; y < slopes.height(); ++y) {
        const float *above = heights.row(y), *level = heights.row(y + 1), *below = heights.row(y + 2);
        float* out = slopes.row(y);
        for (int x = 0, width = slopes.width(); x < width; ++x) {
            const float east =
                (above[x + 2] - above[x] + 4 * (level[x + 2] - level[x]) + below[x + 2] - below[x]) * scale.x;
            const float south =
                (below[x] - above[x] + 4 * (below[x + 1] - above[x + 1]) + below[x + 2] - above[x + 2]) * scale.y;
            out[x] = slope_degrees(std::sqrt(east * east + south * south));
        }
    }
    return slopes;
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
    Grid<float> values(inside.size());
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
                        copy_scaled(&source->known[at], count, 1.0F / 255, to);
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

void Terrain::reduce(PageKey key, const Rect& area, Page& page) const {
    const int finer = key.level - 1;
    const Rect under{area.low * 2, area.high * 2};
    const Grid<float> heights = read(Plane::height_m, finer, under.grown(1)), known = read(Plane::known, finer, under);
    const Grid<float> slopes =
        finer == 0 ? slopes_inside(heights, place.cell_m) : read(Plane::slope_mean_deg, finer, under);
    const Grid<float> spreads = finer == 0 ? Grid<float>(under.size()) : read(Plane::slope_spread_deg, finer, under);
    for (int y = 0; y < area.size().y; ++y)
        for (int x = 0; x < area.size().x; ++x) {
            const auto four = [&](const Grid<float>& grid, int margin) {
                const float* first = &grid(2 * x + margin, 2 * y + margin);
                return vec4(first[0], first[1], first[grid.width()], first[grid.width() + 1]);
            };
            const vec4 ground = four(known, 0), slope = four(slopes, 0), spread = four(spreads, 0), quarter(0.25F);
            const vec4 weight = (ground + 1e-4F) / glm::dot(ground + 1e-4F, vec4(1)), height = four(heights, 1);
            const float mean = std::max(glm::dot(weight, slope), 0.0F);
            const float deviation = std::sqrt(glm::dot(weight, square(slope - mean) + square(spread)));
            const int at = (area.low.y + y) % Page::side * Page::side + (area.low.x + x) % Page::side;
            page.height_m[at] = height.x + glm::dot(weight, height - height.x);  // keeps a level sheet exactly level
            page.known[at] = uint8_t(glm::dot(quarter, ground) * 255.4F);
            page.slope_mean[at] = uint16_t(std::min(mean, 90.0F) * Page::slope_steps_per_deg);
            page.slope_spread[at] = uint8_t(std::min(deviation * Page::spread_steps_per_deg + 0.5F, 255.0F));
        }
}

TerrainPtr Terrain::with_edits(const SparseRaster& edits_m) const {
    static std::atomic<uint64_t> edit_count;
    const auto edited = std::make_shared<Terrain>(*this);
    edited->edits_m_ = edits_m;
    edited->revision = source_id + ++edit_count;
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
