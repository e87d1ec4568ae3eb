#pragma once

#include <memory>
#include <optional>

#include "core/grid.hpp"
#include "io/files.hpp"

namespace scree {

Picture read_picture(const Path& path);
Picture decode_picture(std::string_view bytes, const std::string& name);
std::string encode_jpeg(const Picture& picture);

/// The scene that Scree stored in a PNG, if this is one.
std::optional<std::string> read_embedded_scene(const Path& path);

struct PictureFormat {
    ivec2 size{0};
    int channels = 3;  ///< grey, RGB or RGBA
    int bits = 8;      ///< or 16
    double dpi = 0;
    std::string scene;  ///< stored in a PNG
    bool srgb = false;  ///< tags it as colour, which weights, normals and heights are not
};

/// Writes PNG, JPEG or TIFF, as the extension says, from top to bottom in bounded memory.
class PictureWriter {
public:
    PictureWriter(const Path& path, const PictureFormat& format);
    ~PictureWriter();

    /// Alpha is not premultiplied. A grey picture takes the red channel.
    void write(const Grid<Rgba16>& rows);
    void finish();

    struct Encoder;

private:
    Path path_;
    PictureFormat format_;
    std::unique_ptr<Encoder> encoder_;
    std::unique_ptr<AtomicFile> file_;
};

void write_picture(const Path& path, const Picture& picture, int channels = 3);

/// One channel of 32-bit floats, named R.
void write_exr(const Path& path, const Grid<float>& values);

/// Gives the PNG or JPEG `to` the place on the map that `from` has, if it has one.
void copy_georeference(const Path& from, const Path& to);

}  // namespace scree
