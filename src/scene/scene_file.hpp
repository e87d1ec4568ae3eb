#pragma once

#include "scene/scene.hpp"

namespace scree {

constexpr int scene_format = 1;

/// Reads the text of a scene or a style. `path` names it in errors and anchors its relative paths.
Scene parse_scene(std::string_view bytes, const Path& path);

/// `for_sharing` writes a bare file name where a relative path would give away the user's folders.
std::string scene_text(const Scene& scene, const Path& path, bool for_sharing = false);

/// Whether a file is a scene or a picture that carries one, and not elevation.
bool is_scene_file(const Path& path);

/// Whether a TOML file names no terrain.
bool is_style_file(const Path& path);

/// Opens a scene, a picture that carries one, or an elevation file, which makes a scene with the default style.
Scene load_scene(const Path& path);

/// Like load_scene, for a file that must hold a style.
Scene load_style(const Path& path);

void save_scene(const Scene& scene, const Path& path);

/// Keeps a backup of a style or scene that it replaces, and says so.
void save_style(const Style& style, const Path& path, const Progress& progress = {});

/// Gives `scene` the style of `donor`, and its climate and sun if it is a whole scene.
void take_style(Scene& scene, const Scene& donor);

/// The files besides elevation that a scene reads.
std::vector<Path> files_read_by(const Scene& scene);

/// Keeps every file that a scene names from being written over, whether or not the work in hand reads it.
void note_inputs_of(const Scene& scene);

}  // namespace scree
