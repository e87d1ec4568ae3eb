#include <sys/stat.h>
#include <sys/wait.h>

#include <csignal>

#include "io/inputs.hpp"
#include "io/picture.hpp"
#include "io/raster.hpp"
#include "rasters.hpp"
#include "scene/hand_work.hpp"

namespace scree {
namespace {

std::vector<std::string> names_in(const Path& folder) {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) names.push_back(entry.path().filename());
    std::sort(names.begin(), names.end());
    return names;
}

Scene scene_with_a_mound() {
    Scene scene;
    scene.height_edits_m.write({3, 4}, Grid<float>({2, 2}, 5));
    return scene;
}

}  // namespace

TEST(Safety, AnInputIsNotReplacedByAnyPathOrLink) {
    const TemporaryFolder folder;
    const Path dem = write_raster(folder / "data/dem.tif", {Grid<float>({4, 4}, 7)}, utm_place({4, 4}, 30));
    const auto vrt_of = [&](const std::string& name, const std::string& source) {
        return folder.write(name, R"(<VRTDataset rasterXSize="4" rasterYSize="4"><VRTRasterBand band="1">)"
                                  R"(<SimpleSource><SourceFilename relativeToVRT="1">)" +
                                      source + "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>");
    };
    vrt_of("inner.vrt", "data/dem.tif");
    std::filesystem::create_directory_symlink(folder / "data", folder / "linked");
    std::filesystem::create_symlink(dem, folder / "soft.tif");
    std::filesystem::create_hard_link(dem, folder / "hard.tif");
    const uint64_t stamp = file_stamp(dem);
    for (const Path& opened : {dem, folder / "data", folder / "soft.tif", vrt_of("outer.vrt", "inner.vrt")}) {
        const InputGuard guard;
        open_elevation({opened}, {});
        for (const char* name : {"data/dem.tif", "linked/dem.tif", "linked/../data/dem.tif", "soft.tif", "hard.tif"})
            EXPECT_THAT(error_of([&] {
                            write_picture(folder / name, Picture({2, 2}));
                        }),
                        AllOf(HasSubstr(name), HasSubstr("is an input")))
                << opened;
        for (int run = 0; run < 2; ++run) write_file(folder / "own.txt", "output");
    }
    EXPECT_EQ(file_stamp(dem), stamp);
}

TEST(Safety, AFileReadDuringTheWriteOrReadOnlyIsKept) {
    const TemporaryFolder folder;
    const Path path = folder.write("a.txt", "earlier");
    {
        const InputGuard guard;
        AtomicFile file(path);
        read_file(path, 100);
        EXPECT_THAT(error_of([&] { file.commit(); }), HasSubstr("is an input"));
    }
    chmod(path.c_str(), 0444);
    EXPECT_THAT(error_of([&] { write_file(path, "later"); }), HasSubstr("a.txt: is read-only"));
    EXPECT_EQ(read_file(path, 100), "earlier");
}

TEST(Safety, HandWorkGetsABackupAndAScriptsOwnOutputDoesNot) {
    const TemporaryFolder folder;
    const Path path = folder / "a.toml";
    std::string said;
    const Progress progress = noting_into(said);
    const auto make = [&](int seed) { save_made_scene({.terrain = {.recipe = {.seed = seed}}}, path, {}, progress); };
    make(1);
    make(2);
    EXPECT_THAT(names_in(folder.path), ElementsAre("a.toml"));
    EXPECT_EQ(said, "");

    std::string edited = read_file(path, 1 << 20);
    write_file(path, edited.replace(edited.find("seed = 2"), 8, "seed = 9"));
    make(3);
    EXPECT_THAT(said, HasSubstr("a.backup-1.toml"));
    save_made_scene(scene_with_a_mound(), path, {}, progress);
    make(4);
    EXPECT_THAT(names_in(folder.path), ElementsAre("a.backup-1.toml", "a.backup-2.toml", "a.toml"));
    EXPECT_EQ(read_file(folder / "a.backup-1.toml", 1 << 20), edited);
    EXPECT_EQ(load_scene(folder / "a.backup-2.toml").height_edits_m.read({{3, 4}, {4, 5}})[0], 5);
    EXPECT_EQ(load_scene(path).terrain.recipe.seed, 4);
}

TEST(Safety, ASceneSavesToItselfButNotOverTheStyleItRead) {
    const TemporaryFolder folder;
    save_scene(scene_with_a_mound(), folder / "a.toml");
    save_style(random_style(1, 1), folder / "style.toml");
    const InputGuard guard;
    Scene scene = load_scene(folder / "a.toml");
    take_style(scene, load_style(folder / "style.toml"));
    EXPECT_THAT(error_of([&] { save_made_scene(scene, folder / "style.toml", folder / "a.toml", {}); }),
                HasSubstr("is an input"));
    EXPECT_THAT(error_of([&] { save_style(scene.style, folder / "a.toml"); }), HasSubstr("is an input"));
    save_made_scene(scene, folder / "a.toml", folder / "a.toml", {});
    EXPECT_EQ(load_scene(folder / "a.toml").style.layers.size(), 1U);
}

TEST(Safety, SidecarsBelongToTheirOwnPicture) {
    const TemporaryFolder folder;
    const auto bake = [&](const std::string& name, double cell_m) {
        write_picture(folder / name, Picture({4, 4}));
        write_world_file(folder / name, utm_place({4, 4}, cell_m));
    };
    const auto cell_of = [&](const std::string& name) {
        return stated_place(open_dataset(folder / name)).transform[1];
    };
    bake("a.png", 10);
    folder.write("a.png.ovr", "stale");
    bake("a.png", 20);
    EXPECT_THAT(names_in(folder.path), ElementsAre("a.pgw", "a.png", "a.png.aux.xml", "a.wld"));
    EXPECT_EQ(read_file(folder / "a.wld", 1000), read_file(folder / "a.pgw", 1000));
    EXPECT_EQ(cell_of("a.png"), 20);

    std::filesystem::remove(folder / "a.pgw");
    bake("a.jpg", 30);
    bake("a.jpg", 40);
    EXPECT_EQ(cell_of("a.png"), 20);
    EXPECT_EQ(cell_of("a.jpg"), 40);

    write_picture(folder / "a.jpg", Picture({4, 4}));
    EXPECT_THAT(names_in(folder.path), ElementsAre("a.jpg", "a.png", "a.png.aux.xml", "a.wld"));
    write_picture(folder / "plain.jpg", Picture({4, 4}));
    bake("plain.png", 10);
    EXPECT_FALSE(has_transform(open_dataset(folder / "plain.jpg")));
}

TEST(Safety, PathsSurviveLinkedFolders) {
    const TemporaryFolder folder;
    const Path dem = folder.write("dem.tif", "the terrain"), beside = folder.write("real/deep/b.tif", "another");
    std::filesystem::create_directory_symlink(folder / "real/deep", folder / "out");
    save_scene({{{dem, folder / "out/b.tif"}}}, folder / "out/a.toml");
    std::filesystem::create_symlink(folder / "real/deep/a.toml", folder / "alias.toml");
    for (const char* name : {"out/a.toml", "real/deep/a.toml", "alias.toml", "out/../deep/a.toml"}) {
        const std::vector<Path> files = load_scene(folder / name).terrain.files;
        EXPECT_TRUE(is_same_file(files.at(0), dem) && is_same_file(files.at(1), beside)) << name;
    }
    const Path released = folder.write("out/old.toml", "format = 1\n[terrain]\nfile = '../dem.tif'\n");
    EXPECT_EQ(load_scene(released).terrain.files.at(0), dem);
}

TEST(Safety, TheFolderOfAKilledRunIsClearedByTheNext) {
    const TemporaryFolder folder;
    const pid_t child = fork();
    if (child == 0) {
        const DraftFolder draft(folder.path);
        write_file(draft.path() / "heightmap.raw", "half");
        raise(SIGKILL);
    }
    waitpid(child, nullptr, 0);
    EXPECT_EQ(names_in(folder.path).size(), 1U);
    const DraftFolder living(folder.path), next(folder.path);
    EXPECT_THAT(names_in(folder.path),
                testing::UnorderedElementsAre(living.path().filename().string(), next.path().filename().string()));
}

}  // namespace scree
