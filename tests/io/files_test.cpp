#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>

#include "fixtures.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"

namespace scree {

TEST(AtomicFile, AKillDuringASaveLeavesTheEarlierOneWhole) {
    const TemporaryFolder folder;
    const Path path = folder.write("scene.toml", "earlier");
    const pid_t child = fork();
    if (child == 0) {
        const AtomicFile file(path);
        file.write("half of the new");
        raise(SIGKILL);
    }
    waitpid(child, nullptr, 0);
    EXPECT_EQ(read_file(path, 100), "earlier");
    const auto count_files = [&] { return std::distance(std::filesystem::directory_iterator(folder.path), {}); };
    EXPECT_EQ(count_files(), 2);
    write_file(path, "later");
    EXPECT_EQ(count_files(), 1) << "the dead run's draft is cleared away";
}

TEST(AtomicFile, AFullDiskLeavesTheEarlierOneWhole) {
    const TemporaryFolder folder;
    Picture noise({200, 200});
    Random random(1);
    for (Rgba8& pixel : noise) pixel = Rgba8{random.below(256), random.below(256), random.below(256), 255};
    for (const std::string name : {"scene.toml", "figure.png", "figure.jpg", "figure.tif"}) {
        const Path path = folder.write(name, "earlier");
        rlimit before{}, tight{};
        getrlimit(RLIMIT_FSIZE, &before);
        tight = {100, before.rlim_max};
        std::signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &tight);
        const std::string error = error_of([&] {
            name == "scene.toml" ? save_scene({.style = random_style(1, 9)}, path) : write_picture(path, noise);
        });
        setrlimit(RLIMIT_FSIZE, &before);
        EXPECT_THAT(error, AllOf(HasSubstr(name), HasSubstr("cannot write")));
        EXPECT_EQ(read_file(path, 100), "earlier");
    }
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path), {}), 4);
}

TEST(Text, EncodingsAndLineEndsGiveTheSameText) {
    using namespace std::string_view_literals;
    for (const std::string_view bytes : {"Hö\n"sv, "\xef\xbb\xbfHö\r\n"sv, "H\xf6\r"sv, "\xff\xfeH\0\xf6\0\n\0"sv,
                                         "\xfe\xff\0H\0\xf6\0\n"sv, "H\0\xf6\0\n\0"sv})
        EXPECT_EQ(decode_text(bytes), "Hö\n");
}

TEST(Picture, APngCarriesItsScene) {
    const TemporaryFolder folder;
    PictureWriter writer(folder / "a.png", {.size = {3, 2}, .scene = "format = 1 # é"});
    writer.write(Grid<Rgba16>({3, 2}, Rgba16(257, 514, 65535, 0)));
    writer.finish();
    EXPECT_EQ(read_embedded_scene(folder / "a.png"), "format = 1 # é");
    EXPECT_EQ(read_picture(folder / "a.png")(2, 1), Rgba8(1, 2, 255, 255));
}

}  // namespace scree
