#include "editor/session/session.hpp"

#include <future>

#include "editor/tools/navigation.hpp"
#include "editor/tools/stroke.hpp"
#include "fixtures.hpp"
#include "io/inputs.hpp"
#include "io/picture.hpp"
#include "scene/scene_file.hpp"

namespace scree {

class SessionTest : public testing::Test {
protected:
    SessionTest() {
        save_scene({.terrain = {.recipe = {.side_cells = 64}}, .style = random_style(1, 2)}, file);
        session.open_file(file);
        run_until([&] { return session.is_ready() && session.landscape()->complete(); });
    }

    void run_until(const std::function<bool()>& condition) {
        for (const Stopwatch waited; !condition(); std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
            if (waited.seconds() > 30) throw std::runtime_error("the session never got there");
            session.poll();
            session.update(false, false);
        }
    }

    std::string next_error() {
        session.messages.clear();
        run_until([&] { return !session.messages.empty() && session.messages.back().error; });
        return session.messages.back().text;
    }

    const TemporaryFolder folder;
    const ScopedVariable state{"XDG_STATE_HOME", folder / "state"};
    const Path file = folder / "scene.toml";
    Session session;
};

TEST_F(SessionTest, ADragIsOneStepAndSoIsAnImport) {
    const Scene start = session.scene;
    for (int frame = 0; frame < 5; ++frame) {
        session.scene.light.haze += 1;
        session.update(true, false);
    }
    session.update(false, false);
    session.import_terrain({.recipe = {.side_cells = 80}});
    run_until([&] { return session.landscape()->place().size.x == 80; });
    EXPECT_EQ(session.history().undo_steps(), 2U);
    session.undo();
    session.undo();
    run_until([&] { return session.landscape()->scene == start; });
    EXPECT_EQ(session.landscape()->place().size.x, 64);
    EXPECT_FALSE(session.has_unsaved_work());
}

TEST_F(SessionTest, APlantingStaysOnItsGroundWhenTheSamePlaceComesInFinerCells) {
    session.scene.planting = Planting{
        std::make_shared<std::vector<PlacedPlant>>(), std::make_shared<Grid<Vegetation>>(ivec2(1)), {8, 16, 32, 64}};
    session.import_terrain({.recipe = {.side_cells = 80}}, true);
    run_until([&] { return session.landscape()->place().size.x == 80; });
    EXPECT_EQ(required(session.scene.planting).area_cells, dvec4(10, 20, 40, 80));
}

TEST_F(SessionTest, ErodingIsOneStepAndNeverOverwritesLaterSculpting) {
    const Scene start = session.scene;
    session.erode_terrain(1);
    run_until([&] { return session.history().undo_steps() == 1; });
    EXPECT_FALSE(session.scene.deposits_m.tiles().empty());
    EXPECT_TRUE(session.landscape()->terrain->edits_m() == session.scene.height_edits_m);
    session.undo();
    EXPECT_TRUE(session.scene == start);

    session.erode_terrain(1);
    session.scene.height_edits_m.write({3, 3}, Grid<float>({1, 1}, 5));
    const Scene sculpted_meanwhile = session.scene;
    run_until([&] { return !session.jobs.is_running("Eroding"); });
    EXPECT_TRUE(session.scene == sculpted_meanwhile);
    EXPECT_THAT(session.messages.back().text, HasSubstr("while it was being eroded"));
}

TEST_F(SessionTest, ATerrainThatCannotLoadLeavesTheLastOneShowingUntilItIsUndone) {
    EXPECT_EQ(Session().state(), Session::State::empty);
    session.scene.terrain.files = {folder / "gone.tif"};
    EXPECT_THAT(next_error(), HasSubstr("gone.tif"));
    session.update(false, false);
    EXPECT_EQ(session.state(), Session::State::other_terrain);
    EXPECT_FALSE(session.jobs.is_running("Opening")) << "it is not tried in every frame";
    EXPECT_EQ(session.landscape()->place().size.x, 64);
    session.undo();
    session.update(false, false);
    EXPECT_EQ(session.state(), Session::State::ready);
    session.redo();
    EXPECT_THAT(next_error(), HasSubstr("gone.tif")) << "but it is after a redo";
}

TEST_F(SessionTest, AnAutosaveDuringADragHoldsTheLastWholeStep) {
    const auto autosaved_haze = [&] {
        std::error_code ignored;
        for (const auto& entry : std::filesystem::directory_iterator(folder / "state/scree/recovery", ignored))
            if (file_stamp(entry.path() / "scene.toml")) return load_scene(entry.path() / "scene.toml").light.haze;
        return 0.0;
    };
    session.scene.light.haze = 2;
    session.update(false, false);
    session.scene.light.haze = 3;
    for (const Stopwatch waited; autosaved_haze() == 0 && waited.seconds() < 30;
         std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
        session.update(true, false);
        session.poll();
    }
    EXPECT_EQ(autosaved_haze(), 2);
}

TEST_F(SessionTest, BadFilesLeaveTheOpenSceneUntouched) {
    const Scene start = session.scene;
    session.open_file(folder.write("page.tif", "<html>"));
    EXPECT_THAT(next_error(), HasSubstr("page.tif"));
    session.import_terrain({{folder / "page.tif"}});
    EXPECT_THAT(next_error(), HasSubstr("web page"));
    session.change_if_it_works([&](Scene& scene) { scene.climate.stations = folder.write("s.csv", "a,b\n"); });
    EXPECT_THAT(next_error(), HasSubstr("s.csv"));
    EXPECT_TRUE(session.scene == start);
    EXPECT_EQ(session.file(), file);
}

TEST_F(SessionTest, ChangedFilesReloadAndAMistakeKeepsTheLastGoodState) {
    Scene changed = session.scene;
    changed.style.materials[0].texture = TextureUse{.file = folder / "ground.png"};
    save_scene(changed, file);
    run_until([&] { return session.scene == changed && session.landscape()->complete(); });
    EXPECT_FALSE(session.has_unsaved_work());
    EXPECT_EQ(session.landscape()->texture_index(changed.style.materials[0].texture), -1);
    write_picture(folder / "ground.png", Picture({8, 8}, Rgba8(200)));
    run_until([&] { return session.landscape()->texture_index(changed.style.materials[0].texture) == 0; });

    write_file(file, "format = 1\n[sun]\nazimut = 3\n");
    EXPECT_THAT(next_error(), HasSubstr("scene.toml:3: 'sun.azimut'"));
    EXPECT_TRUE(session.scene == changed);

    save_style(random_style(2, 3), folder / "style.toml");
    session.apply_style_file(folder / "style.toml");
    run_until([&] { return session.scene.style.layers.size() == 3; });
    save_style(random_style(2, 4), folder / "style.toml");
    run_until([&] { return session.scene.style.layers.size() == 4; });
}

TEST_F(SessionTest, SavingGuardsWhatTheSceneReadsAndBacksUpAnotherScene) {
    const Path other = folder.write("other.toml", "format = 1 # mine\n"), table = folder.write("s.csv", "mine");
    const InputGuard guard;
    session.scene.figure.drapes = {{table}};
    for (int run = 0; run < 2; ++run) session.save(file);
    EXPECT_FALSE(file_stamp(folder / "scene.backup-1.toml"));
    EXPECT_THAT(error_of([&] { write_file(file, "trees"); }), HasSubstr("is an input"));
    run_until([&] { return is_input(table); });

    session.save(other);
    EXPECT_EQ(file_start(folder / "other.backup-1.toml", 100), "format = 1 # mine\n");
    EXPECT_THAT(session.messages.at(session.messages.size() - 2).text, HasSubstr("other.backup-1.toml"));
    session.open([] { return Scene{.terrain = {.recipe = {.side_cells = 64}}}; }, {});
    run_until([&] { return session.file().empty(); });
    EXPECT_FALSE(is_input(table));
}

TEST_F(SessionTest, AnEditThatCannotBeBuiltIsTakenBack) {
    const Scene start = session.scene;
    session.scene.style.layers[0].material = "missing";
    EXPECT_THAT(next_error(), HasSubstr("no material 'missing'"));
    EXPECT_TRUE(session.scene == start);
    EXPECT_EQ(session.history().undo_steps(), 0U);
}

TEST_F(SessionTest, CheckedChangesAllLandAndOnlyInTheirOwnScene) {
    session.change_if_it_works([](Scene& scene) { scene.light.haze = 2; });
    session.change_if_it_works([](Scene& scene) { scene.light.exposure = 3; });
    run_until([&] { return session.scene.light.exposure == 3; });
    EXPECT_EQ(session.scene.light.haze, 2);

    std::promise<void> opened;
    session.change_if_it_works([gate = opened.get_future().share()](Scene& scene) {
        gate.wait();
        scene.light.haze = 4;
    });
    session.change_if_it_works([](Scene& scene) { scene.light.haze = 5; });
    session.open_file(file);
    run_until([&] { return session.scene.light.haze == 1; });
    opened.set_value();
    const Stopwatch since_opened;
    run_until([&] { return since_opened.seconds() > 0.3 && session.jobs.running().empty(); });
    EXPECT_EQ(session.scene.light.haze, 1);
}

TEST_F(SessionTest, SavingOverAFileThatCouldNotBeReloadedKeepsABackup) {
    write_file(file, "half written");
    next_error();
    session.save(file);
    EXPECT_EQ(file_start(folder / "scene.backup-1.toml", 100), "half written");
    EXPECT_TRUE(std::ranges::none_of(session.messages, &Message::error));
}

TEST(Stroke, ABrushIsAsStrongAtAnyFrameRate) {
    for (const double speed_m_s : {0, 300, 4000}) {
        const auto amount_in_a_second = [&](int frames) {
            double sum = 0;
            for (const Dab& dab : dabs_along({0, 0}, {speed_m_s / frames, 0}, 100, 0.5, 1.0 / frames))
                sum += dab.amount;
            return sum * frames;
        };
        EXPECT_NEAR(amount_in_a_second(144), amount_in_a_second(15), 1e-9) << speed_m_s;
    }
}

TEST(Navigation, ThePointUnderTheCursorStaysThereAndTheEyeStaysAboveGround) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const ivec2 size(800, 500);
    Camera camera{{300, -3200, 3900}, {0, 0, 1400}};
    const dvec2 pixel(500, 330);
    const dvec3 grabbed_m = point_under(*landscape, Viewpoint(camera, size), pixel);
    orbit(camera, *landscape, grabbed_m, {0.5, 0.1});
    zoom(camera, *landscape, grabbed_m, 0.7);
    EXPECT_LT(glm::distance(dvec2(Viewpoint(camera, size).project(grabbed_m)), pixel), 0.01);
    for (int frame = 0; frame < 4; ++frame) pan(camera, *landscape, size, grabbed_m, {420, 300});
    EXPECT_LT(glm::distance(dvec2(Viewpoint(camera, size).project(grabbed_m)), dvec2(420, 300)), 1);

    Random random(1);
    for (int move = 0; move < 400; ++move) {
        const dvec3 point_m =
            point_under(*landscape, Viewpoint(camera, size), {random.uniform(0, 800), random.uniform(0, 500)});
        if (move % 4 == 0) orbit(camera, *landscape, point_m, {random.uniform(-1, 1), random.uniform(-1, 1)});
        if (move % 4 == 1) zoom(camera, *landscape, point_m, random.uniform(0.05, 2));
        if (move % 4 == 2) pan(camera, *landscape, size, point_m, {random.uniform(0, 800), random.uniform(0, 500)});
        if (move % 4 == 3) fly_on(camera, *landscape, {0, 1, -1}, 0.5);
        ASSERT_GE(camera.eye_m.z - floor_height_m(*landscape, camera.eye_m), 1.59);
        ASSERT_LT(glm::length(camera.eye_m), 1e5);
    }
}

}  // namespace scree
