#include "core/random.hpp"
#include "editor/workspace.hpp"
#include "io/picture.hpp"
#include "scene/style_editing.hpp"
#include "vegetation/ground_roughness.hpp"

namespace scree {
namespace {

using TextureSlot = std::optional<TextureUse> Material::*;

/// Every use of a missing picture follows it to its new place.
void choose_picture(Workspace& workspace, const Material& material, TextureSlot slot, bool replacing_missing) {
    workspace.files.ask_to_open("Choose a picture", workspace.session.folder(),
                                [&workspace, name = material.name, slot, replacing_missing](const Path& file) {
                                    const Srgb8 mean = mean_colour(read_picture(file));
                                    Style style = workspace.scene().style;
                                    const int index = style.material_index(name);
                                    if (index < 0) return;
                                    Material& chosen = style.materials[index];
                                    TextureUse use = (chosen.*slot).value_or(TextureUse());
                                    const Path old = std::exchange(use.file, file);
                                    use.built_in.clear();
                                    use.model.clear();
                                    chosen.*slot = use;
                                    for (Material& other : style.materials)
                                        for (std::optional<TextureUse>* shared : {&other.texture, &other.detail})
                                            if (replacing_missing && *shared && (*shared)->file == old)
                                                (*shared)->file = file;
                                    if (slot == &Material::texture && !replacing_missing) {
                                        chosen.colour = mean;
                                        chosen.modulation.reset();
                                    }
                                    require_within_limits(style);
                                    workspace.scene().style = style;
                                });
}

bool has_cracks(Workspace& workspace, const std::string& model) {
    const auto& models = workspace.scene().style.models;
    if (!models.contains(model)) return false;
    const auto [known, is_new] = workspace.models_with_cracks.try_emplace(Hash().add(models.at(model)).value());
    if (is_new) known->second = parse_texture_model(models.at(model), model).cracks.has_value();
    return known->second;
}

void draw_texture(Workspace& workspace, Material& material, TextureSlot slot) {
    const bool detail = slot == &Material::detail;
    const char* title = detail ? "Detail" : "Texture";
    std::optional<TextureUse>& use = material.*slot;
    std::vector<std::string> options{"none"};
    options.insert(options.end(), built_in_textures.begin(), built_in_textures.end());
    const int picture_option = int(options.size());
    options.emplace_back("a picture of mine…");
    if (!detail) options.emplace_back("learnt from a photo…");
    int index = !use ? 0 : int(std::find(options.begin(), options.end(), use->built_in) - options.begin());
    if (use && use->built_in.empty())
        options.push_back(use->model.empty() ? use->file.filename().string() : use->model);
    if (ui::choice(title, index, options,
                   detail ? "A fine grey pattern that shows near the camera"
                          : "A pattern laid on the ground, with no visible repeats")) {
        TextureUse next = use.value_or(TextureUse{.size_m = detail ? 1.5 : 6});
        next.built_in = options[index];
        next.file.clear();
        next.model.clear();
        if (index < picture_option) use = index == 0 ? std::nullopt : std::optional(next);
        if (index == picture_option) choose_picture(workspace, material, slot, false);
        if (index == picture_option + 1 && !detail)
            workspace.files.ask_to_open(
                "Choose a photo", workspace.session.folder(),
                [&workspace, name = material.name](const Path& file) { workspace.textures.open(file, name); });
    }
    if (!use) return;
    const ui::Scope scope(title);
    ImGui::Indent(0.7F * ui::em());
    if (!use->file.empty() && !file_stamp(use->file)) {
        ui::warning(use->file.string() + " is missing.");
        if (ui::button("Find it…", "Choose where the picture is now")) choose_picture(workspace, material, slot, true);
    }
    ui::slider("Size", use->size_m, {0.1, 500}, "%.1f m", "The picture's width on the ground", true);
    ui::slider("Strength", use->strength, {0, 2}, "%.2f", "How much it varies the colour");
    if (has_cracks(workspace, use->model)) ui::slider("Age", use->age, {0, 1}, "%.2f", "How far its cracks have grown");
    if (detail)
        ui::slider("Gone at", use->fade_m, {2, 2000}, "%.0f m",
                   "The distance from the camera at which it has faded out", true);
    ImGui::Unindent(0.7F * ui::em());
}

/// For what happens after a dialog, when the material may have moved or gone.
void change_material(Workspace& workspace, const std::string& name, const std::function<void(Material&)>& change) {
    Style& style = workspace.scene().style;
    if (const int index = style.material_index(name); index >= 0) change(style.materials[index]);
}

void draw_measured_roughness(Workspace& workspace, Material& material, Displacement& displacement) {
    if (double hurst = displacement.hurst.value_or(1.14);
        ui::slider("Smoothness", hurst, {0.3, 1.5}, "%.2f", "The Hurst exponent: lower is rougher at small scales"))
        displacement.hurst = hurst;
    const float half = ui::share_of_line(2);
    if (ui::button("From the terrain", "Continues the terrain's own roughness below its cell size", half))
        workspace.session.attempt([&] { displacement = displacement_from_terrain(*workspace.landscape().terrain); });
    ImGui::SameLine();
    if (ui::button("From points…", "Measures it from a point cloud of bare ground", half))
        workspace.files.ask_to_open(
            "Choose a point cloud", workspace.session.folder(), [&workspace, name = material.name](const Path& file) {
                workspace.session.jobs.start(
                    "Measuring",
                    [&workspace, name, file, place = workspace.landscape().place()](const Progress&) -> Jobs::Finish {
                        return [&workspace, name,
                                measured =
                                    displacement_from_points(read_point_cloud(file, place), place.mean_cell_m())] {
                            change_material(workspace, name, [&](Material& found) { found.displacement = measured; });
                        };
                    });
            });
}

void draw_fractal_colour(Workspace& workspace, Material& material) {
    FractalColour* fractal =
        ui::optional("Fractal colour", material.fractal, {.size_m = 1}, "Fine variation of luminance and chroma");
    if (!fractal) return;
    const ui::Scope scope("fractal");
    ImGui::Indent(0.7F * ui::em());
    ui::numbers("Amplitude", {&fractal->amplitude.x, 3}, 0.002, {0, 1}, "%.3f",
                "Of Y, Co and Cg, as shares of the luminance");
    ui::numbers("Smoothness", {&fractal->hurst.x, 3}, 0.005, {0.05, 2}, "%.2f", "Their Hurst exponents");
    ui::slider("Size", fractal->size_m, {0.05, 500}, "%.2f m", "Of the largest features", true);
    if (ui::button("From a picture…", "Measures it from a picture of about 2 m of ground", -1))
        workspace.files.ask_to_open(
            "Choose a picture", workspace.session.folder(), [&workspace, name = material.name](const Path& file) {
                change_material(workspace, name,
                                [&](Material& found) { found.fractal = fractal_colour_from(read_picture(file), 2); });
            });
    ImGui::Unindent(0.7F * ui::em());
}

void draw_growth(const Style& style, std::vector<Growth>& plants) {
    std::vector<std::string> unused = style.species_names();
    for (auto growth = plants.begin(); growth != plants.end();) {
        const ui::Scope scope(growth->species);
        std::erase(unused, growth->species);
        const bool remove = ui::icon_button(ui::icon::close, "Remove", "Grow none of these");
        ImGui::SameLine();
        ui::text(growth->species);
        ui::slider("Plants", growth->per_hectare, {0.1, 200'000}, "%.1f a hectare", "Where the material covers fully",
                   true);
        growth = remove ? plants.erase(growth) : growth + 1;
    }
    if (int chosen = -1;
        ui::choice("Grow", chosen, unused, "Plants in proportion to the material's cover. Species are under Plants."))
        plants.push_back(
            {unused[chosen],
             std::min(std::round(2500 / square(style.find_species(unused[chosen])->radius_m)), 200'000.0)});
}

}  // namespace

void draw_material(Workspace& workspace, int index) {
    const ui::Scope scope("material");
    Style& style = workspace.scene().style;
    Material& material = style.materials[index];
    workspace.shown_material = material.name;
    if (std::string name = material.name;
        ui::text_field("Name", name, "", "Layers that share a material change together") && !name.empty())
        rename_material(style, index, name);
    ui::colour("Colour", material.colour, "Its colour, before any light");
    const double patch_m = std::round(4 * workspace.landscape().place().mean_cell_m() + 1);
    const Modulation lighter{to_srgb8(to_linear(material.colour) * 1.7F + 0.01F), std::min(patch_m, 5000.0)};
    if (Modulation* modulation =
            ui::optional("Patches of a second colour", material.modulation, lighter, "Colour modulation")) {
        const ui::Scope inner("patches");
        ImGui::Indent(0.7F * ui::em());
        ui::colour("Colour", modulation->colour, "The second colour");
        ui::slider("Size", modulation->size_m, {0.2, 5000}, "%.1f m", "Of the largest patches", true);
        ui::slider("Contrast", modulation->contrast, {0, 5}, "%.2f", "Higher gives purer colours with sharper edges");
        ImGui::Unindent(0.7F * ui::em());
    }
    if (Displacement* displacement = ui::optional("Roughness", material.displacement, {1, 20},
                                                  "Displaces the ground; later layers see the new height and slope")) {
        const ui::Scope inner("roughness");
        ImGui::Indent(0.7F * ui::em());
        ui::slider("Height", displacement->height_m, {0.01, 200}, "%.2f m", "Of the tallest bumps", true);
        ui::slider("Size", displacement->size_m, {0.2, 5000}, "%.1f m", "Of the widest bumps", true);
        ui::checkbox("Sharp ridges", displacement->ridged, "Crags or dunes, in place of rolling bumps");
        ui::checkbox("Tree crowns", displacement->crowns,
                     "Shades like a forest from afar, and leaves the ground where it is");
        draw_measured_roughness(workspace, material, *displacement);
        ImGui::Unindent(0.7F * ui::em());
    }
    draw_texture(workspace, material, &Material::texture);
    draw_texture(workspace, material, &Material::detail);
    draw_fractal_colour(workspace, material);
    draw_growth(style, material.plants);
    if (!workspace.scene().photo.file.empty())
        ui::checkbox("Shows the orthophoto", material.photo, "Its own colour then shows only under plants");
    ui::checkbox("Reflects like water", material.water, "Level and mirroring, as for a lake");
}

}  // namespace scree
