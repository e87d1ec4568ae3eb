// Rivers at any scale. Between two traced points a channel is a curve with bends of its own, which is cut into straight
// pieces for each window. Width goes by the root of the catchment, as in Leopold and Maddock's (1953) hydraulic
// geometry.

#include "fields/rivers.hpp"

#include "core/grid_filters.hpp"
#include "fields/climate.hpp"
#include "fields/water_bodies.hpp"

namespace scree {
namespace {

constexpr int longest_traced_side = 2100, square_cells = 8;

/// No two neighbouring points lie further apart, with their bends.
constexpr float longest_link_cells = 3;

/// A dry bed starts at this share of the catchment that water needs, or sooner in dry country.
constexpr double bed_from_share = 0.2, latest_bed_km2 = 0.4;

/// A channel narrower than this share of a sample is not drawn.
constexpr float faintest_share = 0.1F;

/// Each cell's rainfall over the terrain's mean, times the scene's what-if.
Grid<float> rain_weights(const Terrain& terrain, const HeightGrid& grid, const Climate& climate) {
    Grid<float> rain = rainfall_field(terrain, climate).sample({grid.window(), grid.heights_m});
    double total = 0;
    for (float& one : rain) total += one = std::isnan(one) ? 0 : std::max(one, 0.0F);
    const auto scale = float(climate.rain_factor * double(rain.count()) / std::max(total, 1e-6));
    for (float& one : rain) one *= scale;
    return rain;
}

/// From -1 to 1, and the same for a point whatever else was traced.
float chance_at(const RiverPoint& point, uint32_t seed) {
    return float(int(cell_bits(int(point.cells.x), int(point.cells.y), seed))) * 0x1p-31F;
}

/// Calls `visit` with each sample within `reach_m` of a line, its share of the way along, and its offset from there.
template <class Visit>
void for_each_sample_near(vec2 from_m, vec2 to_m, float reach_m, vec2 step_m, ivec2 size, const Visit& visit) {
    const vec2 along = to_m - from_m, per_length = along / (glm::dot(along, along) + 1e-12F);
    const ivec2 low(glm::clamp(glm::ceil((glm::min(from_m, to_m) - reach_m) / step_m), vec2(0), vec2(size))),
        high(glm::clamp((glm::max(from_m, to_m) + reach_m) / step_m + 1.0F, vec2(0), vec2(size)));
    for (int y = low.y; y < high.y; ++y)
        for (int x = low.x; x < high.x; ++x) {
            const vec2 offset = vec2(x, y) * step_m - from_m;
            const float share = lesser(greater(glm::dot(offset, per_length), 0), 1);
            visit(size_t(y) * size.x + x, share, offset - share * along);
        }
}

float between(vec2 ends, float share) {
    return ends.x + share * (ends.y - ends.x);
}

}  // namespace

RiverNetwork::RiverNetwork(const Terrain& terrain, const Rivers& rivers, const Climate& climate,
                           std::optional<double> sea_level_m, const Progress& progress)
    : place_(terrain.place), from_km2_(float(rivers.from_km2)) {
    progress.step("Tracing rivers", 0);
    const HeightGrid grid(terrain, longest_traced_side);
    traced_cell_m_ = float(std::sqrt(grid.cell_m.x * grid.cell_m.y));
    traced_level_ = grid.level;
    points_ = trace_rivers(grid, rain_weights(terrain, grid, climate),
                           std::min(bed_from_share * from_km2_, latest_bed_km2), sea_level_m, progress);
    sort_into_squares(find_lakes(grid));
    distances_m_ = distances_on(grid);
}

void RiverNetwork::sort_into_squares(const Grid<float>& lakes) {
    const auto in_a_lake = [&](const RiverPoint& point) {
        const ivec2 cell = ivec2(point.cells) >> traced_level_;
        return lakes.clamped(cell.x, cell.y) > 0;
    };
    const int side = square_cells << traced_level_;
    squares_ = Grid<std::vector<uint32_t>>(place_.size / side + 1);
    for (uint32_t i = 0; i < points_.size(); ++i) {
        const RiverPoint& point = points_[i];
        if (point.downstream == RiverPoint::none || (in_a_lake(point) && in_a_lake(points_[point.downstream])))
            continue;
        const ivec2 at = glm::clamp(ivec2(point.cells) / side, ivec2(0), squares_.size() - 1);
        squares_(at.x, at.y).push_back(i);
        widest_half_m_ = std::max(widest_half_m_, half_width_m(point.drained_km2));
    }
    for (std::vector<uint32_t>& square : squares_)
        std::stable_sort(square.begin(), square.end(),
                         [&](uint32_t a, uint32_t b) { return points_[a].drained_km2 > points_[b].drained_km2; });
}

FieldGrid RiverNetwork::distances_on(const HeightGrid& grid) const {
    Grid<uint8_t> wet(grid.heights_m.size());
    for (const RiverPoint& point : points_)
        if (const ivec2 cell = ivec2(point.cells) >> grid.level;
            wet_share(point.drained_km2) > 0 && wet.contains(cell.x, cell.y))
            wet(cell.x, cell.y) = 1;
    Grid<float> distances = distance_to(wet, grid.cell_m);
    for (float& one : distances) one = std::min(one, furthest_m);
    return {std::move(distances), grid.window()};
}

float RiverNetwork::half_width_m(float drained_km2) const {
    // Where water needs a large catchment, little of the rain runs off. Floods still keep a wash open.
    constexpr float half_width_m_at_1_km2 = 1.25F, wash_half_m = 2.5F;
    const float half_m = half_width_m_at_1_km2 * std::sqrt(drained_km2);
    return std::max(half_m / std::sqrt(std::sqrt(std::max(from_km2_, 1.0F))), std::min(half_m, wash_half_m));
}

float RiverNetwork::wet_share(float drained_km2) const {
    constexpr float trickle_from = 0.7F;
    return ramp(trickle_from, 1, drained_km2 / from_km2_);
}

float RiverNetwork::footprint_m(const Window& window) const {
    return float(std::sqrt(window.step.x * window.step.y) * place_.mean_cell_m());
}

void RiverNetwork::add_pieces(const RiverPoint& point, const Window& window, float reach_m,
                              std::vector<Piece>& pieces) const {
    // A channel swings from side to side about every twelve widths, and less where it is steep.
    constexpr float swing_half_widths = 24, shortest_swing_m = 24, sway_per_swing = 0.11F, straight_from_fall = 0.5F;
    constexpr float shortest_piece_m = 2, piece_samples = 2.5F;
    constexpr int most_pieces = 64;
    const RiverPoint& below = points_[point.downstream];
    const auto metres = [&](const RiverPoint& one) { return vec2((dvec2(one.cells) - window.first) * place_.cell_m); };
    const auto or_else = [&](uint32_t index, const RiverPoint& fallback) -> const RiverPoint& {
        return index == RiverPoint::none ? fallback : points_[index];
    };
    const vec2 start = metres(point), end = metres(below), far(window.step * place_.cell_m * dvec2(window.size - 1));
    const auto misses = [&](vec2 a, vec2 b, float margin_m) {
        const vec2 low = glm::min(a, b) - margin_m, high = glm::max(a, b) + margin_m;
        return high.x < 0 || high.y < 0 || low.x > far.x || low.y > far.y;
    };
    const float length_m = point.to_mouth_m - below.to_mouth_m;
    if (length_m <= 0 || misses(start, end, reach_m + 0.5F * length_m)) return;

    const bool main_stem = &or_else(below.upstream, below) == &point;
    const vec2 chord = end - start, across = vec2(-chord.y, chord.x) / length_m,
               leaving = (end - metres(or_else(point.upstream, point))) / 2.0F,
               arriving = main_stem ? (metres(or_else(below.downstream, below)) - start) / 2.0F : chord;
    const float half_m = half_width_m(point.drained_km2),
                swing_m = std::max(swing_half_widths * half_m, shortest_swing_m), swings = length_m / swing_m,
                phase = float(pi) * chance_at(point, 1),
                sway_m = sway_per_swing * std::min(swing_m, swings * length_m) *
                         (1 - 0.7F * ramp(0, straight_from_fall, (point.level_m - below.level_m) / length_m));
    const float piece_m = std::max({piece_samples * footprint_m(window), half_m, shortest_piece_m});
    const int count = std::clamp(int(std::ceil(length_m / piece_m)), 1, most_pieces);
    const auto place_at = [&](float t) {
        const float turn = 2 * float(pi) * swings * t;
        return glm::mix(start, end, t * t * (3 - 2 * t)) + t * (1 - t) * ((1 - t) * leaving - t * arriving) +
               across * sway_m * square(4 * t * (1 - t)) *
                   (std::sin(turn + phase) + std::sin(0.37F * turn + 3 * phase));
    };
    const vec2 levels_m(point.level_m, below.level_m), to_mouth_m(point.to_mouth_m, below.to_mouth_m),
        drained_km2(point.drained_km2, main_stem ? below.drained_km2 : point.drained_km2);
    vec2 from = start;
    for (int i = 1; i <= count; ++i) {
        const vec2 shares = vec2(i - 1, i) / float(count), to = i == count ? end : place_at(shares.y);
        const auto at_ends = [&](vec2 ends) { return vec2(between(ends, shares.x), between(ends, shares.y)); };
        if (!misses(from, to, reach_m))
            pieces.push_back({from, to, at_ends(levels_m), at_ends(drained_km2), at_ends(to_mouth_m)});
        from = to;
    }
}

std::vector<RiverNetwork::Piece> RiverNetwork::pieces_near(const Window& window, float widths, float margin_m) const {
    const dvec2 reach = double(widths * widest_half_m_ + margin_m) / place_.cell_m +
                        std::ldexp(double(longest_link_cells), traced_level_);
    const auto square_at = [&](dvec2 cells) {
        return ivec2(glm::clamp(cells / double(square_cells << traced_level_), dvec2(0), dvec2(squares_.size() - 1)));
    };
    const dvec2 low_cells = window.first - reach, high_cells = window.at(window.size.x - 1, window.size.y - 1) + reach;
    const ivec2 low = square_at(low_cells), high = square_at(high_cells);
    const float narrowest_half_m = 0.5F * faintest_share * footprint_m(window);
    std::vector<Piece> pieces;
    for (int y = low.y; y <= high.y; ++y)
        for (int x = low.x; x <= high.x; ++x)
            for (const uint32_t index : squares_(x, y)) {
                const RiverPoint& point = points_[index];
                if (half_width_m(point.drained_km2) < narrowest_half_m) break;
                if (glm::clamp(dvec2(point.cells), low_cells, high_cells) != dvec2(point.cells)) continue;
                const RiverPoint& below = points_[point.downstream];
                const float widest_m = half_width_m((below.upstream == index ? below : point).drained_km2);
                add_pieces(point, window, widths * widest_m + margin_m, pieces);
            }
    return pieces;
}

Grid<RiverNetwork::Bearing> RiverNetwork::bearings(const Window& window, float widths, float margin_m) const {
    const std::vector<Piece> pieces = pieces_near(window, widths, margin_m);
    if (pieces.empty()) return {};
    Grid<Bearing> found(window.size);
    for (const Piece& piece : pieces) {
        const vec2 halves_m(half_width_m(piece.drained_km2.x), half_width_m(piece.drained_km2.y)),
            wet(wet_share(piece.drained_km2.x), wet_share(piece.drained_km2.y)),
            onward = glm::normalize(piece.to_m - piece.from_m + 1e-6F);
        const float fall = (piece.level_m.x - piece.level_m.y) / (piece.to_mouth_m.x - piece.to_mouth_m.y + 1e-3F),
                    reach_m = widths * halves_m.y + margin_m;
        for_each_sample_near(piece.from_m, piece.to_m, reach_m, window.step * place_.cell_m, window.size,
                             [&](size_t at, float share, vec2 offset) {
                                 const float half_m = between(halves_m, share), off_m = glm::length(offset);
                                 if (off_m - half_m >= found[at].edge_m || off_m > reach_m) return;
                                 found[at] = {off_m - half_m,
                                              half_m,
                                              between(wet, share),
                                              std::copysign(off_m, onward.x * offset.y - onward.y * offset.x),
                                              between(piece.to_mouth_m, share) - glm::dot(offset, onward),
                                              fall};
                             });
    }
    return found;
}

Grid<float> RiverNetwork::water_distance_m(const Ground& ground) const {
    // Further off, the grid of distances is good enough.
    constexpr float exact_within_cells = 0.6F, most_exact_m = 30;
    Grid<float> distances = distances_m_->sample(ground);
    for (float& one : distances) one = std::clamp(one, 0.0F, furthest_m);
    const float exact_m = std::min(exact_within_cells * traced_cell_m_, most_exact_m);
    if (footprint_m(ground.window) > traced_cell_m_) return distances;
    const Grid<Bearing> near = bearings(ground.window, 1, exact_m);
    for (size_t i = 0; i < distances.count(); ++i) {
        distances[i] = std::max(distances[i], exact_m);
        if (!near.empty() && near[i].edge_m < exact_m)
            distances[i] = glm::mix(distances[i], near[i].edge_m,
                                    near[i].wet_share * ramp(exact_m, 0.5F * exact_m, near[i].edge_m));
    }
    return distances;
}

float RiverNetwork::cut_share(const Window& window) const {
    // Traced on a much coarser grid, a river may run along the side of its valley, and must not be cut in there.
    constexpr int coarsest_cut_level = 1;
    constexpr float widest_sample_cells = 0.125F, widest_sample_m = 4, least_widest_m = 1.2F;
    const float widest_m = std::clamp(widest_sample_cells * traced_cell_m_, least_widest_m, widest_sample_m);
    return traced_level_ > coarsest_cut_level ? 0 : ramp(widest_m, 0.5F * widest_m, footprint_m(window));
}

float RiverNetwork::widest_bank_m() const {
    return std::min(0.4F * traced_cell_m_ + 4, 32.0F);
}

bool RiverNetwork::cuts(const Window& window) const {
    return cut_share(window) > 0 && !pieces_near(window, 1, widest_bank_m()).empty();
}

void RiverNetwork::cut_into(Ground& ground) const {
    // A bank grows with the root of its height, so that a cliff beside a stream stays one.
    constexpr float least_bank_m = 1.5F, bank_per_root_m = 4.5F, shelf_widths = 1.3F, blend_m = 0.7F;
    const Window& window = ground.window;
    const float strength = cut_share(window), bank_limit_m = widest_bank_m();
    if (strength == 0) return;
    const std::vector<Piece> pieces = pieces_near(window, shelf_widths, bank_limit_m);
    if (pieces.empty()) return;

    // The pieces near a sample are averaged, or the ground would step where the nearest one changes.
    struct Pull {
        float edge_m = std::numeric_limits<float>::max(), weight = 0, depth_m = 0;
        vec2 rise{0}, away{0};
    };
    Grid<Pull> pulls(window.size);
    for (const Piece& piece : pieces) {
        const vec2 halves_m = shelf_widths * vec2(half_width_m(piece.drained_km2.x), half_width_m(piece.drained_km2.y)),
                   along = piece.to_m - piece.from_m,
                   rise = along * (piece.level_m.y - piece.level_m.x) / (glm::dot(along, along) + 1e-6F);
        const float length_m = glm::length(along);
        for_each_sample_near(piece.from_m, piece.to_m, halves_m.y + bank_limit_m, window.step * place_.cell_m,
                             window.size, [&](size_t at, float share, vec2 offset) {
                                 const float off_m = glm::length(offset), edge_m = off_m - between(halves_m, share);
                                 if (edge_m >= bank_limit_m) return;
                                 const float out_m = greater(edge_m, 0),
                                             weight =
                                                 length_m * square(square((bank_limit_m - out_m) / (out_m + blend_m)));
                                 Pull& pull = pulls[at];
                                 pull.edge_m = lesser(pull.edge_m, edge_m);
                                 pull.weight += weight;
                                 pull.depth_m += weight * (ground.height_m[at] - between(piece.level_m, share));
                                 pull.rise += weight * rise;
                                 pull.away += weight / (off_m + 1e-3F) * offset;
                             });
    }
    for (size_t i = 0; i < pulls.count(); ++i) {
        const Pull& pull = pulls[i];
        if (pull.weight < 1e-20F) continue;
        const float depth_m = pull.depth_m / pull.weight,
                    bank_m = lesser(least_bank_m + bank_per_root_m * std::sqrt(std::abs(depth_m)), bank_limit_m),
                    out = saturate(pull.edge_m / bank_m), taken = strength * (1 - out * out * (3 - 2 * out));
        const vec2 north_up(1, -1);
        const vec2 rise =
            glm::mix(vec2(ground.rise_east[i], ground.rise_north[i]), north_up * pull.rise / pull.weight, taken) +
            north_up * pull.away / pull.weight * (strength * depth_m * 6 * out * (1 - out) / bank_m);
        ground.height_m[i] -= taken * depth_m;
        ground.rise_east[i] = rise.x;
        ground.rise_north[i] = rise.y;
    }
}

}  // namespace scree
