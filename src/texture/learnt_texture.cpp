#include "texture/learnt_texture.hpp"

#include "core/random.hpp"
#include "io/picture.hpp"
#include "texture/ground_texture.hpp"

namespace scree {
namespace {

void drop_oldest_pictures(const Path& folder) {
    constexpr size_t most_kept = 128;
    std::error_code ignored;
    std::multimap<std::filesystem::file_time_type, Path, std::greater<>> by_age;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored))
        by_age.emplace(entry.last_write_time(ignored), entry.path());
    for (auto old = std::next(by_age.begin(), ptrdiff_t(std::min(most_kept, by_age.size()))); old != by_age.end();
         ++old)
        std::filesystem::remove(old->second, ignored);
}

/// A damaged or unwritable cache only costs time.
Picture cached_picture(const TextureModel& model, const std::string& what, int side,
                       const std::function<Picture()>& make) {
    const Path file = cache_folder() / "textures" /
                      fmt::format("{:016x}.png", Hash().add(texture_model_text(model)).add(what).value());
    const auto attempt = [](const std::function<void()>& action) {
        try {
            action();
        } catch (const Error&) {
            return false;
        }
        return true;
    };
    Picture picture;
    if (attempt([&] { picture = read_picture(file); }) && picture.size() == ivec2(side)) return picture;
    picture = make();
    if (attempt([&] { write_picture(file, picture, 4); })) drop_oldest_pictures(file.parent_path());
    return picture;
}

}  // namespace

Labels learnt_layout(const TextureModel& model, int side, int seed, const Progress& progress) {
    if (!model.layout) return Labels(ivec2(side));
    const Picture picture = cached_picture(model, fmt::format("layout {} {}", side, seed), side, [&] {
        const Labels made = make_layout(model, ivec2(side), {.seed = uint64_t(seed), .progress = progress});
        Picture grey(made.size());
        std::transform(made.begin(), made.end(), grey.begin(), [](uint8_t label) { return Rgba8(label, 0, 0, 255); });
        return grey;
    });
    Labels labels(picture.size());
    std::transform(picture.begin(), picture.end(), labels.begin(),
                   [&](Rgba8 pixel) { return pixel.r % model.label_count(); });
    return labels;
}

Picture learnt_picture(const TextureModel& model, const TextureUse& use, TextureRun run) {
    constexpr int side = GroundTexture::side;
    run.seed = use.seed;
    // Alpha holds the age at which each pixel cracks.
    Picture picture = cached_picture(model, fmt::format("texture {} {}", use.seed, use.label), side, [&] {
        Picture made = fill_layout(
            model, use.label < 0 ? learnt_layout(model, side, use.seed, run.progress) : Labels(ivec2(side), use.label),
            run);
        const Grid<float> ages = make_cracks(model, made.size(), run);
        for (size_t i = 0; i < ages.count(); ++i) made[i].a = uint8_t(std::min(255 * ages[i], 255.0F));
        return made;
    });
    Grid<float> ages(picture.size());
    std::transform(picture.begin(), picture.end(), ages.begin(), [](Rgba8 pixel) { return float(pixel.a) / 255; });
    return weathered(std::move(picture), model, ages, use.age);
}

}  // namespace scree
