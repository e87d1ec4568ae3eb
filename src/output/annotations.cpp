#include "output/annotations.hpp"

#include "core/parallel.hpp"
#include "io/projection.hpp"
#include "io/vectors.hpp"
#include "scene/field_catalogue.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

/// Where a place on the ground is in the picture, unless it is off the terrain or hidden by it.
std::optional<dvec2> seen_at(const Landscape& landscape, const Viewpoint& view, dvec2 position_m) {
    if (!landscape.place().contains(landscape.place().cells_from_frame(position_m))) return std::nullopt;
    const dvec3 point(position_m, floor_height_m(landscape, position_m)), projected = view.project(point);
    const dvec2 out = glm::abs(dvec2(projected) / dvec2(view.size) - 0.5);
    if ((projected.z <= 0 && !view.parallel) || out.x > 0.6 || out.y > 0.6) return std::nullopt;
    const dvec3 back = -view.ray(projected).direction;
    const double slack_m = 0.004 * std::abs(projected.z) / view.exaggeration;
    const std::optional<dvec3> in_the_way = pick(landscape, {point + dvec3(0, 0, slack_m), back});
    if (in_the_way && (view.parallel || view.project(*in_the_way).z > 0)) return std::nullopt;
    return dvec2(projected);
}

/// A line's points on the terrain, close enough together to follow the ground.
std::vector<dvec2> densified_m(const Shape& shape, const Georeference& place, const Viewpoint& view) {
    std::vector<dvec2> points{place.frame_from_cells(shape.cells[0])};
    const double side_m = place.longest_side_m();
    for (size_t i = 1; i < shape.cells.size(); ++i) {
        const dvec2 end = place.frame_from_cells(shape.cells[i]);
        while (points.back() != end) {
            const dvec2 from = points.back();
            const double depth_m = view.parallel ? view.target_distance_m : glm::distance(dvec2(view.eye), from);
            const double step_m = std::max({depth_m / 400, place.mean_cell_m() / 8, (glm::length(from) - side_m) / 2}),
                         left_m = glm::distance(from, end);
            points.push_back(left_m <= step_m ? end : glm::mix(from, end, step_m / left_m));
        }
    }
    return points;
}

}  // namespace

double pixels_per_point(const Figure& figure) {
    constexpr double page_width_pt = 180 / 25.4 * 72;
    return figure.dpi > 0 ? figure.dpi / 72
                          : std::min<double>(figure.size_px.x, 2.2 * figure.size_px.y) / page_width_pt;
}

Annotations::Annotations(const Landscape& landscape, const Figure& figure, const Viewpoint& view,
                         const Progress& progress)
    : size_px(view.size),
      px_per_pt(pixels_per_point(figure) * view.size.x / figure.size_px.x),
      text_pt(figure.text_pt),
      ramp_range(landscape.overlay_range),
      ramp_colours(landscape.overlay_colours),
      scale_varies(!view.parallel),
      credit(figure.credit) {
    const Georeference& place = landscape.place();
    for (const Drape& drape : figure.drapes)
        for (const Shape& shape : read_shapes(drape.file, place, progress)) {
            progress.step("Draping " + drape.file.filename().string(), 0);
            const std::vector<dvec2> points_m = densified_m(shape, place, view);
            std::vector<std::optional<dvec2>> seen(points_m.size());
            parallel_for(int(seen.size()), [&](int i) { seen[i] = seen_at(landscape, view, points_m[i]); });
            Line line{{}, drape.colour, drape.width_pt};
            seen.emplace_back();
            for (const std::optional<dvec2>& point : seen) {
                if (point) {
                    line.points_px.push_back(*point);
                    continue;
                }
                if (line.points_px.size() >= std::min<size_t>(2, points_m.size())) lines.push_back(line);
                if (line.points_px.size() == 1 && shape.cells.size() == 1 && !shape.name.empty())
                    pins.push_back({shape.name, line.points_px[0]});
                line.points_px.clear();
            }
        }
    for (const Label& label : figure.labels)
        if (const std::optional<dvec2> point = seen_at(landscape, view, label.position_m))
            pins.push_back({label.text, *point});

    if (figure.scale_bar) {
        const std::optional<dvec3> centre = pick(landscape, view.ray(dvec2(view.size) / 2.0));
        metres_per_px = view.metres_per_pixel(centre ? view.project(*centre).z : view.target_distance_m);
    }
    if (figure.north_arrow) north_rad = glm::radians(true_north_deg(place)) + std::atan2(view.right.y, view.right.x);
    if (!figure.legend) return;
    if (const std::string& field = landscape.scene.display.overlay.field; !field.empty()) {
        ramp_title = field_title(field);
        return;
    }
    const Style& style = landscape.scene.style;
    const auto add_swatch = [&](const std::string& name, const std::string& material_name) {
        const Material& material = style.materials[style.material_index(material_name)];
        const Srgb8 colour =
            material.modulation ? to_srgb8((to_linear(material.colour) + to_linear(material.modulation->colour)) / 2.0F)
                                : material.colour;
        if (std::none_of(swatches.begin(), swatches.end(),
                         [&](const Swatch& swatch) { return swatch.colour == colour; }))
            swatches.insert(swatches.begin(), {name, colour});
    };
    add_swatch(style.base, style.base);
    for (const Layer& layer : style.layers)
        for (const std::string& material : layer.materials())
            if (!layer.hidden) {
                const bool shared = std::count_if(style.layers.begin(), style.layers.end(),
                                                  [&](const Layer& other) { return other.material == material; }) > 1;
                add_swatch(layer.bands.empty() && !shared ? layer.name : material, material);
            }
}

bool Annotations::empty() const {
    return lines.empty() && pins.empty() && swatches.empty() && ramp_title.empty() && metres_per_px == 0 &&
           !north_rad && credit.empty();
}

}  // namespace scree
