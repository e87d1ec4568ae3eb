#include "output/benchmark.hpp"

#include <sys/resource.h>

#include "core/stopwatch.hpp"
#include "core/sun_position.hpp"
#include "surface/picking.hpp"
#include "terrain/brush.hpp"

namespace scree {
namespace {

/// Moves a constraint of the first layer, as a drag would.
void nudge_first_layer(Style& style) {
    if (style.layers.empty()) {
        style.materials[style.material_index(style.base)].colour.r ^= 32;
        return;
    }
    Layer& layer = style.layers[0];
    for (Band& band : layer.bands) band.up_to_m += 10;
    if (layer.constraints.empty() && layer.bands.empty()) layer.constraints.push_back({"slope", {0, 0, 30, 40}});
    if (layer.constraints.empty()) return;
    layer.constraints[0].hat += dvec4(0, 0, 3, 3);
    for (dvec2& point : layer.constraints[0].curve) point.x += 1;
}

double median_of(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

/// The editor's view, with a picture in place of its window.
class BenchView {
public:
    BenchView(const LandscapePtr& landscape, ivec2 size, double pixel_error, const Progress& progress)
        : request{landscape, {}, size, {.pixel_error = pixel_error}},
          screen(size, {GL_RGBA8}, false),
          progress_(progress) {}

    /// One frame of a drag or a flight, in milliseconds.
    double draw(bool held = true) {
        const Stopwatch stopwatch;
        view.update(request, held);
        if (!view.problem().empty()) fail("{}", view.problem());
        view.present({{0, 0}, request.size}, &screen);
        glFinish();
        return stopwatch.milliseconds();
    }

    double draw_edited(const Scene& scene) {
        const Stopwatch stopwatch;
        request.landscape = std::make_shared<Landscape>(
            scene, request.landscape->terrain, Landscape::Request{request.landscape.get(), Effort::quick}, progress_);
        draw();
        return stopwatch.milliseconds();
    }

    void refine() {
        for (; !view.statistics().refined; draw()) progress_.step("Settling", 0);
    }

    void rest() {
        for (draw(false); !view.finished(); draw(false)) progress_.step("Settling", 0);
        while (view.warm_up()) progress_.step("Settling", 1);
    }

    LiveView view;
    LiveView::Request request;
    gl::Target screen;

private:
    const Progress& progress_;
};

double sun_drag_ms(BenchView& bench, Scene scene) {
    const dvec2 sun_deg = angles_from_direction(bench.request.landscape->light.to_sun);
    std::vector<double> frames_ms;
    for (int step = 1; step <= 5; ++step) {
        scene.light = {.azimuth_deg = sun_deg.x + 2 * step, .elevation_deg = sun_deg.y};
        frames_ms.push_back(bench.draw_edited(scene));
    }
    return median_of(frames_ms);
}

double stroke_ms(BenchView& bench, Scene scene) {
    constexpr double radius_px = 60;
    constexpr int dabs = 21;
    const Viewpoint view(bench.request.camera, bench.request.size, scene.display.exaggeration);
    const dvec3 middle =
        pick(*bench.request.landscape, view.ray(dvec2(view.size) / 2.0)).value_or(bench.request.camera.target_m);
    const double radius_m = std::min(radius_px * view.metres_per_pixel(view.project(middle).z),
                                     largest_brush_radius_m(bench.request.landscape->place()));
    std::vector<double> frames_ms;
    for (int dab = 0; dab < dabs; ++dab) {
        const Stopwatch frame;
        const dvec2 centre_m(middle + view.right * radius_m * (2.0 * dab / (dabs - 1) - 1));
        scene.height_edits_m =
            sculpted(*bench.request.landscape->terrain, Sculpt::raise, {centre_m, std::abs(radius_m), 0.03}, 0);
        bench.draw_edited(scene);
        frames_ms.push_back(frame.milliseconds());
    }
    return median_of(frames_ms);
}

}  // namespace

BenchmarkResult run_benchmark(LandscapePtr landscape, const std::vector<Camera>& cameras, ivec2 size,
                              double pixel_error, Quality quality, const Progress& progress) {
    constexpr double frame_s = 1.0 / 30;
    // Like the editor, it holds only the landscape that is shown.
    BenchView bench(std::exchange(landscape, nullptr), size, pixel_error, progress);
    bench.request.quality = quality;
    bench.request.camera = cameras.at(0);
    bench.rest();

    BenchmarkResult result;
    for (const Camera& camera : cameras) {
        progress.step("Flying", double(result.frame_ms.size()) / double(cameras.size()));
        bench.request.camera = camera;
        bench.request.settings.time_s += frame_s;
        result.frame_ms.push_back(bench.draw());
        const FrameStatistics& statistics = bench.view.statistics();
        result.sharp_share.push_back(statistics.sharp_share());
        result.resolution.push_back(bench.view.samples_per_px());
        result.triangles.push_back(statistics.triangles);
        result.tiles_made.push_back(statistics.tiles_made);
    }
    result.last_frame = bench.screen.picture();

    bench.refine();
    Scene scene = bench.request.landscape->scene;
    nudge_first_layer(scene.style);
    const Stopwatch edit;
    result.edit_shown_ms = bench.draw_edited(scene);
    bench.refine();
    result.edit_sharp_ms = edit.milliseconds();

    result.sun_shown_ms = sun_drag_ms(bench, scene);
    bench.draw_edited(scene);
    bench.refine();
    result.stroke_frame_ms = stroke_ms(bench, scene);
    return result;
}

std::vector<double> run_soak(const LandscapePtr& landscape, const std::vector<Camera>& cameras, ivec2 size, int frames,
                             const Progress& progress) {
    BenchView bench(landscape, size, RenderSettings().pixel_error, progress);
    std::vector<double> peaks_mib;
    for (int frame = 0; frame < frames; ++frame) {
        progress.step("Soaking", double(frame) / frames);
        const int count = int(cameras.size()), lap = frame % (2 * count);
        const Camera& camera = bench.request.camera = cameras[std::min(lap, 2 * count - 1 - lap)];
        if (frame % 25 == 24) {
            Scene scene = landscape->scene;
            if (frame % 100 == 99) nudge_first_layer(scene.style);
            scene.height_edits_m = sculpted(*landscape->terrain, Sculpt::raise,
                                            {camera.target_m, 8 * landscape->place().mean_cell_m(), 0.1}, 0);
            bench.draw_edited(scene);
        } else {
            bench.draw();
        }
        rusage usage{};
        getrusage(RUSAGE_SELF, &usage);
        if (int64_t(frame + 1) * 10 / frames > int(peaks_mib.size()))
            peaks_mib.push_back(double(usage.ru_maxrss) / 1024);
    }
    return peaks_mib;
}

}  // namespace scree
