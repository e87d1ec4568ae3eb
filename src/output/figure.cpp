#include "output/figure.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"
#include "output/annotations.hpp"
#include "output/page.hpp"
#include "scene/scene_file.hpp"

namespace scree {
namespace {

/// Averages `samples`, whose rows run upwards, into `strip` from column `left`, and lays `lettering` over them.
template <class Pixel>
void resolve(const Grid<Pixel>& samples, int supersample, const Picture& lettering, int left, Grid<Rgba16>& strip) {
    const float per_sample = 1 / float(std::numeric_limits<typename Pixel::value_type>::max()),
                share = 1 / float(square(supersample));
    parallel_for(strip.height(), [&](int y) {
        for (int x = 0; x < samples.width() / supersample; ++x) {
            // Squares are near enough to linear light.
            vec4 sum(0);
            for (int down = 0; down < supersample; ++down)
                for (int across = 0; across < supersample; ++across)
                    sum +=
                        square(vec4(samples(x * supersample + across, samples.height() - 1 - y * supersample - down)) *
                               per_sample);
            vec4 pixel = sum.a > 0 ? vec4(glm::sqrt(vec3(sum) / sum.a), sum.a * share) : vec4(0);
            if (!lettering.empty() && lettering(x, y).a > 0) {
                const vec4 over = vec4(lettering(x, y)) / 255.0F,
                           mixed = over + vec4(vec3(pixel), 1) * pixel.a * (1 - over.a);
                pixel = {vec3(mixed) / mixed.a, mixed.a};
            }
            strip(left + x, y) = Rgba16(glm::min(pixel, 1.0F) * 65535.0F + 0.5F);
        }
    });
}

/// Each part of a poster leaves holes in every thread's heap, which glibc would keep.
void return_freed_memory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace

void render_figure(Renderer& renderer, const Camera& camera, const Figure& figure,
                   const std::function<void(const Grid<Rgba16>&)>& take_rows, const Progress& progress, int tile_px) {
    const ivec2 size = figure.size_px;
    const int supersample = figure.supersample;
    if (std::max(size.x, size.y) > limits::picture_side)
        fail("a picture of {}x{} is past the limit of {} pixels a side", size.x, size.y, limits::picture_side);
    const Display& display = renderer.landscape().scene.display;
    const Annotations annotations(renderer.landscape(), figure, Viewpoint(camera, size, display.exaggeration),
                                  progress);

    RenderSettings settings = renderer.settings();
    // Contours follow the mesh, and would show its corners.
    settings.pixel_error = std::min(figure.pixel_error * supersample, display.contours_m > 0 ? 0.5 : infinity);
    renderer.configure(settings);
    // A whole row of parts is held in memory, so a poster's are shorter.
    constexpr double posters_from_px = 16e6;
    const bool poster = double(size.x) * size.y > posters_from_px;
    const int parts_per_tile = poster ? 4 : 2;
    const ivec2 part = glm::min(ivec2(tile_px, tile_px / parts_per_tile) / (2 * supersample) * 2, size);
    const gl::Target target(part * supersample, {GLenum(figure.bits == 16 ? GL_RGBA16 : GL_RGBA8)}, true);
    Frame frame{Viewpoint(camera, size * supersample, display.exaggeration)};
    frame.mirror_terrain = true;
    frame.samples_per_px = supersample;
    frame.time_s = renderer.settings().time_s;
    frame.texel_px = std::min(0.95 + 1.25 * (supersample - 1), 2.2);
    frame.line_width_px = 0.3 * pixels_per_point(figure) * supersample;

    for (int top = 0; top < size.y; top += part.y) {
        Grid<Rgba16> strip({size.x, std::min(part.y, size.y - top)});
        for (int left = 0; left < size.x; left += part.x) {
            progress.step("Rendering", (top + double(left) / size.x * strip.height()) / size.y);
            const Rect region{{left, top}, glm::min(ivec2(left, top) + part, size)};
            frame.region = {region.low * supersample, region.high * supersample};
            renderer.draw_fully(frame, target, progress);
            const Picture lettering = annotations.empty() ? Picture() : annotations.draw(region);
            if (figure.bits == 16)
                resolve(target.read<Rgba16>(frame.region.size()), supersample, lettering, left, strip);
            else
                resolve(target.read<Rgba8>(frame.region.size()), supersample, lettering, left, strip);
            if (poster) return_freed_memory();
        }
        take_rows(strip);
    }
}

Picture render_picture(Renderer& renderer, const Camera& camera, const Figure& figure, const Progress& progress,
                       int tile_px) {
    Picture picture(figure.size_px);
    size_t filled = 0;
    const auto append = [&](const Grid<Rgba16>& rows) {
        for (const Rgba16 pixel : rows) picture[filled++] = Rgba8((ivec4(pixel) + 128) / 257);
    };
    render_figure(renderer, camera, figure, append, progress, tile_px);
    return picture;
}

void save_figure(Renderer& renderer, const Camera& camera, const Figure& figure, const Path& path, bool carry_scene,
                 const Progress& progress) {
    Scene scene = renderer.landscape().scene;
    scene.camera = camera;
    scene.figure = figure;
    if (is_vector_name(path)) return save_vector_page(renderer, camera, figure, path, progress);
    const int channels = scene.display.background == Background::transparent ? 4 : 3;
    PictureWriter writer(path, {figure.size_px, channels, figure.bits, figure.dpi,
                                carry_scene ? scene_text(scene, path, true) : "", true});
    if (FigurePage::has_margins(figure))
        writer.write(render_page(renderer, camera, figure, progress));
    else
        render_figure(
            renderer, camera, figure, [&](const Grid<Rgba16>& rows) { writer.write(rows); }, progress);
    writer.finish();
}

std::vector<Path> save_all_views(Renderer& renderer, const Path& folder, const std::string& extension,
                                 const Progress& progress) {
    const Scene& scene = renderer.landscape().scene;
    if (scene.views.empty()) fail("the scene has no named views");
    std::vector<std::string> names;
    std::vector<Path> files;
    for (const NamedView& view : scene.views) {
        names.push_back(unused_name(file_name_for(view.name), names));
        require_replaceable(files.emplace_back(folder / (names.back() + extension)));
    }
    for (size_t i = 0; i < files.size(); ++i) {
        progress.step("Rendering " + scene.views[i].name, double(i) / double(files.size()));
        save_figure(renderer, scene.views[i].camera, scene.figure, files[i], true, progress.quiet());
    }
    return files;
}

Camera camera_of_view(const Scene& scene, const std::string& name) {
    std::vector<std::string> names;
    for (const NamedView& view : scene.views) {
        if (view.name == name) return view.camera;
        names.push_back(view.name);
    }
    fail("the scene has no view '{}'; {}", name, suggestion(name, names));
}

std::string file_name_for(const std::string& name) {
    std::string safe = valid_utf8(name.substr(0, 120));
    for (char& letter : safe)
        if (uint8_t(letter) < ' ' || std::string_view("/\\:*?\"<>|").find(letter) != std::string_view::npos)
            letter = '_';
    return safe.empty() || safe[0] == '.' || safe[0] == '-' ? "_" + safe : safe;
}

}  // namespace scree
