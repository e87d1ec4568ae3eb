#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <numeric>

#include "core/random.hpp"
#include "scene/scene_file.hpp"
#include "surface/picking.hpp"
#include "surface/surface_sampler.hpp"
#include "terrain/pyramid_builder.hpp"

namespace scree {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class TemporaryFolder {
public:
    TemporaryFolder() {
        static int serial = 0;
        path = std::filesystem::temp_directory_path() / fmt::format("scree-test-{}-{}", getpid(), serial++);
        std::filesystem::create_directories(path);
    }
    ~TemporaryFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    Path operator/(const std::string& name) const { return path / name; }
    Path write(const std::string& name, std::string_view bytes) const {
        write_file(path / name, bytes);
        return path / name;
    }

    Path path;
};

/// Sets a variable for as long as it lives.
class ScopedVariable {
public:
    ScopedVariable(const char* name, const std::string& value) : name_(name) {
        if (const char* old = std::getenv(name)) old_ = old;
        setenv(name, value.c_str(), 1);
    }
    ~ScopedVariable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

private:
    const char* name_;
    std::optional<std::string> old_;
};

/// The text of the Error that `action` throws.
inline std::string error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

/// Fails the test, and does not crash, where there is no value.
template <class T>
T required(const std::optional<T>& maybe) {
    if (!maybe) throw std::runtime_error("a value is missing");
    return *maybe;
}

using HeightFormula = std::function<double(double east_m, double north_m)>;

inline Grid<float> heights_of(const Georeference& place, const HeightFormula& formula) {
    Grid<float> heights(place.size);
    for (int y = 0; y < place.size.y; ++y)
        for (int x = 0; x < place.size.x; ++x) {
            const dvec2 at = place.frame_from_cells({x + 0.5, y + 0.5});
            heights(x, y) = float(formula(at.x, at.y));
        }
    return heights;
}

inline TerrainPtr terrain_of(ivec2 size, dvec2 cell_m, const HeightFormula& formula) {
    const Georeference place = Georeference::local(size, cell_m);
    return terrain_from_grid(heights_of(place, formula), place);
}

/// Smooth, with no symmetry, from about 800 to 2200 m and up to 50 degrees.
inline double hills_m(double east_m, double north_m) {
    return 1500 + 480 * std::sin(east_m / 610 + 0.4) * std::cos(north_m / 430) + 0.07 * east_m - 0.04 * north_m;
}

inline TerrainPtr hilly_terrain() {
    static const TerrainPtr terrain = terrain_of({200, 150}, {20, 25}, hills_m);
    return terrain;
}

inline Scene scene_of(const std::string& text) {
    return parse_scene("format = 1\n" + text, "test.toml");
}

inline LandscapePtr landscape_of(const Scene& scene, const TerrainPtr& terrain = hilly_terrain(),
                                 const std::set<std::string>& fields = {}) {
    return std::make_shared<Landscape>(scene, terrain, Landscape::Request{.extra_fields = fields}, Progress{});
}

/// A tree of layers with hats and curves on elevation and slope, and nothing that a reference cannot know.
inline Style random_style(uint64_t seed, int layers) {
    Random random(seed);
    Style style = bare_style();
    for (int i = 0; i < layers; ++i) {
        const std::string name = fmt::format("layer {}", i);
        style.materials.push_back({name, Srgb8{random.below(256), random.below(256), random.below(256)}});
        Layer layer{name, i == 0 ? 0 : random.below(std::min(style.layers.back().depth + 2, 4)), name};
        const double low = random.uniform(600, 1500), steep = random.uniform(15, 40);
        layer.constraints = {{"slope", {0, 0, steep, steep + random.uniform(6, 20)}},
                             {"elevation", {low, low + 200, low + 700, low + 1000}}};
        if (i % 3 == 2)
            layer.constraints[1] = {.field = "elevation",
                                    .curve = {{low, 0.2}, {low + 300, 1}, {low + 900, random.uniform()}}};
        if (i % 2) layer.noise = {random.uniform(0.5, 1.6), 0};
        style.layers.push_back(layer);
    }
    return style;
}

}  // namespace scree
