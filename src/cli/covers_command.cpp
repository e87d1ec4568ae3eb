#include "cli/command.hpp"
#include "surface/cover_areas.hpp"

namespace scree {

void add_covers_command(CLI::App& program) {
    CLI::App& command =
        add_subcommand(program, "covers", "Print each cover's area as CSV, now and with 1 to 4 °C of warming",
                       "scree covers place.toml > areas.csv");
    const auto options = std::make_shared<SceneCommand>(command, "FILE", true);
    command.callback(
        [=] { fmt::print("{}", CoverAreas(*options->landscape({.shading = false}), terminal_progress()).csv()); });
}

}  // namespace scree
