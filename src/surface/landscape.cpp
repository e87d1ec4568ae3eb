#include "surface/landscape.hpp"

#include "core/grid_filters.hpp"
#include "core/random.hpp"
#include "scene/field_catalogue.hpp"
#include "surface/guide_planes.hpp"
#include "surface/surround.hpp"

namespace scree {
namespace {

TerrainPtr edited_terrain(const TerrainPtr& unedited, const SparseRaster& edits_m, const Landscape* earlier) {
    const TerrainPtr& nearest =
        earlier && earlier->terrain->source_id == unedited->source_id ? earlier->terrain : unedited;
    return nearest->edits_m() == edits_m ? nearest : nearest->with_edits(edits_m);
}

LayerProgram compiled(const Scene& scene, const Terrain& terrain, const LayerProgram::SetColours& colours,
                      const Landscape* earlier) {
    if (earlier && earlier->terrain->source_id == terrain.source_id && LayerProgram::same_for(earlier->scene, scene) &&
        earlier->program.set_colours == colours)
        return earlier->program;
    return {scene, terrain, colours};
}

uint64_t revision_of_layers(const Landscape& now, const Landscape* earlier) {
    static std::atomic<uint64_t> latest;
    const auto inputs = [](const Landscape& one) {
        return std::tie(one.scene.style, one.scene.masks, one.scene.climate, one.scene.display.detail, one.scene.guide,
                        one.program.set_colours);
    };
    const bool same = earlier && inputs(*earlier) == inputs(now) && earlier->fields.revision() == now.fields.revision();
    return same ? earlier->layers_revision : ++latest;
}

std::set<std::string> wanted_fields(const Scene& scene, const LayerProgram& program,
                                    const Landscape::Request& request) {
    std::set<std::string> names = request.extra_fields;
    names.insert(program.fields.begin(), program.fields.end());
    if (scene.planting) names.insert({canopy_field, photo_field});
    if (!scene.display.overlay.field.empty()) names.insert(scene.display.overlay.field);
    if (scene.style.water.sea != Sea::none || scene.style.water.lakes) names.insert(water_depth_field);
    if (request.shading && scene.light.occlusion) names.insert(sky_view_field);
    if (request.shading) names.insert(drapes_field);
    return names;
}

}  // namespace

Landscape::Landscape(Scene described, const TerrainPtr& unedited, const Request& request, const Progress& progress)
    : vantage_(request.earlier && request.earlier->terrain->source_id == unedited->source_id
                   ? request.earlier->vantage_
                   : std::make_shared<Lazy<Vantage>>()),
      terrain(edited_terrain(unedited, described.height_edits_m, request.earlier)),
      scene(with_a_style(std::move(described), *unedited)),
      textures(load_textures(request, progress)),
      program(compiled(scene, *terrain, set_colours(), request.earlier)),
      fields(scene, terrain, wanted_fields(scene, program, request),
             request.earlier ? &request.earlier->fields : nullptr, request.effort, progress),
      daylight(scene.light, sun_angles_deg(scene, *terrain)),
      light(view_light(request)),
      layers_revision(revision_of_layers(*this, request.earlier)),
      inner(request.inner) {
    if (request.shading && scene.light.shadows) {
        shadows = {*this, light.to_sun, scene.display.exaggeration,
                   request.earlier ? &request.earlier->shadows : nullptr};
        true_shadows = {*this, daylight.to_sun, 1, &shadows};
    }
    if (scene.guide && !request.earlier && !guide_for(scene, *terrain))
        progress.note("the fit's guide is for other terrain or other layers, so only the rules are used");
    if (!request.round) load_models(request, progress);
    scale_overlay(request.earlier);
    if (request.shading) make_surround(request, progress);
}

void Landscape::make_surround(const Request& request, const Progress& progress) {
    surround_inputs_ = surround_inputs(*this);
    const Landscape* same =
        request.earlier && request.earlier->surround_inputs_ == surround_inputs_ ? request.earlier : nullptr;
    const bool failed_before = same && same->surround_complete_ && !same->surround;
    if (surround_inputs_ == 0 || failed_before) return;
    surround = surround_of(*this, same ? same->surround : nullptr, request.effort, progress);
    surround_complete_ = surround ? surround->complete() : request.effort == Effort::full;
}

const Vantage& Landscape::vantage() const {
    return vantage_->get([&] { return best_vantage(*terrain->with_edits({})); });
}

ViewLight Landscape::view_light(const Request& request) const {
    if (request.round) return request.round->light;
    return {scene, scene.light.automatic && request.shading ? vantage().sun_deg : sun_angles_deg(scene, *terrain),
            terrain->statistics.mean_m()};
}

int Landscape::finest_relief_level() const {
    constexpr double finest_shadow_m = 0.1;
    const int ground = fields.shaped()->finest_level();
    const bool more = !program.displacements.empty() || !scene.roads.empty();
    return more ? std::clamp(-std::ilogb(place().mean_cell_m() / finest_shadow_m), -14, ground) : ground;
}

std::vector<Landscape::LoadedTexture> Landscape::load_textures(const Request& request, const Progress& progress) {
    if (request.effort == Effort::full) make_built_in_textures(scene.style, progress);
    std::vector<LoadedTexture> loaded;
    const auto find_in = [](const std::vector<LoadedTexture>& list, const LoadedTexture& wanted) {
        const auto match = std::find_if(list.begin(), list.end(), [&](const LoadedTexture& one) {
            return one.use.source() == wanted.use.source();
        });
        return match == list.end() ? nullptr : &*match;
    };
    for (const Material& material : scene.style.materials)
        for (const std::optional<TextureUse>& use : {material.texture, material.detail}) {
            if (!use) continue;
            LoadedTexture texture{*use, use->model.empty() ? file_stamp(use->file)
                                                           : Hash().add(scene.style.models.at(use->model)).value()};
            if (find_in(loaded, texture)) continue;
            const LoadedTexture* known = request.earlier ? find_in(request.earlier->textures, texture) : nullptr;
            if (request.round && request.round->texture_index(use) >= 0)
                known = find_in(request.round->textures, texture);
            if (known && known->stamp == texture.stamp) {
                loaded.push_back(*known);
            } else if (request.effort == Effort::quick) {
                materials_complete_ = false;
                // The same model at another age or seed stands in meanwhile.
                for (size_t i = 0;
                     request.earlier && !known && !use->model.empty() && i < request.earlier->textures.size(); ++i)
                    if (const LoadedTexture& old = request.earlier->textures[i];
                        old.use.model == use->model && old.use.label == use->label)
                        known = &old;
                if (known) loaded.push_back({*use, 0, known->pixels});
            } else {
                progress.step("Making textures", double(loaded.size()) / double(built_in_textures.size()));
                try {
                    texture.pixels = load_texture(*use, scene.style, progress);
                } catch (const Error& error) {
                    if (known) texture.pixels = known->pixels;
                    progress.note(
                        fmt::format("a texture of material '{}' is missing: {}", material.name, error.what()));
                }
                loaded.push_back(texture);
            }
        }
    return loaded;
}

LayerProgram::SetColours Landscape::set_colours() const {
    LayerProgram::SetColours colours;
    for (const Material& material : scene.style.materials)
        if (const int index = texture_index(material.texture); index >= 0 && textures[index].use.is_set)
            colours[material.name] = to_srgb8(textures[index].pixels->mean_colour);
    return colours;
}

void Landscape::load_models(const Request& request, const Progress& progress) {
    for (const Path& file : scene.style.model_files()) {
        if (models.contains(file)) continue;
        const uint64_t stamp = file_stamp(file);
        if (request.earlier && request.earlier->models.contains(file) &&
            request.earlier->models.at(file).stamp == stamp) {
            models[file] = request.earlier->models.at(file);
        } else if (request.effort == Effort::quick) {
            materials_complete_ = false;
        } else {
            models[file] = {stamp};
            try {
                models[file].shape = std::make_shared<Model3d>(read_model(file));
            } catch (const Error& error) {
                progress.note(fmt::format("a model is left out, and a built-in shape stands in: {}", error.what()));
            }
        }
    }
}

int Landscape::texture_index(const std::optional<TextureUse>& use) const {
    for (size_t i = 0; use && i < textures.size(); ++i)
        if (textures[i].use.source() == use->source() && textures[i].pixels) return int(i);
    return -1;
}

void Landscape::scale_overlay(const Landscape* earlier) {
    const Overlay& overlay = scene.display.overlay;
    const FieldInfo* info = find_field(overlay.field);
    overlay_colours = overlay.colours.value_or(info ? info->colours : ColourMap::viridis);
    if (overlay.field.empty()) return;
    if (overlay.range) {
        overlay_range = *overlay.range;
    } else if (overlay.field == "aspect") {
        overlay_range = {0, 360};
    } else if (earlier && earlier->scene.display.overlay == overlay &&
               earlier->fields.revision() == fields.revision() && earlier->terrain->source_id == terrain->source_id) {
        overlay_range = earlier->overlay_range;  // so that a what-if slider moves the colours, and not the scale
    } else {
        const std::vector<float> ends = quantiles(survey_field(*this, overlay.field), {0.002, 0.998});
        overlay_range = {ends[0], ends[1]};
        if (overlay_colours == ColourMap::diverging && ends[0] < 0 && ends[1] > 0)
            overlay_range = dvec2(-1, 1) * double(std::max(-ends[0], ends[1]));
    }
    if (overlay_range.x == overlay_range.y) overlay_range.y += 1;
}

std::vector<float> survey_field(const Landscape& landscape, const std::string& name) {
    // Small patches at full resolution, because a coarse view of the whole would flatten slopes and relief.
    constexpr int patches = 20, patch_side = 11;
    const ivec2 size = landscape.place().size;
    const int patch_count = std::max(size.x, size.y) <= 256 ? 1 : patches;
    std::vector<float> values;
    for (int patch = 0; patch < patch_count * patch_count; ++patch) {
        const dvec2 along = (dvec2(ivec2(patch % patches, patch / patches)) + 0.5) / double(patches);
        const ivec2 side = glm::min(size, patch_side);
        const Window window = patch_count == 1 ? landscape.place().whole()
                                               : Window{glm::floor(along * dvec2(size - side)) + 0.5, dvec2(1), side};
        const Grid<float> field = landscape.fields.sample_measured(name, sample_ground(*landscape.terrain, window)),
                          known = sample_known(*landscape.terrain, window);
        for (size_t i = 0; i < field.count(); ++i) values.push_back(known[i] > 0.5F ? field[i] : no_value);
    }
    return values;
}

}  // namespace scree
