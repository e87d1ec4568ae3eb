// One tileable layout is made from the model, and repeated. It is kept as 0 or 1 for the label and then halved, so a
// coarse sample gives the label's share of the ground, where one pixel's label would alias.

#include "fields/layout_field.hpp"

#include "core/grid_filters.hpp"
#include "texture/ground_texture.hpp"
#include "texture/learnt_texture.hpp"

namespace scree {

LayoutField::LayoutField(const Style& style, const LayoutRule& rule, const Progress& progress) {
    const Labels labels = learnt_layout(parse_texture_model(style.models.at(rule.model), rule.model),
                                        2 * GroundTexture::side, rule.seed, progress);
    std::transform(labels.begin(), labels.end(), levels_.emplace_back(labels.size()).begin(),
                   [&](uint8_t label) { return label == rule.label; });
    while (levels_.back().count() > 1) levels_.push_back(halved(levels_.back()));
}

Grid<float> LayoutField::sample(const Georeference& terrain, const Window& window, double size_m) const {
    // In repeats of the layout, which slow waves bend so that they fall in no rows.
    const dvec2 first = window.first * terrain.cell_m / (2 * size_m),
                step = window.step * terrain.cell_m / (2 * size_m);
    const auto bend = [](double along) {
        return 0.21 * std::sin(1.13 * along) + 0.55 * std::sin(0.371 * along + 2) + 0.05 * std::sin(3.7 * along);
    };
    const Grid<float>& shares =
        levels_[std::clamp(round_to_int(std::log2(step.x * levels_[0].width())), 0, int(levels_.size()) - 1)];
    const int side = shares.width();
    std::vector<double> down(window.size.x);
    for (int x = 0; x < window.size.x; ++x) down[x] = bend(first.x + step.x * x + 40);
    Grid<float> values(window.size);
    for (int y = 0; y < window.size.y; ++y) {
        const double south = first.y + step.y * y, across = bend(south);
        for (int x = 0; x < window.size.x; ++x) {
            const vec2 at = glm::fract(dvec2(first.x + step.x * x + across, south + down[x])) * double(side) +
                            (side - 0.5),
                       onward = glm::fract(at);
            const auto share = [&](int east, int below) {
                return shares((int(at.x) + east) & (side - 1), (int(at.y) + below) & (side - 1));
            };
            values(x, y) = glm::mix(glm::mix(share(0, 0), share(1, 0), onward.x),
                                    glm::mix(share(0, 1), share(1, 1), onward.x), onward.y);
        }
    }
    return values;
}

}  // namespace scree
