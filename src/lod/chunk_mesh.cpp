// One node's mesh: a grid of heights, simplified to a fixed share of the node's span. Skirts hide the cracks between
// levels, as in Ulrich's (2002) chunked level of detail, and walls close the terrain's edge and its voids.

#include "lod/chunk_mesh.hpp"

#include <map>
#include <set>
#include <span>
#include <utility>

#include "lod/rtin.hpp"
#include "surface/surface_sampler.hpp"
#include "surface/surround.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

/// Below the finest level the ground is smooth, and a coarser grid follows it.
int grid_cells(const Landscape& landscape, Node node, double pixel_error) {
    const int below_finest = landscape.fields.shaped()->finest_level() - node.level;
    if (pixel_error < 1.5) return below_finest <= 0 ? 64 : 32;
    return node.level >= -1 ? 64 : below_finest <= 0 ? 32 : 16;
}

double tolerance_m(const Landscape& landscape, Node node, double pixel_error) {
    return node.span_cells() * landscape.place().mean_cell_m() * pixel_error / chunk_span_px /
           landscape.scene.display.exaggeration;
}

/// How much deeper a finer neighbour may cut rivers and roads into the edges of a grid.
float cut_by_neighbours_m(const Landscape& landscape, const Window& window, const Grid<float>& heights_m) {
    constexpr double widest_spacing_m = 16, fine_footprint_m = 0.5;
    const double spacing_m = window.step.x * landscape.place().mean_cell_m();
    if (spacing_m > widest_spacing_m || spacing_m <= fine_footprint_m) return 0;
    const int last = window.size.x - 1;
    float deepest_m = 0;
    for (const Rect& edge : {Rect{{0, 0}, {last + 1, 1}}, Rect{{0, last}, window.size}, Rect{{0, 0}, {1, last + 1}},
                             Rect{{last, 0}, window.size}}) {
        // One line of samples, made so thin that they count as fine ones.
        Window line = window.part(edge);
        line.step[edge.size().x == 1 ? 0 : 1] *= square(fine_footprint_m / spacing_m);
        const Grid<float> uncut_m = heights_m.cropped(edge), level(line.size, 0);
        Ground ground{line, uncut_m, level, level};
        landscape.fields.cut_into(ground);
        for (size_t i = 0; i < uncut_m.count(); ++i) deepest_m = std::max(deepest_m, uncut_m[i] - ground.height_m[i]);
    }
    return deepest_m;
}

class ChunkBuilder {
public:
    ChunkBuilder(const Landscape& landscape, Node node, double pixel_error, const ChunkMesh* parent)
        : terrain_(*landscape.terrain),
          voids_(landscape.scene.display.voids),
          node_(node),
          parent_(parent),
          cells_(std::max(grid_cells(landscape, node, pixel_error),
                          landscape.fields.roads().touches(node.low_cells(), node.high_cells()) ? 32 : 0)),
          tolerance_m_(float(tolerance_m(landscape, node, pixel_error))),
          end_((dvec2(landscape.place().size) - node.low_cells()) / node.span_cells() * double(cells_)),
          index_of_(ivec2(cells_ + 1), -1) {
        const Window window{node.low_cells(), dvec2(node.span_cells() / cells_), ivec2(cells_ + 1)};
        mesh.displaced = shows_displacement(landscape, node, pixel_error);
        heights_m_ = mesh.displaced ? displaced_heights_m(landscape, window)
                                    : sample_heights(*landscape.fields.shaped(), window);
        const auto sea_m = float(landscape.fields.sea_level_m().value_or(-infinity));
        for (float& height : heights_m_) height = std::max(height, sea_m);
        cut_by_neighbours_m_ = cut_by_neighbours_m(landscape, window, heights_m_);
        known_ = sample_drawn(terrain_, window, voids_);
        if (landscape.inner) fit_round_inner(landscape, window, heights_m_, known_);

        const Grid<float> missed_m =
            node.level >= 0 && !mesh.displaced && !landscape.inner ? data_missed_m(sea_m) : Grid<float>();
        for (const float one_m : missed_m) mesh.excess_error = std::max(mesh.excess_error, one_m / tolerance_m_);
        // Where such a cut starts, the skirt shows as a weir. It may be a few tolerances high.
        constexpr float tolerances_of_a_weir = 3;
        mesh.excess_error = std::max(mesh.excess_error, cut_by_neighbours_m_ / (tolerances_of_a_weir * tolerance_m_));
        const Rtin network(heights_m_, tolerance_m_ * version_tolerances.back(), outline(), missed_m);
        const std::vector<GridTriangle> triangles = network.triangles(tolerance_m_);
        mesh.surface_m = heights_on(triangles, heights_m_);
        measure(vec2(window.step * landscape.place().cell_m));
        mesh.versions[0] = add_version(triangles, tolerance_m_);
        mesh.walls = add_walls();
        // Walls hang from the first version only.
        for (size_t i = 1; i < mesh.versions.size(); ++i) {
            const float version_m = tolerance_m_ * version_tolerances[i];
            mesh.versions[i] =
                mesh.walls.indices > 0 ? mesh.versions[0] : add_version(network.triangles(version_m), version_m);
        }
        put_coarse_vertices_first();
    }

    ChunkMesh mesh;

private:
    using Edge = std::pair<ivec2, ivec2>;
    using Side = std::array<uint16_t, 2>;  ///< two vertices, with the ground on their left

    /// How far the data near each point of the grid are from even the whole grid. They are taken at the node's own
    /// level, whose cells span two pixels at most.
    Grid<float> data_missed_m(float sea_m) const {
        const ivec2 low = ivec2(node_.column, node_.row) * tile_interior;
        const Rect area = Rect{low, low + tile_interior}.clipped({{0, 0}, terrain_.shape().level_size(node_.level)});
        const Grid<float> data_m = terrain_.read(Plane::height_m, node_.level, area);
        const double per_cell = double(cells_) / tile_interior;
        const Resampler resampler({dvec2(per_cell / 2 + 0.5), dvec2(per_cell), area.size()}, dvec2(1), Kernel::linear);
        Patch grid_m(resampler.needed(), Unfilled());
        for (int y = grid_m.area.low.y; y < grid_m.area.high.y; ++y)
            for (int x = grid_m.area.low.x; x < grid_m.area.high.x; ++x) grid_m(x, y) = heights_m_.clamped(x, y);
        const Grid<float> between_m = resampler.values(grid_m.values);
        const auto nearest = [&](int cell) { return ((2 * cell + 1) * cells_ + tile_interior) / (2 * tile_interior); };
        Grid<float> missed_m(heights_m_.size());
        for (int y = 0; y < data_m.height(); ++y)
            for (int x = 0; x < data_m.width(); ++x) {
                float& most_m = missed_m(nearest(x), nearest(y));
                most_m = greater(most_m, std::abs(greater(data_m(x, y), sea_m) - between_m(x, y)));
            }
        return missed_m;
    }

    /// The points on either side of the terrain's edge and of voids, where triangles must be small.
    Grid<uint8_t> outline() const {
        Grid<uint8_t> pinned(heights_m_.size());
        if (end_.x >= cells_ && end_.y >= cells_ && *std::min_element(known_.begin(), known_.end()) > 0.5F)
            return pinned;
        const auto inside = [&](int x, int y) { return x < end_.x && y < end_.y && is_known({x, y}); };
        for (int y = 0; y <= cells_; ++y)
            for (int x = 0; x <= cells_; ++x)
                for (const ivec2 next : {ivec2(x + 1, y), ivec2(x, y + 1), ivec2(x + 1, y + 1)})
                    if (pinned.contains(next.x, next.y) && inside(x, y) != inside(next.x, next.y))
                        pinned(x, y) = pinned(next.x, next.y) = 1;
        return pinned;
    }

    void measure(vec2 spacing_m) {
        const int half = cells_ / 2;
        mesh.range_m = {infinity, -infinity};
        for (int quadrant = 0; quadrant < 4; ++quadrant) {
            vec2 range(infinity, -infinity);
            for (int y = 0; y <= half; ++y)
                for (int x = 0; x <= half; ++x) {
                    const float height = heights_m_(x + quadrant % 2 * half, y + quadrant / 2 * half);
                    range = {std::min(range.x, height), std::max(range.y, height)};
                }
            mesh.quadrant_ranges_m[quadrant] = range;
            mesh.range_m = {std::min(mesh.range_m.x, range.x), std::max(mesh.range_m.y, range.y)};
        }
        const int block = cells_ / 8;
        mesh.tolerance_m = tolerance_m_;
        mesh.block_ranges_m = Grid<vec2>({8, 8}, {infinity, -infinity});
        for (int i = 0; i < 64; ++i) {
            vec2& range = mesh.block_ranges_m[i];
            for (int y = 0; y <= block; ++y)
                for (int x = 0; x <= block; ++x) {
                    const float height = mesh.surface_m(i % 8 * block + x, i / 8 * block + y);
                    range = {std::min(range.x, height), std::max(range.y, height)};
                }
        }
        // The fourth-power mean, which the steep parts lead.
        float sum = 0;
        for (int y = 0; y < cells_; y += 2)
            for (int x = 0; x < cells_; x += 2) {
                const vec2 rise =
                    (vec2(heights_m_(x + 2, y), heights_m_(x, y + 2)) - heights_m_(x, y)) / (2.0F * spacing_m);
                sum += square(std::min(glm::dot(rise, rise), 100.0F));
            }
        mesh.rise = std::pow(sum / float(half * half), 0.25F);
    }

    uint16_t add_vertex(const ChunkVertex& vertex) {
        mesh.vertices.push_back(vertex);
        return uint16_t(mesh.vertices.size() - 1);
    }

    ChunkVertex ground_at(ivec2 point) const {
        const vec2 position(glm::min(dvec2(point), end_) / double(cells_));
        const float height_m = heights_m_(point.x, point.y);
        float parent_m = height_m;
        if (parent_) {
            const dvec2 at =
                (dvec2(position) + dvec2(node_.column & 1, node_.row & 1)) * ((parent_->surface_m.width() - 1) / 2.0);
            parent_m = parent_->surface_m.bilinear(at.x, at.y);
        }
        return {position, height_m, {parent_m}};
    }

    uint16_t vertex_at(ivec2 point) {
        int& index = index_of_(point.x, point.y);
        if (index < 0) index = add_vertex(ground_at(point));
        return uint16_t(index);
    }

    bool is_known(ivec2 point) const { return known_(point.x, point.y) > 0.5F; }

    /// Where the rim of a void crosses an edge.
    uint16_t rim_vertex(const Edge& edge) {
        const auto [found, is_new] = rim_vertices_.try_emplace(key_of(edge));
        if (!is_new) return found->second;
        const ChunkVertex from = ground_at(edge.first), to = ground_at(edge.second);
        const float first = known_(edge.first.x, edge.first.y),
                    along = (first - 0.5F) / (first - known_(edge.second.x, edge.second.y));
        return found->second = add_vertex({glm::mix(from.position, to.position, along),
                                           glm::mix(from.height_m, to.height_m, along),
                                           {glm::mix(from.parent_height_m, to.parent_height_m, along)}});
    }

    void hang(Side side, Side foot) {
        mesh.indices.insert(mesh.indices.end(), {side[1], side[0], foot[0], side[1], foot[0], foot[1]});
    }

    /// It hides the gap to a neighbour of another level, which errs by twice the tolerance and follows a smoother
    /// terrain.
    void hang_skirt(Side side, float version_tolerance_m) {
        const float depth_m =
            2.5F * version_tolerance_m + 0.02F * (mesh.range_m.y - mesh.range_m.x) + cut_by_neighbours_m_;
        const auto foot_of = [&](uint16_t index) {
            const auto [found, is_new] = skirt_feet_.try_emplace(index);
            if (!is_new) return found->second;
            const ChunkVertex top = mesh.vertices[index];
            const float foot_m = std::min(top.height_m, top.parent_height_m) - depth_m;
            return found->second = add_vertex({top.position, foot_m, {foot_m}});
        };
        hang(side, {foot_of(side[0]), foot_of(side[1])});
    }

    /// The rim of a void climbs from cell to cell in steps, which would stripe its wall, so a blurred rim gives the
    /// light.
    void hang_wall(Side side, const Grid<float>* blurred_known) {
        const vec2 from = mesh.vertices[side[0]].position, along = mesh.vertices[side[1]].position - from;
        vec2 outward(-along.y, along.x);
        if (blurred_known) {
            const vec2 at = from * float(blurred_known->width() - 5) + 2.0F;

            vec2 fall(0);
            for (int y = -2; y <= 2; ++y)
                for (int x = -2; x <= 2; ++x)
                    fall -= vec2(x, y) * std::exp(-0.4F * float(x * x + y * y)) *
                            blurred_known->bilinear(at.x + float(x), at.y + float(y));
            if (glm::length(fall) > 1e-3F) outward = fall;
        }
        const auto foot_of = [&](uint16_t index) {
            return add_vertex(
                {mesh.vertices[index].position, wall_foot_m, {.wall_facing_rad = std::atan2(-outward.y, outward.x)}});
        };
        hang(side, {foot_of(side[0]), foot_of(side[1])});
    }

    bool is_past_the_edge(const GridTriangle& triangle) const {
        const ivec2 low = glm::min(glm::min(triangle.a, triangle.b), triangle.c);
        return low.x >= end_.x || low.y >= end_.y;
    }

    static std::array<Edge, 3> edges_of(const GridTriangle& t) { return {{{t.a, t.b}, {t.b, t.c}, {t.c, t.a}}}; }
    static int key_of(const Edge& edge) { return (edge.first.x + edge.second.x) * 256 + edge.first.y + edge.second.y; }

    /// Adds the part of a triangle that is no void, and notes what hangs from its sides.
    void add_ground(const GridTriangle& triangle, const std::set<int>& beside_nothing) {
        std::array<uint16_t, 4> corners{};
        int count = 0;
        std::optional<Side> rim;
        for (const Edge& edge : edges_of(triangle)) {
            const bool starts = is_known(edge.first), ends = is_known(edge.second);
            if (!starts && !ends) continue;
            const Side side{starts ? vertex_at(edge.first) : rim_vertex(edge),
                            ends ? vertex_at(edge.second) : rim_vertex(edge)};
            corners[count++] = side[0];
            if (!ends) corners[count++] = side[1];
            if (starts != ends) (rim ? *rim : rim.emplace())[ends] = side[starts];

            const auto along = [&](int axis, int line) {
                return edge.first[axis] == line && edge.second[axis] == line;
            };
            const bool outer = (along(0, 0) && node_.column == 0) || (along(1, 0) && node_.row == 0) ||
                               (along(0, cells_) && end_.x <= cells_) || (along(1, cells_) && end_.y <= cells_);
            if (outer || beside_nothing.contains(key_of(edge)))
                walls_.push_back(side);
            else if (along(0, 0) || along(1, 0) || along(0, cells_) || along(1, cells_))
                skirts_.push_back(side);
        }
        for (int i = 2; i < count; ++i)
            mesh.indices.insert(mesh.indices.end(), {corners[0], corners[i - 1], corners[i]});
        if (rim) rims_.push_back(*rim);
    }

    MeshPart add_version(const std::vector<GridTriangle>& triangles, float version_tolerance_m) {
        const int first = int(mesh.indices.size());
        std::set<int> beside_nothing;
        for (const GridTriangle& triangle : triangles)
            if (is_past_the_edge(triangle))
                for (const Edge& edge : edges_of(triangle)) beside_nothing.insert(key_of(edge));
        for (const GridTriangle& triangle : triangles)
            if (!is_past_the_edge(triangle)) add_ground(triangle, beside_nothing);
        for (const Side side : std::exchange(skirts_, {})) hang_skirt(side, version_tolerance_m);
        skirt_feet_.clear();
        return {first, int(mesh.indices.size()) - first};
    }

    MeshPart add_walls() {
        const int first = int(mesh.indices.size());
        for (const Side side : walls_) hang_wall(side, nullptr);
        if (!rims_.empty()) add_walls_of_voids();
        return {first, int(mesh.indices.size()) - first};
    }

    void add_walls_of_voids() {
        const int steps = std::clamp(int(node_.span_cells() / 8), 1, 8);
        const double step = node_.span_cells() / steps;
        const Grid<float> blurred =
            sample_drawn(terrain_, {node_.low_cells() - 2 * step, dvec2(step), ivec2(steps + 5)}, voids_);
        for (const Side side : rims_) hang_wall(side, &blurred);
    }

    /// A software renderer shades every vertex in the range that a draw names, used or not.
    void put_coarse_vertices_first() {
        std::vector<int> new_place(mesh.vertices.size(), -1);
        std::vector<ChunkVertex> ordered;
        ordered.reserve(mesh.vertices.size());
        const auto place_vertices_of = [&](MeshPart& part) {
            for (const uint16_t index : std::span(mesh.indices).subspan(part.first_index, part.indices)) {
                if (new_place[index] >= 0) continue;
                new_place[index] = int(ordered.size());
                ordered.push_back(mesh.vertices[index]);
            }
            part.vertices = int(ordered.size());
        };
        std::for_each(mesh.versions.rbegin(), mesh.versions.rend(), place_vertices_of);
        place_vertices_of(mesh.walls);
        for (uint16_t& index : mesh.indices) index = uint16_t(new_place[index]);
        mesh.vertices = std::move(ordered);
    }

    const Terrain& terrain_;
    Voids voids_;
    Node node_;
    const ChunkMesh* parent_;
    int cells_;
    float tolerance_m_, cut_by_neighbours_m_ = 0;
    dvec2 end_;  ///< the terrain's south-eastern corner on the grid
    Grid<float> heights_m_, known_;
    Grid<int> index_of_;
    std::map<int, uint16_t> rim_vertices_, skirt_feet_;
    std::vector<Side> skirts_, walls_, rims_;
};

}  // namespace

bool shows_displacement(const Landscape& landscape, Node node, double pixel_error) {
    const double spacing_m =
        node.span_cells() / grid_cells(landscape, node, pixel_error) * landscape.place().mean_cell_m();
    if (spacing_m < 12 && landscape.fields.roads().touches(node.low_cells(), node.high_cells())) return true;
    const int cells = grid_cells(landscape, node, pixel_error);
    if (landscape.fields.rivers_cut({node.low_cells(), dvec2(node.span_cells() / cells), ivec2(cells + 1)}))
        return true;
    return landscape.program.displacement_m(spacing_m) > tolerance_m(landscape, node, pixel_error);
}

ChunkMesh build_chunk(const Landscape& landscape, Node node, double pixel_error, const ChunkMesh* parent) {
    return std::move(ChunkBuilder(landscape, node, pixel_error, parent).mesh);
}

}  // namespace scree
