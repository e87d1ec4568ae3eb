#include "io/grey_picture.hpp"

#include <stb_image.h>

#include "core/limits.hpp"
#include "io/picture.hpp"

namespace scree {

Grid<float> read_grey_picture(const Path& path) {
    // This also refuses what is damaged or too large.
    const Picture picture = read_picture(path);
    Grid<float> grey(picture.size());
    const std::string bytes = read_file(path, limits::scene_bytes);
    ivec2 size(0);
    const std::shared_ptr<stbi_us> deep(stbi_load_16_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()),
                                                                 int(bytes.size()), &size.x, &size.y, nullptr, 1),
                                        stbi_image_free);
    for (size_t i = 0; i < grey.count(); ++i)
        grey[i] = deep && size == grey.size() ? float(deep.get()[i]) / 65535
                                              : glm::dot(vec3(picture[i]), vec3(1)) / (3 * 255);
    return grey;
}

}  // namespace scree
