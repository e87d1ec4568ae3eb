#include "render/tile_programs.hpp"

#include "render/tile_inputs.hpp"
#include "surface/material_habit.hpp"

namespace scree {

TileShaderSource::TileShaderSource(const Landscape& landscape) : layer_code_(landscape.program.shader()) {
    if (landscape.program.uses_noise) first_octave_ = landscape.program.first_octave;
    for (const vec4 p : landscape.program.parameters)
        frozen_parameters_ += fmt::format("{}vec4({:.8e},{:.8e},{:.8e},{:.8e})", frozen_parameters_.empty() ? "" : ",",
                                          p.x, p.y, p.z, p.w);
    const double coarsest_texels = std::exp2(glsl::faded_texture_level);
    for (const Material& material : landscape.scene.style.materials) {
        if (material.texture && landscape.texture_index(material.texture) >= 0)
            textured_below_m_ =
                std::max(textured_below_m_, material.texture->size_m * coarsest_texels / GroundTexture::side);
        // Wherever a detail texture may show, the tile must say which material leads.
        if (material.detail) textured_below_m_ = std::max(textured_below_m_, material.detail->fade_m / 200);
    }

    if (const int shore = landscape.program.shore_noise; shore >= 0)
        features_ += fmt::format("#define SHORE_NOISE {}\n", shore);
    if (landscape.scene.display.shows_plants()) features_ += "#define PLANTS\n";
    const std::vector<Material>& materials = landscape.scene.style.materials;
    if (landscape.scene.display.overlay.field.empty()) {
        if (landscape.fields.shaped()->invention().amount > 0) features_ += "#define ROCKY\n";
        if (crown_spacing_m(landscape.scene.style) > 0) features_ += "#define WOODED\n";
        if (landscape.scene.guide) features_ += "#define GUIDED\n";
    }
    if (std::any_of(materials.begin(), materials.end(), [](const Material& one) { return one.photo; }))
        features_ += "#define PHOTO\n";
    if (TileInputs::has_marks(landscape))
        features_ += fmt::format("#define OVERLAY {}\n", TileInputs::overlay_plane(landscape));
}

bool TileShaderSource::is_close(double footprint_m) const {
    return footprint_m < textured_below_m_ ||
           (first_octave_ && NoiseFrame(*first_octave_, {0, 0}, footprint_m).octaves_shown > usual_octaves);
}

std::string TileShaderSource::defines(TileVariant variant) const {
    std::string defines =
        shader_constants() + fmt::format("#define OCTAVES {}\n", variant.close ? most_octaves : usual_octaves);
    if (variant.bake) defines += "#define BAKE\n";
    if (variant.close && textured_below_m_ > 0) defines += "#define TEXTURED\n";
    if (variant.frozen) defines += "#define FROZEN_PARAMETERS " + frozen_parameters_ + "\n";
    return defines + features_;
}

gl::Program* TilePrograms::find(const TileShaderSource& source, TileVariant variant) {
    const std::string key = source.key(variant);
    const auto known =
        std::find_if(programs_.begin(), programs_.end(), [&](const auto& entry) { return entry.first == key; });
    if (known == programs_.end()) return nullptr;
    programs_.splice(programs_.begin(), programs_, known);
    return &programs_.front().second;
}

gl::Program& TilePrograms::compile(const TileShaderSource& source, TileVariant variant) {
    programs_.emplace_front(
        std::piecewise_construct, std::tuple(source.key(variant)),
        std::forward_as_tuple("tile.vert", "tile.frag", source.defines(variant), source.layer_code()));
    ++compiled_;
    drop_oldest();
    return programs_.front().second;
}

void TilePrograms::take(TilePrograms& other) {
    programs_.splice(programs_.begin(), other.programs_);
    compiled_ += std::exchange(other.compiled_, 0);
    drop_oldest();
}

void TilePrograms::drop_oldest() {
    constexpr size_t programs_kept = 24;
    while (programs_.size() > programs_kept) programs_.pop_back();
}

}  // namespace scree
