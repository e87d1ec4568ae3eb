#pragma once

#include "fields/fields.hpp"
#include "io/model3d.hpp"
#include "sky/view_light.hpp"
#include "surface/cast_shadows.hpp"
#include "surface/daylight.hpp"
#include "surface/default_style.hpp"
#include "surface/layer_program.hpp"
#include "surface/vantage.hpp"
#include "texture/ground_texture.hpp"

namespace scree {

class Landscape;
using LandscapePtr = std::shared_ptr<const Landscape>;

/// A scene with everything worked out that drawing it needs. It never changes once made, so a renderer and its
/// workers can go on with one while the next is being built.
class Landscape {
public:
    struct Request {
        const Landscape* earlier = nullptr;  ///< whatever is still good in it is kept
        Effort effort = Effort::full;
        std::set<std::string> extra_fields;
        bool shading = true;               ///< shadows, occlusion, and all else that only a view needs
        const Landscape* round = nullptr;  ///< for a surround, the landscape that it lies round
        TerrainPtr inner;                  ///< and that one's terrain without edits
    };

    /// `unedited` may carry any edits; the scene's replace them.
    Landscape(Scene described, const TerrainPtr& unedited, const Request& request, const Progress& progress);

    const Georeference& place() const { return terrain->place; }
    bool complete() const { return fields.complete() && materials_complete_ && surround_complete_; }

    /// It stays as it was first found, while the terrain is sculpted.
    const Vantage& vantage() const;

    /// Below this level the ground has no more shape that casts a shadow.
    int finest_relief_level() const;

    /// An index into `textures`, or -1 if it is missing or not loaded yet.
    int texture_index(const std::optional<TextureUse>& use) const;

    struct LoadedTexture {
        TextureUse use;
        uint64_t stamp;                               ///< of its file or model
        std::shared_ptr<const GroundTexture> pixels;  ///< null if the file is missing
    };

    struct LoadedModel {
        uint64_t stamp;
        std::shared_ptr<const Model3d> shape;  ///< null if the file cannot be read
        bool operator==(const LoadedModel&) const = default;
    };

private:
    std::shared_ptr<Lazy<Vantage>> vantage_;
    bool materials_complete_ = true;

public:
    TerrainPtr terrain;  ///< as measured and sculpted, with nothing invented
    Scene scene;
    std::vector<LoadedTexture> textures;
    LayerProgram program;
    Fields fields;
    Daylight daylight;                   ///< in maps and fits
    ViewLight light;                     ///< in views
    uint64_t layers_revision;            ///< changes with anything that may move the layers
    CastShadows shadows, true_shadows;   ///< in views, and in maps
    std::map<Path, LoadedModel> models;  ///< of species and rocks
    dvec2 overlay_range{0, 1};
    ColourMap overlay_colours = ColourMap::viridis;
    LandscapePtr surround;  ///< may be null
    TerrainPtr inner;       ///< if this is a surround

private:
    ViewLight view_light(const Request& request) const;
    void make_surround(const Request& request, const Progress& progress);
    std::vector<LoadedTexture> load_textures(const Request& request, const Progress& progress);
    LayerProgram::SetColours set_colours() const;
    void load_models(const Request& request, const Progress& progress);
    void scale_overlay(const Landscape* earlier);

    uint64_t surround_inputs_ = 0;
    bool surround_complete_ = true;
};

/// A field's values at some 50,000 points spread over the ground.
std::vector<float> survey_field(const Landscape& landscape, const std::string& name);

}  // namespace scree
