// The source is read in bands that overlap, so memory stays bounded and a void is filled from both sides of a seam.
// Terraces from rounding are taken out by ever narrower blurs, each clamped back to within half a step of the stored
// height. Each coarser level is then reduced from the pages of the one below.

#include "terrain/pyramid_builder.hpp"

#include "core/grid_filters.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace scree {
namespace {

constexpr int small_void_radius_cells = 16;

class MemoryPages : public PageStore {
public:
    explicit MemoryPages(PyramidShape shape) : shape_(shape), pages_(shape.page_count()) {}
    std::shared_ptr<const Page> get(PageKey key) const override { return pages_[shape_.page_index(key)]; }
    void put(PageKey key, std::shared_ptr<const Page> page) override {
        pages_[shape_.page_index(key)] = std::move(page);
    }

private:
    PyramidShape shape_;
    std::vector<std::shared_ptr<const Page>> pages_;
};

class GridSource : public HeightSource {
public:
    explicit GridSource(Grid<float> heights_m) : heights_m_(std::move(heights_m)) {}
    Grid<float> read(const Rect& area, ivec2) const override { return heights_m_.cropped(area); }

private:
    Grid<float> heights_m_;
};

/// Fills every void of `heights`, and returns what a page's `known` holds.
Grid<uint8_t> close_voids(Grid<float>& heights, bool has_top_edge, bool has_bottom_edge, double terrain_cells,
                          float fallback_m) {
    Grid<uint8_t> known(heights.size()), missing(heights.size());
    for (size_t i = 0; i < heights.count(); ++i) {
        missing[i] = std::isnan(heights[i]);
        known[i] = missing[i] ? 0 : 255;
    }
    if (std::count(missing.begin(), missing.end(), 1) == 0) return known;

    const Grid<float> depth = distance_to(known, dvec2(1));
    const uint32_t width = heights.width(), last_row = heights.height() - 1;
    for_each_region(std::move(missing), [&](const std::vector<uint32_t>& cells) {
        const bool open = double(cells.size()) > std::max(4.0, 0.02 * terrain_cells) ||
                          std::any_of(cells.begin(), cells.end(), [&](uint32_t cell) {
                              const uint32_t x = cell % width, y = cell / width;
                              return depth[cell] > small_void_radius_cells || x == 0 || x == width - 1 ||
                                     (y == 0 && has_top_edge) || (y == last_row && has_bottom_edge);
                          });
        for (const uint32_t cell : cells) known[cell] = open ? 0 : Page::filled;
    });
    fill_gaps(heights, fallback_m);
    return known;
}

/// The smoothest surface that still rounds to the stored levels.
void smooth_terraces(Grid<float>& heights, float step_m) {
    const Grid<float> stored = heights;
    for (const double sigma_cells : {8.0, 5.0, 3.0, 2.0, 1.2, 0.8, 0.6}) {
        heights = blurred(heights, sigma_cells);
        for (size_t i = 0; i < heights.count(); ++i)
            heights[i] = std::clamp(heights[i], stored[i] - step_m / 2, stored[i] + step_m / 2);
    }
}

}  // namespace

HeightStatistics build_pyramid(const HeightSource& source, const std::shared_ptr<PageStore>& store,
                               const Progress& progress) {
    constexpr int band_cells = 6 << 20, margin_rows = 4 * small_void_radius_cells;
    const PyramidShape shape{source.place.size};
    const int band_rows = std::max(2, band_cells / shape.size.x / Page::side) * Page::side;
    HeightStatistics statistics;
    for (int top = 0; top < shape.size.y; top += band_rows) {
        progress.step("Reading heights", 0.6 * top / shape.size.y);
        const int rows = std::min(band_rows, shape.size.y - top);
        const Rect area = Rect{{0, top}, {shape.size.x, top + rows}}.grown(margin_rows).clipped({{0, 0}, shape.size});
        Grid<float> heights = source.read(area, area.size());
        statistics.add(heights.row(top - area.low.y), size_t(rows) * shape.size.x);
        const Grid<uint8_t> known =
            close_voids(heights, area.low.y == 0, area.high.y == shape.size.y, double(shape.size.x) * shape.size.y,
                        statistics.known_cells > 0 ? float(statistics.mean_m()) : 0);
        if (source.used.smooth_terraces && source.terrace_step_m > 0) smooth_terraces(heights, source.terrace_step_m);

        const int columns = shape.level_pages(0).x;
        parallel_for(columns * divide_up(rows, Page::side), [&](int index) {
            const PageKey key{0, index % columns, top / Page::side + index / columns};
            const Rect part = page_area(shape, key);
            const auto page = std::make_shared<Page>();
            for (int y = 0; y < part.size().y; ++y) {
                std::copy_n(&heights(part.low.x, part.low.y + y - area.low.y), part.size().x,
                            &page->height_m[y * Page::side]);
                std::copy_n(&known(part.low.x, part.low.y + y - area.low.y), part.size().x,
                            &page->known[y * Page::side]);
            }
            store->put(key, page);
        });
    }
    statistics.require_heights(source.name);

    const Terrain growing(source.place, store);
    for (int level = 1; level <= shape.top_level(); ++level)
        for (int row = 0; row < shape.level_pages(level).y; ++row) {
            progress.step("Building the pyramid",
                          1 - 0.4 * std::pow(0.25, level - 1) * (1 - 0.75 * row / shape.level_pages(level).y));
            parallel_for(shape.level_pages(level).x, [&](int column) {
                const PageKey key{level, column, row};
                const auto page = std::make_shared<Page>();
                growing.reduce(key, page_area(shape, key), *page);
                store->put(key, page);
            });
        }
    return statistics;
}

std::shared_ptr<Terrain> terrain_in_memory(const HeightSource& source, const Progress& progress) {
    const auto store = std::make_shared<MemoryPages>(PyramidShape{source.place.size});
    auto terrain = std::make_shared<Terrain>(source.place, store);
    terrain->statistics = build_pyramid(source, store, progress);
    terrain->revision = terrain->source_id = source.stamp;
    return terrain;
}

std::shared_ptr<Terrain> terrain_from_grid(Grid<float> heights_m, const Georeference& place) {
    const uint64_t stamp =
        Hash()
            .add({reinterpret_cast<const char*>(heights_m.data()), heights_m.count() * sizeof(float)})
            .add_value(place.cell_m)
            .add_value(place.size)
            .value();
    GridSource source(std::move(heights_m));
    source.place = place;
    source.stamp = stamp;
    return terrain_in_memory(source, {});
}

}  // namespace scree
