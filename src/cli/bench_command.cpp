#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "core/limits.hpp"
#include "gl/context.hpp"
#include "io/picture.hpp"
#include "output/benchmark.hpp"
#include "output/flight_path.hpp"

namespace scree {
namespace {

class BenchCommand {
public:
    explicit BenchCommand(CLI::App& command) : options_(command, "FILE", true) {
        command.add_option("--path", path_, "A table with one camera per row")->required()->type_name("P.csv");
        command.add_option("--size", size_, "Pixels; 1280x720 unless given")->type_name("WxH");
        command.add_option("--fov", fov_, "Vertical field of view; 45 unless given")->type_name("DEG");
        command.add_option("--pixel-error", pixel_error_, "How far the mesh may stray; 2 unless given")
            ->type_name("PX");
        command.add_option("--quality", quality_, "As in the editor's View menu; automatic unless given")
            ->type_name("automatic|low|medium|high");
        command.add_option("--last-frame", last_frame_, "Save the last timed frame as drawn")->type_name("OUT.png");
        command
            .add_option("--soak", soak_,
                        "In place of timing, report peak memory over so many frames of flight and edits")
            ->type_name("FRAMES");
        command.add_flag("--json", json_, "Print JSON, with every frame");
        options_.flag("--no-plants", "Only the ground", [](Scene& scene) { scene.display.plants = false; });
        options_.add_light_options();
    }

    void run() const {
        const ivec2 size = parse_size("--size", size_, 8192);
        const double pixel_error = parse_one_number("--pixel-error", pixel_error_, 0.1, 32);
        const auto quality = Quality(parse_choice("--quality", quality_, {quality_names.begin(), quality_names.end()}));
        const std::vector<Camera> cameras =
            read_camera_path(path_, {.fov_deg = parse_one_number("--fov", fov_, 0.1, 150)}, terminal_progress());
        LandscapePtr landscape = options_.landscape();
        const gl::HeadlessContext context;
        if (!soak_.empty()) {
            const int frames = int(parse_one_number("--soak", soak_, 10, limits::frames));
            const std::vector<double> peaks_mib = run_soak(landscape, cameras, size, frames, terminal_progress());
            return fmt::print("Peak MiB after each tenth: {:.0f}\n", fmt::join(peaks_mib, " "));
        }
        BenchmarkResult result =
            run_benchmark(std::move(landscape), cameras, size, pixel_error, quality, terminal_progress());
        if (!last_frame_.empty()) write_picture(last_frame_, result.last_frame);
        if (json_) {
            const nlohmann::ordered_json report{
                {"renderer", gl::renderer_name()},       {"frame_ms", result.frame_ms},
                {"sharp_share", result.sharp_share},     {"triangles", result.triangles},
                {"tiles_made", result.tiles_made},       {"edit_shown_ms", result.edit_shown_ms},
                {"edit_sharp_ms", result.edit_sharp_ms}, {"stroke_frame_ms", result.stroke_frame_ms},
                {"sun_shown_ms", result.sun_shown_ms},   {"resolution", result.resolution}};
            return fmt::print("{}\n", report.dump());
        }
        const auto mean = [](const auto& values) {
            return std::accumulate(values.begin(), values.end(), 0.0) / double(values.size());
        };
        std::vector<double>& frames = result.frame_ms;
        std::sort(frames.begin(), frames.end());
        fmt::print(
            "Renderer  {}\nFrame     median {:.1f} ms, slowest {:.1f} ms; {:.0f} triangles and {:.1f} new tiles\n",
            gl::renderer_name(), frames[frames.size() / 2], frames.back(), mean(result.triangles),
            mean(result.tiles_made));
        fmt::print(
            "Sharp     {:.0f}% of tiles\nEdit      shown in {:.0f} ms, sharp in {:.0f} ms\nStroke    {:.1f} ms a "
            "frame\nSun       {:.1f} ms a frame\n",
            100 * mean(result.sharp_share), result.edit_shown_ms, result.edit_sharp_ms, result.stroke_frame_ms,
            result.sun_shown_ms);
        fmt::print("Drawn at  {:.0f}% of the resolution on average\n", 100 * mean(result.resolution));
    }

private:
    SceneCommand options_;
    std::string path_, size_ = "1280x720", fov_ = "45", pixel_error_ = "2", quality_ = "automatic", last_frame_, soak_;
    bool json_ = false;
};

}  // namespace

void add_bench_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "bench", "Time a flight, an edit and a brush stroke as the editor draws them",
                       "scree bench dem.tif --path flight.csv --json");
    command.callback([bench = std::make_shared<BenchCommand>(command)] { bench->run(); });
}

}  // namespace scree
