// A cell is a jittered grid of sites, spaced for the densest material and seeded by the species and the cell. Each site
// has its own throw of the dice, and grows if the layers' chance there is higher. So moving a rule adds and removes
// plants, and shuffles none.

#include "vegetation/plant_cells.hpp"

#include "core/random.hpp"
#include "surface/material_habit.hpp"
#include "surface/surface_sampler.hpp"
#include "vegetation/channels.hpp"
#include "vegetation/meadow.hpp"
#include "vegetation/rocks.hpp"
#include "vegetation/woodland.hpp"

namespace scree {
namespace {

constexpr int sites_per_side = 16;
constexpr size_t most_shading_each_other = 1024;

/// Softens the light on a slope as the crowns in a tile do.
constexpr float canopy_roughness = 0.03F;

/// Roughly normal, and within 2.5 of 0.
double bell(Random& random) {
    const double first = random.uniform(-1.22, 1.22);
    return first + random.uniform(-1.22, 1.22);
}

/// A crown's pixels in a photo are mixed with haze and with the ground round it. Grass may be any colour.
vec3 leaf_colour(vec3 seen, const Species& species) {
    if (species.form == PlantForm::herb) return seen;
    const float red = std::min(seen.r, 0.86F * seen.g);
    return {red, seen.g, std::min(seen.b, 0.62F * seen.g)};
}

/// Scrub's colour is mostly the soil between its bushes, which are darker and greener.
vec3 woody_green(vec3 ground) {
    constexpr vec3 sage(0.85F, 1.08F, 0.55F);
    constexpr float darkest = 0.035F, lightest = 0.085F;
    const float light = luminance(ground), earthy = glm::smoothstep(0.75F, 1.05F, ground.r / (ground.g + 1e-4F));
    return glm::mix(ground, sage * light, 0.8F * earthy) * std::clamp(light, darkest, lightest) / (light + 1e-4F);
}

/// A wood's colour is darkened and made blue by the shade between its crowns, which the herbs in it do not have.
vec3 lifted_from_shade(vec3 wood) {
    constexpr vec3 darkest_herb(0.046F, 0.068F, 0.022F);
    return glm::mix(darkest_herb, wood, glm::smoothstep(0.5F, 1.2F, wood.g / darkest_herb.g));
}

/// Lighter trees are also yellower.
vec3 own_tint(float seed) {
    const float lighter = glm::fract(97 * seed) - 0.5F, warmer = glm::fract(59 * seed) - 0.5F;
    return 1.0F + lighter * vec3(0.6F, 0.52F, 0.38F) + warmer * vec3(0.22F, 0.03F, -0.1F);
}

/// Whether a material's colour is mostly that of trees of another form.
bool is_among_other_trees(const Style& style, const Material& material, PlantForm form) {
    double others_less_own = 0;
    for (const Growth& growth : material.plants)
        if (const Species* one = style.find_species(growth.species); one && is_tree(one->form))
            others_less_own += (one->form == form ? -1 : 1) * growth.per_hectare * square(one->radius_m);
    return others_less_own > 0 && Canopy(style, material).closure > 0.3;
}

}  // namespace

Stand::Stand(const Landscape& landscape, Species grown, double per_hectare) : species(std::move(grown)) {
    const auto loaded = landscape.models.find(species.model);
    const std::shared_ptr<const Model3d> imported = loaded == landscape.models.end() ? nullptr : loaded->second.shape;
    constexpr double largest_radius_m = 75;
    if (imported && species.form == PlantForm::rock)
        species.height_m = std::min(species.radius_m / imported->radius_per_height(), 2 * largest_radius_m);
    else if (imported)
        species.radius_m = std::clamp(species.height_m * imported->radius_per_height(), 0.02, largest_radius_m);
    model = PlantModel::of(species, imported);
    widest_m = (species.form == PlantForm::rock ? 1.8 : 1.3) * species.radius_m;
    tallest_m = species.height_m * (species.form == PlantForm::rock ? 2.2 : 1 + 2.5 * species.height_spread);
    // No denser than crowns can be told apart, which also bounds the work.
    if (per_hectare > 0)
        cell_m = sites_per_side * std::clamp(100 / std::sqrt(per_hectare), 0.9 * species.radius_m, 200.0);
}

void Stand::add_to(std::vector<Stand>& stands, const Landscape& landscape, const Species& grown,
                   const std::vector<float>& per_hectare, float most_times_mean) {
    const float densest = *std::max_element(per_hectare.begin(), per_hectare.end());
    if (densest <= 0) return;
    const Style& style = landscape.scene.style;
    Stand stand(landscape, grown, densest * most_times_mean);
    for (const float wanted : per_hectare)
        stand.chance_by_material_.push_back(
            std::min(wanted * float(square(stand.cell_m / sites_per_side)) / 1e4F, 1.0F));
    for (const Material& material : style.materials)
        stand.foreign_by_material_.push_back(float(
            grown.form == PlantForm::rock ? is_soil(material) : is_among_other_trees(style, material, grown.form)));
    stand.bedrock_ = bedrock_colour(style);
    stands.push_back(std::move(stand));
}

void Stand::add_rocks(std::vector<Stand>& stands, const Landscape& landscape) {
    const std::vector<Material>& materials = landscape.scene.style.materials;
    std::set<std::pair<double, Path>> kinds;
    for (const Material& material : materials)
        if (material.rocks) kinds.emplace(material.rocks->size_m, material.rocks->model);
    // Each holds a factor on the size, and one on the number. Small stones far outnumber boulders.
    for (const dvec2 factors : {dvec2(0.3, 7), dvec2(1, 1), dvec2(3, 0.045), dvec2(0.09, 55)})
        for (const auto& [size_m, file] : kinds) {
            std::vector<float> per_hectare;
            for (const Material& material : materials)
                per_hectare.push_back(material.rocks && material.rocks->size_m == size_m &&
                                              material.rocks->model == file
                                          ? float(factors.y * material.rocks->per_hectare)
                                          : 0);
            const double radius_m = factors.x * size_m / 2;
            add_to(stands, landscape,
                   {.name = fmt::format("rocks of {} m{}", 2 * radius_m,
                                        file.empty() ? "" : " from " + file.stem().string()),
                    .form = PlantForm::rock,
                    .height_m = 0.85 * radius_m,
                    .radius_m = radius_m,
                    .model = file},
                   per_hectare, most_patchy);
        }
}

std::vector<Stand> Stand::all_of(const Landscape& landscape, const std::vector<Stand>& earlier) {
    constexpr double deadwood_per_hectare = 70;
    const Style& style = landscape.scene.style;
    std::vector<Stand> stands;
    for (const std::string& name : style.species_names()) {
        std::vector<float> per_hectare(style.materials.size());
        for (size_t i = 0; i < style.materials.size(); ++i)
            for (const Growth& growth : style.materials[i].plants)
                per_hectare[i] += growth.species == name ? float(growth.per_hectare) : 0;
        add_to(stands, landscape, *style.find_species(name), per_hectare, 1);
    }
    if (landscape.scene.display.detail > 0) {
        add_rocks(stands, landscape);
        const Species deadwood{.name = "dead wood",
                               .form = PlantForm::deadwood,
                               .height_m = 0.6,
                               .height_spread = 0.25,
                               .radius_m = 3.4,
                               .trunk_radius_m = 0.2};
        constexpr double least_tree_m = 8;
        std::vector<float> per_hectare;
        for (const Material& material : style.materials) {
            const Canopy canopy(style, material);
            per_hectare.push_back(
                canopy.height_m < least_tree_m ? 0 : float(deadwood_per_hectare * square(canopy.closure)));
        }
        add_to(stands, landscape, deadwood, per_hectare, 1);
    }
    if (landscape.scene.planting) add_planted(stands, landscape, earlier);
    return stands;
}

void Stand::add_planted(std::vector<Stand>& stands, const Landscape& landscape, const std::vector<Stand>& earlier) {
    const Style& style = landscape.scene.style;
    const Planting& planting = *landscape.scene.planting;
    if (const Species* herb = style.find_species(planting.herb_species)) {
        stands.push_back({landscape, *herb, 80'000});
        stands.back().on_photo_herbs_ = true;
    }
    for (const auto& [name, kind] :
         {std::pair(planting.tree_species, Vegetation::tree), std::pair(planting.shrub_species, Vegetation::shrub)}) {
        if (!style.find_species(name)) continue;
        Stand stand(landscape, *style.find_species(name), 0);
        std::tie(stand.placed_from_, stand.placed_kind_) = std::pair(planting.plants, kind);
        const auto same = std::find_if(earlier.begin(), earlier.end(), [&](const Stand& other) {
            return other.placed_from_ == stand.placed_from_ && other.placed_kind_ == stand.placed_kind_ &&
                   other.species == stand.species && other.model == stand.model;
        });
        if (same != earlier.end()) {
            stands.push_back(*same);
            continue;
        }
        const auto by_cell = std::make_shared<PlacedByCell>();
        for (const PlacedPlant& plant : *planting.plants) {
            if (plant.kind != float(kind)) continue;
            (*by_cell)[{floor_to_int(plant.position_m.x / stand.cell_m),
                        floor_to_int(plant.position_m.y / stand.cell_m)}]
                .push_back(plant);
            stand.widest_m = std::max(stand.widest_m, 1.3 * plant.radius_m);
            stand.tallest_m = std::max<double>({stand.tallest_m, plant.height_m,
                                                2 * plant.radius_m * stand.species.height_m / stand.species.radius_m});
        }
        stand.placed_ = by_cell;
        stands.push_back(std::move(stand));
    }
}

/// A height or radius of 0 is drawn from the species, in proportion to the other.
Plant Stand::sized(double seed, double height_m, double radius_m) const {
    Random random(uint64_t(seed * 1e9));
    if (species.form == PlantForm::rock) {
        const double size = 0.45 + 0.85 * square(random.uniform());
        return {{},
                float(size * species.radius_m),
                float(size * species.height_m * random.uniform(0.65, 1.3)),
                float(seed)};
    }
    const double growth = std::max(1 + species.height_spread * bell(random), 0.3), build = random.uniform(0.85, 1.15);
    if (height_m == 0)
        height_m = species.height_m * (radius_m == 0 ? growth : build * std::pow(radius_m / species.radius_m, 0.7));
    if (radius_m == 0) radius_m = std::min(species.radius_m * std::sqrt(growth) * build, widest_m);
    return {{}, float(radius_m), float(height_m), float(seed)};
}

/// From 0 where woods give out to 1 in their heart, at the corners of `window`.
Grid<float> Stand::vigour_over(const Landscape& landscape, const Window& window) const {
    constexpr double reach_m = 260;
    const dvec2 step = reach_m / landscape.place().cell_m, last = window.at(window.size.x - 1, window.size.y - 1),
                first = glm::floor(window.first / step);
    const Window broad{first * step, step, ivec2(glm::ceil(last / step) - first) + 1};
    const Grid<float> chances = growing_chances(landscape, broad, chance_by_material_);
    const float densest = *std::max_element(chance_by_material_.begin(), chance_by_material_.end());
    Grid<float> vigour({2, 2});
    for (int corner = 0; corner < 4; ++corner) {
        const dvec2 at =
            dvec2(corner % 2 ? last.x : window.first.x, corner / 2 ? last.y : window.first.y) / step - first;
        vigour[corner] = saturate(chances.bilinear(at.x, at.y) / densest);
    }
    return vigour;
}

std::vector<Stand::Site> Stand::sites_in(const Landscape& landscape, ivec2 cell) const {
    const Georeference& place = landscape.place();
    const dvec2 corner_m = dvec2(cell) * cell_m;
    Random random(Hash().add(species.name).add_value(cell).value());
    std::vector<Site> sites;
    const auto add = [&](dvec2 at_m, double height_m, double radius_m) {
        const Site site{at_m, random.uniform(), random.uniform(), height_m, radius_m};
        const dvec2 cells = place.cells_from_frame(at_m);
        const std::optional<Planting>& planting = landscape.scene.planting;
        if (place.contains(cells) && !(on_photo_herbs_ && planting && planting->type_at(cells) == Vegetation::none))
            sites.push_back(site);
    };
    if (placed_) {
        if (const auto found = placed_->find({cell.x, cell.y}); found != placed_->end())
            for (const PlacedPlant& placed : found->second)
                add(placed.position_m, placed.height_m, 1.15 * placed.radius_m);
    } else {
        for (int site = 0; site < square(sites_per_side); ++site) {
            const dvec2 jitter{random.uniform(), random.uniform()};
            add(corner_m +
                    (dvec2(ivec2(site % sites_per_side, site / sites_per_side)) + jitter) * (cell_m / sites_per_side),
                0, 0);
        }
    }
    return sites;
}

/// `at` is among the ground's samples.
void Stand::colour_and_light(Plant& plant, const Landscape& landscape, const GrowingGround& ground, dvec2 at) const {
    constexpr float share_in_flecks = 0.25F;
    // Undergrowth and odd broadleaves are paler than the crowns that give a wood its colour.
    constexpr vec3 paler_under_trees(0.8F, 0.65F, 0.3F);
    const auto value = [&](const auto& grid) { return grid.bilinear(at.x, at.y); };
    plant.closure = value(ground.canopy);
    if (chance_by_material_.empty()) {
        const dvec2 cells = landscape.place().cells_from_frame(plant.foot_m);
        plant.albedo = leaf_colour(photo_albedo_at(landscape, cells, plant.radius_m), species);
        plant.sunlit = plant.sky_view = 1;
    } else {
        plant.albedo = value(ground.albedo);
        plant.sunlit = value(ground.sunlit);
        plant.sky_view = value(ground.sky_view);
        if (species.form == PlantForm::rock) {
            plant.albedo =
                rock_colour(plant.albedo, bedrock_, value(ground.chance) > 0 ? value(ground.trait) : 1, plant.seed);
        } else {
            if (species.form != PlantForm::conifer) plant.albedo *= 1.0F + value(ground.trait) * paler_under_trees;
            if (species.form != PlantForm::herb) plant.albedo *= own_tint(plant.seed);
            if (species.form == PlantForm::herb) plant.albedo = lifted_from_shade(plant.albedo);
            if (species.form == PlantForm::shrub) plant.albedo = woody_green(plant.albedo);
        }
    }
    if (model->is_imported()) plant.albedo = glm::sqrt(own_tint(plant.seed));
    // A guess at whether the wood round it shades it, for where no more is known.
    const bool overtopped = !is_tree(species.form) || (!chance_by_material_.empty() && value(ground.trait) > 0.5F);
    if (overtopped && landscape.scene.light.shadows &&
        glm::fract(19 * plant.seed) < plant.closure * (1 - share_in_flecks))
        plant.shadow_m = plant.height_m * (is_tree(species.form) ? 0.7F : 2);
    const vec2 rise = value(ground.rise) * float(landscape.scene.display.exaggeration);
    const float facing = glm::dot(glm::normalize(vec3(-rise, 1)), landscape.light.to_sun);
    plant.ground_facing = (facing + std::sqrt(square(facing) + canopy_roughness)) / 2;
    // Sheared any further, a tuft would be a smear down the slope.
    const float steepest_tilt = species.form == PlantForm::deadwood ? 1 : 0.5F;
    if (!is_tree(species.form))
        plant.tilt =
            rise * std::min(species.form == PlantForm::rock ? 0.7F : 1, steepest_tilt / (glm::length(rise) + 1e-6F));
}

bool Stand::takes(const Site& site, const GrowingGround& ground, dvec2 at, const Surroundings& round) const {
    constexpr float steepest_to_lie_on = 0.8F;
    // A stream fills every site with stones up to this radius, and fewer with larger ones.
    constexpr double cobbled_m = 0.45;
    if (chance_by_material_.empty()) return true;
    const bool rock = species.form == PlantForm::rock;
    if ((rock || species.form == PlantForm::deadwood) &&
        glm::length(ground.rise.bilinear(at.x, at.y)) > steepest_to_lie_on)
        return false;
    constexpr double largest_pebble_m = 0.12;
    const float patchiness = !rock ? 1 : rock_patchiness(site.at_m, round.rockfall),
                evened = species.radius_m < largest_pebble_m ? 1 + patchiness / 2 : patchiness;
    return site.throw_of_dice < ground.chance.bilinear(at.x, at.y) * (rock ? evened : 1) ||
           site.throw_of_dice < round.cobbles * std::min(cobbled_m / species.radius_m, 1.0);
}

/// Chooses its variant, and sizes and tints it for its surroundings. False leaves a gap.
bool Stand::suit_to_place(Plant& plant, const Surroundings& round, vec3 to_sun) const {
    constexpr float larger_when_fallen = 0.35F, largest_rolled_m = 0.5F;
    std::optional<Habit> habit = Habit::imported;
    if (species.form == PlantForm::herb) habit = suit_to_meadow(plant);
    if (is_tree(species.form))
        habit = placed_ ? habit_from_photo(species.form, plant.seed)
                        : suit_to_stand(plant, species.form, round.vigour, to_sun);
    if (species.form == PlantForm::rock) {
        plant.radius_m *= 1 + larger_when_fallen * round.rockfall;
        plant.height_m *= 1 + larger_when_fallen * round.rockfall;
        if (round.cobbles > glm::fract(157 * plant.seed) && plant.radius_m < largest_rolled_m) habit = Habit::cobble;
    }
    if (habit) plant.variant = variant_with(model->species, *habit, plant.seed);
    return habit.has_value();
}

std::vector<Plant> Stand::grow(const Landscape& landscape, ivec2 cell) const {
    const std::vector<Site> sites = sites_in(landscape, cell);
    if (sites.empty()) return {};
    const Georeference& place = landscape.place();
    const bool rocks = species.form == PlantForm::rock, trees = is_tree(species.form);
    const int samples = placed_ ? 24 : rocks || trees ? sites_per_side / 2 : sites_per_side;
    const Window window{place.cells_from_frame(dvec2(cell + ivec2(0, 1)) * cell_m), cell_m / samples / place.cell_m,
                        ivec2(samples + 1)};
    const GrowingGround ground(landscape, window, chance_by_material_, foreign_by_material_);
    constexpr float beside_a_bed_m = 2;
    const Channels channels(landscape, dvec2(cell) * cell_m, cell_m, beside_a_bed_m + (rocks ? 0 : float(widest_m)));
    const bool cobbled = rocks && channels.any();
    if (!chance_by_material_.empty() && !cobbled && *std::max_element(ground.chance.begin(), ground.chance.end()) <= 0)
        return {};
    // What is small must meet the ground more exactly than the layers need to be known.
    const int finer = cobbled ? 8 : rocks ? 4 : species.form == PlantForm::deadwood ? 3 : 1;
    const Window for_heights{window.first, window.step / double(finer), ivec2(finer * samples + 1)};
    const Grid<float> heights_m = finer > 1 ? displaced_heights_m(landscape, for_heights) : ground.height_m;
    const Banks banks(landscape, for_heights);
    const std::optional<Rockfall> rockfall =
        rocks ? std::optional(Rockfall(landscape, dvec2(cell) * cell_m, cell_m)) : std::nullopt;

    const vec3 to_sun = landscape.light.to_sun;
    Grid<float> vigour({2, 2}, 1);
    if (trees && !placed_) vigour = vigour_over(landscape, window);
    std::vector<Plant> plants;
    std::vector<float> shadow_falls;
    for (const Site& site : sites) {
        const dvec2 at = (place.cells_from_frame(site.at_m) - window.first) / window.step;
        const auto value = [&](const auto& grid) { return grid.bilinear(at.x, at.y); };
        if (!chance_by_material_.empty() && !cobbled &&
            site.throw_of_dice > (rocks ? most_patchy : 1) * value(ground.chance))
            continue;
        const RiverNetwork::Bearing bed = channels.at(site.at_m);
        const Surroundings round{vigour.bilinear(at.x / samples, at.y / samples),
                                 rockfall ? rockfall->at(site.at_m) : 0, rocks ? share_of_cobbles(bed) : 0};
        if (!takes(site, ground, at, round)) continue;
        Plant plant = sized(site.seed, site.height_m, site.radius_m);
        const float height_m = heights_m.bilinear(finer * at.x, finer * at.y) + banks.correction_m(site.at_m);
        const vec2 rise = value(ground.rise) * float(landscape.scene.display.exaggeration);
        plant.foot_m = {site.at_m, height_m - (0.005 + 0.02 * glm::length(value(ground.rise))) * plant.height_m};
        plant.bed_m = height_m + value(ground.bed_m) - value(ground.height_m);
        colour_and_light(plant, landscape, ground, at);
        if (!suit_to_place(plant, round, to_sun)) continue;
        if (value(ground.room_m) < 0.6F + (species.form == PlantForm::deadwood ? 1 : 0.5F) * plant.radius_m) continue;
        if (!rocks && !placed_ && bed.edge_m < 0.6F * bed.half_width_m * bed.wet_share + 0.6F * plant.radius_m)
            continue;
        constexpr float depth_per_m_from_bank = 0.25F;
        if (rocks && plant.height_m < -depth_per_m_from_bank * bed.wet_share * std::max(bed.edge_m, -1.0F)) continue;
        plants.push_back(plant);
        shadow_falls.push_back(
            std::max((to_sun.z - glm::dot(rise, vec2(to_sun))) / (glm::length(vec2(to_sun)) + 1e-3F), 0.0F));
    }
    if (trees && landscape.scene.light.shadows && plants.size() <= most_shading_each_other)
        shade_each_other(plants, species.form, cell_m, shadow_falls, to_sun);
    plants.shrink_to_fit();
    return plants;
}

}  // namespace scree
