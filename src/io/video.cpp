#include "io/video.hpp"

#include "io/process.hpp"
#include "io/text.hpp"

namespace scree {

bool is_video_name(const Path& path) {
    const std::string extension = extension_of(path);
    return extension == ".mp4" || extension == ".mov" || extension == ".mkv" || extension == ".webm";
}

void require_ffmpeg() {
    if (!is_installed("ffmpeg"))
        fail("video needs ffmpeg: install it (apt install ffmpeg), or write frames to a name like frames/%04d.png");
}

void encode_video(const Path& frames, double frames_per_second, const Path& video, const Progress& progress) {
    require_ffmpeg();
    progress.step("Encoding the video", 1);
    AtomicFile file(video);
    const std::string extension = extension_of(video);
    const std::string pattern = joined(split(std::filesystem::absolute(frames).string(), '%'), "%%") + "/%06d.png";
    const std::vector<std::string> words{"ffmpeg",
                                         "-nostdin",
                                         "-v",
                                         "error",
                                         "-y",
                                         "-framerate",
                                         fmt::format("{}", frames_per_second),
                                         "-i",
                                         pattern,
                                         "-vf",
                                         "pad=ceil(iw/2)*2:ceil(ih/2)*2",
                                         "-pix_fmt",
                                         "yuv420p",
                                         "-crf",
                                         "18",
                                         "-f",
                                         extension == ".mkv" ? "matroska" : extension.substr(1),
                                         file.draft()};
    if (!run_program(words, progress))
        fail("{}: ffmpeg failed; the frames are kept in {}", video.string(), frames.string());
    file.commit();
}

}  // namespace scree
