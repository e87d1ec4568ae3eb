// Feeds bytes to one of the readers written here, which SCREE_FUZZ_READER names. Error is the only way that it may
// refuse them. Each has a run and a corpus of its own, so that the slow ones do not hold up the rest.

#include <unistd.h>

#include <fstream>

#include "core/sun_position.hpp"
#include "download/place_request.hpp"
#include "fields/stations.hpp"
#include "io/coordinates.hpp"
#include "io/grid_formats.hpp"
#include "io/image_sun.hpp"
#include "io/model3d.hpp"
#include "io/picture.hpp"
#include "io/point_cloud.hpp"
#include "io/raw_layout.hpp"
#include "io/text.hpp"
#include "output/flight_path.hpp"
#include "output/job_parts.hpp"
#include "scene/comments.hpp"
#include "scene/scene_file.hpp"
#include "scene/scene_merge.hpp"
#include "surface/surface_sampler.hpp"
#include "synthesis/texture_model.hpp"
#include "terrain/pyramid_builder.hpp"

namespace {

using namespace scree;

/// A scene that parses must also save, open again unchanged, and evaluate.
void exercise_scene(const std::string& bytes) {
    Scene scene = parse_scene(bytes, "/fuzz/scene.toml");
    const std::string saved = scene_text(scene, "/fuzz/scene.toml");
    try {
        if (parse_scene(saved, "/fuzz/scene.toml").style.layers != scene.style.layers) std::abort();
    } catch (const Error& error) {
        fmt::print(stderr, "a saved scene does not open: {}\n", error.what());
        std::abort();
    }
    static const TerrainPtr terrain =
        terrain_from_grid(Grid<float>({8, 8}, 100), Georeference::local({8, 8}, dvec2(10)));
    // Ground finer than the cells would take seconds a run.
    constexpr double footprint_m = 10;
    scene.style.ground.invented = false;
    const Landscape landscape(std::move(scene), terrain, {.effort = Effort::quick, .shading = false}, {});
    surface_at(landscape, {3, 4}, footprint_m);
}

/// The checksum would stop nearly every change, so the bytes are also tried as the content of a sound file.
void exercise_model(const std::string& bytes) {
    const TextureModel model = parse_texture_model(
        is_texture_model(bytes) ? bytes : fmt::format("scree-texture 1 {} {}", bytes.size(), pack_bytes(bytes)),
        "model");
    weathered(fill_layout(model, make_layout(model, {3, 2}, {}), {}), model, make_cracks(model, {3, 2}, {}), 0.5);
}

/// As when the file of an open scene changes on disk, and the scene is then saved with that file's comments.
void exercise_reloading(const std::string& bytes) {
    const Path path = "/fuzz/scene.toml";
    const SceneMerge merge({}, {.light = {.haze = 2}}, parse_scene(bytes, path), path);
    const std::string plain = scene_text(merge.preferring_mine, path);
    try {
        if (scene_text(parse_scene(with_comments_of(decode_text(bytes), plain), path), path) != plain) std::abort();
    } catch (const Error& error) {
        fmt::print(stderr, "a scene saved with its comments does not open: {}\n", error.what());
        std::abort();
    }
}

/// For the readers that take a file. It is gone when the run ends.
Path file_of(const std::string& bytes, const std::string& name) {
    static const struct Folder {
        Folder() { std::filesystem::create_directories(path); }
        ~Folder() {
            std::error_code ignored;
            std::filesystem::remove_all(path, ignored);
        }
        Path path = std::filesystem::temp_directory_path() / fmt::format("scree-fuzz-{}", getpid());
    } folder;
    // Truncating a file makes some file systems wait for the disk.
    std::filesystem::remove(folder.path / name);
    std::ofstream(folder.path / name, std::ios::binary) << bytes;
    return folder.path / name;
}

using Bytes = const std::string&;
using Reader = void (*)(Bytes);

Reader chosen_reader() {
    const std::map<std::string, Reader> readers{
        {"scene", exercise_scene},
        {"reloading", exercise_reloading},
        {"model", exercise_model},
        {"stations", [](Bytes bytes) { parse_stations(bytes, "stations"); }},
        {"camera_path", [](Bytes bytes) { parse_camera_path(bytes, "path", {}); }},
        {"points", [](Bytes bytes) { parse_point_cloud(bytes, "points.xyz"); }},
        {"colmap_points", [](Bytes bytes) { parse_point_cloud(bytes, "points3D.bin"); }},
        {"coordinate", [](Bytes bytes) { parse_coordinate(bytes); }},
        {"option",
         [](Bytes bytes) {
             parse_moment(bytes);
             parse_dates(bytes);
             parse_colour(bytes);
             parse_raw_layout(bytes);
         }},
        {"numbered_path", [](Bytes bytes) { numbered_path(bytes, 7); }},
        {"embedded_scene", [](Bytes bytes) { read_embedded_scene(file_of(bytes, "figure.png")); }},
        {"gltf", [](Bytes bytes) { read_model(file_of(bytes, "tree.glb")); }},
        {"raw_grid", [](Bytes bytes) { guess_raw_layout(file_of(bytes, "grid.raw")); }},
        {"ascii_grid", [](Bytes bytes) { open_ascii_grid(file_of(bytes, "grid.asc"), "grid"); }},
        {"xyz_grid",
         [](Bytes bytes) {
             std::vector<Guess> guesses;
             open_xyz(file_of(bytes, "grid.xyz"), "grid", {}, guesses);
         }},
        {"image_sun", [](Bytes bytes) { stated_sun_deg(file_of(bytes, "image_MTL.txt").parent_path()); }}};
    const char* name = std::getenv("SCREE_FUZZ_READER");
    if (name && readers.contains(name)) return readers.at(name);
    for (const auto& reader : readers) fmt::print("{}\n", reader.first);
    std::exit(name ? 2 : 0);
}

Reader fuzzed_reader;

}  // namespace

/// With no reader named, it lists them.
extern "C" int LLVMFuzzerInitialize(int*, char***) {
    fuzzed_reader = chosen_reader();
    start_gdal();
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    try {
        fuzzed_reader({reinterpret_cast<const char*>(data), size});
    } catch (const Error&) {
        return 0;
    }
    return 0;
}
