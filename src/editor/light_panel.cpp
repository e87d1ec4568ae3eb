#include "core/sun_position.hpp"
#include "editor/workspace.hpp"

namespace scree {
namespace {

class LightPanel : public Panel {
public:
    LightPanel() : Panel("Light", ui::icon::light) {}

    void draw(Workspace& workspace) override {
        Light& light = workspace.scene().light;
        if (ui::section("Sun")) draw_sun(workspace);
        if (ui::section("Air")) {
            ui::slider("Haze", light.haze, {0, 10}, "%.2f", "1 is a clear day");
            ui::slider("Exposure", light.exposure, {0.25, 4}, "%.2f", "Brightens the whole picture", true);
            ui::slider("Sunlight", light.sun_strength, {0, 3}, "%.2f", "Direct light on the ground");
            ui::slider("Sky light", light.sky_strength, {0, 4}, "%.2f", "Light in the shadows");
            ui::checkbox("Cast shadows", light.shadows, "The terrain shades itself from the sun");
            ui::checkbox("Ambient occlusion", light.occlusion, "Valleys see less of the sky");
        }
        if (!ui::section("Terrain")) return;
        Display& display = workspace.scene().display;
        ui::slider("Exaggeration", display.exaggeration, {0.2, 50}, "× %.2f",
                   "Stretches heights in the picture. Rules still see true slopes.", true);
        ui::choice("Edge", display.edge, std::array{"fades into haze", "cut as a block", "just ends"},
                   "What happens where the data ends");
        if (workspace.landscape().terrain->statistics.void_cells > 0)
            ui::choice("Voids", display.voids, voids_names,
                       "Gaps in the data inside the terrain. Maps and fits leave the large ones out.");
        ui::choice("Background", display.background, background_names, "What is behind the terrain");
        if (display.background == Background::plain)
            ui::colour("Colour", display.background_colour, "Exactly this, in figures too");
    }

private:
    static void draw_sun(Workspace& workspace) {
        Light& light = workspace.scene().light;
        const dvec2 angles = sun_angles_deg(workspace.scene(), *workspace.landscape().terrain);
        if (bool dated = !light.time.empty();
            ui::checkbox("By date and time", dated, "Where the sun stands at the terrain's place"))
            light.time = dated ? "2026-06-21T17:00" : "";
        std::optional<Moment> moment = parse_moment(light.time);
        if (!moment) {
            ui::slider("Azimuth", light.azimuth_deg, {0, 360}, "%.0f°", "Clockwise from north");
            ui::slider("Elevation", light.elevation_deg, {-5, 90}, "%.0f°", "Above the horizon");
            return;
        }
        if (ui::slider("Hour", moment->hour, {0, 23.98}, "%.1f h",
                       "Solar time, unless the date below names a time zone")) {
            const int minutes = round_to_int(moment->hour * 60);
            const size_t start = light.time.find_first_of("T ") + 1,
                         end = std::min(light.time.find_first_of("Z+-", start), light.time.size());
            light.time.replace(start, end - start, fmt::format("{:02}:{:02}", minutes / 60, minutes % 60));
        }
        if (std::string typed = light.time;
            ui::text_field("Date", typed, "", "Such as 2026-06-21T18:30, with Z or +02:00 for clock time")) {
            if (parse_moment(typed))
                light.time = typed;
            else
                workspace.session.complain("'" + typed + "' is not a date and time like 2026-06-21T18:30");
        }
        ui::hint(fmt::format("Azimuth {:.0f}°, elevation {:.0f}°", angles.x, angles.y));
    }
};

}  // namespace

std::unique_ptr<Panel> make_light_panel() {
    return std::make_unique<LightPanel>();
}

}  // namespace scree
