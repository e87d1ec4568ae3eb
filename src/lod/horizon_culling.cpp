// Occlusion culling by a skyline. Chunks come from near to far; each is dropped if it lies wholly under the skyline so
// far, and otherwise raises it by its lowest ground. It errs only towards drawing.

#include "lod/horizon_culling.hpp"

#include "surface/picking.hpp"

namespace scree {
namespace {

/// For each bearing ahead of the eye, the steepest sight line that ground has blocked so far.
class Skyline {
public:
    Skyline(const Georeference& place, const Viewpoint& view) : place_(place), view_(view) { tangents_.fill(-1e9F); }

    bool hides(const SelectedChunk& chunk) const {
        return for_blocks(chunk, 0.71F, [&](vec2 bearings, vec2 distances_m, vec2 rises_m) {
            const float tangent = std::max(rises_m.y / distances_m.x, rises_m.y / distances_m.y);
            return bearings.x >= 0 && bearings.y < bins &&
                   std::all_of(&tangents_[int(bearings.x)], &tangents_[int(bearings.y)] + 1,
                               [&](float blocked) { return blocked > tangent; });
        });
    }

    void raise(const SelectedChunk& chunk) {
        for_blocks(chunk, 0.5F, [&](vec2 bearings, vec2 distances_m, vec2 rises_m) {
            const float tangent = std::min(rises_m.x / distances_m.x, rises_m.x / distances_m.y);
            for (int bin = int(std::clamp<float>(bearings.x + 1, 0, bins));
                 bin < int(std::clamp<float>(bearings.y, 0, bins)); ++bin)
                tangents_[bin] = std::max(tangents_[bin], tangent);
            return true;
        });
    }

private:
    static constexpr int bins = 1024;
    static constexpr float bins_per_tangent = 360;

    /// Takes each block as a disc of `radius` times its side, until `visit` says false or one is too near to say.
    template <class Visit>
    bool for_blocks(const SelectedChunk& chunk, float radius, const Visit& visit) const {
        constexpr float tolerances_of_morphing = 1.9F;
        const ChunkMesh& mesh = *chunk.chunk->mesh;
        const Grid<vec2>& ranges_m = mesh.block_ranges_m;
        const vec2 slack_m =
            vec2(-1, 1) * mesh.tolerance_m * std::max(version_tolerances[chunk.version], tolerances_of_morphing);
        const vec2 step_m = chunk.node.span_cells() / ranges_m.width() * place_.cell_m * dvec2(1, -1),
                   corner_m = place_.frame_from_cells(chunk.node.low_cells()) - dvec2(view_.eye), right(view_.right);
        const float radius_m = radius * (radius > 0.5F ? std::max(step_m.x, -step_m.y) : std::min(step_m.x, -step_m.y));
        for (int y = 0; y < ranges_m.height(); ++y)
            for (int x = 0; x < ranges_m.width(); ++x) {
                const vec2 at_m = corner_m + (vec2(x, y) + 0.5F) * step_m;
                const float ahead_m = right.x * at_m.y - right.y * at_m.x, distance_m = glm::length(at_m);
                if (ahead_m < 6 * radius_m) return false;
                const float spread = radius_m * distance_m / square(ahead_m) * (radius > 0.5F ? 1.25F : 0.85F);
                if (!visit((glm::dot(at_m, right) / ahead_m + vec2(-spread, spread)) * bins_per_tangent + bins / 2.0F,
                           distance_m + vec2(-radius_m, radius_m),
                           vec2(dvec2(ranges_m(x, y) + slack_m) * view_.exaggeration - view_.eye.z)))
                    return false;
            }
        return true;
    }

    const Georeference& place_;
    const Viewpoint& view_;
    std::array<float, bins> tangents_;
};

}  // namespace

void drop_hidden_chunks(const Landscape& landscape, const Viewpoint& view, std::vector<SelectedChunk>& chunks) {
    // From outside or below, one can see under the ground.
    const Georeference& place = landscape.place();
    if (view.parallel || !place.contains(place.cells_from_frame(view.eye)) ||
        height_above_floor_m(landscape, view.eye / dvec3(1, 1, view.exaggeration)) < 0)
        return;
    Skyline skyline(place, view);
    std::vector<SelectedChunk> shown;
    for (const SelectedChunk& chunk : chunks) {
        if (skyline.hides(chunk)) continue;
        shown.push_back(chunk);
        if (const ChunkMesh& mesh = *chunk.chunk->mesh; mesh.versions[0].indices > 0 && mesh.walls.indices == 0)
            skyline.raise(chunk);
    }
    chunks = std::move(shown);
}

}  // namespace scree
