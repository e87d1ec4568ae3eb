#pragma once

#include "render/live_view.hpp"

namespace scree {

struct BenchmarkResult {
    std::vector<double> frame_ms, sharp_share;
    std::vector<double> resolution;  ///< samples along a pixel's side, which fall below 1 when frames are slow
    std::vector<int> triangles, tiles_made;
    double edit_shown_ms = 0, edit_sharp_ms = 0;
    double sun_shown_ms = 0;     ///< the median, while the sun is dragged; each frame shows all of the change
    double stroke_frame_ms = 0;  ///< the median, while a brush raises the middle of the last view
    Picture last_frame;
};

/// Settles the first view, draws each camera once in the editor's own view, then times an edit, a drag of the sun and a
/// brush stroke. The editor's panels are not drawn.
BenchmarkResult run_benchmark(LandscapePtr landscape, const std::vector<Camera>& cameras, ivec2 size,
                              double pixel_error, Quality quality, const Progress& progress);

/// Flies to and fro along the cameras with a stroke or an edit now and then, and gives the peak memory in MiB
/// after each tenth of the frames.
std::vector<double> run_soak(const LandscapePtr& landscape, const std::vector<Camera>& cameras, ivec2 size, int frames,
                             const Progress& progress);

}  // namespace scree
