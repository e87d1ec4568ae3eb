#include "io/video.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "io/gdal_access.hpp"
#include "io/text.hpp"

namespace scree {

bool is_video_name(const Path& path) {
    const std::string extension = extension_of(path);
    return extension == ".mp4" || extension == ".mov" || extension == ".mkv" || extension == ".webm";
}

void require_ffmpeg() {
    const char* search_path = std::getenv("PATH");
    for (const std::string& folder : split(search_path ? search_path : "", ':'))
        if (access((Path(folder) / "ffmpeg").c_str(), X_OK) == 0) return;
    fail("video needs ffmpeg: install it (apt install ffmpeg), or write frames to a name like frames/%04d.png");
}

void encode_video(const Path& frames, double frames_per_second, const Path& video, const Progress& progress) {
    require_ffmpeg();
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
    pid_t child = 0;
    if (posix_spawnp(&child, "ffmpeg", nullptr, nullptr, gdal_words(words).data(), environ) != 0)
        fail("{}: ffmpeg would not start", video.string());
    int status = 0;
    try {
        while (waitpid(child, &status, WNOHANG) == 0) {
            progress.step("Encoding the video", 1);
            std::this_thread::sleep_for(std::chrono::milliseconds(50));
        }
    } catch (const Cancelled&) {
        kill(child, SIGKILL);
        waitpid(child, &status, 0);
        throw;
    }
    if (status != 0) fail("{}: ffmpeg failed; the frames are kept in {}", video.string(), frames.string());
    file.commit();
}

}  // namespace scree
