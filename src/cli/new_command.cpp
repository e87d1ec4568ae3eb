#include "cli/command.hpp"

namespace scree {

void add_new_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "new", "Write a scene for an elevation file, or for a terrain grown from a seed",
                       "scree new --landform canyons --seed 7 --style desert -o canyon.toml");
    const auto output = std::make_shared<std::string>();
    command.add_option("-o,--output", *output, "The scene to write")->required()->type_name("SCENE.toml");
    const auto options = std::make_shared<SceneCommand>(command, "FILE", false);
    options->choice<Landform>("--landform", "What to grow", landform_names,
                              [](Scene& scene, Landform value) { scene.terrain.recipe = typical_recipe(value); });
    options->number("--seed", "N", "The same seed gives the same terrain", {0, 1e9},
                    [](Scene& scene, double value) { scene.terrain.recipe.seed = int(value); });
    options->number("--side", "CELLS", "Cells along a side", {64, 4096},
                    [](Scene& scene, double value) { scene.terrain.recipe.side_cells = int(value); });
    options->number("--relief", "M", "From the lowest land to the highest", {1, 20'000},
                    [](Scene& scene, double value) { scene.terrain.recipe.relief_m = value; });
    options->number("--hydraulic-erosion", "AMOUNT", "Valleys cut by rivers, 0 to 3", {0, 3},
                    [](Scene& scene, double value) { scene.terrain.recipe.hydraulic_erosion = value; });
    options->number("--thermal-erosion", "AMOUNT", "Slopes crumbled to talus, 0 to 3", {0, 3},
                    [](Scene& scene, double value) { scene.terrain.recipe.thermal_erosion = value; });
    options->add_light_options();
    command.callback([=, &command] {
        if (extension_of(*output) != ".toml")
            throw CLI::ValidationError("--output", "a scene's name must end in .toml");
        Scene scene = options->scene();
        for (const char* option :
             {"--landform", "--seed", "--side", "--relief", "--hydraulic-erosion", "--thermal-erosion"})
            if (command.count(option) && !scene.terrain.files.empty())
                terminal_progress().note(
                    fmt::format("warning: {} is for grown terrain, and this is from a file", option));
        if (const auto cell_m = scene.terrain.import.cell_size_m; cell_m && scene.terrain.files.empty()) {
            scene.terrain.recipe.cell_m = std::clamp(cell_m->x, 0.1, 1000.0);
            scene.terrain.import = {};
        }
        const TerrainPtr terrain = options->load(scene);
        options->save(with_a_style(std::move(scene), *terrain), *output);
    });
}

}  // namespace scree
