#include "cli/command.hpp"
#include "core/stopwatch.hpp"
#include "fit/fit.hpp"

namespace scree {
namespace {

class FitCommand {
public:
    explicit FitCommand(CLI::App& command) : options_(command, "", false) {
        command.add_option("DEM", terrain_, "Elevation, or a scene")->required()->type_name("");
        command
            .add_option("IMAGE", images_, "A colour image, a file for each band, or a Sentinel-2 or Landsat download")
            ->required()
            ->type_name("");
        command.add_option("-o,--output", output_, "The scene to write")->required()->type_name("SCENE.toml");
        command.add_option("--method", method_, "tuned, or paper for the 2006 paper's histograms")->type_name("NAME");
        command
            .add_option("--layers", layers_,
                        "The most layers to make; 10 unless given, and past 14 only by the method 'paper'")
            ->type_name("N");
        command
            .add_option("--follow", follow_,
                        "How far it keeps the image's layout; 1 unless given, and 0 writes rules only")
            ->type_name("F");
        command.add_option("--land-cover", land_cover_, "A raster of known covers, such as ESA WorldCover")
            ->type_name("FILE");
        command.add_option("--legend", legend_, "What its numbers mean, if not WorldCover's")
            ->type_name("1=forest,...");
        command.add_option("--nir", nir_, "A near-infrared band, to tell plants and water apart")->type_name("FILE");
        command.add_option("--image-sun", sun_, "The image's sun; else from its metadata, or its shading")
            ->type_name("AZIMUTH,ELEVATION");
        command.add_option("--mask", mask_, "A raster or polygons to leave out")->type_name("FILE");
        command.add_option("--lowest-snow", lowest_snow_, "White below this elevation is cloud")->type_name("M");
        command.add_option("--swir", swir_, "A short-wave infrared band, to tell cloud from snow")->type_name("FILE");
        CLI::Option* labels =
            command.add_option("--labels", labels_, "For the paper's method: a raster of class numbers from 1")
                ->type_name("FILE");
        command
            .add_option("--class", classes_,
                        "For the paper's method: a box of hue in degrees and saturation in 0 to 1; may be repeated")
            ->type_name("H0,H1,S0,S1")
            ->allow_extra_args(false)
            ->excludes(labels);
        options_.add_image_options();
    }

    void run() {
        if (extension_of(output_) != ".toml")
            throw CLI::ValidationError("--output", "a scene's name must end in .toml");
        const FitRequest request = chosen_request();
        for (const Path& image : request.images)
            if (!std::filesystem::is_directory(image)) require_file(image);
        const Progress& progress = terminal_progress();
        options_.files = {terrain_};
        Scene scene = options_.scene();
        options_.require_savable(output_);
        const TerrainPtr terrain = options_.load(scene);
        scene.style = bare_style();
        scene.guide.reset();
        const Landscape landscape(scene, terrain,
                                  {.extra_fields = fields_for_fit(scene, request.method), .shading = false}, progress);

        const Stopwatch fitting;
        const FitImage image = prepare_image(landscape, request, progress);
        const FitResult result = fit_style(landscape, image, request, progress);
        const double seconds = fitting.seconds();
        result.apply_to(scene);
        if (!scene.camera) scene.camera = camera_on_image(landscape, image);
        options_.save(scene, output_);
        progress.note(fmt::format("fitted in {:.1f} s, not counting the fields", seconds));
        fmt::print("{}", result.report());
    }

private:
    FitRequest chosen_request() const {
        FitRequest request{{images_.begin(), images_.end()}, mask_, swir_};
        const bool classified = !labels_.empty() || !classes_.empty();
        request.method =
            method_.empty()
                ? FitMethod(classified)
                : FitMethod(parse_choice("--method", method_, {fit_method_names.begin(), fit_method_names.end()}));
        if (classified && request.method != FitMethod::paper)
            throw CLI::ValidationError("--method", "--labels and --class belong to the method 'paper'");
        request.most_layers = int(parse_one_number("--layers", layers_, 1, 32));
        if (!lowest_snow_.empty()) request.lowest_snow_m = parse_one_number("--lowest-snow", lowest_snow_);
        request.labels = labels_;
        request.follow = parse_one_number("--follow", follow_, 0, 1);
        std::tie(request.land_cover, request.legend, request.nir) = std::tie(land_cover_, legend_, nir_);
        if (!land_cover_.empty() && request.method == FitMethod::paper)
            throw CLI::ValidationError("--land-cover", "the method 'paper' takes --labels in its place");
        if (!sun_.empty()) {
            const std::vector<double> angles = parse_numbers("--image-sun", sun_, 2, 0, 360);
            if (angles[1] < 1 || angles[1] > 90)
                throw CLI::ValidationError("--image-sun", "the elevation must be from 1 to 90");
            request.sun_deg = dvec2(angles[0], angles[1]);
        }
        request.reading = options_.image;
        for (const std::string& text : classes_) {
            const std::vector<double> box = parse_numbers("--class", text, 4, 0, 360);
            request.classes.emplace_back(box[0] / 360, box[1] / 360, box[2], box[3]);
        }
        return request;
    }

    SceneCommand options_;
    std::string terrain_, output_, method_, layers_ = "10", mask_, swir_, lowest_snow_, labels_;
    std::string follow_ = "1", land_cover_, legend_, nir_, sun_;
    std::vector<std::string> images_, classes_;
};

}  // namespace

void add_fit_command(CLI::App& program) {
    CLI::App& command = add_subcommand(program, "fit", "Learn a style from a satellite image",
                                       "scree fit dem.tif image.tif --stations stations.csv -o place.toml");
    command.callback([fit = std::make_shared<FitCommand>(command)] { fit->run(); });
}

}  // namespace scree
