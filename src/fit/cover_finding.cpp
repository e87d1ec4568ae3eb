// Pixels are grouped by unlit colour, each group is recognised as a cover, and each pixel then takes the nearest
// group, with a pull towards its neighbours' (iterated conditional modes: Besag, 1986). Pixels whose cover the user
// has given, and water, are grouped apart from the rest.

#include "fit/cover_finding.hpp"

#include "core/clusters.hpp"
#include "core/grid_filters.hpp"
#include "core/parallel.hpp"
#include "fit/cover_naming.hpp"

namespace scree {
namespace {

constexpr int most_varieties_of_a_cover = 4;

/// Colours nearer than this are one variety.
constexpr float least_distance = 5;

struct Group {
    vec3 centre{0};
    Cover cover = Cover::rock;
    bool given = false;  ///< only pixels given as its cover may join it
    std::vector<size_t> pixels;
};

class CoverFinder {
public:
    CoverFinder(const Landscape& landscape, const FitImage& image, const UnlitImage& unlit, const Ground& ground)
        : image_(image),
          unlit_(unlit),
          ground_(ground),
          temperature_c_(landscape.fields.sample_measured("temperature", ground)),
          looks_(image.window.size),
          given_(image.given.empty() ? Grid<uint8_t>(image.window.size, no_cover_given) : image.given) {
        // Hue tells covers apart better than lightness, which also holds what is left of the light.
        constexpr float hue_weight = 1.6F, per_greenness = 25;
        parallel_for(looks_.height(), [&](int y) {
            for (size_t i = size_t(y) * looks_.width(); i < size_t(y + 1) * looks_.width(); ++i) {
                looks_[i] = lab_from_linear(unlit.albedo[i]) * vec3(1, hue_weight, hue_weight);
                looks_[i].y -= per_greenness * index_at(image.greenness, i).value_or(0);
            }
        });
        measure_haze();
        find_water(landscape.fields.sample_measured("lake", ground));
    }

    void group(int most_varieties) {
        constexpr size_t most_samples = 30'000;
        std::map<uint8_t, std::vector<size_t>> by_given;
        size_t seen = 0;
        for (size_t i = 0; i < looks_.count(); ++i) seen += unlit_.trust[i] > 0;
        Random random(3);
        for (size_t i = 0; i < looks_.count(); ++i) {
            // A small marked patch must not be missed.
            const bool rare = given_[i] != no_cover_given && by_given[given_[i]].size() < 30;
            if (unlit_.trust[i] > 0 && (rare || random.uniform() * double(seen) < most_samples * unlit_.trust[i]))
                by_given[given_[i]].push_back(i);
        }
        for (const auto& [given, pixels] : by_given) {
            if (pixels.empty()) continue;
            const bool free = given == no_cover_given;
            const int wanted = free                           ? most_varieties
                               : Cover(given) == Cover::water ? 1
                                                              : 1 + 2 * (pixels.size() > most_samples / 20);
            std::vector<vec3> points;
            for (const size_t pixel : pixels) points.push_back(looks_[pixel]);
            const Clusters clusters(points, wanted);
            const size_t first = groups_.size();
            for (const vec3 centre : clusters.centres)
                groups_.push_back({centre, free ? Cover::rock : Cover(given), !free});
            for (size_t i = 0; i < pixels.size(); ++i) groups_[first + clusters.groups[i]].pixels.push_back(pixels[i]);
        }
        std::erase_if(groups_, [](const Group& one) { return one.pixels.empty(); });
        recognise();
        while (merge_nearest(int(groups_.size()) > most_varieties)) continue;
        std::stable_sort(groups_.begin(), groups_.end(), [](const Group& a, const Group& b) {
            // The base must be a cover that rules can leave in place.
            return std::tuple(is_man_made(a.cover), a.cover, b.pixels.size()) <
                   std::tuple(is_man_made(b.cover), b.cover, a.pixels.size());
        });
    }

    FoundCovers label(const Progress& progress) const {
        // The squared colour distance that one agreeing neighbour of eight is worth.
        constexpr float neighbour_pull = 5;
        const ivec2 size = looks_.size();
        Grid<uint8_t> map(size, Guide::unknown);
        for (int pass = 0; pass < 3; ++pass) {
            progress.quiet().step("Finding covers", 0);
            const Grid<uint8_t> before = map;
            parallel_for(size.y, [&](int y) {
                for (int x = 0; x < size.x; ++x) {
                    if (unlit_.trust(x, y) == 0 || is_a_shaded_cliff(size_t(y) * size.x + x)) continue;
                    std::array<float, Guide::unknown + 1> pull{};
                    for (int i = 0; i < 9; ++i)
                        pull[before.clamped(x + i % 3 - 1, y + i / 3 - 1)] += i == 4 ? 0 : neighbour_pull;
                    const uint8_t given = given_(x, y);
                    float least = 1e30F;
                    for (size_t index = 0; index < groups_.size(); ++index) {
                        const Group& one = groups_[index];
                        const bool allowed = given == no_cover_given ? !one.given : one.cover == Cover(given);
                        const vec3 apart = looks_(x, y) - one.centre;
                        const float cost =
                            glm::dot(apart, apart) * unlit_.trust(x, y) - pull[index] + (allowed ? 0 : 1e6F);
                        if (cost < least) std::tie(least, map(x, y)) = std::pair(cost, uint8_t(index));
                    }
                }
            });
        }
        return {described(map), std::move(map)};
    }

private:
    static std::optional<float> index_at(const Grid<float>& band, size_t pixel) {
        return band.empty() || std::isnan(band[pixel]) ? std::nullopt : std::optional(band[pixel]);
    }

    /// Its few dark pixels would pass for forest, and be stretched over the whole face. The rules know better.
    bool is_a_shaded_cliff(size_t pixel) const {
        constexpr float cliff_deg = 42, least_trust = 0.45F;
        return given_[pixel] == no_cover_given && unlit_.trust[pixel] < least_trust &&
               ground_.slope_deg(pixel) > cliff_deg;
    }

    /// The air lifts the darkest ground, and turns forest blue. Covers are recognised without it.
    void measure_haze() {
        const vec3 darkest_ground(0.012F, 0.016F, 0.009F);
        for (int channel = 0; channel < 3; ++channel) {
            std::vector<float> values;
            for (size_t i = 0; i < looks_.count(); i += 1 + looks_.count() / 50'000)
                if (unlit_.trust[i] > 0.6F) values.push_back(unlit_.albedo[i][channel]);
            const std::vector<float> dark = quantiles(values, {0.01, 0.5});
            // An image of nothing but snow or sand has no dark ground to go by.
            constexpr float thickest_haze = 0.08F;
            haze_[channel] =
                dark[0] > thickest_haze ? 0 : std::clamp(dark[0] - darkest_ground[channel], 0.0F, 0.85F * dark[1]);
        }
        haze_.r = std::min(haze_.r, haze_.b);
        haze_.g = std::min(haze_.g, (haze_.r + 2 * haze_.b) / 3);
    }

    vec3 clear_albedo(size_t pixel) const { return glm::max(unlit_.albedo[pixel] - haze_, 0.001F); }

    /// Water lies nearly level and sends back little red or infrared. Surveys often leave it rippled.
    void find_water(const Grid<float>& lakes) {
        constexpr float steepest_deg = 4, lightest_red = 0.2F, least_blue_per_red = 1.25F, least_blue_per_green = 0.8F;
        constexpr size_t least_pixels = 12;
        Grid<uint8_t> wet(looks_.size());
        for (size_t i = 0; i < wet.count(); ++i) {
            const vec3 albedo = clear_albedo(i);
            const std::optional<float> greenness = index_at(image_.greenness, i);
            const bool blue = albedo.b > least_blue_per_red * albedo.r && albedo.b > least_blue_per_green * albedo.g;
            const bool level =
                lakes[i] > 0.5F &&
                (greenness ? *greenness < 0.3F : albedo.b > 0.6F * albedo.g && albedo.r < 1.1F * albedo.g);
            wet[i] = unlit_.trust[i] > 0 && given_[i] == no_cover_given && albedo.r < lightest_red &&
                     (level || (ground_.slope_deg(i) < steepest_deg && unlit_.trust[i] > 0.6F &&
                                (greenness ? *greenness < 0 : blue)));
        }
        for_each_region(std::move(wet), [&](const std::vector<uint32_t>& pixels) {
            for (const uint32_t pixel : pixels)
                if (pixels.size() >= least_pixels) given_[pixel] = uint8_t(Cover::water);
        });
    }

    CoverTraits traits_of(const Group& one) const {
        CoverTraits traits{vec3(0)};
        const float each = 1 / float(one.pixels.size());
        vec2 greenness(0), iciness(0);
        for (const size_t i : one.pixels) {
            traits.lab += each * lab_from_linear(clear_albedo(i));
            const size_t next = i + 1 < looks_.count() && unlit_.trust[i + 1] > 0 ? i + 1 : i;
            traits.mottling += each * std::abs(looks_[next].x - looks_[i].x);
            traits.slope_deg += each * ground_.slope_deg(i);
            traits.temperature_c += each * temperature_c_[i];
            if (const auto value = index_at(image_.greenness, i)) greenness += vec2(*value, 1);
            if (const auto value = index_at(image_.iciness, i)) iciness += vec2(*value, 1);
        }
        if (greenness.y > 0) traits.greenness = greenness.x / greenness.y;
        if (iciness.y > 0) traits.iciness = iciness.x / iciness.y;
        return traits;
    }

    /// A marked patch also names whatever else looks like it.
    void recognise() {
        constexpr float marks_reach = 14;
        constexpr double least_wooded_share = 0.25;
        double forest = 0, all = 0;
        for (const Group& one : groups_) {
            all += double(one.pixels.size());
            if (recognise_cover(traits_of(one), false) == Cover::forest) forest += double(one.pixels.size());
        }
        for (Group& one : groups_) {
            if (one.given) continue;
            one.cover = recognise_cover(traits_of(one), forest > least_wooded_share * all);
            float nearest = marks_reach;
            for (const Group& mark : groups_)
                if (const float distance = glm::distance(mark.centre, one.centre);
                    mark.given && mark.cover != Cover::water && distance < nearest)
                    std::tie(nearest, one.cover) = std::pair(distance, mark.cover);
        }
        for (Group& one : groups_) one.given = one.given && one.cover == Cover::water;
    }

    /// Merges the two most alike of one cover, if they are too alike or too many. If it `must`, any two will do.
    bool merge_nearest(bool must) {
        constexpr float other_cover_distance = 100;
        std::tuple<float, size_t, size_t> best{1e30F, 0, 0};
        for (size_t a = 0; a < groups_.size(); ++a)
            for (size_t b = 0; b < groups_.size(); ++b) {
                if (a == b || groups_[a].pixels.size() < groups_[b].pixels.size()) continue;
                const bool same = groups_[a].cover == groups_[b].cover;
                const float distance = glm::distance(groups_[a].centre, groups_[b].centre);
                const auto varieties = std::count_if(groups_.begin(), groups_.end(),
                                                     [&](const Group& one) { return one.cover == groups_[a].cover; });
                if (must || (same && (distance < least_distance || varieties > most_varieties_of_a_cover)))
                    best = std::min(best, {distance + (same ? 0 : other_cover_distance), a, b});
            }
        const auto [distance, kept, merged] = best;
        if (kept == merged) return false;
        Group &large = groups_[kept], &small = groups_[merged];
        large.pixels.insert(large.pixels.end(), small.pixels.begin(), small.pixels.end());
        large.centre = glm::mix(large.centre, small.centre, float(small.pixels.size()) / float(large.pixels.size()));
        large.given = large.given && small.given;
        groups_.erase(groups_.begin() + ptrdiff_t(merged));
        return true;
    }

    /// Trees and crags cast shadows too small for the terrain to know of. Only water and ice are really blue.
    vec3 without_shade(vec3 albedo, Cover cover) const {
        if (cover == Cover::water || cover == Cover::ice || cover == Cover::snow) return albedo;
        const vec3 darkest_ground(0.014F, 0.021F, 0.011F);
        vec3 clear = glm::max(albedo - haze_, darkest_ground);
        clear.b = std::min(clear.b, (is_living(cover) ? 0.75F : 1.0F) * clear.g);
        return clear + glm::min(haze_, glm::max(albedo - clear, 0.0F));
    }

    /// By power iteration on the covariance.
    vec3 spread_of(const Group& one, vec3 mean) const {
        glm::mat3 covariance(0);
        for (const size_t pixel : one.pixels)
            covariance +=
                glm::outerProduct(unlit_.albedo[pixel] - mean, unlit_.albedo[pixel] - mean) / float(one.pixels.size());
        vec3 way = glm::normalize(vec3(1));
        for (int step = 0; step < 8; ++step) way = glm::normalize(covariance * way + 1e-12F * way);
        return way * std::sqrt(glm::length(covariance * way));
    }

    std::vector<FoundCover> described(const Grid<uint8_t>& map) const {
        std::array<double, Guide::unknown + 1> counts{};
        for (const uint8_t index : map) ++counts[index];
        std::vector<FoundCover> found;
        for (size_t first = 0; first < groups_.size(); first = found.size()) {
            std::vector<vec3> labs;
            for (size_t i = first; i < groups_.size() && groups_[i].cover == groups_[first].cover; ++i) {
                vec3 albedo(0);
                for (const size_t pixel : groups_[i].pixels)
                    albedo += unlit_.albedo[pixel] / float(groups_[i].pixels.size());
                labs.push_back(lab_from_linear(albedo));
                found.push_back({groups_[i].cover, "", albedo, without_shade(albedo, groups_[i].cover),
                                 spread_of(groups_[i], albedo),
                                 counts[i] / (double(map.count()) - counts[Guide::unknown]),
                                 traits_of(groups_[i]).temperature_c});
            }
            const std::vector<std::string> names = name_varieties(groups_[first].cover, labs);
            for (size_t i = 0; i < names.size(); ++i) found[first + i].name = names[i];
        }
        return found;
    }

    const FitImage& image_;
    const UnlitImage& unlit_;
    const Ground& ground_;
    Grid<float> temperature_c_;
    vec3 haze_{0};
    Grid<vec3> looks_;
    Grid<uint8_t> given_;
    std::vector<Group> groups_;
};

}  // namespace

FoundCovers find_covers(const Landscape& landscape, const FitImage& image, const UnlitImage& unlit,
                        const Ground& ground, int most_varieties, const Progress& progress) {
    CoverFinder finder(landscape, image, unlit, ground);
    finder.group(std::min<int>(most_varieties, Guide::unknown));
    return finder.label(progress);
}

}  // namespace scree
