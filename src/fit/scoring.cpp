#include "fit/scoring.hpp"

#include "core/parallel.hpp"
#include "surface/surface_sampler.hpp"

namespace scree {

HeldOut::HeldOut(const FitImage& image)
    : image_(image),
      block_px_(std::clamp(int(std::sqrt(image.share(PixelUse::fitted) * double(image.use.count())) / 24), 1, 24)) {}

bool HeldOut::contains(ivec2 pixel) const {
    return scramble(uint64_t(pixel.y / block_px_) << 20 | uint64_t(pixel.x / block_px_)) % 8 == 1;
}

double HeldOut::explained(const Landscape& landscape, const FitResult& result, ivec2 shift_px,
                          const Progress& progress) const {
    constexpr size_t most_blocks = 96;
    Scene scene = landscape.scene;
    result.apply_to(scene);
    // Textures keep a material's mean, and do not show at an image's pixels.
    for (Material& material : scene.style.materials) material.texture = material.detail = std::nullopt;
    scene.light.occlusion = false;
    const Landscape fitted(scene, landscape.terrain, {&landscape}, progress.quiet());

    const ivec2 size = image_.window.size;
    std::vector<Rect> blocks;
    for (int y = 0; y < size.y; y += block_px_)
        for (int x = 0; x < size.x; x += block_px_)
            if (contains({x, y}) && image_.use(x, y) == PixelUse::fitted)
                blocks.push_back(Rect{{x, y}, ivec2(x, y) + block_px_}.clipped({{0, 0}, size}));
    const size_t count = std::min(blocks.size(), most_blocks);
    std::vector<Grid<vec3>> drawn(count);
    const auto block = [&](size_t i) { return blocks[i * blocks.size() / count]; };
    parallel_for(int(count),
                 [&](int i) { drawn[i] = lit_from_above(fitted, image_.window.part(block(i)), progress, true); });

    dvec3 sum(0);
    double squares = 0, errors = 0, pixels = 0;
    for (size_t i = 0; i < count; ++i)
        for (size_t at = 0; at < drawn[i].count(); ++at) {
            const ivec2 pixel = block(i).low + ivec2(at % drawn[i].width(), at / drawn[i].width()) + shift_px;
            if (!image_.use.contains(pixel.x, pixel.y) || image_.use(pixel.x, pixel.y) != PixelUse::fitted) continue;
            const dvec3 seen = lab_from_linear(image_.colours(pixel.x, pixel.y)),
                        off = dvec3(lab_from_linear(glm::min(drawn[i][at], 1.0F))) - seen;
            sum += seen;
            squares += glm::dot(seen, seen);
            errors += glm::dot(off, off);
            pixels += 1;
        }
    if (pixels < 2) fail("too little of the image is left to both fit and score");
    return 1 - errors / std::max(squares - glm::dot(sum, sum) / pixels, 1e-3 * pixels);
}

}  // namespace scree
