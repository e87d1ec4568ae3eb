#include "render/renderer.hpp"

#include <set>

#include "core/stopwatch.hpp"
#include "lod/horizon_culling.hpp"

namespace scree {

void Renderer::show(const LandscapePtr& landscape) {
    if (landscape == landscape_) return;
    const LandscapeChange change(landscape_.get(), *landscape);
    synthesiser_.show(landscape);
    landscape_ = landscape;
    stroke_ = change.look ? std::vector<Rect>() : change.areas;
    chunks_.show(landscape, change);
    plants_.show(landscape, change);
    if (tiles_) tiles_->apply(change);
    if (change.new_terrain || change.look || change.refinement || !change.areas.empty()) pass_.overview.reset();
}

void Renderer::configure(const RenderSettings& settings) {
    if (tiles_ && settings.highlighted_layer != settings_.highlighted_layer) tiles_->clear();
    if (settings.atlas_budget_mib != settings_.atlas_budget_mib) tiles_.reset();
    chunks_.set_pixel_error(settings.pixel_error);
    settings_ = settings;
}

void Renderer::start_frame(const Frame& frame) {
    constexpr int least_slots = 16, usual_slots = 784, pixels_per_slot = 2400;
    const int affordable =
        std::max(int((size_t(settings_.atlas_budget_mib) << 20) / TileCache::tile_bytes), least_slots);
    const int side = int(std::sqrt(
        std::min(std::max(frame.region.size().x * frame.region.size().y / pixels_per_slot, usual_slots), affordable)));
    if (!tiles_ || tiles_->capacity() < side * side) tiles_ = std::make_unique<TileCache>(side * side);
    tiles_->next_frame();
    chunks_.next_frame();
}

Selection Renderer::select(const Frame& frame, double wait_ms, const Progress& progress) {
    // A quarter fewer tiles, for a loss of detail that hardly shows in motion.
    constexpr double moving_software_coarsening = 1.145;
    const Stopwatch waited;
    const bool patient = std::isinf(wait_ms);
    chunks_.collect();
    while (true) {
        Selection selection = select_chunks(
            *landscape_, frame.view, frame.region,
            frame.texel_px *
                (patient ? 1 : coarsening_ * (software_ && !frame.at_rest ? moving_software_coarsening : 1)),
            chunks_);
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
        if (awaited == 0 || (waited.milliseconds() >= wait_ms && !rootless)) return selection;
        progress.quiet().step("Building meshes", 0);
        chunks_.collect(awaited, std::clamp(wait_ms - waited.milliseconds(), 0.5, 200.0));
    }
}

void Renderer::update_overview(const Frame& frame, std::span<const SelectedChunk> chunks) {
    const auto wet = [&](const SelectedChunk& chunk) {
        const TileCache::Tile* tile = tiles_->best_for(chunk.tile, root_level());
        return tile && tile->has_water;
    };
    if (!frame.mirror_terrain || pass_.overview || std::none_of(chunks.begin(), chunks.end(), wet)) return;
    const Window window = landscape_->place().whole(768);
    Grid<vec4> overview = synthesiser_.bake(window, {{0, 0}, window.size}, TileOutput::shaded);
    const Grid<float> heights_m = sample_heights(*landscape_->terrain, window);
    for (size_t i = 0; i < overview.count(); ++i) overview[i].w = heights_m[i];
    pass_.overview.emplace(overview);
}

int Renderer::draw_plants(const Frame& frame) {
    if (frame.debug != DebugView::none || settings_.highlighted_layer >= 0 ||
        !landscape_->scene.display.overlay.field.empty())
        return 0;
    pass_.bind_target();
    return plants_.draw(frame, [&](gl::Program& program) { pass_.set_view(program); });
}

FrameStatistics Renderer::statistics_of(const Selection& selection) {
    FrameStatistics statistics{
        .chunks = int(selection.chunks.size()), .tiles_cached = tiles_->size(), .tile_capacity = tiles_->capacity()};
    std::set<Node> wanted;
    bool fresh = true;
    for (const SelectedChunk& chunk : selection.chunks) {
        if (!wanted.insert(chunk.tile).second) continue;
        const TileCache::Tile* tile = tiles_->best_for(chunk.tile, root_level());
        statistics.tiles_sharp += tile && tile->node == chunk.tile;
        fresh = fresh && tile && tile->age == TileCache::Age::fresh;
    }
    // A chunk that is waiting for its children shows a tile that is too coarse, whatever its own.
    statistics.tiles_wanted = int(wanted.size() + selection.missing.size());
    statistics.refined = fresh && statistics.tiles_sharp == statistics.tiles_wanted && selection.stale.empty();
    return statistics;
}

FrameStatistics Renderer::draw_quickly(const Frame& frame, const gl::Target& target) {
    start_frame(frame);
    // Refining may take a little longer than drawing does, so a slow renderer and a fast one both stay smooth.
    // A brush stroke has work of its own, and gets less.
    const double budget_ms =
        (frame.at_rest ? std::clamp(2 * draw_ms_, 8.0, 500.0) : std::clamp(1.2 * draw_ms_, 8.0, 50.0)) *
        (stroke_.empty() ? 1 : 0.4);

    Selection selection = select(frame, budget_ms / 5, {});
    // Changing version is a small jump, worth it only while moving and where triangles are dear.
    const bool hurried = software_ && !frame.at_rest;
    if (!hurried)
        for (SelectedChunk& chunk : selection.chunks) chunk.version = 0;
    drop_hidden_chunks(*landscape_, frame.view, selection.chunks);

    const Stopwatch making;
    const int made = tiles_->make(tiles_->plan(selection.chunks, root_level(), std::max(3, int(budget_ms / tile_ms_)),
                                               std::exchange(stroke_, {}).empty()),
                                  synthesiser_, settings_.highlighted_layer);
    // The clamps keep a shader compile out of the averages.
    if (made > 0) glFinish();
    if (made > 2) tile_ms_ = glm::mix(tile_ms_, std::min(making.milliseconds() / made, 2 * tile_ms_), 0.3);
    update_overview(frame, selection.chunks);

    const bool grown = plants_.prepare(frame, budget_ms / 5, {});
    const Stopwatch drawing;
    pass_.begin(*landscape_, frame, target);
    pass_.hurried = hurried;
    int triangles = pass_.draw(selection.chunks, *tiles_, synthesiser_.ground_textures());
    pass_.hurried = false;
    triangles += draw_plants(frame);
    pass_.finish();
    glFinish();
    draw_ms_ = glm::mix(draw_ms_, std::min(drawing.milliseconds(), 2 * draw_ms_), 0.2);
    gl::require_no_error("drawing the terrain");

    FrameStatistics statistics = statistics_of(selection);
    statistics.triangles = triangles;
    statistics.tiles_made = made;
    statistics.plants = plants_.plants_shown();
    statistics.refined &= grown;
    if (statistics.tiles_wanted > tiles_->capacity() * 0.8) coarsening_ *= 1.2;
    if (statistics.tiles_wanted < tiles_->capacity() * 0.4) coarsening_ = std::max(1.0, coarsening_ / 1.1);
    return statistics;
}

FrameStatistics Renderer::draw_fully(const Frame& frame, const gl::Target& target, const Progress& progress) {
    start_frame(frame);
    Selection selection = select(frame, infinity, progress);
    for (SelectedChunk& chunk : selection.chunks) std::tie(chunk.morph, chunk.version) = std::pair(1.0F, 0);

    // In runs that fit the atlas, however many tiles the picture needs.
    FrameStatistics statistics{.chunks = int(selection.chunks.size()), .refined = true};
    const size_t run_length = std::min(tiles_->capacity() / 2, 256);
    pass_.begin(*landscape_, frame, target);
    for (size_t first = 0; first < selection.chunks.size(); first += run_length) {
        progress.quiet().step("Making tiles", 0);
        const auto run =
            std::span(selection.chunks).subspan(first, std::min(run_length, selection.chunks.size() - first));
        tiles_->next_frame();
        std::set<Node> lacking;
        for (const SelectedChunk& chunk : run)
            if (const TileCache::Tile* tile = tiles_->best_for(chunk.tile, chunk.tile.level);
                !tile || tile->age != TileCache::Age::fresh)
                lacking.insert(chunk.tile);
        statistics.tiles_made +=
            tiles_->make({lacking.begin(), lacking.end()}, synthesiser_, settings_.highlighted_layer);
        update_overview(frame, run);
        statistics.triangles += pass_.draw(run, *tiles_, synthesiser_.ground_textures());
    }
    plants_.prepare(frame, infinity, progress);
    statistics.triangles += draw_plants(frame);
    statistics.plants = plants_.plants_shown();
    pass_.finish();
    gl::require_no_error("drawing the terrain");
    return statistics;
}

bool Renderer::warm_up(const Frame& frame, const gl::Target& target) {
    if (synthesiser_.warm_up()) return true;
    if (warmed_tiers_ == TerrainPass::tiers) return false;
    start_frame(frame);
    const Selection selection = select(frame, 0, {});
    pass_.begin(*landscape_, frame, target);
    pass_.draw(selection.chunks, *tiles_, synthesiser_.ground_textures(), warmed_tiers_++);
    plants_.force_a_draw(frame);
    draw_plants(frame);
    pass_.finish();
    glFinish();
    return true;
}

}  // namespace scree
