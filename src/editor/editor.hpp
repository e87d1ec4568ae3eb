#pragma once

#include "scene/scene.hpp"

namespace scree {

struct EditorStart {
    std::function<Scene()> read_scene;
    Path file;
    std::string preset;
    ivec2 window_size{1600, 900};
    double scale = 0;  ///< 0 follows the monitor
    Path report;       ///< if given, the editor's state is written here as JSON after each frame
};

/// Returns when the window is closed. Throws Error if it cannot open.
void run_editor(const EditorStart& start);

}  // namespace scree
