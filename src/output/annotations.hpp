#pragma once

#include "core/camera.hpp"
#include "surface/landscape.hpp"

namespace scree {

/// The lettering and line work of a figure: drapes, labels, legend, scale bar, north arrow and credit.
/// They are drawn as vectors at the figure's own resolution.
class Annotations {
public:
    /// Reads the drapes' files, and works out what the terrain hides.
    Annotations(const Landscape& landscape, const Figure& figure, const Viewpoint& view, const Progress& progress);

    bool empty() const;

    /// The part `region` of the figure, with premultiplied alpha.
    Picture draw(const Rect& region) const;

    struct Line {
        std::vector<dvec2> points_px;  ///< one point is a dot
        Srgb8 colour;
        double width_pt;
    };
    struct Pin {
        std::string text;
        dvec2 point_px;
    };
    struct Swatch {
        std::string name;
        Srgb8 colour;
    };

    ivec2 size_px;
    double px_per_pt, text_pt;
    std::vector<Line> lines;
    std::vector<Pin> pins;
    std::vector<Swatch> swatches;
    std::string ramp_title;  ///< empty for no colour ramp
    dvec2 ramp_range;
    ColourMap ramp_colours;
    double metres_per_px = 0;  ///< 0 for no scale bar
    bool scale_varies;
    std::optional<double> north_rad;  ///< clockwise from up
    std::string credit;
};

/// A figure with no DPI is lettered as if it were a page wide.
double pixels_per_point(const Figure& figure);

}  // namespace scree
