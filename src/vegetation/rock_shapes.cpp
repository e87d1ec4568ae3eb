// A rock is a ball cut by planes, with its edges worn and its faces chipped. Its widest part is at the ground, and it
// goes straight down from there, so that it is always half buried and never hangs over a slope.

#include "core/noise.hpp"
#include "vegetation/plant_growth.hpp"

namespace scree {
namespace {

class RockShape {
public:
    explicit RockShape(Seedling& rock)
        : sharpness_(rock.habit == Habit::cobble ? 11 : 90), noise_seed_(uint32_t(rock.random.bits())) {
        constexpr int chips = 8;
        const float long_side = rock.between(1, 1.25);
        size_m_ = vec3(vec2(long_side, 1 / long_side) * float(rock.species.radius_m), rock.species.height_m);
        // It has broken along three sets of joints, and come to rest on a tilt.
        const vec3 top = glm::normalize(upwards + heading_way(rock.between(0, 2 * pi)) * rock.between(0.2, 0.6));
        planes_.push_back(top / (rock.habit == Habit::slab ? 0.5F : 0.82F));
        for (int side = 0; side < 4; ++side) {
            const vec3 out = heading_way(float(pi / 2) * float(side) + rock.between(-0.3, 0.3));
            planes_.push_back(glm::normalize(out - top * glm::dot(out, top) + 0.12F * upwards) /
                              rock.between(0.68, 0.88));
        }
        for (int chip = 0; chip < chips; ++chip)
            planes_.push_back(
                glm::normalize(heading_way(2.4F * float(chip) + rock.between(0, 1)) + upwards * rock.between(0, 1.3)) /
                rock.between(0.7, 0.98));
        across_beds_ = glm::normalize(top + 0.5F * rock.scatter()) * rock.between(2.5, 4.5);
        stepped_ = rock.habit == Habit::cobble ? 0.02F : 0.17F;
    }

    /// The surface in a direction from its middle.
    vec3 at(vec3 way) const {
        constexpr float sunk = -0.04F, root_depth = 2.2F;
        const vec3 above = unit_or_up({way.x, way.y, std::max(way.z, 0.0F)});
        // A p-norm rounds the edges between the planes.
        float sum = 0;
        for (const vec3 plane : planes_) sum += std::pow(std::max(glm::dot(above, plane), 0.5F), sharpness_);
        const vec2 place = vec2(way) * 1.7F + way.z * vec2(1.3F, -1.9F);
        vec3 point = above * std::pow(sum, -1 / sharpness_);
        // Each bed has broken back by its own amount.
        const float wander = fractal_noise(1.5F * place, noise_seed_, 3),
                    bed = std::floor(glm::dot(point, across_beds_) + 0.5F * wander),
                    step = gradient_noise(vec2(0.37F + 1.7F * bed) + 0.6F * place, noise_seed_);
        point *= 1.05F + stepped_ * step + 0.022F * wander;
        point.z += root_depth * std::min(way.z, 0.0F) - sunk;
        return point * size_m_;
    }

private:
    float sharpness_, stepped_;
    uint32_t noise_seed_;
    vec3 size_m_, across_beds_;
    std::vector<vec3> planes_;  ///< normals over distances
};

}  // namespace

PlantMesh shape_rock(Seedling seedling) {
    constexpr float stone_repeat_m = 0.7F;
    const RockShape shape(seedling);
    const int across = by_detail(seedling.detail, 34, 8, 4), down = across / 2 + 1;
    const auto height_m = float(seedling.species.height_m);
    const float repeats = std::clamp(float(seedling.species.radius_m) / stone_repeat_m, 0.25F, 2.4F),
                nudge = 0.2F / float(across);
    PlantMesh mesh;
    // The top and the four sides of a cube. A side has one row of vertices under the ground.
    for (int face = 0; face < 5; ++face) {
        const bool top = face == 4;
        const vec3 out = top ? upwards : heading_way(float(pi / 2) * float(face)),
                   second = top ? vec3(0, 1, 0) : upwards, first = glm::cross(second, out);
        const int rows = top ? across + 1 : down + 1;
        for (int row = 0; row < rows; ++row)
            for (int column = 0; column <= across; ++column) {
                const vec2 on_face(2 * float(column) / float(across) - 1, top ? 2 * float(row) / float(across) - 1
                                                                          : row == 0
                                                                              ? -1
                                                                              : 2 * float(row - 1) / float(across));
                const auto surface = [&](vec3 shift) {
                    return shape.at(glm::normalize(out + first * on_face.x + second * on_face.y + nudge * shift));
                };
                const vec3 at_m = surface(vec3(0)), normal = unit_or_up(glm::cross(surface(first) - surface(-first),
                                                                                   surface(second) - surface(-second)));
                // Damp soil or water stains its foot, and weather bleaches its top.
                const float stain = fractal_noise(vec2(at_m + at_m.z) * 1.7F / height_m, 5, 3),
                            clear = glm::smoothstep(0.1F, 0.42F, at_m.z / height_m + 0.2F * stain);
                // How far it lies under the mean of the surface round it, as in the step between two beds.
                constexpr float cleft_reach = 9, deepest_cleft = 0.012F;
                vec3 round_m(0);
                for (const vec3 way : {first, -first, second, -second}) round_m += surface(cleft_reach * way) / 4.0F;
                const float cleft = saturate(glm::dot(round_m - at_m, normal) / (deepest_cleft * height_m));
                const vec3 foot = seedling.habit == Habit::cobble ? vec3(0.33F, 0.33F, 0.27F) : vec3(0.62F, 0.6F, 0.5F);
                mesh.vertices.push_back(
                    {at_m,
                     normal,
                     on_face * repeats + 0.37F * float(face),
                     float(Skin::stone),
                     glm::mix(foot, vec3(1), clear) * (1 + 0.3F * stain + 0.1F * normal.z) * (1 - 0.3F * cleft),
                     1,
                     {0, 0, 0, (0.3F + 0.7F * clear) * (1 - 0.65F * cleft)}});
            }
        mesh.add_sheet(rows, across + 1);
    }
    return mesh;
}

}  // namespace scree
