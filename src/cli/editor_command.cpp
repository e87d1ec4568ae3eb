#include "cli/command.hpp"
#include "editor/editor.hpp"
#include "io/text.hpp"
#include "scene/scene_file.hpp"

namespace scree {

void add_editor_command(CLI::App& program) {
    const auto options = std::make_shared<SceneCommand>(program, "FILE", false);
    const auto start = std::make_shared<EditorStart>();
    options->add_light_options();
    program
        .add_option_function<std::string>(
            "--window", [start](const std::string& text) { start->window_size = parse_size("--window", text, 16384); },
            "The window's size")
        ->type_name("WxH");
    program
        .add_option_function<std::string>(
            "--ui-scale",
            [start](const std::string& text) { start->scale = parse_one_number("--ui-scale", text, 0.5, 4); },
            "The size of the controls; the monitor's unless given")
        ->type_name("FACTOR");
    program
        .add_option_function<std::string>(
            "--report", [start](const std::string& text) { start->report = text; },
            "Write the editor's state here after each frame, for tests")
        ->type_name("FILE.json");
    program.callback([&program, options, start] {
        if (!program.get_subcommands().empty()) return;
        for (const std::string& file : options->files) {
            if (std::filesystem::exists(file)) continue;
            if (file.find_first_of("./") != std::string::npos) require_file(file);
            std::vector<std::string> commands;
            for (const CLI::App* command : program.get_subcommands({})) commands.push_back(command->get_name());
            throw CLI::ValidationError(file, "is neither a file nor a subcommand; " + suggestion(file, commands));
        }
        // A mistake in a scene or style is reported here, before any window opens.
        start->read_scene = [scene = options->scene()] { return scene; };
        if (!options->files.empty() && !is_style_file(options->files[0])) start->file = options->files[0];
        require_replaceable(start->report);
        start->preset = options->preset;
        run_editor(*start);
    });
}

}  // namespace scree
