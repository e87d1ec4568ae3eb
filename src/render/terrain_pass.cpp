#include "render/terrain_pass.hpp"

#include "core/limits.hpp"
#include "core/sun_position.hpp"
#include "surface/picking.hpp"
#include "surface/shared_constants.hpp"

namespace scree {
namespace {

constexpr int flat_program = TerrainPass::tiers, sky_program = TerrainPass::tiers + 1;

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

/// The frame's region as offsets from the picture's centre, with y up: its middle, then half its size.
std::pair<dvec2, dvec2> region_px(const Frame& frame) {
    const dvec2 middle = dvec2(frame.region.low + frame.region.high - frame.view.size) / 2.0 + frame.jitter_px;
    return {middle * dvec2(1, -1), dvec2(frame.region.size()) / 2.0};
}

glm::mat4 clip_from_offset(const Landscape& landscape, const Frame& frame, bool reversed_depth) {
    const Viewpoint& view = frame.view;
    const auto [middle, half] = region_px(frame);
    const double scale = 1 / view.metres_per_pixel(1);
    const dvec4 ahead(view.ahead, 0), one(0, 0, 0, 1), w = view.parallel ? one : ahead;
    const dvec4 x = (dvec4(view.right, 0) * scale - w * middle.x) / half.x,
                y = (dvec4(view.up, 0) * scale - w * middle.y) / half.y;

    const HeightStatistics& heights = landscape.terrain->statistics;
    const double far_m = glm::length(view.eye) + 2 * landscape.place().longest_side_m() +
                         2 * std::max(-heights.min_m, heights.max_m) * view.exaggeration;
    const double above_m =
                     height_above_floor_m(landscape, view.eye / dvec3(1, 1, view.exaggeration)) * view.exaggeration,
                 near_m = std::max(0.05, (reversed_depth ? 0.001 : 0.1) * above_m);
    dvec4 z = reversed_depth ? near_m * one : ahead - 2 * near_m * one;
    if (view.parallel) z = reversed_depth ? 0.5 * (one - ahead / far_m) : ahead / far_m;
    return glm::transpose(glm::dmat4(x, y, z, w));
}

}  // namespace

TerrainPass::TerrainPass()
    : reversed_depth_(GLAD_GL_ARB_clip_control), details_(GL_RGBA32F, {limits::materials, 2}, 0, GL_NEAREST) {}

gl::Program& TerrainPass::program(int index) {
    std::optional<gl::Program>& slot = programs_[index];
    if (slot) return *slot;
    if (index == sky_program) return slot.emplace("sky.vert", "sky.frag");
    if (index == flat_program)
        return slot.emplace("terrain.vert", "flat.frag", shader_constants() + "#define TIER 2\n#define WALLS\n");
    return slot.emplace("terrain.vert", "terrain.frag", shader_constants() + fmt::format("#define TIER {}\n", index));
}

void TerrainPass::bind_target() const {
    target_->bind();
    glViewport(0, 0, frame_->region.size().x, frame_->region.size().y);
    if (reversed_depth_) glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(reversed_depth_ ? GL_GREATER : GL_LESS);
}

void TerrainPass::begin(const Landscape& landscape, const Frame& frame, const gl::Target& target) {
    landscape_ = &landscape;
    frame_ = &frame;
    target_ = &target;
    upload_details();
    bind_target();
    const Display& display = landscape.scene.display;
    const vec4 background =
        display.background == Background::plain ? vec4(vec3(display.background_colour) / 255.0F, 1) : vec4(0);
    glClearColor(background.r, background.g, background.b, background.a);
    glClearDepth(reversed_depth_ ? 0 : 1);
    glClear(GL_DEPTH_BUFFER_BIT | (display.background == Background::sky ? 0 : GL_COLOR_BUFFER_BIT));
}

void TerrainPass::upload_details() {
    constexpr double repeats_in_period = 8;  // of the turned copy in close_up.glsl
    Grid<vec4> details({limits::materials, 2}, {0, 0, 1, 0});
    detail_reach_m_ = 0;
    int column = 0;
    for (const Material& material : landscape_->scene.style.materials) {
        const int index = landscape_->texture_index(material.detail);
        if (material.detail && index >= 0 && !frame_->view.parallel) {
            const TextureUse& use = *material.detail;
            details(column, 0) = {glm::mod(frame_->view.eye / use.size_m, repeats_in_period), 1 / use.size_m};
            details(column, 1) = {2 * index, use.strength, use.fade_m, 0};
            detail_reach_m_ = std::max(detail_reach_m_, use.fade_m);
        }
        ++column;
    }
    details_.upload(details.data(), GL_RGBA, GL_FLOAT);
}

double TerrainPass::edge_fade_m() const {
    const Display& display = landscape_->scene.display;
    const dvec2 extent_m = landscape_->place().extent_m();
    return display.edge == Edge::fade && display.background == Background::sky && !frame_->view.parallel
               ? 0.11 * std::min(extent_m.x, extent_m.y)
               : 0;
}

void TerrainPass::set_view(gl::Program& program) const {
    const Viewpoint& view = frame_->view;
    const Light& light = landscape_->scene.light;
    program.use();
    program.set("to_sun", landscape_->daylight.to_sun);
    // A fit's strengths say how an image was shaded, and the sky should not follow them.
    const Daylight usual({}, angles_from_direction(landscape_->daylight.to_sun));
    program.set("sun_light", usual.sun);
    program.set("sky_light", usual.sky);
    program.set("exposure", light.exposure);
    // From high up the user is looking at a model, and real air would hide it.
    const double altitude_m = std::max(view.eye.z / view.exaggeration, 0.0),
                 over_m = std::max(view.eye.z - landscape_->terrain->statistics.max_m * view.exaggeration, 0.0);
    program.set("air", vec3(altitude_m, light.haze, view.parallel ? 0 : 0.26 * light.haze / (1 + over_m / 9000)));

    const std::optional<double> sea_m = landscape_->fields.sea_level_m();
    program.set("open_sea",
                vec4(to_linear(landscape_->scene.style.water.deep) * landscape_->daylight.irradiance({0, 0, 1}),
                     sea_m && landscape_->fields.is_island() && edge_fade_m() > 0
                         ? std::max(view.eye.z - *sea_m * view.exaggeration, 1.0)
                         : 0));

    const auto coarse_m = float(view.eye.z);
    program.set("clip_from_offset", clip_from_offset(*landscape_, *frame_, reversed_depth_));
    program.set("eye_height_m", vec2(coarse_m, view.eye.z - coarse_m));
    program.set("exaggeration", view.exaggeration);
    program.set("parallel_ray", vec4(view.ahead, view.parallel));
    program.set("terrain_m", vec4(-dvec2(view.eye), landscape_->place().extent_m() / 2.0));
    program.set("edge_fade_m", std::max(edge_fade_m(), 1e-6));
}

void TerrainPass::set_ground(gl::Program& program, const TileCache& tiles, const gl::Texture& ground_textures) const {
    const Viewpoint& view = frame_->view;
    set_view(program);
    program.set("atlas", tiles.atlas().colour(0), 0);
    program.set("close_up_atlas", tiles.atlas().colour(1), 1);
    program.set("details", details_, 2);
    program.set("ground_textures", ground_textures, 3);
    program.set("overview", overview ? *overview : details_, 4);
    program.set("mirror_steps", frame_->mirror_terrain && overview ? 32 : 0);

    program.set("ripple_origin_m", vec2(glm::mod(dvec2(view.eye), 1000.0)));
    program.set("contours", vec2(landscape_->scene.display.contours_m, frame_->line_width_px));
}

int TerrainPass::tier_of(const SelectedChunk& chunk, const TileCache::Tile& tile) const {
    if (chunk.distance_m < detail_reach_m_ || landscape_->scene.display.contours_m > 0 ||
        (tile.has_water && frame_->mirror_terrain))
        return 3;
    const Georeference& place = landscape_->place();
    const dvec2 inside_m = glm::min(chunk.node.low_cells(), dvec2(place.size) - chunk.node.high_cells()) * place.cell_m;
    if (tile.has_water || std::max(std::min(inside_m.x, inside_m.y), 0.0) < edge_fade_m()) return 2;
    const double texel_height_px =
        chunk.facing * tile.node.texel_cells() * place.mean_cell_m() / chunk.metres_per_pixel;
    constexpr double lowest_unfiltered_px = 0.6, lowest_in_a_hurry_px = 0.33;
    return texel_height_px < (hurried ? lowest_in_a_hurry_px : lowest_unfiltered_px);
}

void TerrainPass::draw_mesh(gl::Program& program, const SelectedChunk& chunk, bool walls) const {
    const ChunkMesh& mesh = *chunk.chunk->mesh;
    if (!chunk.chunk->uploaded) chunk.chunk->uploaded = std::make_shared<UploadedMesh>(mesh);
    const Georeference& place = landscape_->place();
    program.set("chunk_m", vec4(place.frame_from_cells(chunk.node.low_cells()) - dvec2(frame_->view.eye),
                                chunk.node.span_cells() * place.cell_m * dvec2(1, -1)));
    program.set("morph", chunk.morph);
    glBindVertexArray(static_cast<const UploadedMesh*>(chunk.chunk->uploaded.get())->layout);
    const ivec2 range = walls ? ivec2(mesh.ground_indices, mesh.wall_indices) : mesh.versions[chunk.version];
    glDrawRangeElements(GL_TRIANGLES, 0, GLuint(mesh.vertices.size() - 1), range.y, GL_UNSIGNED_SHORT,
                        reinterpret_cast<const void*>(range.x * sizeof(uint16_t)));
}

int TerrainPass::draw(std::span<const SelectedChunk> chunks, TileCache& tiles, const gl::Texture& ground_textures,
                      int least_tier) {
    bind_target();
    glEnable(GL_CULL_FACE);
    const int root_level = Node::root(landscape_->place().size).level;
    std::array<std::vector<std::pair<const SelectedChunk*, const TileCache::Tile*>>, tiers> by_tier;
    for (const SelectedChunk& chunk : chunks)
        if (const TileCache::Tile* tile = tiles.best_for(chunk.tile, root_level);
            tile && frame_->debug != DebugView::levels)
            by_tier[std::max(tier_of(chunk, *tile), least_tier)].emplace_back(&chunk, tile);

    int triangles = 0, flushed = 0;
    for (int tier = 0; tier < tiers; ++tier) {
        if (by_tier[tier].empty()) continue;
        gl::Program& ground = program(tier);
        set_ground(ground, tiles, ground_textures);
        for (const auto& [chunk, tile] : by_tier[tier]) {
            const double texel_cells = tile->node.texel_cells();
            const dvec2 corner_px =
                dvec2(tile_border) + (chunk->node.low_cells() - tile->node.low_cells()) / texel_cells;
            const dvec2 atlas_px(tiles.atlas().size());
            ground.set("chunk_in_tile", 256.0F * vec3(corner_px, chunk->node.span_cells() / texel_cells));
            ground.set("tile_in_atlas", vec4(dvec2(tile->corner_px) / atlas_px, 1.0 / (256.0 * atlas_px)));
            if (tier == 3) ground.set("has_close_up", double(tile->has_close_up));
            draw_mesh(ground, *chunk, false);
            triangles += chunk->chunk->mesh->versions[chunk->version].y / 3;
            // A software renderer fills these pixels while it sets up the next triangles.
            if (triangles - flushed > 12'000) {
                glFlush();
                flushed = triangles;
            }
        }
    }
    if (frame_->debug != DebugView::none || landscape_->scene.display.edge == Edge::block) draw_flat(chunks);
    glDisable(GL_CULL_FACE);
    return triangles;
}

void TerrainPass::draw_flat(std::span<const SelectedChunk> chunks) {
    gl::Program& flat = program(flat_program);
    set_view(flat);
    const double base_m = block_base_m(*landscape_);
    flat.set("strata_m", vec3(base_m, 0.006 * landscape_->place().longest_side_m() / frame_->view.exaggeration, 0));
    if (frame_->debug != DebugView::none) {
        const bool wires = frame_->debug == DebugView::wireframe;
        glPolygonMode(GL_FRONT_AND_BACK, wires ? GL_LINE : GL_FILL);
        glEnable(GL_POLYGON_OFFSET_LINE);
        glPolygonOffset(reversed_depth_ ? 1 : -1, reversed_depth_ ? 8 : -8);
        for (const SelectedChunk& chunk : chunks) {
            const float shade = (chunk.node.column + chunk.node.row) % 2 ? 0.55F : 0.8F;
            flat.set("paint",
                     vec4(wires ? vec3(0.9F, 0.7F, 0.2F)
                                : shade * map_colour(ColourMap::viridis, float(wrap(chunk.node.level * 2, 5)) / 4),
                          0));
            draw_mesh(flat, chunk, false);
        }
        glDisable(GL_POLYGON_OFFSET_LINE);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    if (landscape_->scene.display.edge != Edge::block) return;
    flat.set("base_m", base_m);
    flat.set("paint", vec4(0.17F, 0.135F, 0.105F, 1));
    for (const SelectedChunk& chunk : chunks)
        if (chunk.chunk->mesh->wall_indices > 0) draw_mesh(flat, chunk, true);
}

void TerrainPass::finish() {
    bind_target();
    if (landscape_->scene.display.background == Background::sky) {
        const Viewpoint& view = frame_->view;
        const auto [middle, half] = region_px(*frame_);
        gl::Program& sky = program(sky_program);
        set_view(sky);
        sky.set("far_depth", reversed_depth_ ? 0.0 : 1.0);
        sky.set("centre_ray", vec3(view.ahead + (view.right * middle.x + view.up * middle.y) / view.focal_px));
        sky.set("right_ray", vec3(view.right * half.x / view.focal_px));
        sky.set("up_ray", vec3(view.up * half.y / view.focal_px));
        glDepthFunc(reversed_depth_ ? GL_GEQUAL : GL_LEQUAL);
        const ivec2 grid(24, 64);
        sky.set("grid", grid);
        glBindVertexArray(no_vertices_);
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 2 * grid.x + 2, grid.y);
    }
    glDisable(GL_DEPTH_TEST);
    if (reversed_depth_) glClipControl(GL_LOWER_LEFT, GL_NEGATIVE_ONE_TO_ONE);
}

}  // namespace scree
