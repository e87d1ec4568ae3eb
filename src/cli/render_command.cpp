#include "cli/command.hpp"
#include "cli/figure_options.hpp"
#include "core/limits.hpp"
#include "gl/context.hpp"
#include "io/inputs.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"
#include "output/figure.hpp"
#include "output/flight_output.hpp"
#include "output/flight_path.hpp"
#include "output/maps.hpp"
#include "output/page.hpp"
#include "scene/scene_file.hpp"
#include "surface/framing.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

class RenderCommand {
public:
    explicit RenderCommand(CLI::App& command) : options_(command, "FILE", true) {
        command
            .add_option(
                "-o,--output", output_,
                "A .png, .jpg, .tif, .pdf or .svg; for a flight, DIR/%04d.png or a .mp4; for all views, a folder")
            ->required()
            ->type_name("OUT");
        add_camera_options(command);
        options_.add_lon_lat_option();
        add_picture_options();
        add_annotation_options(options_, labels_);
        options_.add_light_options();
        add_flight_options(command);
    }

    void run() const {
        const Progress& progress = terminal_progress();
        const Part part = parse_part(part_);
        const bool flight = !path_.empty() || !track_.empty() || keyframes_;
        if (part.count > 1 && !flight)
            throw CLI::ValidationError("--part", "splits a flight; give --path, --track or --flight");
        const LandscapePtr landscape = labelled_landscape();
        const Scene& scene = landscape->scene;
        // A figure carries its scene, so making it again saves that to itself.
        if (is_same_file(options_.files[0], output_) && read_embedded_scene(output_)) {
            forget_input(output_);
            note_inputs_of(scene);
        }
        if (const std::string& field = scene.display.overlay.field; !field.empty() && !landscape->fields.has(field))
            fail("there is no field '{}'; {}", field, suggestion(field, map_names(scene)));
        const Camera camera = chosen_camera(*landscape);
        const std::vector<Camera> cameras = flight ? flight_cameras(*landscape, camera) : std::vector<Camera>();

        const gl::HeadlessContext context;
        Renderer renderer;
        renderer.show(landscape);
        if (flight)
            save_flight(renderer, cameras, output_, part, progress);
        else if (all_views_)
            for (const Path& file : save_all_views(renderer, output_, "." + view_format_, progress))
                fmt::print("{}\n", file.string());
        else
            save_figure(renderer, camera, scene.figure, output_, true, progress);
    }

private:
    void add_camera_options(CLI::App& command) {
        const auto point = [&](const std::string& name, const std::string& help, std::optional<dvec3>& value) {
            command
                .add_option_function<std::string>(
                    name,
                    [name, &value](const std::string& text) {
                        const std::vector<double> xyz = parse_numbers(name, text, 3);
                        value = dvec3(xyz[0], xyz[1], xyz[2]);
                    },
                    help)
                ->type_name("X,Y,Z")
                ->group("Camera");
        };
        point("--eye", "Metres east and north of the terrain's centre, and elevation", eye_m_);
        point("--target", "The point it looks at", target_m_);
        command.add_flag("--above-ground", above_ground_, "Their Z is the height above the ground")->group("Camera");
        command
            .add_option_function<std::string>(
                "--fov", [&](const std::string& text) { fov_deg_ = parse_one_number("--fov", text, 0.1, 150); },
                "Vertical field of view")
            ->type_name("DEG")
            ->group("Camera");
        command
            .add_option_function<std::string>(
                "--projection",
                [&](const std::string& text) {
                    projection_ = Projection(
                        parse_choice("--projection", text, {projection_names.begin(), projection_names.end()}));
                },
                "perspective, orthographic or map")
            ->type_name("NAME")
            ->group("Camera");
        command.add_flag("--overview", overview_, "Frame the whole terrain")->group("Camera");
        command.add_option("--view", view_, "One of the scene's named views")->type_name("NAME")->group("Camera");
        command.add_flag("--all-views", all_views_, "Every named view, each to a file of its name")->group("Camera");
        command.add_option("--format", view_format_, "For all views: png, jpg, tif, pdf or svg")
            ->type_name("NAME")
            ->group("Camera");
    }

    void add_picture_options() {
        options_.heading("Picture");
        options_.number("--dpi", "N", "Pixels per inch; with a size in mm, 300 unless given", {1, 10'000},
                        [](Scene& scene, double value) { scene.figure.dpi = value; });
        options_.option(
            "--size", "WxH", "Pixels, or millimetres as in 180x120mm",
            [](const std::string& name, const std::string& text) -> SceneCommand::Change {
                if (!text.ends_with("mm"))
                    return [size = parse_size(name, text, limits::picture_side)](Scene& scene) {
                        scene.figure.size_px = size;
                    };
                return [name, mm = parse_numbers(name, text.substr(0, text.size() - 2), 2, 1, 1e5)](Scene& scene) {
                    Figure& figure = scene.figure;
                    if (figure.dpi == 0) figure.dpi = 300;
                    figure.size_px = parse_size(
                        name, fmt::format("{:.0f}x{:.0f}", mm[0] / 25.4 * figure.dpi, mm[1] / 25.4 * figure.dpi),
                        limits::picture_side);
                };
            });
        options_.number("--supersample", "N", "Samples along a pixel's side; 2 unless given", {1, 4},
                        [](Scene& scene, double value) { scene.figure.supersample = int(value); });
        options_.choice<int>("--bits", "Per channel", std::array{"8", "16"},
                             [](Scene& scene, int index) { scene.figure.bits = 8 << index; });
        options_.number("--pixel-error", "PX", "How far the mesh may stray; 1 unless given", {0.1, 32},
                        [](Scene& scene, double value) { scene.figure.pixel_error = value; });
        options_.option("--background", "COLOUR", "sky, transparent or '#rrggbb'",
                        [](const std::string& name, const std::string& text) {
                            const std::optional<Srgb8> colour = parse_colour(text);
                            if (!colour && text != "sky" && text != "transparent")
                                throw CLI::ValidationError(
                                    name, "'" + text + "' is not sky, transparent or a colour like '#ffffff'");
                            return [=](Scene& scene) {
                                scene.display.background = colour          ? Background::plain
                                                           : text == "sky" ? Background::sky
                                                                           : Background::transparent;
                                if (colour) scene.display.background_colour = *colour;
                            };
                        });
        options_.flag("--no-plants", "Only the ground", [](Scene& scene) { scene.display.plants = false; });
        options_.number("--wind", "STRENGTH", "Sways plants in a flight; 1 is a breeze", {0, 10},
                        [](Scene& scene, double value) { scene.display.wind = value; });
        options_.choice<Edge>("--edge", "The terrain's edge", edge_names,
                              [](Scene& scene, Edge value) { scene.display.edge = value; });
        options_.choice<Voids>("--voids", "Voids inside the terrain", voids_names,
                               [](Scene& scene, Voids value) { scene.display.voids = value; });
        options_.number("--exaggeration", "FACTOR", "Stretches heights in the picture only", {0.05, 200},
                        [](Scene& scene, double value) { scene.display.exaggeration = value; });
    }

    void add_flight_options(CLI::App& command) {
        CLI::Option* path =
            command.add_option("--path", path_, "A table with one frame per row")->type_name("P.csv")->group("Flights");
        CLI::Option* keyframes =
            command.add_flag("--flight", keyframes_, "The scene's keyframes")->group("Flights")->excludes(path);
        command.add_option("--track", track_, "Follow a line from GPX, KML, GeoJSON, GeoPackage or Shapefile")
            ->type_name("FILE")
            ->group("Flights")
            ->excludes(path)
            ->excludes(keyframes);
        command
            .add_option_function<std::string>(
                "--duration",
                [&](const std::string& text) { duration_s_ = parse_one_number("--duration", text, 0.1, 36'000); },
                "Seconds along the track; 20 unless given")
            ->type_name("S")
            ->group("Flights");
        options_.heading("Flights");
        options_.number("--fps", "N", "Frames a second", {1, 240},
                        [](Scene& scene, double value) { scene.flight.frames_per_second = value; });
        command.add_option("--part", part_, "Render only share I of N")->type_name("I/N")->group("Flights");
    }

    LandscapePtr labelled_landscape() const {
        Scene scene = options_.scene();
        const TerrainPtr terrain = options_.load(scene);
        for (const Label& label : labels_)
            scene.figure.labels.push_back(
                {label.text, options_.position_m("--label", label.position_m, terrain->place)});
        return std::make_shared<Landscape>(std::move(scene), terrain, Landscape::Request(), terminal_progress());
    }

    Camera chosen_camera(const Landscape& landscape) const {
        const Scene& scene = landscape.scene;
        const bool placed = eye_m_ && target_m_,
                   parallel = projection_.value_or(Projection::perspective) != Projection::perspective;
        Camera camera = scene.camera ? *scene.camera : placed || !path_.empty() ? Camera() : opening_camera(landscape);
        if (overview_ || (parallel && !placed && !scene.camera))
            camera = FigurePage(landscape, scene.figure)
                         .overview(landscape, projection_.value_or(Projection::perspective), fov_deg_.value_or(35));
        if (!view_.empty()) camera = camera_of_view(scene, view_);
        if (eye_m_) camera.eye_m = {options_.position_m("--eye", *eye_m_, landscape.place()), eye_m_->z};
        if (target_m_) camera.target_m = {options_.position_m("--target", *target_m_, landscape.place()), target_m_->z};
        camera.fov_deg = fov_deg_.value_or(camera.fov_deg);
        camera.projection = projection_.value_or(camera.projection);
        if (above_ground_ && eye_m_) camera.eye_m.z += floor_height_m(landscape, camera.eye_m);
        if (above_ground_ && target_m_) camera.target_m.z += floor_height_m(landscape, camera.target_m);
        if (eye_m_ && landscape.place().contains(landscape.place().cells_from_frame(camera.eye_m)) &&
            camera.eye_m.z < floor_height_m(landscape, camera.eye_m))
            terminal_progress().note(
                fmt::format("the eye is under the ground, which is at {:.1f} m there; see --above-ground",
                            floor_height_m(landscape, camera.eye_m)));
        if (camera.eye_m == camera.target_m) throw CLI::ValidationError("--eye", "is the same point as the target");
        return camera;
    }

    std::vector<Camera> flight_cameras(const Landscape& landscape, const Camera& lens) const {
        if (!path_.empty()) return read_camera_path(path_, lens, terminal_progress());
        Flight flight = landscape.scene.flight;
        if (!track_.empty()) flight.keyframes = follow_track(track_, landscape, duration_s_, terminal_progress());
        for (Keyframe& keyframe : flight.keyframes)
            keyframe.camera.fov_deg = fov_deg_.value_or(keyframe.camera.fov_deg);
        return fly(flight, landscape);
    }

    SceneCommand options_;
    std::string output_, view_, view_format_ = "png", path_, track_, part_ = "1/1";
    std::vector<Label> labels_;
    std::optional<dvec3> eye_m_, target_m_;
    std::optional<double> fov_deg_;
    std::optional<Projection> projection_;
    double duration_s_ = 20;
    bool above_ground_ = false, overview_ = false, all_views_ = false, keyframes_ = false;
};

}  // namespace

void add_render_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "render", "Render a figure, or the frames of a flight",
                       "scree render dem.tif --size 180x120mm --dpi 600 --scale-bar --legend -o figure.png");
    command.callback([render = std::make_shared<RenderCommand>(command)] { render->run(); });
}

}  // namespace scree
