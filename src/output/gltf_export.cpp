#include <tiny_gltf.h>

#include <sstream>

#include "io/picture.hpp"
#include "lod/rtin.hpp"
#include "output/engine_export.hpp"
#include "output/maps.hpp"

namespace scree {
namespace {

struct ExportMesh {
    std::vector<vec3> positions, normals;
    std::vector<vec2> uvs;
    std::vector<uint32_t> indices;
};

ExportMesh simplified_mesh(const Landscape& landscape, int side) {
    const Georeference& place = landscape.place();
    const Window window{{0, 0}, dvec2(place.size) / double(side - 1), ivec2(side)};
    const Ground ground = landscape.fields.ground(window);
    const Grid<float> known = sample_drawn(*landscape.terrain, window, landscape.scene.display.voids);
    const auto sea_m = float(landscape.fields.sea_level_m().value_or(-infinity));
    Grid<float> heights_m = displaced_heights_m(landscape, window);
    Grid<uint8_t> pinned(window.size);
    for (int y = 0; y < side; ++y)
        for (int x = 0; x < side; ++x) {
            heights_m(x, y) = std::max(heights_m(x, y), sea_m);
            for (int i = 0; i < 9; ++i)
                pinned(x, y) |= (known.clamped(x + i % 3 - 1, y + i / 3 - 1) > 0.5F) != (known(x, y) > 0.5F);
        }

    ExportMesh mesh;
    Grid<int> index_of(window.size, -1);
    const double relief_m = landscape.terrain->statistics.max_m - landscape.terrain->statistics.min_m;
    for (const GridTriangle& triangle : simplify(heights_m, float(2.5 * relief_m / side), pinned)) {
        const auto corners = {triangle.a, triangle.b, triangle.c};
        if (std::count_if(corners.begin(), corners.end(), [&](ivec2 at) { return known(at.x, at.y) > 0.5F; }) < 2)
            continue;
        for (const ivec2 at : corners) {
            int& index = index_of(at.x, at.y);
            if (index < 0) {
                index = int(mesh.positions.size());
                const dvec2 position_m = place.frame_from_cells(window.at(at.x, at.y));
                const float height_m = heights_m(at.x, at.y);
                mesh.positions.emplace_back(position_m.x, height_m, -position_m.y);
                mesh.normals.push_back(height_m <= sea_m ? vec3(0, 1, 0)
                                                         : glm::normalize(vec3(-ground.rise_east(at.x, at.y), 1,
                                                                               ground.rise_north(at.x, at.y))));
                mesh.uvs.push_back(vec2(at) / float(side - 1));
            }
            mesh.indices.push_back(index);
        }
    }
    if (mesh.indices.empty()) fail("the terrain is almost all void, so there is no mesh to export");
    return mesh;
}

std::string colour_jpeg(const LandscapePtr& landscape, int side, const Progress& progress) {
    MapReader map(landscape, "albedo");
    const Window window = Window::over({0, 0}, landscape->place().size, ivec2(side));
    Picture picture(window.size);
    for (int top = 0; top < side; top += 128) {
        progress.step("Exporting colour", double(top) / side);
        const std::vector<float> values = map.read(window, {{0, top}, {side, top + 128}}, true);
        for (size_t i = 0, at = 0; at < values.size(); ++i, at += map.bands().size())
            picture.row(top)[i] = {values[at], values[at + 1], values[at + 2], 255};
    }
    return encode_jpeg(picture);
}

int add_view(tinygltf::Model& model, const void* data, size_t bytes, int target) {
    std::vector<unsigned char>& buffer = model.buffers[0].data;
    tinygltf::BufferView& view = model.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = buffer.size();
    view.byteLength = bytes;
    view.target = target;
    buffer.insert(buffer.end(), static_cast<const unsigned char*>(data),
                  static_cast<const unsigned char*>(data) + bytes);
    return int(model.bufferViews.size()) - 1;
}

template <class T>
int add_accessor(tinygltf::Model& model, const std::vector<T>& values, int type) {
    const bool indices = type == TINYGLTF_TYPE_SCALAR;
    tinygltf::Accessor& accessor = model.accessors.emplace_back();
    accessor.bufferView = add_view(model, values.data(), values.size() * sizeof(T),
                                   indices ? TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER : TINYGLTF_TARGET_ARRAY_BUFFER);
    accessor.componentType = indices ? TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT : TINYGLTF_COMPONENT_TYPE_FLOAT;
    accessor.count = values.size();
    accessor.type = type;
    return int(model.accessors.size()) - 1;
}

}  // namespace

size_t write_gltf(const LandscapePtr& landscape, int side, const Path& path, const Progress& progress) {
    progress.step("Simplifying the mesh", 0);
    const ExportMesh mesh = simplified_mesh(*landscape, side);
    tinygltf::Model model;
    model.asset.version = "2.0";
    model.asset.generator = "Scree";
    model.buffers.resize(1);

    tinygltf::Primitive& primitive = model.meshes.emplace_back().primitives.emplace_back();
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.material = 0;
    primitive.attributes["POSITION"] = add_accessor(model, mesh.positions, TINYGLTF_TYPE_VEC3);
    vec3 low = mesh.positions[0], high = low;
    for (const vec3 position : mesh.positions) {
        low = glm::min(low, position);
        high = glm::max(high, position);
    }
    model.accessors[0].minValues = {low.x, low.y, low.z};
    model.accessors[0].maxValues = {high.x, high.y, high.z};
    primitive.attributes["NORMAL"] = add_accessor(model, mesh.normals, TINYGLTF_TYPE_VEC3);
    primitive.attributes["TEXCOORD_0"] = add_accessor(model, mesh.uvs, TINYGLTF_TYPE_VEC2);
    primitive.indices = add_accessor(model, mesh.indices, TINYGLTF_TYPE_SCALAR);

    const std::string jpeg = colour_jpeg(landscape, 4 * (side - 1), progress);
    model.images.emplace_back().bufferView = add_view(model, jpeg.data(), jpeg.size(), 0);
    model.images[0].mimeType = "image/jpeg";
    model.samplers.emplace_back().wrapS = TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE;
    model.samplers[0].wrapT = TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE;
    model.textures.emplace_back().source = 0;
    model.textures[0].sampler = 0;
    model.materials.emplace_back().pbrMetallicRoughness.baseColorTexture.index = 0;
    model.materials[0].pbrMetallicRoughness.metallicFactor = 0;
    model.nodes.emplace_back().mesh = 0;
    model.nodes[0].name = "terrain";
    model.scenes.emplace_back().nodes = {0};
    model.defaultScene = 0;

    std::ostringstream bytes;
    tinygltf::TinyGLTF writer;
    writer.SetImageWriter(nullptr, nullptr);
    if (!writer.WriteGltfSceneToStream(&model, bytes, false, true))
        fail("{}: the glTF could not be put together", path.string());
    write_file(path, bytes.str());
    return mesh.indices.size() / 3;
}

}  // namespace scree
