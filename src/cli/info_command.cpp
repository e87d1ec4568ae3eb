#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"
#include "terrain/terrain_loader.hpp"

namespace scree {
namespace {

void print_info(const SceneCommand& options, bool json) {
    const Scene scene = options.scene();
    Georeference place;
    HeightStatistics heights;
    std::vector<std::string> guesses;
    if (scene.terrain.files.empty()) {
        const TerrainPtr terrain = load_terrain(scene.terrain, terminal_progress());
        place = terrain->place;
        heights = terrain->statistics;
    } else {
        const std::shared_ptr<HeightSource> source = open_elevation(scene.terrain.files, scene.terrain.import);
        place = source->place;
        heights = measure_heights(*source, terminal_progress());
        for (const Guess& guess : source->guesses) {
            guesses.push_back(valid_utf8(guess.sentence()));
            if (guess.is_warning()) terminal_progress().note(source->name + ": " + guess.text, guess.option);
        }
    }
    if (json) {
        const nlohmann::ordered_json info{
            {"width", place.size.x},      {"height", place.size.y},           {"cell_x_m", place.cell_m.x},
            {"cell_y_m", place.cell_m.y}, {"min_m", heights.min_m},           {"max_m", heights.max_m},
            {"mean_m", heights.mean_m()}, {"void_cells", heights.void_cells}, {"guesses", guesses}};
        return fmt::print("{}\n", info.dump(2));
    }
    fmt::print("Grid     {} x {} cells of {:.4g} x {:.4g} m\n", place.size.x, place.size.y, place.cell_m.x,
               place.cell_m.y);
    fmt::print("Extent   {:.4g} x {:.4g} km; {}\n", place.extent_m().x / 1000, place.extent_m().y / 1000,
               describe_extent(place));
    fmt::print("Heights  {:.1f} to {:.1f} m, mean {:.1f} m\nVoids    {} cells\n", heights.min_m, heights.max_m,
               heights.mean_m(), heights.void_cells);
    for (const std::string& guess : guesses) fmt::print("Guess    {}\n", guess);
}

}  // namespace

void add_info_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "info", "Describe a terrain's source grid, and what was guessed about it",
                       "scree info dem.tif --json");
    const CLI::Option* json = command.add_flag("--json")->description("Print JSON");
    const auto options = std::make_shared<SceneCommand>(command, "FILE", true);
    command.callback([=] { print_info(*options, json->count() > 0); });
}

}  // namespace scree
