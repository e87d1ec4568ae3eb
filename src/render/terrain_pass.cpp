#include "render/terrain_pass.hpp"

#include "core/limits.hpp"
#include "surface/material_habit.hpp"
#include "surface/shared_constants.hpp"

namespace scree {
namespace {

struct UploadedMesh {
    explicit UploadedMesh(const ChunkMesh& mesh) {
        glBindVertexArray(layout);
        glBindBuffer(GL_ARRAY_BUFFER, vertices);
        glBufferData(GL_ARRAY_BUFFER, GLsizeiptr(mesh.vertices.size() * sizeof(ChunkVertex)), mesh.vertices.data(),
                     GL_STATIC_DRAW);
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
        glBufferData(GL_ELEMENT_ARRAY_BUFFER, GLsizeiptr(mesh.indices.size() * sizeof(uint16_t)), mesh.indices.data(),
                     GL_STATIC_DRAW);
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(ChunkVertex), nullptr);
    }

    gl::VertexArray layout;
    gl::Buffer vertices, indices;
};

struct Batch {
    ChunkShader shader;
    std::vector<std::pair<const SelectedChunk*, const TileCache::Tile*>> chunks;
};

std::string defines_of(ChunkShader shader) {
    return fmt::format("#define TIER {}\n{}{}", shader.tier, shader.standing_crowns ? "#define STANDING_CROWNS\n" : "",
                       shader.too_far_for_ripples ? "" : "#define RIPPLES\n");
}

}  // namespace

TerrainPass::TerrainPass(const Stage& stage, const CloudPass& clouds, const Mirror& mirror)
    : stage_(stage), clouds_(clouds), mirror_(mirror), details_(GL_RGBA32F, {limits::materials, 3}, 0, GL_NEAREST) {}

gl::Program& TerrainPass::use_program(const char* fragment_file, const std::string& defines) {
    auto known = programs_.find(defines);
    if (known == programs_.end())
        known = programs_.try_emplace(defines, "terrain.vert", fragment_file, shader_constants() + defines).first;
    stage_.set_view(known->second);
    return known->second;
}

void TerrainPass::upload_details(const Landscape& landscape) {
    constexpr double repeats_in_period = 8;  // of the warp in close_up.glsl
    Grid<vec4> details({limits::materials, 3}, {0, 0, 1, 0});
    close_up_reach_m_ = 0;
    int column = 0;
    for (const Material& material : landscape.scene.style.materials) {
        if (const int index = landscape.texture_index(material.detail); material.detail && index >= 0) {
            const TextureUse& use = *material.detail;
            const GroundTexture& texture = *landscape.textures[index].pixels;
            details(column, 0) = {glm::mod(stage_.frame().view.eye / use.size_m, repeats_in_period), 1 / use.size_m};
            details(column, 1) = {2 * index, use.strength, use.fade_m, texture.depth};
            details(column, 2) = {texture.tint_range, shared_texture_side(landscape), 0, 0};
            close_up_reach_m_ = std::max(close_up_reach_m_, use.fade_m);
        }
        if (const int index = landscape.texture_index(material.texture);
            index >= 0 && landscape.textures[index].pixels->glossy)
            close_up_reach_m_ = std::max<double>(close_up_reach_m_, glsl::highlight_reach_m);
        ++column;
    }
    details_.upload(details.data(), GL_RGBA, GL_FLOAT);
}

void TerrainPass::set_ground(gl::Program& program, const GroundCache& ground) const {
    const Frame& frame = stage_.frame();
    clouds_.set_shadows(program, frame);
    program.set("atlas", ground.atlas()->colour(0), 0);
    program.set("close_up_atlas", ground.atlas()->colour(1), 1);
    program.set("details", details_, 2);
    program.set("ground_textures", ground.synthesiser.ground_textures(), 3);
    mirror_.set_uniforms(program, frame, 4);

    const ViewLight& light = stage_.landscape().light;
    const vec3 sun_per_sky = (light.sun + 1e-6F) / (light.sky + 1e-6F);
    program.set("sun_tint", sun_per_sky / sun_per_sky.g);
    constexpr double lightest_crown_albedo = 0.1;
    program.set("lightest_crown", lightest_crown_albedo * (light.sun.g + light.sky.g));
    program.set("ripple_origin_m", vec2(glm::mod(dvec2(frame.view.eye), 1000.0)));
    program.set("time_s", frame.time_s);
    program.set("contours", vec2(ground.landscape().scene.display.contours_m, frame.line_width_px));
}

/// See standing_crowns.glsl. Nearer trees are drawn, and further ones are under a pixel tall.
bool TerrainPass::stands_crowns_up(const SelectedChunk& chunk) const {
    constexpr double least_crown_px = 0.55, most_crown_px = 12;
    const double crown_px = crown_spacing_m_ / chunk.metres_per_pixel;
    return stage_.frame().hurried && crown_px > least_crown_px && crown_px < most_crown_px;
}

ChunkShader TerrainPass::shader_for(const Landscape& landscape, const SelectedChunk& chunk,
                                    const TileCache::Tile& tile) const {
    const Frame& frame = stage_.frame();
    // A river fills little of its chunk, and in a hurry goes without its reflections.
    const bool reflects = tile.has_water || (tile.has_river && !frame.hurried);
    if (tile.has_close_up && !frame.view.parallel &&
        chunk.distance_m < std::max<double>(close_up_reach_m_, reflects ? glsl::highlight_reach_m : 0))
        return {4};
    if (landscape.scene.display.contours_m > 0 || (tile.has_water && frame.mirror_terrain)) return {3};
    constexpr double ripples_shown_within_m_per_px = 10;  // see water.glsl
    const Georeference& place = landscape.place();
    const dvec2 inside_m = glm::min(chunk.node.low_cells(), dvec2(place.size) - chunk.node.high_cells()) * place.cell_m;
    if (reflects ||
        (&landscape == &stage_.outermost() && std::max(std::min(inside_m.x, inside_m.y), 0.0) < stage_.edge_fade_m()))
        return {.tier = 2, .too_far_for_ripples = chunk.metres_per_pixel > ripples_shown_within_m_per_px};
    if (stands_crowns_up(chunk)) return {.standing_crowns = true};
    const double texel_height_px =
        chunk.facing * tile.node.texel_cells() * place.mean_cell_m() / chunk.metres_per_pixel;
    constexpr double lowest_unfiltered_px = 0.6, lowest_in_a_hurry_px = 0.33;
    return {texel_height_px < (frame.hurried ? lowest_in_a_hurry_px : lowest_unfiltered_px) ? 1 : 0};
}

void TerrainPass::draw_mesh(gl::Program& program, const Landscape& landscape, const SelectedChunk& chunk,
                            MeshPart part) const {
    const ChunkMesh& mesh = *chunk.chunk->mesh;
    if (!chunk.chunk->uploaded) chunk.chunk->uploaded = std::make_shared<UploadedMesh>(mesh);
    const Georeference& place = landscape.place();
    program.set("chunk_m", vec4(place.frame_from_cells(chunk.node.low_cells()) - dvec2(stage_.frame().view.eye),
                                chunk.node.span_cells() * place.cell_m * dvec2(1, -1)));
    program.set("morph", chunk.morph);
    glBindVertexArray(static_cast<const UploadedMesh*>(chunk.chunk->uploaded.get())->layout);
    glDrawRangeElements(GL_TRIANGLES, 0, GLuint(part.vertices - 1), part.indices, GL_UNSIGNED_SHORT,
                        reinterpret_cast<const void*>(part.first_index * sizeof(uint16_t)));
}

void TerrainPass::draw_tiled(gl::Program& program, const GroundCache& ground, const SelectedChunk& chunk,
                             const TileCache::Tile& tile) const {
    const double texel_cells = tile.node.texel_cells();
    const dvec2 corner_px = dvec2(tile_border) + (chunk.node.low_cells() - tile.node.low_cells()) / texel_cells;
    const dvec2 atlas_px(ground.atlas()->size());
    program.set("chunk_in_tile", 256.0F * vec3(corner_px, chunk.node.span_cells() / texel_cells));
    program.set("tile_in_atlas", vec4(dvec2(tile.corner_px) / atlas_px, 1.0 / (256.0 * atlas_px)));
    program.set("has_close_up", double(tile.has_close_up && !stage_.frame().view.parallel));
    draw_mesh(program, ground.landscape(), chunk, chunk.chunk->mesh->versions[chunk.version]);
}

int TerrainPass::draw(GroundCache& ground, std::span<const SelectedChunk> chunks, std::optional<ChunkShader> forced) {
    const Landscape& landscape = ground.landscape();
    const Frame& frame = stage_.frame();
    upload_details(landscape);
    const bool wooded = landscape.scene.display.shows_plants() && !frame.view.parallel;
    crown_spacing_m_ = wooded ? crown_spacing_m(landscape.scene.style) : 0;
    stage_.bind_target();
    glEnable(GL_CULL_FACE);
    // In the order of their nearest chunks, so that little is drawn and then hidden.
    std::vector<Batch> batches;
    for (const SelectedChunk& chunk : chunks) {
        const TileCache::Tile* tile = ground.tile_for(chunk.tile);
        if (!tile || frame.debug == DebugView::levels) continue;
        const ChunkShader shader = forced.value_or(shader_for(landscape, chunk, *tile));
        const auto batch =
            std::find_if(batches.begin(), batches.end(), [&](auto& one) { return one.shader == shader; });
        (batch == batches.end() ? batches.emplace_back(Batch{shader}) : *batch).chunks.emplace_back(&chunk, tile);
    }

    // A software renderer fills pixels while it sets up the next triangles. The first few fill the most.
    constexpr int first_flush_triangles = 1500, most_unflushed_triangles = 12'000;
    int triangles = 0, next_flush = first_flush_triangles;
    for (const Batch& batch : batches) {
        gl::Program& program = use_program("terrain.frag", defines_of(batch.shader) + clouds_.defines() +
                                                               (frame.hurried ? "" : "#define FOUR_TAPS\n"));
        set_ground(program, ground);
        for (const auto& [chunk, tile] : batch.chunks) {
            draw_tiled(program, ground, *chunk, *tile);
            triangles += chunk->chunk->mesh->versions[chunk->version].indices / 3;
            if (frame.blend_levels && chunk->tile_shown < 1) {
                glEnable(GL_BLEND);
                glBlendColor(0, 0, 0, chunk->tile_shown);
                glBlendFunc(GL_ONE_MINUS_CONSTANT_ALPHA, GL_CONSTANT_ALPHA);
                draw_tiled(program, ground, *chunk, *ground.tile_for(chunk->tile.ancestor(1)));
                glDisable(GL_BLEND);
            }
            if (triangles < next_flush) continue;
            glFlush();
            next_flush = triangles + std::min(2 * triangles, most_unflushed_triangles);
        }
    }
    if (frame.debug != DebugView::none || shows_walls(landscape, frame.view)) draw_flat(landscape, chunks);
    glDisable(GL_CULL_FACE);
    return triangles;
}

void TerrainPass::draw_flat(const Landscape& landscape, std::span<const SelectedChunk> chunks) {
    const Frame& frame = stage_.frame();
    gl::Program& flat = use_program("flat.frag", "#define TIER 2\n#define WALLS\n");
    const double base_m = block_base_m(landscape);
    flat.set("strata_m", vec3(base_m, 0.006 * landscape.place().longest_side_m() / frame.view.exaggeration, 0));
    flat.set("wall_fog", vec2(-1e9, 1));
    if (frame.debug != DebugView::none) {
        const bool wires = frame.debug == DebugView::wireframe;
        glPolygonMode(GL_FRONT_AND_BACK, wires ? GL_LINE : GL_FILL);
        glEnable(GL_POLYGON_OFFSET_LINE);
        glPolygonOffset(stage_.reversed_depth() ? 1 : -1, stage_.reversed_depth() ? 8 : -8);
        for (const SelectedChunk& chunk : chunks) {
            const float shade = (chunk.node.column + chunk.node.row) % 2 ? 0.55F : 0.8F;
            flat.set("paint",
                     vec4(wires ? vec3(0.9F, 0.7F, 0.2F)
                                : shade * map_colour(ColourMap::viridis, float(wrap(chunk.node.level * 2, 5)) / 4),
                          0));
            draw_mesh(flat, landscape, chunk, chunk.chunk->mesh->versions[chunk.version]);
        }
        glDisable(GL_POLYGON_OFFSET_LINE);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    if (!shows_walls(landscape, frame.view)) return;
    const bool block = landscape.scene.display.edge == Edge::block;
    flat.set("base_m", base_m);
    flat.set("paint", block ? vec4(0.17F, 0.135F, 0.105F, 1) : vec4(0.075F, 0.07F, 0.068F, 1));
    // Only below the lowest ground can a wall fade and hide nothing.
    const double lowest_m =
        std::max(landscape.terrain->statistics.min_m, landscape.fields.sea_level_m().value_or(-infinity));
    if (!block) flat.set("wall_fog", vec2(base_m, 1 / (lowest_m - base_m)));
    for (const SelectedChunk& chunk : chunks)
        if (const ChunkMesh& mesh = *chunk.chunk->mesh; mesh.walls.indices > 0)
            draw_mesh(flat, landscape, chunk, mesh.walls);
}

}  // namespace scree
