// A node splits when it is too large on screen for its mesh's error or for its tile's texels, but only once all its
// visible children are built, so the ground never has a hole. Children are visited nearest first, which orders the
// chunks with no sort.

#include "lod/chunk_selection.hpp"

namespace scree {
namespace {

constexpr double finest_texel_m = 0.003;

/// Ground too rough for a chunk's grid splits it early. Past this, what is missed is under half a pixel wide.
constexpr float most_early_split = 4;

/// A chunk's children are built a little before they are needed.
constexpr double built_ahead_from_excess = 0.85;

/// Children take over from their parent gradually, as it grows `excess` times too large.
float taken_over(double excess) {
    constexpr double excess_of_handover = 0.3;
    return float(saturate((excess - 1) / excess_of_handover));
}

struct Box {
    dvec3 low, high;  ///< relative to the eye, in the drawn space
};

/// The tile of a node and all below it, once one is fine enough.
struct TileChoice {
    std::optional<Node> node;
    float shown;  ///< how far it has taken over from its parent's
};

class Selector {
public:
    Selector(const Landscape& landscape, const Viewpoint& view, const Rect& region, double texel_px, ChunkCache& cache,
             Haste haste)
        : place_(landscape.place()),
          view_(view),
          texel_px_(texel_px),
          haste_(haste),
          cache_(cache),
          eye_cells_(place_.cells_from_frame(view.eye)) {
        if (shows_walls(landscape, view)) base_m_ = block_base_m(landscape);
        const dvec2 low = dvec2(region.low - 1) - dvec2(view.size) / 2.0,
                    high = dvec2(region.high + 1) - dvec2(view.size) / 2.0;
        const auto plane = [&](dvec3 inwards, double offset_px) {
            const double offset = offset_px * view.metres_per_pixel(1);
            return view.parallel ? dvec4(inwards, -offset) : dvec4(inwards - offset * view.ahead, 0);
        };
        planes_ = {plane(view.right, low.x), plane(-view.right, -high.x), plane(-view.up, low.y),
                   plane(view.up, -high.y)};

        const Node root = Node::root(place_.size);
        if (Chunk* chunk = cache.find(root))
            visit(root, *chunk, 1, {std::nullopt, 1});
        else
            selection.missing.push_back(root);
        std::stable_sort(stale_.begin(), stale_.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (const auto& [built_at, node] : stale_) selection.stale.push_back(node);
    }

    Selection selection;

private:
    Box box_of(Node node, vec2 range_m) const {
        const dvec2 north_west = place_.frame_from_cells(node.low_cells()),
                    south_east = place_.frame_from_cells(glm::min(node.high_cells(), dvec2(place_.size)));
        return {dvec3(north_west.x, south_east.y, range_m.x * view_.exaggeration) - view_.eye,
                dvec3(south_east.x, north_west.y, range_m.y * view_.exaggeration) - view_.eye};
    }

    /// `range_m` comes from the parent's mesh, which may miss a little of the node's relief.
    bool is_visible(Node node, vec2 range_m) const {
        const float slack_m = float(0.02 * span_m(node) / view_.exaggeration) + 0.1F * (range_m.y - range_m.x);
        const Box box = box_of(node, {base_m_.value_or(range_m.x - slack_m), range_m.y + slack_m});
        return std::all_of(planes_.begin(), planes_.end(), [&](const dvec4& plane) {
            const dvec3 inwards(plane);
            return glm::dot(inwards, glm::mix(box.low, box.high, glm::greaterThan(inwards, dvec3(0)))) + plane.w >= 0;
        });
    }

    double span_m(Node node) const { return node.span_cells() * place_.mean_cell_m(); }

    double facing_of(const ChunkMesh& mesh, const Box& box) const {
        const dvec3 sight = view_.parallel ? view_.ahead : box.low + box.high;
        const double down = std::abs(sight.z) / std::max(glm::length(sight), 1e-9);
        return down + mesh.rise * view_.exaggeration * std::sqrt(std::max(1 - down * down, 0.0));
    }

    /// From 0 to 1: how quickly ground passes, by the number of frames that it is away.
    double rush_of(const Box& box) const {
        constexpr double from_frames = 38, fully_at_frames = 6;
        return glm::smoothstep(1 / from_frames, 1 / fully_at_frames,
                               haste_.travel_m / (glm::length(box.low + box.high) / 2 + 1e-3));
    }

    /// A factor on the pixel error. Ground that rushes by may stray further, but only below the data's own cells.
    double leeway_in_flight(Node node, const Box& box) const {
        constexpr double most = 2, reached_at_rush = 0.3;
        if (node.level >= -1 || view_.parallel) return 1;
        return std::pow(most, haste_.share * std::min(rush_of(box) / reached_at_rush, 1.0));
    }

    /// In flight, a finer tile would hardly be seen at the picture's rim, which it is about to leave, or where the
    /// ground rushes by within a few frames. Far tiles last long, so they are cheap to keep sharp.
    double coarsening_in_flight(const Box& box) const {
        constexpr double rim_from_half_frames = 0.85, rim_at_half_frames = 1.15;
        // Tuned for the most detail from the fewest new tiles, flying over Mount Rainier and the Dolomites.
        constexpr double far_off = 1.15, rushing_by = 3.5, at_rim = 2.6;
        if (haste_.share == 0 || view_.parallel) return std::pow(far_off, haste_.share);
        const dvec3 middle = (box.low + box.high) / 2.0;
        const dvec2 out = glm::abs(dvec2(glm::dot(middle, view_.right), glm::dot(middle, view_.up))) * 2.0 *
                          view_.focal_px / (dvec2(view_.size) * std::max(glm::dot(middle, view_.ahead), 1e-3));
        const double rim = glm::smoothstep(rim_from_half_frames, rim_at_half_frames, std::max(out.x, out.y));
        const double inside = std::pow(glm::mix(far_off, rushing_by, rush_of(box)), haste_.share);
        return glm::mix(inside, std::max(inside, std::pow(at_rim, std::sqrt(haste_.share))), rim);
    }

    void visit(Node node, Chunk& chunk, float morph, TileChoice tile) {
        if (chunk.stale) stale_.emplace_back(chunk.built_at, node);
        const ChunkMesh& mesh = *chunk.mesh;
        const Box box = box_of(node, mesh.range_m);
        const double distance_m = std::max(glm::length(glm::clamp(dvec3(0), box.low, box.high)), 0.05);
        const double metres_per_pixel = view_.metres_per_pixel(distance_m), span_px = span_m(node) / metres_per_pixel;
        const bool finest = span_m(node) < 2 * finest_texel_m * tile_interior;
        // A tile seen at a grazing angle can be coarser, and one stretched over a cliff must be finer.
        const double facing = facing_of(mesh, box), excess_texel = span_px / tile_interior *
                                                                   std::sqrt(std::clamp(facing, 0.25, 4.0)) /
                                                                   (texel_px_ * coarsening_in_flight(box));
        if (!tile.node && (finest || excess_texel <= 1)) tile.node = node;
        const TileChoice for_children = tile.node ? tile : TileChoice{std::nullopt, taken_over(excess_texel)};
        const double mesh_px = span_px / leeway_in_flight(node, box);
        const double excess = finest ? 0
                                     : std::max(mesh_px / chunk_span_px * std::min(mesh.excess_error, most_early_split),
                                                tile.node ? 0 : excess_texel);
        if (excess > built_ahead_from_excess && descend(node, mesh, excess, for_children)) return;
        if (mesh.indices.empty()) return;
        const auto version = std::count_if(version_tolerances.begin() + 1, version_tolerances.end(),
                                           [&](float tolerance) { return mesh_px * tolerance <= chunk_span_px; });
        selection.chunks.push_back({node, &chunk, morph, tile.node.value_or(node), distance_m, metres_per_pixel, facing,
                                    int(version), tile.shown});
    }

    /// False if the node must be drawn itself: it is fine enough, or a child that shows is not built yet.
    bool descend(Node node, const ChunkMesh& mesh, double excess, TileChoice tile) {
        const dvec2 middle = node.low_cells() + node.span_cells() / 2;
        const int nearest = view_.parallel ? (view_.ahead.x < 0) + 2 * (view_.ahead.y > 0)
                                           : (eye_cells_.x > middle.x) + 2 * (eye_cells_.y > middle.y);
        std::array<Chunk*, 4> children{};
        bool ready = excess > 1;
        for (int order = 0; order < 4; ++order) {
            const Node child = node.child(order ^ nearest);
            if (child.low_cells().x >= place_.size.x || child.low_cells().y >= place_.size.y) continue;
            const bool visible = is_visible(child, mesh.quadrant_ranges_m[order ^ nearest]);
            Chunk* built = cache_.find(child);
            if (visible) children[order] = built;
            if (built) continue;
            if (visible && excess > 1) {
                selection.missing.push_back(child);
                ready = false;
            } else if (visible) {
                selection.upcoming.push_back(child);
            }
        }
        const float morph = taken_over(excess);
        for (int order = 0; order < 4 && ready; ++order)
            if (children[order]) visit(node.child(order ^ nearest), *children[order], morph, tile);
        return ready;
    }

    const Georeference& place_;
    const Viewpoint& view_;
    double texel_px_;
    Haste haste_;
    ChunkCache& cache_;
    dvec2 eye_cells_;
    std::optional<double> base_m_;
    std::array<dvec4, 4> planes_;
    std::vector<std::pair<uint64_t, Node>> stale_;
};

}  // namespace

Selection select_chunks(const Landscape& landscape, const Viewpoint& view, const Rect& region, double texel_px,
                        ChunkCache& cache, Haste haste) {
    return std::move(Selector(landscape, view, region, texel_px, cache, haste).selection);
}

bool shows_walls(const Landscape& landscape, const Viewpoint& view) {
    const Display& display = landscape.scene.display;
    const Georeference& place = landscape.place();
    const bool fades = display.edge == Edge::fade && display.background == Background::sky && !view.parallel;
    return display.edge == Edge::block ||
           (fades && !landscape.surround && !landscape.inner && !place.contains(place.cells_from_frame(view.eye)));
}

double block_base_m(const Landscape& landscape) {
    const double lowest_m =
        std::max(landscape.terrain->statistics.min_m, landscape.fields.sea_level_m().value_or(-infinity));
    return lowest_m - 0.03 * landscape.place().longest_side_m() / landscape.scene.display.exaggeration;
}

}  // namespace scree
