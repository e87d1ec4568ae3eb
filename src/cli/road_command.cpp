#include "cli/command.hpp"
#include "road/cloud_sources.hpp"
#include "scene/style_editing.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

class RoadCommand {
public:
    explicit RoadCommand(CLI::App& command) : options_(command, "", false) {
        command.add_option("DTM", terrain_, "Elevation, or a scene")->required()->type_name("");
        command.add_option("ROAD", road_, "Centrelines: GeoJSON, GPX, KML, GeoPackage or Shapefile")
            ->required()
            ->type_name("");
        command
            .add_option("-o,--output", output_,
                        "A .tif of heights; or a .toml scene with a textured road and a drive along it")
            ->required()
            ->type_name("OUT");
        command.add_option("--width", width_, "From edge to edge; 7 unless given")->type_name("M");
        command.add_option("--points", clouds_, "LAS, PLY, XYZ or COLMAP points to merge; may be repeated")
            ->type_name("CLOUD")
            ->allow_extra_args(false);
        command.add_option("--points-offset", offset_, "Added to their coordinates")->type_name("X,Y,Z");
        command.add_option("--photos", photos_, "Photographs with GPS tags, for COLMAP to make points from")
            ->type_name("DIR");
        command.add_flag("--align", align_, "Slide each cloud along the road until its markings match");
        command.add_option("--bound", bound_, "The most that any ground moves; 3 unless given")->type_name("M");
        command.add_option("--blend", blend_, "How far past the road's edge points count; 14 unless given")
            ->type_name("M");
        command.add_option("--smooth", passes_, "Laplacian passes over the points' heights; 3 unless given")
            ->type_name("N");
        command.add_option("--cell", cell_, "Of the output; at most 1 unless given")->type_name("M");
    }

    void run() {
        const MergeSettings settings{cell_.empty() ? 0 : parse_one_number("--cell", cell_, 0.01, 1e4),
                                     parse_one_number("--bound", bound_, 0, 1e4),
                                     parse_one_number("--blend", blend_, 0, 1e3),
                                     int(parse_one_number("--smooth", passes_, 0, 1000))};
        const std::vector<double> offset = parse_numbers("--points-offset", offset_, 3);
        const CloudSources sources{
            {clouds_.begin(), clouds_.end()}, {offset[0], offset[1], offset[2]}, photos_, align_};
        const bool to_scene = extension_of(output_) == ".toml";
        if (!to_scene && !extension_of(output_).starts_with(".tif"))
            throw CLI::ValidationError("--output", "must end in .tif or .toml");
        if (to_scene && (!clouds_.empty() || !photos_.empty()))
            throw CLI::ValidationError("--output", "points are merged into a .tif; make the scene from that");

        const Progress& progress = terminal_progress();
        options_.files = {terrain_};
        Scene scene = options_.scene();
        options_.require_savable(output_);
        const TerrainPtr terrain = options_.load(scene)->with_edits(scene.height_edits_m);
        const std::vector<Road> roads =
            read_roads(road_, terrain->place, parse_one_number("--width", width_, 0.5, 100), progress);
        scene.roads.insert(scene.roads.begin(), roads.begin(), roads.end());
        if (!to_scene)
            return merge_roads(*terrain, scene.roads,
                               gather_clouds(sources, scene, *terrain, progress, settings.bound_m), settings, progress)
                .save(output_);

        scene = with_a_style(std::move(scene), *terrain);
        add_road_layers(scene.style);
        const Landscape landscape(scene, terrain, {.effort = Effort::quick}, progress);
        if (scene.flight.keyframes.empty())
            scene.flight = drive_along(roads[0], [&](dvec2 at_m) { return floor_height_m(landscape, at_m); });
        options_.save(scene, output_);
    }

private:
    SceneCommand options_;
    std::string terrain_, road_, output_, width_ = "7", offset_ = "0,0,0", photos_, bound_ = "3", blend_ = "14",
                                          passes_ = "3", cell_;
    std::vector<std::string> clouds_;
    bool align_ = false;
};

}  // namespace

void add_road_command(CLI::App& program) {
    CLI::App& command = add_subcommand(program, "road", "Build a road into a terrain",
                                       "scree road dtm.tif road.geojson --width 8 --points lidar.las -o rebuilt.tif");
    command.callback([road = std::make_shared<RoadCommand>(command)] { road->run(); });
}

}  // namespace scree
