// Lists plants and rocks by growing every cell of their stands, so each is where the view has it.

#include <fstream>

#include "core/parallel.hpp"
#include "io/text.hpp"
#include "output/scene_export.hpp"
#include "vegetation/plant_cells.hpp"

namespace scree {
namespace {

Rect cells_of_stand(const Stand& stand, const Georeference& place) {
    const dvec2 half = glm::min(place.extent_m() / 2.0 / stand.cell_m, 1e8);
    return {ivec2(glm::floor(-half)), ivec2(glm::ceil(half))};
}

double cell_count(const Stand& stand, const Georeference& place) {
    const dvec2 size = cells_of_stand(stand, place).size();
    return size.x * size.y;
}

/// A file that is made with its first row.
class ScatterList {
public:
    explicit ScatterList(Path path) : path_(std::move(path)) {}

    void add(const std::string& rows) {
        if (rows.empty()) return;
        if (!file_.is_open()) {
            file_.open(path_, std::ios::binary);
            file_ << "kind,x,y,z,height,radius,turn_deg,color\n";
        }
        if (!(file_ << rows).flush()) fail("{}: cannot write; the disk may be full", path_.filename().string());
    }

private:
    Path path_;
    std::ofstream file_;
};

std::string rows_for(const std::vector<Plant>& plants, const Species& species, const Landscape& landscape,
                     const EngineFrame& frame, const ExportedGround& ground) {
    const std::string kind = csv_text(species.name);
    std::string rows;
    for (const Plant& plant : plants) {
        const dvec2 at = (landscape.place().cells_from_frame(plant.foot_m) - ground.window.first) / ground.window.step;
        const dvec3 foot = frame.place({dvec2(plant.foot_m), ground.heights_m.bilinear(at.x, at.y)});
        rows += fmt::format("{},{:.2f},{:.2f},{:.2f},{:.2f},{:.2f},{:.0f},{}\n", kind, foot.x, foot.y, foot.z,
                            plant.height_m * frame.units_per_m, plant.radius_m * frame.units_per_m,
                            glm::degrees(plant.heading()), colour_text(to_srgb8(glm::clamp(plant.albedo, 0.0F, 1.0F))));
    }
    return rows;
}

}  // namespace

std::vector<ListedStand> write_scattered(const Landscape& landscape, const EngineFrame& frame,
                                         const ExportedGround& ground, const Path& folder, const Progress& progress) {
    const Georeference& place = landscape.place();
    std::vector<Stand> stands = Stand::all_of(landscape);
    std::erase_if(stands, [](const Stand& stand) { return stand.species.form == PlantForm::herb; });
    // What is large matters most, and has the fewest cells.
    std::stable_sort(stands.begin(), stands.end(),
                     [](const Stand& a, const Stand& b) { return a.species.height_m > b.species.height_m; });

    ScatterList plants(folder / "plants.csv"), rocks(folder / "rocks.csv");
    std::vector<ListedStand> listed;
    double cells_left = most_exported_cells;
    for (const Stand& stand : stands) {
        listed.push_back({stand.species});
        if (!landscape.scene.display.plants || cell_count(stand, place) > cells_left) continue;
        cells_left -= cell_count(stand, place);
        const Rect cells = cells_of_stand(stand, place);
        std::atomic<size_t> count = 0;
        for (int row = 0; row < cells.size().y; ++row) {
            progress.step("Listing " + stand.species.name, double(row) / cells.size().y);
            std::vector<std::string> texts(cells.size().x);
            parallel_for(cells.size().x, [&](int column) {
                const std::vector<Plant> grown = stand.grow(landscape, cells.low + ivec2(column, row));
                count += grown.size();
                texts[column] = rows_for(grown, stand.species, landscape, frame, ground);
            });
            (stand.species.form == PlantForm::rock ? rocks : plants).add(joined(texts, ""));
        }
        listed.back().count = count;
    }
    return listed;
}

}  // namespace scree
