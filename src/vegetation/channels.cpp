#include "vegetation/channels.hpp"

#include "surface/surface_inputs.hpp"

namespace scree {
namespace {

constexpr int channel_samples = 32;

}  // namespace

Channels::Channels(const Landscape& landscape, dvec2 corner_m, double side_m, float margin_m)
    : landscape_(landscape),
      margin_m_(margin_m),
      window_{landscape.place().cells_from_frame(corner_m + dvec2(0, side_m)),
              side_m / channel_samples / landscape.place().cell_m, ivec2(channel_samples + 1)} {
    if (const RiverNetwork* rivers = landscape.fields.rivers())
        near_ = rivers->bearings(window_, 1, margin_m + float(side_m / channel_samples));
}

RiverNetwork::Bearing Channels::at(dvec2 place_m) const {
    constexpr double footprint_m = 0.1;
    if (!any()) return {};
    const dvec2 cells = landscape_.place().cells_from_frame(place_m), sample = (cells - window_.first) / window_.step;
    if (near_.clamped(round_to_int(sample.x), round_to_int(sample.y)).half_width_m == 0) return {};
    const Grid<RiverNetwork::Bearing> exact =
        landscape_.fields.rivers()->bearings({cells, footprint_m / landscape_.place().cell_m, ivec2(1)}, 1, margin_m_);
    return exact.empty() ? RiverNetwork::Bearing() : exact[0];
}

Banks::Banks(const Landscape& landscape, const Window& window) : landscape_(landscape), window_(window) {
    constexpr float shows_banks_m = 0.6F;
    const RiverNetwork* rivers = landscape.fields.rivers();
    const auto spacing_m = float(window.step.x * landscape.place().cell_m.x);
    if (!rivers || spacing_m < shows_banks_m) return;
    // Samples further apart would leave out the narrow streams, whose banks are as high.
    constexpr float widest_spacing_m = 8;
    finer_ = int(std::ceil(spacing_m / widest_spacing_m));
    near_ = rivers->bearings({window.first, window.step / double(finer_), (window.size - 1) * finer_ + 1}, 1,
                             rivers->widest_bank_m() + widest_spacing_m / 2);
    if (near_.empty()) return;
    uncut_m_ = sample_heights(*landscape.fields.shaped(), window);
    sampled_m_ = landscape.fields.heights_m(window);
}

float Banks::correction_m(dvec2 place_m) const {
    constexpr double footprint_m = 0.3;
    if (near_.empty()) return 0;
    const Window point = point_window(landscape_.place(), place_m, footprint_m);
    const dvec2 at = (point.first - window_.first) / window_.step;
    if (near_.clamped(round_to_int(finer_ * at.x), round_to_int(finer_ * at.y)).half_width_m == 0) return 0;
    const float uncut_m = uncut_m_.bilinear(at.x, at.y);
    const Grid<float> level(point.size, 0);
    Ground ground{point, Grid<float>(point.size, uncut_m), level, level};
    landscape_.fields.cut_into(ground);
    return ground.height_m[0] == uncut_m ? 0 : ground.height_m[0] - sampled_m_.bilinear(at.x, at.y);
}

float share_of_cobbles(const RiverNetwork::Bearing& from) {
    constexpr float bank_m = 1.6F, shallows_m = 3, in_midstream = 0.12F;
    if (from.edge_m > bank_m) return 0;
    return glm::smoothstep(bank_m, 0.2F * bank_m, from.edge_m) *
           glm::mix(1.0F, in_midstream, from.wet_share * saturate(-from.edge_m / shallows_m));
}

}  // namespace scree
