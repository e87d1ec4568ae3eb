#pragma once

#include "core/georeference.hpp"
#include "scene/style.hpp"
#include "surface/noise_frame.hpp"

namespace scree {

/// A style compiled for evaluation. Its structure says which steps run; its numbers are in `parameters` and
/// `table`, so that moving a slider changes no shader. Each int below is an index into `parameters`, or -1.
struct LayerProgram {
    static constexpr int elevation = -1, slope = -2;  ///< in place of an index into `fields`

    enum class Shape { hat, compass_hat, road_hat, curve };
    struct Rule {
        Shape shape;
        int field, parameter;
    };

    /// A use of the noise bank, and then one parameter of the user's numbers.
    struct Noise {
        int use = -1;
        bool variant = false;  ///< the bank's second noise for patches; ridges for relief

        explicit operator bool() const { return use >= 0; }
        int numbers() const { return use + noise_use_length; }
    };

    struct Coat {
        int material;  ///< in the style
        int colour;
        Noise modulation, displacement;
        std::array<Noise, 3> fractal;
        bool photo = false, canopy = false;
    };

    struct Step {
        int parent = -1;
        int visible = -1;
        std::vector<Rule> rules;
        Noise noise, clumps, mask_noise;
        int mask_field = -1;
        std::vector<Coat> coats;
        int bands = -1;  ///< the table's first row and rows per group of four coats; then the knots
        int knots = 0;
    };

    LayerProgram(const Style& style, const Georeference& place, dvec2 height_range_m);

    /// The largest displacement among features that samples `spacing_m` apart can show.
    double displacement_m(double spacing_m) const;

    Coat base;
    std::vector<Step> steps;          ///< one per layer
    std::vector<std::string> fields;  ///< what the steps read besides elevation and slope
    std::vector<vec4> parameters;
    Grid<vec4> table;  ///< curves and bands, 256 wide
    Noise shore_noise;
    int road_field = -1;
    int photo_field = -1;  ///< the first of four
    int first_octave = 0;  ///< the coarsest of the noise bank that it uses
    bool uses_noise = false;
};

/// What stands for NaN in a field once it is sampled for evaluation. It is below any hat.
constexpr float missing_field_value = -1e30F;

}  // namespace scree
