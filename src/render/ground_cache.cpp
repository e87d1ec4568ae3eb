#include "render/ground_cache.hpp"

#include <set>

#include "core/stopwatch.hpp"

namespace scree {

LandscapeChange GroundCache::show(const LandscapePtr& landscape) {
    LandscapeChange change(landscape_.get(), *landscape);
    if (landscape == landscape_) return change;
    synthesiser.show(landscape);
    landscape_ = landscape;
    stroke_ = change.look ? std::vector<Rect>() : change.areas;
    chunks_.show(landscape, change);
    if (tiles_) tiles_->apply(change);
    return change;
}

void GroundCache::configure(const RenderSettings& settings) {
    if (tiles_ && settings.highlighted_layer != settings_.highlighted_layer) tiles_->clear();
    if (settings.atlas_budget_mib != settings_.atlas_budget_mib) tiles_.reset();
    chunks_.set_pixel_error(settings.pixel_error);
    settings_ = settings;
}

Selection GroundCache::select(const Frame& frame, double wait_ms, const Progress& progress) {
    constexpr int least_slots = 16, pixels_per_slot = 2400;
    const bool patient = std::isinf(wait_ms);
    const int affordable =
        std::max(int((size_t(settings_.atlas_budget_mib) << 20) / TileCache::tile_bytes), least_slots);
    // A still picture uses each tile once.
    constexpr int slots_for_a_still = 256;
    const int wanted_slots =
        patient && !settings_.in_flight
            ? slots_for_a_still
            : std::max(frame.region.size().x * frame.region.size().y / pixels_per_slot, usual_slots_);
    const int side = int(std::sqrt(std::min(wanted_slots, affordable)));
    if (!tiles_ || tiles_->capacity() < side * side) tiles_ = std::make_unique<TileCache>(side * side);
    tiles_->next_frame();
    chunks_.next_frame(!patient || settings_.in_flight);

    const Stopwatch waited;
    chunks_.collect();
    while (true) {
        Selection selection =
            select_chunks(*landscape_, frame.view, frame.region, frame.texel_px * (patient ? 1 : coarsening_), chunks_,
                          frame.hurried ? frame.haste : Haste());
        std::vector<Node> wanted = selection.missing;
        // What a stroke changes only slightly, further off, waits until it ends.
        std::copy_if(selection.stale.begin(), selection.stale.end(), std::back_inserter(wanted), [&](Node node) {
            return patient || stroke_.empty() || std::any_of(stroke_.begin(), stroke_.end(), [&](const Rect& area) {
                       return node.is_touched_by(area, 0);
                   });
        });
        const size_t awaited = patient ? wanted.size() : selection.missing.size();
        if (!patient) wanted.insert(wanted.end(), selection.upcoming.begin(), selection.upcoming.end());
        chunks_.request(wanted);
        const bool rootless = !selection.missing.empty() && selection.missing[0].level == root_level();
        if (awaited == 0 || (waited.milliseconds() >= wait_ms && !rootless)) {
            // Changing version is a small jump, worth it only while moving and where triangles are dear.
            if (!frame.hurried)
                for (SelectedChunk& chunk : selection.chunks) chunk.version = 0;
            return selection;
        }
        progress.quiet().step("Building meshes", 0);
        chunks_.collect(awaited, std::clamp(wait_ms - waited.milliseconds(), 0.5, 200.0));
    }
}

int GroundCache::make_some_tiles(const Selection& selection, int allowance) {
    return tiles_->make(tiles_->plan(selection.chunks, root_level(), allowance, std::exchange(stroke_, {}).empty()),
                        synthesiser, settings_.highlighted_layer);
}

int GroundCache::make_tiles(std::span<const SelectedChunk> run, bool with_parents) {
    tiles_->next_frame();
    std::set<Node> lacking;
    const auto want = [&](Node node) {
        const TileCache::Tile* tile = tiles_->best_for(node, node.level);
        if (!tile || tile->age != TileCache::Age::fresh) lacking.insert(node);
    };
    for (const SelectedChunk& chunk : run) {
        want(chunk.tile);
        if (with_parents && chunk.tile_shown < 1) want(chunk.tile.ancestor(1));
    }
    return tiles_->make({lacking.begin(), lacking.end()}, synthesiser, settings_.highlighted_layer);
}

void GroundCache::review(const Frame& frame, const Selection& selection, FrameStatistics& statistics) {
    std::set<Node> wanted;
    for (const SelectedChunk& chunk : selection.chunks) {
        if (!wanted.insert(chunk.tile).second) continue;
        const TileCache::Tile* tile = tile_for(chunk.tile);
        const bool sharp = tile && tile->node == chunk.tile;
        statistics.tiles_sharp += sharp;
        statistics.refined &= sharp && tile->age == TileCache::Age::fresh;
    }
    // A chunk that is waiting for its children shows a tile that is too coarse, whatever its own.
    const auto count = int(wanted.size() + selection.missing.size());
    statistics.tiles_wanted += count;
    statistics.refined &= selection.missing.empty() && selection.stale.empty();
    statistics.chunks += int(selection.chunks.size());
    statistics.tiles_cached += tiles_->size();
    statistics.tile_capacity += tiles_->capacity();
    if (frame.mirrored) return;
    if (count > tiles_->capacity() * 0.8) coarsening_ *= 1.2;
    if (count < tiles_->capacity() * 0.4) coarsening_ = std::max(1.0, coarsening_ / 1.1);
}

}  // namespace scree
