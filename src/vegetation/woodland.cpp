// Age and the share of pioneers are noise over the ground, at the sizes of stands and groves, and the rest comes from
// each tree's seed. So neighbours are alike, and cells agree at their borders without knowing of each other.

#include "vegetation/woodland.hpp"

#include "core/noise.hpp"

namespace scree {

namespace {

/// `pioneers` is the share of the light-loving kinds, which grow in groves.
Habit grown_habit(PlantForm form, float pioneers, float seed) {
    const float kind = glm::fract(173 * seed);
    const bool commoner = glm::fract(241 * seed) < 0.62F;
    if (form == PlantForm::conifer)
        return kind < pioneers ? commoner ? Habit::pine : Habit::larch : commoner ? Habit::spruce : Habit::fir;
    return kind < pioneers ? Habit::birch : commoner ? Habit::spreading : Habit::upright;
}

}  // namespace

Habit habit_from_photo(PlantForm form, float seed) {
    return grown_habit(form, 0, seed);
}

std::optional<Habit> suit_to_stand(Plant& tree, PlantForm form, float vigour, vec3 to_sun) {
    constexpr double stand_m = 130, grove_m = 24, repeat_m = 65536;
    constexpr float age_spread = 0.3F, gaps_in_old_stands = 0.75F, paler_when_young = 0.4F;
    const float most_stunted = form == PlantForm::conifer ? 0.45F : 0.8F;
    const dvec2 near_m = glm::mod(dvec2(tree.foot_m), repeat_m);
    const float grove = gradient_noise(near_m / grove_m, 2), age = gradient_noise(near_m / stand_m, 1) + 0.6F * grove,
                size = (1 + age_spread * age) * glm::mix(most_stunted, 1.0F, glm::smoothstep(0.0F, 0.85F, vigour));
    constexpr float sapling_share = 0.2F, grown_size = 1.13F, dead_share = 0.03F;
    const float fate = glm::fract(157 * tree.seed),
                own = fate < sapling_share ? 0.2F + 0.5F * fate / sapling_share : grown_size;
    tree.height_m *= size * own;
    tree.radius_m *= std::min(std::pow(size * own, 0.65F) * (0.88F + 0.3F * glm::fract(83 * tree.seed)), 1.25F);
    Habit habit = grown_habit(form, saturate(0.22F + 0.75F * gradient_noise(near_m / (0.6 * stand_m), 5)), tree.seed);
    // With light from all sides, a conifer keeps its boughs down to the ground.
    if (form == PlantForm::conifer &&
        (fate < sapling_share || glm::fract(113 * tree.seed) > 0.3F + 1.5F * tree.closure))
        habit = Habit::young_conifer;
    if (fate > 1 - dead_share) habit = Habit::snag;
    tree.albedo *= 1.0F - paler_when_young * age * vec3(1.2F, 1, 0.5F);
    // A grove has a sunny side, which still shows when its trees are too small to.
    constexpr float sunny_side = 1.15F, across_groves = 0.4F;
    tree.ground_facing *= std::max(
        1 + sunny_side * (grove - gradient_noise(vec2(near_m / grove_m) + across_groves * vec2(to_sun), 2)), 0.1F);
    return glm::fract(211 * tree.seed) > gaps_in_old_stands * (age - 0.35F) ? std::optional(habit) : std::nullopt;
}

void shade_each_other(std::vector<Plant>& plants, PlantForm form, double cell_m, const std::vector<float>& shadow_falls,
                      vec3 to_sun) {
    const vec2 heading = glm::normalize(vec2(to_sun) + 1e-6F);
    const auto side_m = float(cell_m), taper = form == PlantForm::conifer ? 0.75F : 0.35F;
    std::vector<float> east_m, north_m, height_m, per_radius;
    for (const Plant& plant : plants) {
        east_m.push_back(float(plant.foot_m.x - plants[0].foot_m.x));
        north_m.push_back(float(plant.foot_m.y - plants[0].foot_m.y));
        height_m.push_back(plant.height_m);
        per_radius.push_back(1 / (1.25F * plant.radius_m));
    }
    const auto wrapped = [=](float m) { return m > side_m / 2 ? m - side_m : m < -side_m / 2 ? m + side_m : m; };
    std::vector<float> roofs_m(plants.size());
    for (size_t caster = 0; caster < plants.size(); ++caster) {
        const float east = east_m[caster], north = north_m[caster], top_m = height_m[caster], per = per_radius[caster];
        for (size_t i = 0; i < plants.size(); ++i) {
            const float x = wrapped(east - east_m[i]), y = wrapped(north - north_m[i]),
                        ahead_m = x * heading.x + y * heading.y, aside = std::abs(x * heading.y - y * heading.x) * per;
            const float roof_m = top_m * (1 - taper * aside) - shadow_falls[i] * ahead_m;
            roofs_m[i] = greater(roofs_m[i], ahead_m > 0.5F && aside < 1 ? roof_m : 0);
        }
    }
    for (size_t i = 0; i < plants.size(); ++i) plants[i].shadow_m = std::max(plants[i].shadow_m, roofs_m[i]);
}

}  // namespace scree
