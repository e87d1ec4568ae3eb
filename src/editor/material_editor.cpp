#include "editor/workspace.hpp"
#include "io/picture.hpp"
#include "scene/style_editing.hpp"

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

void draw_texture(Workspace& workspace, Material& material, TextureSlot slot) {
    const bool detail = slot == &Material::detail;
    const char* title = detail ? "Detail" : "Texture";
    std::optional<TextureUse>& use = material.*slot;
    std::vector<std::string> options{"none"};
    options.insert(options.end(), built_in_textures.begin(), built_in_textures.end());
    options.emplace_back("a picture of mine…");
    const int picture_option = int(options.size()) - 1;
    int index = !use ? 0 : int(std::find(options.begin(), options.end(), use->built_in) - options.begin());
    if (use && !use->file.empty()) options.push_back(use->file.filename());
    if (ui::choice(title, index, options,
                   detail ? "A fine grey pattern that shows near the camera"
                          : "A pattern laid on the ground, with no visible repeats")) {
        TextureUse next = use.value_or(TextureUse{.size_m = detail ? 1.5 : 6});
        next.built_in = options[index];
        next.file.clear();
        if (index < picture_option) use = index == 0 ? std::nullopt : std::optional(next);
        if (index == picture_option) choose_picture(workspace, material, slot, false);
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
    if (detail)
        ui::slider("Gone at", use->fade_m, {2, 2000}, "%.0f m",
                   "The distance from the camera at which it has faded out", true);
    ImGui::Unindent(0.7F * ui::em());
}

}  // namespace

void draw_material(Workspace& workspace, int index) {
    const ui::Scope scope("material");
    Style& style = workspace.scene().style;
    Material& material = style.materials[index];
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
        ImGui::Unindent(0.7F * ui::em());
    }
    draw_texture(workspace, material, &Material::texture);
    draw_texture(workspace, material, &Material::detail);
    ui::checkbox("Reflects like water", material.water, "Level and mirroring, as for a lake");
}

}  // namespace scree
