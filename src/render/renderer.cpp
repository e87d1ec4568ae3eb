#include "render/renderer.hpp"

#include "lod/horizon_culling.hpp"

namespace scree {
namespace {

/// `frame`, with as much of plants and clouds as a live view has time for.
Frame for_live_view(Frame frame, bool software) {
    frame.hurried = software && !frame.at_rest;
    frame.mirror_terrain |= !software;
    frame.smallest_tree_px = frame.hurried ? 2.5 : software || !frame.at_rest ? 1.1 : 0.7;
    frame.cloud_block_px = frame.hurried ? 6 : software ? 3 : frame.at_rest ? 1 : 2;
    return frame;
}

/// Refining takes about as long as drawing does, so a slow renderer and a fast one both stay smooth. A flight wants
/// even frames, and a brush stroke has work of its own, so they get less.
double refining_budget_ms(const Frame& frame, double draw_ms, bool in_a_stroke) {
    constexpr double drawings_at_rest = 2, drawings_in_an_edit = 1.3, drawings_in_flight = 1, share_in_a_stroke = 0.4;
    constexpr double most_at_rest_ms = 500, most_ms = 50;
    const double wanted_ms =
        frame.at_rest ? std::min(drawings_at_rest * draw_ms, most_at_rest_ms)
                      : std::min((frame.travelling ? drawings_in_flight : drawings_in_an_edit) * draw_ms, most_ms);
    return std::max(wanted_ms, frame.least_budget_ms) * (in_a_stroke ? share_in_a_stroke : 1);
}

}  // namespace

void Renderer::show(const LandscapePtr& landscape) {
    if (landscape == landscape_) return;
    const LandscapeChange change = ground_.show(landscape);
    landscape_ = landscape;
    if (!landscape->surround) {
        surround_.reset();
    } else {
        if (!surround_) (surround_ = std::make_unique<GroundCache>(surround_slots, programs_))->configure(settings_);
        surround_->show(landscape->surround);
    }
    stage_.show(landscape);
    clouds_.show(landscape);
    plants_.show(landscape, change);
    mirror_.show(landscape, change.new_terrain || change.all_meshes || change.refinement);
}

void Renderer::configure(const RenderSettings& settings) {
    ground_.configure(settings);
    if (surround_) surround_->configure(settings);
    settings_ = settings;
}

std::vector<GroundCache*> Renderer::grounds(const Frame& frame) {
    if (surround_ && !frame.view.parallel) return {&ground_, surround_.get()};
    return {&ground_};
}

int Renderer::draw_plants(const Frame& frame, PlantRange range) {
    const bool planted = frame.debug == DebugView::none && settings_.highlighted_layer < 0 &&
                         landscape_->scene.display.overlay.field.empty();
    return planted ? plants_.draw(stage_, clouds_, range) : 0;
}

int Renderer::finish_frame(const Frame& frame) {
    const int triangles = draw_plants(frame, PlantRange::far);
    stage_.draw_sky();
    clouds_.draw(stage_);
    stage_.end();
    return triangles;
}

FrameStatistics Renderer::draw_quickly(const Frame& wanted, const gl::Target& target) {
    const Frame frame = for_live_view(wanted, software_);
    const std::optional<Frame> under = mirror_.prepare(frame);
    const bool mirror_refined = !under || draw_what_is_ready(*under, mirror_.target()).refined;
    FrameStatistics statistics = draw_what_is_ready(frame, target);
    statistics.refined &= mirror_refined;
    return statistics;
}

FrameStatistics Renderer::draw_what_is_ready(const Frame& frame, const gl::Target& target) {
    const double draw_ms = draw_clock_.ms_each(), budget_ms = refining_budget_ms(frame, draw_ms, ground_.in_a_stroke());

    FrameStatistics statistics{.refined = true, .draw_ms = draw_ms};
    std::vector<std::pair<GroundCache*, Selection>> selections;
    for (GroundCache* ground : grounds(frame)) {
        Selection& selection = selections.emplace_back(ground, ground->select(frame, budget_ms / 5, {})).second;
        if (ground == &ground_) drop_hidden_chunks(*landscape_, frame.view, selection.chunks);
    }
    tile_clock_.start();
    for (const auto& [ground, selection] : selections)
        statistics.tiles_made += ground->make_some_tiles(
            selection, std::max(3, int(budget_ms / tile_clock_.ms_each()) - statistics.tiles_made));
    tile_clock_.stop(statistics.tiles_made);
    statistics.tiles_ms = statistics.tiles_made * tile_clock_.ms_each();

    statistics.refined = plants_.prepare(frame, budget_ms / (frame.at_rest ? 2 : 5), {});
    draw_clock_.start();
    stage_.begin(frame, target);
    statistics.triangles += draw_plants(frame, PlantRange::near);
    for (const auto& [ground, selection] : selections) statistics.triangles += pass_.draw(*ground, selection.chunks);
    statistics.triangles += finish_frame(frame);
    draw_clock_.stop();
    gl::require_no_error("drawing the terrain");

    for (const auto& [ground, selection] : selections) ground->review(frame, selection, statistics);
    statistics.plants = plants_.plants_shown();
    return statistics;
}

FrameStatistics Renderer::draw_fully(const Frame& wanted, const gl::Target& target, const Progress& progress) {
    Frame frame = wanted;
    frame.cloud_block_px = int(frame.samples_per_px);
    frame.blend_levels = settings_.in_flight;
    if (const std::optional<Frame> under = mirror_.prepare(frame)) draw_all(*under, mirror_.target(), progress);
    return draw_all(frame, target, progress);
}

FrameStatistics Renderer::draw_all(const Frame& frame, const gl::Target& target, const Progress& progress) {
    FrameStatistics statistics{.refined = true};
    stage_.begin(frame, target);
    for (GroundCache* ground : grounds(frame)) {
        Selection selection = ground->select(frame, infinity, progress);
        if (ground == &ground_) drop_hidden_chunks(*landscape_, frame.view, selection.chunks);
        if (!frame.blend_levels)
            for (SelectedChunk& chunk : selection.chunks) chunk.morph = 1;
        statistics.chunks += int(selection.chunks.size());
        // In runs that fit the atlas, however many tiles the picture needs.
        for (std::span<const SelectedChunk> left = selection.chunks; !left.empty();) {
            progress.quiet().step("Making tiles", 0);
            const auto run = left.first(std::min(ground->run_length(), left.size()));
            left = left.subspan(run.size());
            statistics.tiles_made += ground->make_tiles(run, frame.blend_levels);
            statistics.triangles += pass_.draw(*ground, run);
        }
    }
    plants_.prepare(frame, infinity, progress);
    statistics.triangles += draw_plants(frame, PlantRange::near);
    statistics.triangles += finish_frame(frame);
    statistics.plants = plants_.plants_shown();
    gl::require_no_error("drawing the terrain");
    return statistics;
}

bool Renderer::warm_up(const Frame& frame, const gl::Target& target) {
    if (synthesiser().warm_up() || (surround_ && surround_->synthesiser.warm_up())) return true;
    if (warmed_shaders_ == chunk_shaders.size()) return false;
    const Frame moving = for_live_view(frame, software_);
    const Selection selection = ground_.select(moving, 0, {});
    stage_.begin(moving, target);
    pass_.draw(ground_, selection.chunks, chunk_shaders[warmed_shaders_++]);
    plants_.force_a_draw(moving);
    draw_plants(moving, PlantRange::near);
    finish_frame(moving);
    glFinish();
    return true;
}

}  // namespace scree
