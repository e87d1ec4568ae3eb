#include "core/roughness.hpp"

#include "fixtures.hpp"

namespace scree {
namespace {

/// Waves of every direction and length, whose heights go as their length to the power `hurst`.
HeightFormula fractional_surface(double hurst, uint64_t seed) {
    Random random(seed);
    std::vector<dvec4> waves;
    for (int i = 0; i < 130; ++i) {
        const double length_m = std::exp2(i / 11.0 - 1.5), heading = random.uniform(0, 2 * pi),
                     rate = 2 * pi / length_m;
        waves.emplace_back(rate * std::cos(heading), rate * std::sin(heading), random.uniform(0, 2 * pi),
                           0.01 * std::pow(length_m, hurst));
    }
    return [waves](double x, double y) {
        double sum = 0;
        for (const dvec4& wave : waves) sum += wave.w * std::sin(wave.x * x + wave.y * y + wave.z);
        return sum;
    };
}

}  // namespace

TEST(Roughness, RecoversAKnownHurstExponentFromAGridAndFromPoints) {
    for (const double hurst : {0.35, 0.6, 0.85}) {
        const HeightFormula surface = fractional_surface(hurst, 3);
        EXPECT_NEAR(measure_roughness(heights_of(Georeference::local({160, 160}, dvec2(1)), surface), dvec2(1)).hurst,
                    hurst, 0.1);
        Random random(4);
        std::vector<dvec3> points, tilted;
        for (int i = 0; i < 20'000; ++i) {
            const dvec2 at{random.uniform(0, 150), random.uniform(0, 150)};
            tilted.push_back(points.emplace_back(at, surface(at.x, at.y)) * dvec3(1, 1, 3) +
                             dvec3(0, 0, 900 + 0.4 * at.x));
        }
        const Roughness plain = measure_roughness(points), tripled = measure_roughness(tilted);
        EXPECT_NEAR(plain.hurst, hurst, 0.1);
        EXPECT_NEAR(tripled.amplitude / plain.amplitude, 3, 0.01) << "a tilt is not roughness";
    }
    EXPECT_NE(error_of([] { measure_roughness({{0, 0, 0}, {1, 1, 1}}); }), "no error");
}

}  // namespace scree
