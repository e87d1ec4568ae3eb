#include "cli/command.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"
#include "vegetation/ground_roughness.hpp"
#include "vegetation/photo_planting.hpp"

namespace scree {
namespace {

class PlantCommand {
public:
    explicit PlantCommand(CLI::App& command) : options_(command, "", false) {
        command.add_option("DTM", terrain_, "Elevation of the bare ground, or a scene")->required()->type_name("");
        command.add_option("ORTHO", photo_, "A colour orthophoto; a fourth band is taken as near infrared")
            ->required()
            ->type_name("");
        command.add_option("-o,--output", output_, "The scene to write")->required()->type_name("SCENE.toml");
        command.add_option("--trees", trees_, "Also list the trees as points")->type_name("OUT.geojson");
        command
            .add_option("--vegetation-map", map_, "Also write the map of type (2 bits) and distance to a tree (6 bits)")
            ->type_name("OUT.png");
        command.add_option("--nir", nir_, "Near infrared in a file of its own")->type_name("FILE");
        command.add_option("--canopy", canopy_, "Heights of the vegetation above the ground")->type_name("FILE");
        command.add_option("--examples", examples_, "Polygons named tree, shrub and herb")->type_name("FILE");
        command.add_option("--method", method_, "crowns, or darts as in the 2014 paper")->type_name("NAME");
        command.add_option("--spacing", spacing_, "The least distance between darts; 6 unless given")->type_name("M");
        command.add_option("--species", species_, "What the trees are: broadleaf, conifer, or one of the style's")
            ->type_name("NAME");
        command.add_option("--ground-picture", picture_, "A picture of about 2 m of ground, for its fractal colour")
            ->type_name("FILE");
        command.add_option("--ground-points", points_, "A point cloud to measure roughness from, in place of the DTM")
            ->type_name("CLOUD");
        options_.number("--synthetic", "ALPHA", "How much synthetic colour replaces the photo where nothing grows",
                        {0, 1}, [](Scene& scene, double value) { scene.photo.synthetic = value; });
        options_.add_image_options();
    }

    void run() {
        if (extension_of(output_) != ".toml")
            throw CLI::ValidationError("--output", "a scene's name must end in .toml");
        const PlantRequest request{
            nir_, canopy_, examples_,
            Placing(parse_choice("--method", method_, {placing_names.begin(), placing_names.end()})),
            parse_one_number("--spacing", spacing_, 1, 100)};
        options_.files = {terrain_};
        Scene scene = options_.scene();
        if (!species_.empty() && !scene.style.find_species(species_))
            fail("there is no species '{}'; {}", species_, suggestion(species_, scene.style.species_names()));
        if (options_.image != ImageOptions() || !is_same_file(scene.photo.file, photo_))
            scene.photo.reading = options_.image;
        scene.photo.file = absolute_path(photo_);
        const TerrainPtr terrain = options_.load(scene);
        PlantResult result = plant_from_photo(scene, *terrain, request, terminal_progress());
        if (!species_.empty()) result.planting.tree_species = species_;
        take_planting(scene, *terrain, result);
        Material& ground = scene.style.materials[scene.style.material_index(scene.style.base)];
        if (!picture_.empty()) ground.fractal = fractal_colour_from(read_picture(picture_), 2);
        if (!points_.empty())
            ground.displacement =
                displacement_from_points(read_point_cloud(points_, terrain->place), terrain->place.mean_cell_m());
        options_.require_savable(output_);
        require_replaceable(trees_);
        if (!map_.empty()) save_vegetation_map(result.planting, terrain->place, map_);
        if (!trees_.empty()) save_trees(result.planting, terrain->place, trees_);
        options_.save(scene, output_);
        fmt::print("{}", result.report());
    }

private:
    SceneCommand options_;
    std::string terrain_, photo_, output_, trees_, map_, nir_, canopy_, examples_, method_ = "crowns", spacing_ = "6",
                                                                                   species_, picture_, points_;
};

}  // namespace

void add_plant_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "plant", "Cover a terrain with an orthophoto, and grow the plants that it shows",
                       "scree plant dtm.tif ortho.tif --trees trees.geojson -o site.toml");
    command.callback([plant = std::make_shared<PlantCommand>(command)] { plant->run(); });
}

}  // namespace scree
