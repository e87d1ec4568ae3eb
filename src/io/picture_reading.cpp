#include <stb_image.h>
#include <stb_image_write.h>
#include <zlib.h>

#include <cstring>
#include <fstream>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "io/image_bands.hpp"
#include "io/picture.hpp"

namespace scree {
namespace {

std::optional<std::string> inflated(std::string_view deflated) {
    for (size_t room = 1 << 16; room <= limits::scene_bytes; room *= 4) {
        std::string text(room, '\0');
        uLongf size = room;
        const int status = uncompress(reinterpret_cast<Bytef*>(text.data()), &size,
                                      reinterpret_cast<const Bytef*>(deflated.data()), deflated.size());
        if (status == Z_OK) return text.substr(0, size);
        if (status != Z_BUF_ERROR) break;
    }
    return std::nullopt;
}

Picture read_tiff_picture(const Path& path) {
    const Dataset stored = open_dataset(path);
    if (GDALGetRasterCount(stored.get()) == 0) fail("{}: holds no picture", path.string());
    const Dataset dataset = without_palette(stored);
    const ivec2 size(GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get()));
    if (std::max(size.x, size.y) > limits::texture_side)
        fail("{}: {}x{} pixels is past the limit of {} a side", path.string(), size.x, size.y, limits::texture_side);
    const int bands = GDALGetRasterCount(dataset.get());
    Picture picture(size, Rgba8(255));
    std::vector<uint16_t> values(picture.count());
    for (int channel = 0; channel < 3; ++channel) {
        GDALRasterBandH band = GDALGetRasterBand(dataset.get(), bands < 3 ? 1 : channel + 1);
        const GDALDataType type = GDALGetRasterDataType(band);
        if (type != GDT_Byte && type != GDT_UInt16)
            fail("{}: a picture must have 8 or 16 bits a channel", path.string());
        if (GDALRasterIO(band, GF_Read, 0, 0, size.x, size.y, values.data(), size.x, size.y, GDT_UInt16, 0, 0) !=
            CE_None)
            fail("{}: the picture is cut short or damaged", path.string());
        for (size_t i = 0; i < values.size(); ++i)
            picture[i][channel] = uint8_t(type == GDT_Byte ? values[i] : values[i] / 257);
    }
    return picture;
}

}  // namespace

Picture decode_picture(std::string_view bytes, const std::string& name) {
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    ivec2 size;
    if (!stbi_info_from_memory(data, int(bytes.size()), &size.x, &size.y, nullptr))
        fail("{}: not a PNG, JPEG, TIFF, BMP or TGA picture", name);
    if (std::max(size.x, size.y) > limits::texture_side)
        fail("{}: {}x{} pixels is past the limit of {} a side", name, size.x, size.y, limits::texture_side);
    const std::shared_ptr<stbi_uc> pixels(stbi_load_from_memory(data, int(bytes.size()), &size.x, &size.y, nullptr, 4),
                                          stbi_image_free);
    if (!pixels || size.x < 1 || size.y < 1) fail("{}: the picture is cut short or damaged", name);
    Picture picture(size);
    std::memcpy(static_cast<void*>(picture.data()), pixels.get(), 4 * picture.count());
    return picture;
}

Picture read_picture(const Path& path) {
    const std::string start = file_start(path, 2);
    return start == "II" || start == "MM" ? read_tiff_picture(path)
                                          : decode_picture(read_file(path, limits::scene_bytes), path);
}

std::string encode_jpeg(const Picture& picture) {
    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<char*>(data), size);
    };
    stbi_write_jpg_to_func(append, &bytes, picture.width(), picture.height(), 4, picture.data(), 92);
    return bytes;
}

std::optional<std::string> read_embedded_scene(const Path& path) {
    if (file_start(path, 4) != "\x89PNG") return std::nullopt;
    // An iTXt chunk: keyword, "deflated", and no language or translation.
    constexpr std::string_view prefix("scree\0\1\0\0\0", 10);
    std::ifstream file(path, std::ios::binary);
    file.seekg(8);
    for (char header[8]; file.read(header, 8);) {
        size_t length = 0;
        for (int i = 0; i < 4; ++i) length = length << 8 | uint8_t(header[i]);
        const std::string_view kind(header + 4, 4);
        if (kind == "IDAT" || length > std::filesystem::file_size(path)) break;
        std::string body(length, '\0');
        file.read(body.data(), std::streamsize(length)).ignore(4);
        if (kind != "iTXt" || !body.starts_with(prefix)) continue;
        if (auto scene = inflated(std::string_view(body).substr(prefix.size()))) return scene;
        fail("{}: the scene stored in this picture is damaged", path.string());
    }
    return std::nullopt;
}

}  // namespace scree
