#include "surface/layer_program.hpp"

#include "core/random.hpp"
#include "fields/fields.hpp"
#include "surface/band_table.hpp"
#include "surface/noise_frame.hpp"

namespace scree {
namespace {

vec4 hat_parameters(const Constraint& constraint) {
    constexpr double far = 1e20;
    const auto side = [&](double gone, double full, double outwards) {
        if (std::isinf(gone) || std::isinf(full))
            return vec2(std::isinf(full) ? std::copysign(far, full) : outwards * far, 1);
        // A sheer side includes its own end.
        const double width = std::max({std::abs(full - gone), 1e-5, std::abs(full) * 1e-6});
        return vec2(full + outwards * width / 2 + (gone == full ? outwards * width : 0), 1 / width);
    };
    return {side(constraint.hat[0], constraint.hat[1], -1), side(constraint.hat[3], constraint.hat[2], 1)};
}

class ProgramBuilder {
public:
    ProgramBuilder(LayerProgram& program, const Style& style, const Georeference& place, dvec2 height_range_m)
        : program_(program), style_(style), place_(place), height_range_m_(height_range_m) {
        program.base = coat(style.base);
        for (size_t i = 0; i < style.layers.size(); ++i)
            program.steps.push_back(step(style.layers[i], style.parent_of(int(i))));
        if (style.water.sea != Sea::none || style.water.lakes) program.shore_noise = add_noise(60, "shore");
        place_noises();
        program.table = Grid<vec4>({BandTable::columns, std::max(next_row(), 1)}, vec4(0));
        std::copy(table_.begin(), table_.end(), program.table.begin());
    }

private:
    struct PendingNoise {
        int parameter;
        double size_m;
        std::string seed;
        std::optional<double> hurst;
    };

    int add(vec4 parameter) {
        program_.parameters.push_back(parameter);
        return int(program_.parameters.size()) - 1;
    }

    /// Patches are seeded by a name, so that a layer keeps its pattern when others are added or moved.
    /// Relief has no seed.
    LayerProgram::Noise add_noise(double size_m, const std::string& seed, std::optional<double> hurst = {}) {
        noises_.push_back(
            {int(program_.parameters.size()), size_m > 0 ? size_m : 4 * place_.mean_cell_m(), seed, hurst});
        program_.parameters.resize(program_.parameters.size() + noise_use_length);
        return {noises_.back().parameter, Hash().add(seed).value() >> 63 != 0};
    }

    void place_noises() {
        double coarsest_m = 1;
        for (const PendingNoise& noise : noises_) coarsest_m = std::max(coarsest_m, noise.size_m);
        const int first = program_.first_octave = floor_to_int(octave_of_size(coarsest_m));
        program_.uses_noise = !noises_.empty();
        for (const PendingNoise& noise : noises_) {
            const NoiseUse use = noise.seed.empty()
                                     ? relief_use(noise.size_m, first, noise.hurst)
                                     : patches_use(noise.size_m, first, Hash().add(noise.seed).value(), noise.hurst);
            std::copy(use.begin(), use.end(), program_.parameters.begin() + noise.parameter);
        }
    }

    int next_row() const { return int(table_.size()) / BandTable::columns; }

    int field(const std::string& name) {
        if (name == "elevation") return LayerProgram::elevation;
        if (name == "slope") return LayerProgram::slope;
        std::vector<std::string>& fields = program_.fields;
        if (!std::count(fields.begin(), fields.end(), name)) fields.push_back(name);
        return int(std::find(fields.begin(), fields.end(), name) - fields.begin());
    }

    LayerProgram::Coat coat(const std::string& name) {
        const int index = style_.material_index(name);
        if (index < 0) fail("the style has no material '{}'", name);
        if (coats_.contains(index)) return coats_.at(index);
        const Material& material = style_.materials[index];
        LayerProgram::Coat made{index, add({to_linear(material.colour), material.water})};
        if (const auto& modulation = material.modulation) {
            made.modulation = add_noise(modulation->size_m, "colour of " + name);
            add({to_linear(modulation->colour), modulation->contrast});
        }
        if (const auto& displacement = material.displacement) {
            made.displacement = add_noise(displacement->size_m, "", displacement->hurst);
            made.displacement.variant = displacement->ridged;
            add({displacement->height_m, std::min(4 * displacement->height_m / noises_.back().size_m, 1.0),
                 displacement->crowns, 0});
        }
        for (int i = 0; i < 3 && material.fractal; ++i) {
            made.fractal[i] =
                add_noise(material.fractal->size_m, fmt::format("{} of {}", i, name), material.fractal->hurst[i]);
            add(vec4(float(material.fractal->amplitude[i] / 0.4)));
        }
        made.photo = material.photo;
        made.canopy = std::any_of(material.plants.begin(), material.plants.end(), [&](const Growth& growth) {
            const Species* species = style_.find_species(growth.species);
            return species && species->form <= PlantForm::broadleaf;
        });

        if (made.photo && program_.photo_field < 0) {
            program_.photo_field = field(photo_fields[0]);
            for (const char* plane : photo_fields) field(plane);
        }
        return coats_[index] = made;
    }

    LayerProgram::Rule rule(const Constraint& constraint) {
        using Shape = LayerProgram::Shape;
        const int source = field(constraint.field);
        if (constraint.field == "road") program_.road_field = source;
        if (constraint.curve.empty())
            return {constraint.field == "aspect" ? Shape::compass_hat
                    : constraint.field == "road" ? Shape::road_hat
                                                 : Shape::hat,
                    source, add(hat_parameters(constraint))};
        const double start = constraint.curve.front().x,
                     per_column = std::max(constraint.curve.back().x - start, 1e-6) / (BandTable::columns - 1);
        const int parameter = add({start, 1 / per_column, next_row(), 0});
        for (int column = 0; column < BandTable::columns; ++column)
            table_.emplace_back(float(constraint(start + column * per_column)));
        return {Shape::curve, source, parameter};
    }

    void add_bands(const Layer& layer, LayerProgram::Step& made) {
        const BandTable bands(layer, height_range_m_);
        made.bands = add({next_row(), bands.shares[0].height(), 0, 0});
        made.knots = int(bands.knots_m.size()) - 1;
        for (int i = 0; i < made.knots; ++i)
            add({bands.knots_m[i], 1 / std::max(bands.knots_m[i + 1] - bands.knots_m[i], 1e-6), BandTable::rows_per_gap,
                 0});
        for (const Grid<vec4>& group : bands.shares) table_.insert(table_.end(), group.begin(), group.end());
    }

    LayerProgram::Step step(const Layer& layer, int parent) {
        LayerProgram::Step made{parent, add(vec4(!layer.hidden))};
        for (const Constraint& constraint : layer.constraints) made.rules.push_back(rule(constraint));
        if (layer.layout)
            made.rules.push_back(rule({std::string(layout_field_prefix) + layer.name, {0, 1, infinity, infinity}}));
        if (const auto& noise = layer.noise) {
            made.noise = add_noise(noise->size_m, "coverage of " + layer.name);
            add({noise->bias, noise->scale, 0, 0});
            if (noise->clumps_m) made.clumps = add_noise(*noise->clumps_m, "clumps of " + layer.name);
        }
        if (!layer.mask.empty()) {
            made.mask_field = field(std::string(mask_field_prefix) + layer.mask);
            made.mask_noise = add_noise(0, "mask of " + layer.name);
        }
        for (const std::string& name : layer.materials()) made.coats.push_back(coat(name));
        if (!layer.bands.empty()) add_bands(layer, made);
        return made;
    }

    LayerProgram& program_;
    const Style& style_;
    const Georeference& place_;
    dvec2 height_range_m_;
    std::map<int, LayerProgram::Coat> coats_;
    std::vector<vec4> table_;
    std::vector<PendingNoise> noises_;
};

}  // namespace

LayerProgram::LayerProgram(const Style& style, const Georeference& place, dvec2 height_range_m) {
    const ProgramBuilder builder(*this, style, place, height_range_m);
}

double LayerProgram::displacement_m(double spacing_m) const {
    const auto height_m = [&](const Coat& coat) {
        return coat.displacement && parameters[coat.displacement.use].z * spacing_m < 1.2
                   ? parameters[coat.displacement.numbers()].x * (1 - parameters[coat.displacement.numbers()].z)
                   : 0.0F;
    };
    float tallest_m = height_m(base);
    for (const Step& step : steps)
        for (const Coat& coat : step.coats) tallest_m = std::max(tallest_m, height_m(coat));
    return tallest_m;
}

}  // namespace scree
