#include "core/sun_position.hpp"
#include "fixtures.hpp"
#include "scene/named_lights.hpp"
#include "sky/cloud_field.hpp"

namespace scree {
namespace {

/// Follows light back from the eye through every order of scattering, in green, with no tables.
class PathTracer {
public:
    explicit PathTracer(dvec3 sun) : to_sun_(sun) {}

    double radiance(double altitude_m, dvec3 sight, int paths, int most_orders = 99) {
        double sum = 0;
        for (int path = 0; path < paths; ++path) {
            dvec3 at(0, 0, earth_radius_m + altitude_m), direction = sight;
            double weight = 1;
            for (int order = 0; order < most_orders && weight > 0.01; ++order) {
                // The first ray is made to scatter, or most paths would be wasted.
                const double reached = order == 0 ? 1 - std::exp(-depth(at, direction, infinity)) : 1;
                weight *= reached;
                dvec3 next = at;
                depth(at, direction, -std::log(1 - reached * random_.uniform()), &next);
                const dvec3 up = glm::normalize(at = next), turned = any_direction();
                if (altitude(at) > air::top_m) break;
                if (altitude(at) < 0) {
                    at = up * (earth_radius_m + 1);
                    weight *= air::ground_albedo;
                    sum += weight * sunlight(at) * std::max(glm::dot(up, to_sun_), 0.0) / pi;
                    direction = glm::normalize(up + turned);
                    continue;
                }
                const air::Medium medium(float(altitude(at)), 1);
                const auto scattered = [&](dvec3 towards) {
                    const auto cosine = float(glm::dot(direction, towards));
                    return (medium.gas.g * air::gas_phase(cosine) + medium.dust.g * air::dust_phase(cosine)) /
                           medium.extinction.g;
                };
                sum += weight * sunlight(at) * scattered(to_sun_);
                weight *= 4 * pi * scattered(turned);
                direction = turned;
            }
        }
        return sum / paths;
    }

    double sunlight(dvec3 at) const { return std::exp(-depth(at, to_sun_, infinity)); }

private:
    static double altitude(dvec3 at) { return glm::length(at) - earth_radius_m; }

    dvec3 any_direction() {
        const double z = random_.uniform(-1, 1), heading = random_.uniform(0, 2 * pi);
        return {std::sqrt(1 - z * z) * dvec2(std::cos(heading), std::sin(heading)), z};
    }

    /// Walks until the optical depth is `most`, or the air ends. The ground is opaque.
    static double depth(dvec3 at, dvec3 direction, double most, dvec3* end = nullptr) {
        double sum = 0;
        while (sum < most && altitude(at) <= air::top_m && altitude(at) >= 0) {
            const double step_m =
                             (250 + 0.25 * altitude(at)) / (std::abs(glm::dot(direction, at)) / earth_radius_m + 0.15),
                         per_m =
                             air::Medium(float(std::max(altitude(at + direction * step_m / 2.0), 0.0)), 1).extinction.g,
                         taken_m = std::min(step_m, (most - sum) / per_m + 1e-6);
            at += direction * taken_m;
            sum += per_m * taken_m;
        }
        if (end) *end = at;
        return altitude(at) < 0 ? infinity : sum;
    }

    dvec3 to_sun_;
    Random random_{1};
};

}  // namespace

TEST(Atmosphere, AgreesWithAPathTracerAndNeedsItsHigherOrdersTo) {
    for (const auto& [sun_deg, sight_deg] : {std::pair(dvec2(0, 50), dvec2(120, 60)), {{0, 12}, {100, 8}}}) {
        const dvec3 to_sun = direction_from_angles(sun_deg.x, sun_deg.y),
                    sight = direction_from_angles(sight_deg.x, sight_deg.y);
        PathTracer tracer(to_sun);
        const double traced = tracer.radiance(500, sight, 1500);
        EXPECT_NEAR(Atmosphere::clear().radiance(500, sight, to_sun).g, traced, 0.1 * traced);
        EXPECT_LT(tracer.radiance(500, sight, 200, 1), 0.8 * traced);
        EXPECT_NEAR(Atmosphere::clear().sunlight(500, float(to_sun.z)).g, tracer.sunlight({0, 0, earth_radius_m + 500}),
                    0.015);
    }
}

TEST(ViewLight, IsWhiteAtMiddayWarmInTheEveningBlueInShadeAndGreyUnderCloud) {
    const auto warmth = [](vec3 light) { return light.r / light.b; };
    const ViewLight noon({}, {180, 50}, 1000), evening({}, {270, 6}, 1000), night({}, {300, -10}, 1000);
    EXPECT_NEAR(warmth(noon.irradiance({0, 0, 1})), 1, 0.12);
    EXPECT_NEAR(luminance(noon.irradiance({0, 0, 1})), 1.35, 0.25);
    EXPECT_GT(warmth(evening.sun), 3);
    EXPECT_LT(warmth(noon.sky), 0.5);
    EXPECT_EQ(night.sun, vec3(0));
    EXPECT_LT(luminance(night.sky), 0.1);
    Scene scene;
    use_light(scene, NamedLight::overcast);
    const ViewLight grey(scene, {180, 50}, 1000);
    EXPECT_LT(luminance(grey.sun), 0.15 * luminance(grey.sky));
    EXPECT_NEAR(warmth(grey.sky), 1, 0.15);
    use_light(scene, NamedLight::neutral);
    EXPECT_EQ(warmth(ViewLight(scene, {315, 45}, 1000).irradiance({0.6, 0, 0.8})), 1);
}

TEST(ViewLight, SunAndSkyEachHaveTheirOwnStrength) {
    const ViewLight usual({}, {180, 50}, 1000),
        changed({.light = {.sun_strength = 0.5, .sky_strength = 2}}, {180, 50}, 1000);
    EXPECT_FLOAT_EQ(changed.sun.g, 0.5F * usual.sun.g);
    EXPECT_FLOAT_EQ(changed.sky.g, 2 * usual.sky.g);
}

TEST(CloudField, CoversWhatItIsAskedToAndShadesAwayFromTheSun) {
    using namespace cloud_field;
    for (const double cover : {0.2, 0.5, 1.0}) {
        const std::vector<Rgba8> voxels = lit(shape(cover, 0), {0, 0, 1});
        const auto shaded =
            std::count_if(voxels.begin(), voxels.begin() + side * side, [](Rgba8 one) { return one.g > 32; });
        EXPECT_NEAR(double(shaded) / (side * side), cover, 0.06);
    }
    std::vector<Grid<float>> one_cloud(layers, Grid<float>(ivec2(side), -500));
    for (int i = 0; i < 25; ++i) one_cloud[8](98 + i % 5, 98 + i / 5) = 300;
    const std::vector<Rgba8> voxels = lit(one_cloud, vec3(0.8, 0, 0.6));
    EXPECT_GT(voxels[100 * side + 92].g, 40) << "600 m down is 800 m west";
    EXPECT_EQ(voxels[100 * side + 100].g, 0);
    EXPECT_GT(voxels[100 * side + 100].b, 40);
}

}  // namespace scree
