#pragma once

#include "core/progress.hpp"
#include "io/files.hpp"

namespace scree {

bool is_video_name(const Path& path);

/// Fails, saying how to install it, unless ffmpeg is on the PATH.
void require_ffmpeg();

/// Encodes 000000.png, 000001.png and so on in `frames` with ffmpeg.
void encode_video(const Path& frames, double frames_per_second, const Path& video, const Progress& progress);

}  // namespace scree
