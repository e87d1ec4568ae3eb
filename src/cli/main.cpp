#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <csignal>

#include "cli/command.hpp"
#include "io/text.hpp"

namespace {

int run(int count, char** arguments) {
    CLI::App program("Scree textures terrain from a tree of procedural layers. With no subcommand it opens the editor.",
                     "scree");
    program.set_version_flag("--version", "scree " SCREE_VERSION);
    program.require_subcommand(0, 1)->footer("Example:\n  scree dem.tif");
    program.get_formatter()->column_width(34);
    for (const auto add :
         {scree::add_info_command, scree::add_render_command, scree::add_bake_command, scree::add_fit_command,
          scree::add_plant_command, scree::add_road_command, scree::add_texture_command, scree::add_export_command,
          scree::add_new_command, scree::add_bench_command, scree::add_editor_command})
        add(program);
    try {
        program.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
        return program.exit(error) == 0 ? 0 : 2;
    }
    return 0;
}

}  // namespace

int main(int count, char** arguments) {
    std::signal(SIGXFSZ, SIG_IGN);  // so that a write past a quota fails like any other
    try {
        return run(count, arguments);
    } catch (const std::bad_alloc&) {
        std::fputs("scree: out of memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scree: %s\n", error.what());
    }
    return 1;
}
