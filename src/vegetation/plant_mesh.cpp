#include "vegetation/plant_mesh.hpp"

#include "core/noise.hpp"

namespace scree {
namespace {

/// A plant's foliage as a cloud, and the light that gets into it from 17 directions, fitted with a linear function of
/// the direction: precomputed radiance transfer of the first order (Sloan, Kautz and Snyder 2002).
class FoliageCloud {
public:
    explicit FoliageCloud(const PlantMesh& mesh) {
        constexpr float cells_along = 30;
        // Of a triangle's area: its picture is half empty, it is seen at a slant, and leaves overlap in clumps.
        constexpr float blocking = 0.24F;
        vec3 high_m(0);
        for (const PlantVertex& vertex : mesh.vertices) {
            low_m_ = glm::min(low_m_, vertex.position_m);
            high_m = glm::max(high_m, vertex.position_m);
        }
        const vec3 extent_m = high_m - low_m_;
        cell_m_ = std::max({extent_m.x, extent_m.y, extent_m.z, 1e-3F}) / cells_along;
        low_m_ -= 1.5F * cell_m_;
        size_ = glm::ivec3(extent_m / cell_m_) + 4;
        std::vector<float> depths(size_t(size_.x) * size_.y * size_.z);
        for (size_t i = 0; i < mesh.indices.size(); i += 3) {
            const vec3 a = mesh.vertices[mesh.indices[i]].position_m, b = mesh.vertices[mesh.indices[i + 1]].position_m,
                       c = mesh.vertices[mesh.indices[i + 2]].position_m;
            const float depth = blocking * glm::length(glm::cross(b - a, c - a)) / 2 / square(cell_m_);
            for (const vec3 corner : {a, b, c})
                for_cells_round((a + b + c + 3.0F * corner) / 6.0F,
                                [&](int cell, float weight) { depths[cell] += weight * depth / 3; });
        }
        sweep(depths);
    }

    vec4 openness_at(vec3 position_m) const {
        vec4 sum(0);
        for_cells_round(position_m, [&](int cell, float weight) { sum += weight * openness_[cell]; });
        return sum;
    }

private:
    int index_of(glm::ivec3 cell) const { return (cell.z * size_.y + cell.y) * size_.x + cell.x; }

    template <class Visit>
    void for_cells_round(vec3 position_m, const Visit& visit) const {
        const vec3 at = (position_m - low_m_) / cell_m_, within = glm::fract(at);
        for (int corner = 0; corner < 8; ++corner) {
            const glm::ivec3 step(corner % 2, corner / 2 % 2, corner / 4);
            const vec3 weights = glm::mix(1.0F - within, within, vec3(step));
            visit(index_of(glm::ivec3(at) + step), weights.x * weights.y * weights.z);
        }
    }

    void sweep(const std::vector<float>& depths) {
        std::vector<glm::ivec3> steps;
        for (int i = 0; i < 18; ++i)
            if (i != 4) steps.emplace_back(i % 3 - 1, i / 3 % 3 - 1, i / 9);
        vec3 mean(0), spread(0);
        for (const glm::ivec3 step : steps) mean += glm::normalize(vec3(step)) / float(steps.size());
        for (const glm::ivec3 step : steps) spread += square(glm::normalize(vec3(step)) - mean);

        const int count = int(depths.size());
        openness_.assign(depths.size(), vec4(0));
        std::vector<float> through(depths.size());
        for (const glm::ivec3 step : steps) {
            const vec3 slope = (glm::normalize(vec3(step)) - mean) / spread;
            const vec4 weights(slope, 1 / float(steps.size()) + slope.z * (0.5F - mean.z));
            const int stride = index_of(step);
            const float length = glm::length(vec3(step));
            std::fill(through.begin(), through.end(), 1.0F);
            // From the lit side on. The outermost cells are empty, and stay open.
            for (int n = 0; n < count; ++n) {
                const int cell = stride > 0 ? count - 1 - n : n;
                const glm::ivec3 next =
                    glm::ivec3(cell % size_.x, cell / size_.x % size_.y, cell / size_.x / size_.y) + step;
                if (glm::all(glm::greaterThanEqual(next, glm::ivec3(0))) && glm::all(glm::lessThan(next, size_))) {
                    const float depth = length * depths[cell + stride];
                    through[cell] = through[cell + stride] / (1 + depth * (1 + 0.5F * depth));
                }
                openness_[cell] += through[cell] * weights;
            }
        }
    }

    vec3 low_m_{0};
    float cell_m_;
    glm::ivec3 size_;
    std::vector<vec4> openness_;
};

}  // namespace

void PlantMesh::add_sheet(int rows, int columns) {
    const auto first = uint32_t(vertices.size() - size_t(rows) * columns), width = uint32_t(columns);
    for (int row = 0; row + 1 < rows; ++row)
        for (int column = 0; column + 1 < columns; ++column) {
            const uint32_t at = first + row * width + column;
            indices.insert(indices.end(), {at, at + 1, at + width + 1, at, at + width + 1, at + width});
        }
}

void PlantMesh::add_tube(std::span<const Joint> joints, int sides, const Finish& finish, float gnarl) {
    constexpr float bark_repeat_m = 0.6F, roots_up_to_radii = 2.2F, moss_up_to_m = 1.1F;
    constexpr vec3 moss(0.03F, 0.048F, 0.012F);
    const float thickest_m = joints[joints.size() / 3].radius_m,
                repeats = std::max(std::round(float(2 * pi) * thickest_m / bark_repeat_m), 1.0F);
    const float repeat_along_m = bark_repeat_m * (finish.skin == Skin::birch_bark ? 1.5F : 3);
    vec3 aside(0.8F, 0.6F, 0.01F);
    float along_m = 0;
    for (size_t i = 0; i < joints.size(); ++i) {
        const Joint& joint = joints[i];
        const vec3 before = joints[i - (i > 0)].at_m,
                   axis = unit_or_up(joints[std::min(i + 1, joints.size() - 1)].at_m - before);
        aside = unit_or_up(aside - axis * glm::dot(aside, axis));
        along_m += glm::distance(joint.at_m, before);
        const float rooted = square(saturate(1 - joint.at_m.z / (roots_up_to_radii * joint.radius_m + 1e-6F)));
        for (int side = 0; side <= sides; ++side) {
            const float round = float(side) / float(sides), angle = float(2 * pi) * round;
            const vec3 out = aside * std::cos(angle) + glm::cross(axis, aside) * std::sin(angle);
            PlantVertex vertex{joint.at_m + out * joint.radius_m,
                               out,
                               {round * repeats, along_m / repeat_along_m},
                               float(finish.skin),
                               finish.colour,
                               finish.tinted};
            if (gnarl > 0) {
                const auto ridge_at = [&](float turn) {
                    return gradient_noise({6 * turn, 0.5F * along_m + 0.3F}, 1, 6);
                };
                const float ridge = ridge_at(round), rise = gnarl * (1 + 2.5F * rooted * std::abs(axis.z)),
                            damp = saturate(1 - joint.at_m.z / moss_up_to_m) + 0.5F * out.z -
                                   0.35F * (1 - std::abs(axis.z));
                vertex.position_m += out * joint.radius_m * rise * ridge;
                vertex.normal =
                    unit_or_up(out - glm::cross(axis, out) * rise * 5.0F * (ridge_at(round + 0.03F) - ridge));
                const float stain = gradient_noise({3 * round, 1.3F * along_m}, 2, 3);
                vertex.colour = glm::mix(vertex.colour * (1 + 0.5F * stain + 0.3F * ridge), moss,
                                         0.85F * glm::smoothstep(0.5F, 1.1F, damp + stain));
            }
            vertices.push_back(vertex);
        }
    }
    add_sheet(int(joints.size()), sides + 1);
}

void PlantMesh::add_spray(vec3 root_m, vec3 span_m, vec3 half_width_m, vec3 lit_as, const Finish& finish) {
    constexpr float fold = 0.35F, own_facing = 0.6F, darker_at_root = 0.55F;
    vec3 face = unit_or_up(glm::cross(span_m, half_width_m));
    if (glm::dot(face, lit_as) < 0) face = -face;
    const vec3 widest = root_m + spray_widest * span_m - face * fold * glm::length(half_width_m),
               normal = unit_or_up(lit_as + own_facing * face);
    const auto first = uint32_t(vertices.size());
    for (const auto& [at, uv] :
         {std::pair(root_m, vec2(0.5F, 0)), std::pair(widest + half_width_m, vec2(1, spray_widest)),
          std::pair(root_m + span_m, vec2(0.5F, 1)), std::pair(widest - half_width_m, vec2(0, spray_widest))})
        vertices.push_back({at, normal, uv, float(finish.skin),
                            finish.colour * glm::mix(darker_at_root, 2 - darker_at_root, uv.y), finish.tinted});
    indices.insert(indices.end(), {first, first + 1, first + 2, first, first + 2, first + 3});
}

void PlantMesh::shade_itself() {
    const FoliageCloud cloud(*this);
    for (PlantVertex& vertex : vertices) vertex.openness = cloud.openness_at(vertex.position_m);
}

}  // namespace scree
