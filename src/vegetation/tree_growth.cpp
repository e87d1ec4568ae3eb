// Trees, shrubs and dead wood. Every crown fills the two profiles of Andújar et al. (2014), section 4.1. Spruces, firs
// and larches carry whorls of boughs on one stem. The others get clumps of leaves first, and then branches that reach
// them, much as in space colonisation (Runions, Lane and Prusinkiewicz 2007), with thicknesses by the pipe model.

#include "core/noise.hpp"
#include "vegetation/plant_growth.hpp"

namespace scree {
namespace {

constexpr float golden_angle = 2.39996F;
constexpr vec3 dead_wood(0.125F, 0.12F, 0.095F), dead_twigs(0.06F, 0.054F, 0.038F);

/// Heights are shares of the plant's.
struct Crown {
    float base, widest, top_profile, bottom_profile;

    /// As a share of its widest.
    float radius_at(float up) const {
        const bool top = up > widest;
        const float out = top ? (up - widest) / std::max(1 - widest, 1e-3F)
                              : (widest - up) / std::max(widest - base, 1e-3F),
                    profile = top ? top_profile : bottom_profile;
        return std::pow(std::max(1 - std::pow(out, profile), 0.0F), 1 / profile);
    }
};

struct TreeLook {
    Finish bark, leaves;
    float bare;   ///< how much of the species' crown it has shed from below
    float blunt;  ///< added to the top profile
    float droop;  ///< of boughs and sprays
    float stem;   ///< how far up the trunk runs before it forks
    float girth = 1;
};

TreeLook look_of(Habit habit) {
    constexpr vec3 spruce_bark(0.066F, 0.052F, 0.035F), grey_bark(0.072F, 0.066F, 0.05F);
    const auto leaves = [](Skin skin, vec3 tint) { return Finish{skin, tint, 1}; };
    switch (habit) {
        case Habit::spruce:
            return {{Skin::scaly_bark, spruce_bark}, leaves(Skin::needle_spray, vec3(1)), 0.22F, 0.05F, 1, 1};
        case Habit::fir:
            return {
                {Skin::furrowed_bark, grey_bark}, leaves(Skin::needle_spray, {0.88F, 0.92F, 1}), 0.15F, 0.15F, 0.3F, 1};
        case Habit::young_conifer:
            return {
                {Skin::scaly_bark, spruce_bark}, leaves(Skin::needle_spray, {1, 1.05F, 1}), -0.1F, 0, 0.4F, 1, 0.7F};
        case Habit::larch:
            return {{Skin::furrowed_bark, {0.075F, 0.054F, 0.036F}},
                    leaves(Skin::needle_spray, {1.35F, 1.28F, 0.9F}),
                    0.27F,
                    0.2F,
                    0.7F,
                    1};
        case Habit::pine:
            return {{Skin::scaly_bark, {0.11F, 0.068F, 0.036F}},
                    leaves(Skin::pine_spray, {1.05F, 1.05F, 1.1F}),
                    0.45F,
                    0.75F,
                    -0.35F,
                    0.93F,
                    0.85F};
        case Habit::spreading:
            return {{Skin::furrowed_bark, spruce_bark},
                    leaves(Skin::leafy_twig, vec3(0.92F)),
                    0.08F,
                    0.3F,
                    0.15F,
                    0.4F,
                    1.25F};
        case Habit::upright:
            return {{Skin::furrowed_bark, grey_bark}, leaves(Skin::leafy_twig, vec3(1)), 0.16F, -0.3F, 0.1F, 0.72F};
        case Habit::birch:
            return {{Skin::birch_bark, {0.3F, 0.29F, 0.26F}},
                    leaves(Skin::small_leaves, {1.2F, 1.15F, 0.95F}),
                    0.14F,
                    -0.55F,
                    0.9F,
                    0.9F,
                    0.6F};
        case Habit::bush:
            return {{Skin::furrowed_bark, grey_bark}, leaves(Skin::small_leaves, vec3(1)), 0, 0, -0.4F, 0};
        case Habit::arching_bush:
            return {{Skin::furrowed_bark, spruce_bark}, leaves(Skin::leafy_twig, vec3(1)), 0, 0.3F, 0.2F, 0};
        default:
            return {{Skin::furrowed_bark, dead_wood}, {}, 0.1F, 0, 0.6F, 1};
    }
}

class TreeGrower {
public:
    explicit TreeGrower(Seedling seedling)
        : plant_(std::move(seedling)),
          look_(look_of(plant_.habit)),
          height_m_(float(plant_.species.height_m)),
          radius_m_(float(plant_.species.radius_m)),
          ragged_(float(plant_.species.raggedness)),
          trunk_m_(float(plant_.species.trunk_radius_m) * look_.girth),
          noise_seed_(uint32_t(plant_.random.bits())) {
        const Species& species = plant_.species;
        // A species with no raggedness keeps its profiles exactly.
        constexpr float fully_varied_from = 0.25F;
        const float varied = saturate(ragged_ / fully_varied_from), shed = varied * look_.bare;
        const auto lifted = [&](double up) { return std::clamp(float(up + (1 - up) * shed), 0.0F, 0.97F); };
        crown_ = {lifted(species.crown_base), lifted(std::max(species.crown_widest, species.crown_base)),
                  std::max(float(species.top_profile) + varied * look_.blunt, 0.5F), float(species.bottom_profile)};

        // Sprays are larger on a larger plant, so that their number stays within bounds.
        const Species& usual = usual_species().at(size_t(species.form));
        const auto clusters = [](const Species& one) {
            return one.leaves_per_m3 * square(one.radius_m) * one.height_m * (1 - one.crown_base);
        };
        fullness_ = std::min(
            float(clusters(species) / clusters(usual) * (1 + species.leaves_spread * plant_.between(-1, 1))), 1.6F);
        scale_ = float(std::sqrt(species.radius_m * species.height_m / (usual.radius_m * usual.height_m)));
        fullness_ = std::min(fullness_ / std::min(scale_ * scale_ * scale_, 1.0F), 1.6F);
    }

    PlantMesh grow() {
        if (plant_.habit == Habit::snag)
            grow_snag();
        else if (look_.stem < 1)
            grow_clumps();
        else
            grow_whorls();
        if (plant_.species.form == PlantForm::conifer) add_dead_branches(0.08F, crown_.base + 0.05F, 26, 0.5F);
        mesh_.shade_itself();
        return std::move(mesh_);
    }

private:
    /// The trunk's middle and radius at a share of the height.
    Joint stem_at(float up) const {
        constexpr float flare = 0.32F, flare_radii = 3.5F;
        const float crooked = plant_.species.form == PlantForm::conifer && look_.stem == 1 ? 0.006F : 0.028F,
                    z_m = up * height_m_, rise = saturate(up);
        const vec2 wander(gradient_noise({2.3F * rise, 0.37F}, noise_seed_) - gradient_noise({0, 0.37F}, noise_seed_),
                          gradient_noise({2.3F * rise, 5.61F}, noise_seed_) - gradient_noise({0, 5.61F}, noise_seed_));
        return {{wander * crooked * height_m_, z_m},
                trunk_m_ * (0.82F * std::pow(1.01F - rise, 0.8F) +
                            flare * std::exp(-std::max(z_m, 0.0F) / (flare_radii * trunk_m_ + 1e-3F)))};
    }

    /// Its rings crowd near the ground, where it flares and the eye is.
    std::vector<Joint> trunk_up_to(float top) const {
        // The ground at a foot is known only roughly, and a trunk must not hang over a gully.
        constexpr float underground = -0.25F;
        const int rings = by_detail(plant_.detail, 26, 9, 5);
        std::vector<Joint> joints{stem_at(underground)};
        for (int ring = 0; ring <= rings; ++ring) joints.push_back(stem_at(top * square(float(ring) / float(rings))));
        return joints;
    }

    void add_trunk(const std::vector<Joint>& joints) {
        if (trunk_m_ > 0) mesh_.add_tube(joints, by_detail(plant_.detail, 24, 8, 6), look_.bark, 0.13F);
    }

    /// Thin wood is left out of coarser meshes.
    void add_branch(const std::vector<Joint>& joints, const Finish& finish) {
        const float share = joints[0].radius_m / (trunk_m_ + 0.02F * radius_m_);
        if (share < by_detail(plant_.detail, 0.0F, 0.055F, 0.17F)) return;
        const bool fine = plant_.detail == MeshDetail::fine;
        if (fine || joints.size() < 4) return mesh_.add_tube(joints, fine ? share > 0.15F ? 7 : 4 : 3, finish);
        mesh_.add_tube(std::array{joints.front(), joints[joints.size() / 2], joints.back()}, 3, finish);
    }

    /// Coarser meshes keep every few, and make those larger about their middles.
    void add_spray(vec3 root_m, vec3 way, float length_m, float roll, vec3 lit_as, float tone) {
        constexpr float width_per_length = 0.42F;
        const float kept = by_detail(plant_.detail, 1.0F, 0.36F, 0.12F), grown = std::pow(kept, -0.42F),
                    own_tone = tone * plant_.between(0.72, 1.28);
        if ((sprays_due_ += kept * std::min(fullness_, 1.0F)) < 1) return;
        sprays_due_ -= 1;
        way = unit_or_up(way);
        length_m *= std::sqrt(std::max(fullness_, 1.0F));
        const vec3 level = unit_or_up(glm::cross(way, upwards + vec3(0.01F, 0, 0))),
                   aside = level * std::cos(roll) + glm::cross(way, level) * std::sin(roll);
        Finish finish = look_.leaves;
        finish.colour *= glm::pow(vec3(own_tone), vec3(1.2F, 1, 0.6F));
        mesh_.add_spray(root_m - way * length_m * (grown - 1) * 0.65F, way * length_m * grown,
                        aside * length_m * grown * width_per_length, unit_or_up(lit_as), finish);
    }

    /// It sags under its own weight, and lifts its tip to the light.
    std::vector<Joint> bough_from(vec3 root_m, vec3 out, float reach_m, float rise, float sag, float radius_m) {
        constexpr int pieces = 5;
        const vec3 aside = glm::cross(out, upwards) * plant_.between(-0.2, 0.2);
        std::vector<Joint> joints;
        for (int i = 0; i <= pieces; ++i) {
            const float along = float(i) / pieces;
            joints.push_back({root_m + reach_m * (along * (out + aside * along + 0.035F * plant_.scatter()) +
                                                  upwards * along * (rise - sag * along * (1.5F - along))),
                              radius_m * (1.05F - 0.9F * std::sqrt(along))});
        }
        return joints;
    }

    static vec3 place_along(const std::vector<Joint>& joints, float along) {
        const float at = std::min(along, 0.999F) * float(joints.size() - 1);
        return glm::mix(joints[size_t(at)].at_m, joints[size_t(at) + 1].at_m, glm::fract(at));
    }

    void add_bough(float up, vec3 out) {
        const float in_crown = (up - crown_.base) / (1 - crown_.base),
                    spray_m = scale_ * (0.6F - 0.24F * square(in_crown)),
                    lopsided = gradient_noise(vec2(out) * 0.9F + vec2(5 * up, 3), noise_seed_),
                    reach_m = radius_m_ * (0.015F + crown_.radius_at(up)) *
                              std::max(0.92F + ragged_ * (1.5F * lopsided + plant_.between(-1.1, 0.7)), 0.25F),
                    tone = plant_.between(0.8, 1.2);
        const std::vector<Joint> joints =
            bough_from(stem_at(up).at_m, out, reach_m,
                       0.85F * square(in_crown) + plant_.between(-0.12, 0.12) - 0.12F * look_.droop,
                       (0.25F + 0.6F * look_.droop) * (1 - in_crown), 0.008F * reach_m + 0.02F * trunk_m_);
        add_branch(joints, {look_.bark.skin, dead_twigs});
        const vec3 aside = glm::cross(out, upwards), lit_as = 0.6F * out + upwards;
        const int shoots = 2 + int(reach_m / (0.15F * spray_m));
        for (int shoot = 0; shoot < shoots; ++shoot) {
            // Old boughs are bare near the trunk.
            const float along = glm::mix(0.95F, 0.22F * (1 - in_crown), float(shoot) / float(shoots)),
                        side = shoot == 0  ? 0
                               : shoot % 2 ? 1
                                           : -1,
                        length_m = std::min(spray_m * (0.75F + 0.9F * (1 - along)), 0.45F * spray_m + 0.6F * reach_m) *
                                   plant_.between(0.75, 1.15);
            const vec3 root_m = place_along(joints, along),
                       ahead = unit_or_up(root_m - place_along(joints, along * 0.8F)), wild = 0.3F * plant_.scatter();
            const bool hangs = shoot % 3 == 2;
            const float roll = plant_.between(-0.95, 0.95) + (hangs ? 1.3F : 0);
            add_spray(root_m,
                      ahead + wild + aside * side * (hangs ? 0.4F : 0.95F) -
                          upwards * look_.droop * (hangs ? 1.6F : 0.3F * std::abs(side)),
                      length_m, roll, hangs ? out : lit_as, tone * (hangs ? 0.8F : 0.8F + 0.4F * along));
        }
    }

    void grow_whorls() {
        const int whorls = plant_.habit == Habit::spruce ? 27 : plant_.habit == Habit::larch ? 19 : 22, each = 5;
        const float out_of_line = plant_.habit == Habit::fir ? 0.12F : 0.45F, top = 1 - 0.45F * scale_ / height_m_;
        add_trunk(trunk_up_to(top));
        for (int bough = 0; bough < whorls * each; ++bough) {
            const int whorl = bough / each;
            const float level = saturate((float(whorl) + 0.5F + plant_.between(-1, 1) * out_of_line) / float(whorls));
            add_bough(glm::mix(crown_.base, top, std::pow(level, 0.92F)),
                      heading_way(golden_angle * float(bough) + plant_.between(-0.3, 0.3)));
        }
        for (int shoot = 0; shoot < 9; ++shoot)
            add_spray(stem_at(top - 0.004F * float(shoot + 2)).at_m, upwards, 0.5F * scale_, float(shoot), upwards,
                      1.1F);
    }

    /// Thin, sagging and forked, or snapped off.
    void add_dead_branches(float from, float to, int count, float longest) {
        if (trunk_m_ == 0) return;
        const Finish finish{Skin::furrowed_bark, plant_.habit == Habit::snag ? dead_wood : dead_twigs};
        for (int branch = 0; branch < count; ++branch) {
            const float up = glm::mix(from, to, std::sqrt(plant_.between(0, 1))),
                        whole = square(plant_.between(0.2, 1)),
                        reach_m = stem_at(up).radius_m + radius_m_ * longest * whole * (1.1F - up);
            const vec3 out = heading_way(golden_angle * float(branch));
            const float rise = plant_.species.form == PlantForm::conifer ? 0 : 1;
            const std::vector<Joint> joints =
                bough_from(stem_at(up).at_m, out, reach_m, rise + plant_.between(-0.2, 0.2), 0.7F * whole,
                           trunk_m_ * longest * plant_.between(0.12, 0.22));
            add_branch(joints, finish);
            for (int twig = 0; twig < int(7 * whole); ++twig) {
                const vec3 root_m = place_along(joints, plant_.between(0.3, 0.9)),
                           span_m = 0.22F * reach_m * (out + plant_.scatter() - 0.4F * upwards);
                add_branch({{root_m, 0.2F * joints[0].radius_m},
                            {root_m + 0.5F * span_m + 0.04F * reach_m * plant_.scatter(), 0.14F * joints[0].radius_m},
                            {root_m + span_m, 0.05F * joints[0].radius_m}},
                           finish);
            }
        }
    }

    void grow_snag() {
        constexpr float snapped_at = 0.78F;
        std::vector<Joint> joints = trunk_up_to(snapped_at);
        joints.push_back({joints.back().at_m + vec3(0.7F, 0, 7) * joints.back().radius_m, 0});
        add_trunk(joints);
        add_dead_branches(0.2F, snapped_at, 44, 1.1F);
    }

    /// Where a branch may fork.
    struct Node {
        vec3 at_m, way;
        int parent;
        int clumps = 0;  ///< that it carries
    };

    /// Mostly near the crown's surface, from the bottom up.
    std::vector<vec3> clump_places(int count, float clump_m) {
        std::vector<vec3> places;
        for (int clump = 0; clump < count; ++clump) {
            const float up = glm::mix(crown_.base, 1.0F, (float(clump) + 0.5F) / float(count));
            const vec3 out = heading_way(golden_angle * float(clump) + plant_.between(-0.5, 0.5));
            const float lobe = gradient_noise(vec2(out) * 1.1F + vec2(3.5F * up, 3), noise_seed_),
                        depth = clump % 4 == 3 ? plant_.between(0.2, 0.6)
                                               : 1 + ragged_ * (1.3F * lobe + plant_.between(-0.5, 0.3));
            vec3 at_m =
                stem_at(up).at_m + out * std::max(radius_m_ * crown_.radius_at(up) - 0.55F * clump_m, 0.0F) * depth;
            at_m.z = std::min(at_m.z + clump_m * plant_.between(-0.4, 0.4), height_m_ - 0.75F * clump_m);
            places.push_back(at_m);
        }
        return places;
    }

    /// Adds a branch from the node that reaches `goal_m` most easily, and returns its nodes.
    std::vector<int> branch_to(std::vector<Node>& nodes, vec3 goal_m) {
        const auto cost = [&](const Node& node) {
            return glm::distance(node.at_m, goal_m) * (2.1F - glm::dot(unit_or_up(goal_m - node.at_m), node.way));
        };
        std::vector<int> path{int(std::min_element(nodes.begin(), nodes.end(),
                                                   [&](const Node& a, const Node& b) { return cost(a) < cost(b); }) -
                                  nodes.begin())};
        const Node fork = nodes[path[0]];
        const float length_m = glm::distance(fork.at_m, goal_m);
        const int pieces = std::clamp(int(7 * length_m / radius_m_), 2, 6);
        const vec3 bend_m =
            glm::mix(fork.at_m, goal_m, 0.45F) + length_m * (0.12F * fork.way + 0.13F * plant_.scatter());
        for (int piece = 1; piece <= pieces; ++piece) {
            const float along = float(piece) / float(pieces);
            const vec3 at_m = glm::mix(glm::mix(fork.at_m, bend_m, along), glm::mix(bend_m, goal_m, along), along) +
                              0.12F * length_m / float(pieces) * plant_.scatter();
            nodes.push_back({at_m, unit_or_up(at_m - nodes[path.back()].at_m), path.back()});
            path.push_back(int(nodes.size()) - 1);
        }
        for (int node = path.back(); node >= 0; node = nodes[node].parent) ++nodes[node].clumps;
        return path;
    }

    void add_clump(vec3 middle_m, float clump_m, int sprays) {
        const float flat = plant_.habit == Habit::pine ? 0.4F : 0.65F, tone = plant_.between(0.8, 1.2);
        const vec3 outwards = unit_or_up(middle_m - upwards * height_m_ * crown_.widest);
        for (int spray = 0; spray < sprays; ++spray) {
            const vec3 out = unit_or_up(plant_.scatter() + 0.35F * outwards), wild = 0.6F * plant_.scatter(),
                       root_m = middle_m + out * vec3(1, 1, flat) * clump_m * plant_.between(0, 0.62);
            const float length_m = clump_m * plant_.between(0.5, 0.72);
            add_spray(root_m, (out + wild) * vec3(1, 1, flat) - upwards * look_.droop, length_m,
                      plant_.between(-1.1, 1.1), out + 0.5F * outwards + 0.6F * upwards, tone * (1 + 0.15F * out.z));
        }
    }

    void grow_clumps() {
        const bool shrub = plant_.species.form == PlantForm::shrub;
        const int count = shrub ? 34 : plant_.habit == Habit::pine ? 40 : 72, sprays = shrub ? 20 : 44;
        const float clump_m = scale_ * (shrub                              ? 0.52F
                                        : plant_.habit == Habit::spreading ? 1.45F
                                                                           : 1.25F),
                    top = shrub ? 0 : std::max(look_.stem, crown_.base + 0.05F);
        std::vector<Node> nodes;
        constexpr int stem_nodes = 10;
        for (int i = 0; i < stem_nodes; ++i)
            nodes.push_back(
                {stem_at(glm::mix(std::min(0.85F * crown_.base, top), top, float(i) / (stem_nodes - 1))).at_m, upwards,
                 -1});

        std::vector<vec3> places = clump_places(count, clump_m);
        const vec3 fork_m = nodes[0].at_m;
        // The furthest few first, as limbs that the rest fork from.
        std::stable_partition(places.begin(), places.end(),
                              [&](vec3 at_m) { return glm::fract(glm::distance(at_m, fork_m) * 37) < 0.16F; });
        std::vector<std::vector<int>> paths;
        for (const vec3 place_m : places) paths.push_back(branch_to(nodes, place_m));

        std::vector<Joint> trunk = trunk_up_to(top);
        trunk.push_back({trunk.back().at_m + upwards * 4.0F * trunk.back().radius_m, 0});
        add_trunk(trunk);
        const float twig_m = shrub ? 0.006F * radius_m_ : 0.9F * trunk_m_ / std::sqrt(float(count));
        for (const std::vector<int>& path : paths) {
            std::vector<Joint> joints;
            for (const int node : path)
                joints.push_back(
                    {nodes[node].at_m, twig_m * std::sqrt(float(nodes[node == path[0] ? path[1] : node].clumps))});
            joints.back().radius_m *= 0.4F;
            const bool twig = nodes[path[1]].clumps < 3;
            if (twig_m > 0)
                add_branch(joints, {look_.bark.skin, twig ? glm::min(look_.bark.colour, 0.08F) : look_.bark.colour});
        }
        for (const vec3 place_m : places) add_clump(place_m, clump_m * plant_.between(0.75, 1.2), sprays);
    }

    Seedling plant_;
    TreeLook look_;
    float height_m_, radius_m_, ragged_, trunk_m_;
    uint32_t noise_seed_;
    Crown crown_{};
    float fullness_ = 1;  ///< its sprays, as a share of the usual species'
    float scale_ = 1;     ///< its size, likewise
    float sprays_due_ = 0.5F;
    PlantMesh mesh_;
};

}  // namespace

PlantMesh grow_tree(Seedling seedling) {
    return TreeGrower(std::move(seedling)).grow();
}

PlantMesh grow_deadwood(Seedling seedling) {
    constexpr vec3 rotting(0.1F, 0.075F, 0.048F);
    const auto reach_m = float(seedling.species.radius_m), thick_m = float(seedling.species.trunk_radius_m);
    const int sides = by_detail(seedling.detail, 18, 8, 4), rings = by_detail(seedling.detail, 16, 5, 1);
    const Finish finish{Skin::furrowed_bark, glm::mix(rotting, dead_wood, seedling.between(0, 0.6))};
    const bool lying = seedling.habit == Habit::log;
    const vec3 butt_m = lying ? vec3(-reach_m, 0, 0.55F * thick_m) : vec3(0, 0, -2 * thick_m),
               tip_m = lying ? vec3(reach_m, 0, 0.5F * thick_m) : vec3(0, 0, 3 * thick_m),
               axis = glm::normalize(tip_m - butt_m);
    const float butt_radius_m = thick_m * (lying ? 1 : 1.7F), tip_radius_m = thick_m * (lying ? 0.6F : 1);
    std::vector<Joint> joints{{butt_m + axis * 0.1F * thick_m, 0}};
    for (int ring = 0; ring <= rings; ++ring) {
        const float along = float(ring) / float(rings);
        joints.push_back({glm::mix(butt_m, tip_m, along), glm::mix(butt_radius_m, tip_radius_m, along)});
    }
    joints.push_back({tip_m + axis * 0.1F * thick_m, 0});
    PlantMesh mesh;
    mesh.add_tube(joints, sides, finish, 0.16F);

    // Splinters at the break, and the stubs of branches.
    for (int piece = 0; piece < by_detail(seedling.detail, 20, 10, 0); ++piece) {
        const bool splinter = piece % 2 == 0 || !lying;
        const vec3 out = unit_or_up(glm::cross(axis, seedling.scatter())),
                   root_m = splinter ? tip_m + 0.62F * tip_radius_m * out - 0.3F * thick_m * axis
                                     : glm::mix(butt_m, tip_m, seedling.between(0.3, 1)),
                   span_m = splinter ? axis * thick_m * seedling.between(0.6, 2.2)
                                     : (out + 0.5F * axis) * thick_m * seedling.between(1.5, 5);
        const float radius_m = thick_m * (splinter ? 0.3F : 0.15F);
        mesh.add_tube(
            std::array<Joint, 3>{{{root_m, radius_m},
                                  {root_m + 0.6F * span_m + 0.15F * thick_m * seedling.scatter(), 0.65F * radius_m},
                                  {root_m + span_m, 0.15F * radius_m}}},
            4, finish);
    }
    for (PlantVertex& vertex : mesh.vertices)
        vertex.openness.w = 0.45F + 0.55F * saturate(vertex.position_m.z / thick_m);
    return mesh;
}

}  // namespace scree
