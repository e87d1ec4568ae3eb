// Cliffs as a stack of beds, cut by two sets of upright joints. Beds come in octaves, each half as thick as the last
// and unevenly spaced. A hard bed stands steeper than the slope and leaves a ledge on its top. Within a bed, the block
// between two joints stands out or back as a whole.

#include "terrain/bedrock.hpp"

#include "core/random.hpp"

namespace scree {
namespace {

// In cells of the level being made. A face must span a cell or two, or it would show the grid.
constexpr float thickest_bed_cells = 10, joint_cells = 8, narrowest_face_cells = 2.2F, block_cells = 0.45F;

/// A sequence of beds, of mean thickness 1, that repeats.
struct Column {
    static constexpr int beds = 128, steps_per_bed = 32, length = beds * steps_per_bed;

    Column() {
        Random random(5);
        for (int first = 0; first < length;) {
            const int wanted = int(steps_per_bed * (0.45 + 1.7 * square(random.uniform())));
            const int steps = length - first - wanted < steps_per_bed / 2 ? length - first : wanted;
            const auto hard = float(random.uniform()), face = float(random.uniform(0.3, 0.5)),
                       shift = float(random.uniform());
            const auto out = float(random.uniform(-1, 1)), lean = float(random.uniform(-1, 1));
            const float thickness = float(steps) / steps_per_bed;
            for (int step = 0; step < steps; ++step) {
                const float up = float(step) / float(steps),
                            edge = std::min(1.0F, 4 * thickness * std::min(up, 1 - up));
                // The face takes nearly all of the bed's height, in part of its run.
                const float stepped = saturate((up - 0.5F) / face + 0.5F);
                ledge[first + step] = (stepped - up) * thickness * (0.15F + 0.75F * hard);
                hardness[first + step] = (hard - 0.5F) * edge;
                joint_shift[first + step] = std::floor(shift * length);
                block[first + step] = (out + 2 * lean * (up - 0.5F) + 0.2F) * edge - 0.15F;
            }
            first += steps;
        }
    }

    static int index(float steps) { return int(steps + 64.0F * length) & (length - 1); }
    static float between(const std::array<float, length>& table, float steps) {
        const float lifted = steps + 16.0F * length;
        const int whole = int(lifted);
        const float below = table[whole & (length - 1)];
        return below + (lifted - float(whole)) * (table[(whole + 1) & (length - 1)] - below);
    }

    std::array<float, length> ledge{}, hardness{}, joint_shift{}, block{};
};

const Column& column() {
    static const Column made;
    return made;
}

/// A coordinate that is linear in place and height, in steps of the column. Its start is wrapped in doubles, so that
/// it is as precise far from the corner as at it.
struct Ruler {
    Ruler(dvec3 direction, double unit_m, dvec2 first_m, dvec2 step_m, double height_m, int seed) {
        const dvec3 per_m = direction * (Column::steps_per_bed / unit_m);
        start = float(std::fmod(glm::dot(per_m, dvec3(first_m, height_m)) + 1237.0 * seed, Column::length));
        per_step = vec2(dvec2(per_m) * step_m);
        per_metre_up = float(per_m.z);
        base_m = float(height_m);
    }

    float at(int x, int y, float height_m) const {
        return start + per_step.y * float(y) + per_step.x * float(x) + per_metre_up * (height_m - base_m);
    }

    float start, per_metre_up, base_m;
    vec2 per_step;
};

/// Square to the beds, in metres east, south and up.
dvec3 bed_normal(const Invention& invention) {
    const dvec2 down_dip(0.8, -0.6);
    const double dip = glm::radians(double(invention.dip_deg));
    // Rounded, since libraries differ in a sine's last bit.
    return glm::round(dvec3(down_dip * std::sin(dip), std::cos(dip)) * 4096.0) / 4096.0;
}

}  // namespace

WIDE_VECTORS Patch bedrock_relief_m(const FineLevel& fine, const Patch& heights_m, const Patch& rises,
                                    const Patch& rock) {
    const Column& beds = column();
    const Rect area = rises.area;
    const float cell_m = fine.mean_cell_m();
    const int octave = std::ilogb(cell_m * thickest_bed_cells);
    const float bed_m = std::ldexp(1.0F, octave), joint_m = joint_cells * cell_m;
    const auto ruler = [&](dvec3 direction, double unit_m, int seed) {
        return Ruler(direction, unit_m, (dvec2(area.low) + 0.5) * dvec2(fine.cell_m), fine.cell_m,
                     heights_m(area.low.x, area.low.y), seed);
    };
    const Ruler up = ruler(bed_normal(fine.invention), bed_m, octave),
                joints[] = {ruler({0.92, 0.39, 0.1}, joint_m, 3 * octave),
                            ruler({-0.5, 0.86, -0.15}, 1.3 * joint_m, 5 * octave)};
    const float steepest = bed_m / cell_m / narrowest_face_cells, ledges = fine.invention.strata * bed_m,
                blocks = block_cells * cell_m;
    constexpr float gentlest_ledge_rise = 0.7F;
    Patch relief_m(area);
    for (int y = 0; y < area.size().y; ++y) {
        const float *height = &heights_m(area.low.x, area.low.y + y), *rise = rises.values.row(y),
                    *bare = &rock(area.low.x, area.low.y + y);
        float* __restrict out = relief_m.values.row(y);
        for (int x = 0, width = area.size().x; x < width; ++x) {
            if (bare[x] == 0) continue;
            const float in_beds = up.at(x, y, height[x]), shift = beds.joint_shift[Column::index(in_beds / 2)];
            const float jointed = beds.block[Column::index(joints[0].at(x, y, height[x]) + shift)] +
                                  beds.block[Column::index(joints[1].at(x, y, height[x]) - shift)];
            // No ledge runs on for ever.
            const float standing =
                lesser(greater(0.7F + beds.block[Column::index(joints[0].at(x, y, height[x]) / 4 - shift)], 0), 1);
            out[x] = bare[x] * (ledges * standing * ramp(gentlest_ledge_rise, sheer_rock_rise, rise[x]) *
                                    ramp(steepest, steepest / 2, rise[x]) * Column::between(beds.ledge, in_beds) +
                                blocks * lesser(rise[x], 2) * jointed);
        }
    }
    return relief_m;
}

WIDE_VECTORS Grid<float> bed_hardness(const Invention& invention, dvec2 cell_m, const Window& window,
                                      const Grid<float>& heights_m, const Grid<float>& rises) {
    constexpr int thickest_octave = 7, thinnest_octave = -1;
    constexpr float thinner_gain = 0.75F, least_samples = 1.5F;
    const Column& beds = column();
    const dvec2 step_m = window.step * cell_m;
    const auto spacing_m = float(std::sqrt(step_m.x * step_m.y));
    Grid<float> hardness(window.size, 0.5F);
    float strength = 0.55F;
    for (int octave = thickest_octave; octave >= thinnest_octave; --octave, strength *= thinner_gain) {
        const float bed_m = std::ldexp(1.0F, octave), steepest = bed_m / spacing_m / least_samples;
        if (steepest < loosest_rock_rise) break;
        const Ruler up(bed_normal(invention), bed_m, window.first * cell_m, step_m, heights_m[0], octave);
        for (int y = 0; y < window.size.y; ++y) {
            const float *height = heights_m.row(y), *rise = rises.row(y);
            float* __restrict out = hardness.row(y);
            for (int x = 0, width = window.size.x; x < width; ++x)
                out[x] += strength * ramp(steepest, steepest / 2, greater(rise[x], loosest_rock_rise)) *
                          beds.hardness[Column::index(up.at(x, y, height[x]))];
        }
    }
    for (float& value : hardness) value = saturate(value);
    return hardness;
}

}  // namespace scree
