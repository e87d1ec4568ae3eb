#include "vegetation/plant_cells.hpp"

#include "core/random.hpp"
#include "surface/surface_sampler.hpp"

namespace scree {
namespace {

constexpr int sites_per_side = 16;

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

}  // namespace

Stand::Stand(const Species& grown, double per_hectare)
    : species(grown), widest_m(1.3 * grown.radius_m), tallest_m(grown.height_m * (1 + 2.5 * grown.height_spread)) {
    // No denser than crowns can be told apart, which also bounds the work.
    if (per_hectare > 0)
        cell_m = sites_per_side * std::clamp(100 / std::sqrt(per_hectare), 0.9 * grown.radius_m, 200.0);
}

std::vector<Stand> Stand::all_of(const Landscape& landscape, const std::vector<Stand>& earlier) {
    const Style& style = landscape.scene.style;
    std::vector<Stand> stands;
    for (const std::string& name : style.species_names()) {
        std::vector<float> per_hectare(style.materials.size());
        for (size_t i = 0; i < style.materials.size(); ++i)
            for (const Growth& growth : style.materials[i].plants)
                per_hectare[i] += growth.species == name ? float(growth.per_hectare) : 0;
        const float densest = *std::max_element(per_hectare.begin(), per_hectare.end());
        if (densest <= 0) continue;
        Stand stand(*style.find_species(name), densest);
        for (const float wanted : per_hectare)
            stand.chance_by_material_.push_back(
                std::min(wanted * float(square(stand.cell_m / sites_per_side)) / 1e4F, 1.0F));
        stands.push_back(std::move(stand));
    }
    if (!landscape.scene.planting) return stands;
    const Planting& planting = *landscape.scene.planting;
    if (const Species* herb = style.find_species(planting.herb_species)) {
        stands.push_back({*herb, 80'000});
        stands.back().on_photo_herbs_ = true;
    }
    for (const auto& [name, kind] :
         {std::pair(planting.tree_species, Vegetation::tree), std::pair(planting.shrub_species, Vegetation::shrub)}) {
        if (!style.find_species(name)) continue;
        Stand stand(*style.find_species(name), 0);
        std::tie(stand.placed_from_, stand.placed_kind_) = std::pair(planting.plants, kind);
        const auto same = std::find_if(earlier.begin(), earlier.end(), [&](const Stand& other) {
            return other.placed_from_ == stand.placed_from_ && other.placed_kind_ == stand.placed_kind_ &&
                   other.species == stand.species;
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
    return stands;
}

/// A height or radius of 0 is drawn from the species, in proportion to the other.
Plant Stand::sized(double seed, double height_m, double radius_m) const {
    Random random(uint64_t(seed * 1e9));
    const double growth = std::max(1 + species.height_spread * bell(random), 0.3), build = random.uniform(0.85, 1.15);
    if (height_m == 0)
        height_m = species.height_m * (radius_m == 0 ? growth : build * std::pow(radius_m / species.radius_m, 0.7));
    if (radius_m == 0) radius_m = std::min(species.radius_m * std::sqrt(growth) * build, widest_m);
    const double volume_m3 = 1.6 * square(radius_m) * height_m * (1 - species.crown_base);
    return {{},
            float(radius_m),
            float(height_m),
            float(volume_m3 * species.leaves_per_m3 * std::max(1 + species.leaves_spread * bell(random), 0.1)),
            float(seed)};
}

std::vector<Plant> Stand::grow(const Landscape& landscape, ivec2 cell) const {
    const Georeference& place = landscape.place();
    const dvec2 corner_m = dvec2(cell) * cell_m;
    Random random(Hash().add(species.name).add_value(cell).value());
    std::vector<Plant> plants;
    const auto add = [&](dvec2 at_m, const Plant& plant) {
        if (place.contains(place.cells_from_frame(at_m))) plants.emplace_back(plant).foot_m = {at_m, random.uniform()};
    };
    if (placed_) {
        if (const auto found = placed_->find({cell.x, cell.y}); found != placed_->end())
            for (const PlacedPlant& placed : found->second)
                add(placed.position_m, sized(random.uniform(), placed.height_m, 1.15 * placed.radius_m));
    } else {
        for (int site = 0; site < square(sites_per_side); ++site) {
            const dvec2 jitter{random.uniform(), random.uniform()};
            const dvec2 at_m = corner_m + (dvec2(ivec2(site % sites_per_side, site / sites_per_side)) + jitter) *
                                              (cell_m / sites_per_side);
            add(at_m, sized(random.uniform(), 0, 0));
        }
    }
    if (on_photo_herbs_ && landscape.scene.planting)
        std::erase_if(plants, [&](const Plant& plant) {
            return landscape.scene.planting->type_at(place.cells_from_frame(plant.foot_m)) == Vegetation::none;
        });
    if (plants.empty()) return plants;

    const int samples = placed_ ? 24 : sites_per_side;
    const Window window{place.cells_from_frame(corner_m + dvec2(0, cell_m)), cell_m / samples / place.cell_m,
                        ivec2(samples + 1)};
    const GrowingGround ground(landscape, window, chance_by_material_);
    const bool from_photo = chance_by_material_.empty();
    std::erase_if(plants, [&](Plant& plant) {
        const dvec2 cells = place.cells_from_frame(plant.foot_m), at = (cells - window.first) / window.step;
        const auto value = [&](const auto& grid) { return grid.bilinear(at.x, at.y); };
        // Until now the foot's height has held the plant's own throw of the dice.
        if (value(ground.room_m) < 0.6F + 0.5F * plant.radius_m ||
            (!from_photo && plant.foot_m.z >= value(ground.chance)))
            return true;
        plant.foot_m.z = value(ground.height_m) - 0.02 * plant.height_m;
        plant.bed_m = value(ground.bed_m);
        plant.albedo = from_photo ? leaf_colour(photo_albedo_at(landscape, cells, plant.radius_m), species)
                                  : value(ground.albedo) * (0.7F + 0.6F * glm::fract(97 * plant.seed));
        plant.sunlit = from_photo ? 1 : value(ground.sunlit);
        if (species.form > PlantForm::broadleaf) plant.sunlit *= 1 - 0.8F * value(ground.canopy);
        plant.sky_view = from_photo ? 1 : value(ground.sky_view);
        return false;
    });
    return plants;
}

}  // namespace scree
