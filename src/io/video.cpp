#include "io/video.hpp"

#include "io/gdal_access.hpp"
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
    // Codecs need even sides, so an odd one repeats its last pixel. Left alone, ffmpeg would convert by BT.601 and
    // say nothing, and players would assume BT.709.
    const Dataset first = try_open(absolute_path(frames / "000000.png"));
    if (!first) fail("{}: its first frame cannot be read", frames.string());
    const ivec2 odd = stated_place(first).size % 2;
    const std::string filters = fmt::format(
        "format=gbrp,pad=iw+{0}:ih+{1},fillborders=right={0}:bottom={1}:mode=smear,"
        "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv420p,"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv",
        odd.x, odd.y);
    std::vector<std::string> words =
        split("ffmpeg -nostdin -v error -y -framerate " + fmt::format("{}", frames_per_second), ' ');
    words.insert(words.end(), {"-i", pattern, "-vf", filters});
    for (const std::string& word :
         split("-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv -crf 18 -f", ' '))
        words.push_back(word);
    words.insert(words.end(), {extension == ".mkv" ? "matroska" : extension.substr(1), file.draft()});
    if (!run_program(words, progress))
        fail("{}: ffmpeg failed; the frames are kept in {}", video.string(), frames.string());
    file.commit();
}

}  // namespace scree
