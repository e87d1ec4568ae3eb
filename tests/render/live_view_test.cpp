#include "render/live_view.hpp"

#include "opengl_test.hpp"

namespace scree {

TEST(QualityGovernor, SpendsCheapFramesOnSamplesAndSettlesAtAnyRefreshRate) {
    for (const double refresh_ms : {1000.0 / 60, 1000.0 / 144})
        for (const auto& [full_cost_ms, expected] : {std::pair(2.0, 2.0), {5, 1.5}, {25, 1}, {100, 0.56}}) {
            QualityGovernor governor(1000.0 / 30);
            for (double time_ms = 0; time_ms < 6000;) {
                const double scale = governor.samples_per_px(Quality::automatic),
                             cost_ms = full_cost_ms * square(scale);
                if (time_ms > 2000) {
                    ASSERT_EQ(scale, expected) << full_cost_ms;
                }
                governor.observe(cost_ms, std::max(cost_ms, refresh_ms));
                time_ms += std::max(cost_ms, refresh_ms);
            }
        }
}

TEST(QualityGovernor, CoarsensTilesOnlyAsFarAsTheirCostDemands) {
    for (const auto& [sharp_tiles_ms, expected] : {std::pair(5.0, 0.0), {36, 0.5}, {200, 1}}) {
        QualityGovernor governor(100);
        for (int frame = 0; frame < 400; ++frame)
            governor.observe_tiles(sharp_tiles_ms / std::pow(4, governor.haste().share), 40);
        EXPECT_NEAR(governor.haste().share, expected, 0.01);
    }
}

class Live : public OpenGlTest {};

TEST_F(Live, AViewThatTheDriverRefusesIsExplainedAndComesBack) {
    LiveView view;
    LiveView::Request request{landscape_of({.style = bare_style()}), oblique_camera, {1 << 20, 2}};
    view.update(request, false);
    EXPECT_THAT(view.problem(), HasSubstr("making a texture"));
    EXPECT_TRUE(view.finished());
    request.size = {64, 40};
    view.update(request, false);
    EXPECT_EQ(view.problem(), "");
    EXPECT_GT(view.statistics().triangles, 0);
}

TEST_F(Live, AHurriedFrameCoversEveryPixelThoughItSkipsTheSkyUnderTheLand) {
    Renderer renderer;
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    renderer.show(landscape);
    const gl::Target target({96, 54}, {GL_RGBA8}, true);
    Random random(3);
    for (int trial = 0; trial < 40; ++trial) {
        const dvec3 eye_m{random.uniform(-3000, 3000), random.uniform(-3000, 3000), random.uniform(1400, 4000)},
            ahead{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1.5, 0.5)};
        target.bind();
        glClearColor(1, 0, 1, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        renderer.draw_quickly({Viewpoint({eye_m, eye_m + 500.0 * ahead}, target.size())}, target);
        const Picture picture = target.picture();
        ASSERT_EQ(std::count(picture.begin(), picture.end(), Rgba8(255, 0, 255, 255)), 0) << trial;
    }
}

TEST_F(Live, AFrameOnHardwareWaitsForNothingAndIsStillTimed) {
    static int waits;
    waits = 0;
    const auto real_string =
        std::exchange(glad_glGetString, [](GLenum) { return reinterpret_cast<const GLubyte*>("GPU"); });
    const auto real_finish = std::exchange(glad_glFinish, [] { ++waits; });
    const auto real_read =
        std::exchange(glad_glReadPixels, [](GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, void*) { ++waits; });
    LiveView view;
    LiveView::Request request{landscape_of({.style = bare_style()}), oblique_camera, {64, 40}};
    std::set<double> timings_ms;
    for (int frame = 0; frame < 10; ++frame, request.camera.eye_m.x += 50) {
        view.update(request, true);
        real_finish();
        timings_ms.insert(view.statistics().draw_ms);
    }
    std::tie(glad_glGetString, glad_glFinish, glad_glReadPixels) = std::tie(real_string, real_finish, real_read);
    EXPECT_EQ(view.problem(), "");
    EXPECT_EQ(waits, 0);
    EXPECT_GT(timings_ms.size(), 5U);
}

}  // namespace scree
