#include "editor/editor.hpp"

#include <GLFW/glfw3.h>

#include "editor/interface_context.hpp"
#include "editor/session/crash_guard.hpp"
#include "editor/state_report.hpp"
#include "editor/status.hpp"
#include "editor/texture_sets.hpp"
#include "editor/tools/view_controls.hpp"
#include "editor/widgets/window_stack.hpp"
#include "scene/scene_file.hpp"
#include "texture/texture_set.hpp"

namespace scree {
namespace {

/// ImGui takes this many to lay out what an input opened.
constexpr int settling_frames = 3;

/// A window of the layout, which the user cannot move.
bool begin_area(const char* name, vec2 corner, vec2 size, ImGuiWindowFlags flags = 0) {
    ImGui::SetNextWindowPos(ui::point(corner));
    ImGui::SetNextWindowSize(ui::point(size));
    return ImGui::Begin(name, nullptr,
                        flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                            ImGuiWindowFlags_NoBringToFrontOnFocus);
}

class Editor {
public:
    explicit Editor(const EditorStart& start)
        : start_(start),
          window_(start.window_size),
          interface_(window_),
          view_(window_.spare_context()),
          commands_(workspace_, options_) {
        for (const auto make : {make_layers_panel, make_style_panel, make_shape_panel, make_climate_panel,
                                make_fit_panel, make_plants_panel, make_roads_panel, make_measure_panel,
                                make_light_panel, make_figure_panel, make_flight_panel, make_export_panel})
            panels_.push_back(make());
        workspace_.files.last_folder = workspace_.preferences.last_folder;
        session_.jobs.wake = gl::DesktopWindow::wake;
        session_.open(start.read_scene, start.file, [preset = start.preset](Scene& scene, const Terrain& terrain) {
            if (!preset.empty()) scene.style = preset_style(preset, terrain);
        });
    }

    /// Frames are drawn only when something has changed, so an idle editor uses no processor time.
    void run() {
        constexpr double tip_delay_s = 0.55, warm_up_delay_s = 1.5;
        const CrashGuard crash_guard([this] { session_.rescue(); });
        int frames_owed = 2;
        bool tip_owed = false;
        Stopwatch since_input, since_frame;
        while (!commands_.has_quit()) {
            const bool drawing =
                (session_.landscape() && !view_.finished() && !view_.is_compiling() && !ImGui::IsAnyMouseDown()) ||
                moving();
            const bool working = !session_.jobs.running().empty() || view_.is_compiling() || ImGui::IsAnyMouseDown();
            const bool stirred = window_.wait_for_events(frames_owed > 0 || drawing ? 0
                                                         : working                  ? 0.08
                                                         : tip_owed                 ? tip_delay_s
                                                                                    : 0.5);
            if (stirred) since_input = {};
            bool happened = true;
            session_.attempt([&] { happened = session_.poll(); });
            if (happened || stirred) frames_owed = settling_frames;
            tip_owed |= stirred;
            const bool tip_due = tip_owed && since_input.seconds() >= tip_delay_s;
            if (tip_due) std::tie(tip_owed, frames_owed) = std::pair(false, 2);
            if (frames_owed > 0 || drawing || working || (!session_.messages.empty() && since_frame.seconds() > 2)) {
                frames_owed = std::max(frames_owed - 1, 0);
                draw_frame();
                since_frame = {};
            } else if (since_input.seconds() > warm_up_delay_s) {
                view_.warm_up();
            }
        }
        session_.close();
        window_.hide();  // a shader that is compiling cannot be stopped
    }

private:
    bool is_windy() const { return session_.scene.display.wind > 0 && view_.statistics().plants > 0; }
    bool moving() const {
        return is_windy() || workspace_.animating || controls_.is_flying_on() || controls_.is_stroking();
    }

    void take_input(const std::vector<gl::KeyEvent>& keys) {
        escape_pressed_ = false;
        std::shift_left(markers_.begin(), markers_.end(), 1);
        for (const gl::KeyEvent& event : keys) {
            markers_.back() += event.key == GLFW_KEY_PAUSE;
            if (event.key == GLFW_KEY_ESCAPE && ui::is_menu_open()) {
                ui::close_menus();
                continue;
            }
            escape_pressed_ |= event.key == GLFW_KEY_ESCAPE;
            if (!ImGui::GetIO().WantTextInput && !commands_.is_asking() && !controls_.is_stroking())
                commands_.press(event);
        }
        if (std::exchange(window_.close_requested, false)) commands_.quit();
        if (const std::vector<std::string> dropped = std::exchange(window_.dropped_files, {}); !dropped.empty())
            session_.attempt([&] {
                if (commands_.is_asking()) return session_.note("Close the dialog before dropping a file");
                const bool on_material = !workspace_.shown_material.empty() && ImGui::GetMousePos().x < view_left_ &&
                                         !is_style_file(dropped[0]),
                           packed = std::filesystem::is_directory(dropped[0]) || extension_of(dropped[0]) == ".zip";
                if (packed && session_.is_ready() && (on_material || looks_like_texture_set(dropped[0])))
                    take_texture_set(workspace_, dropped[0], workspace_.shown_material);
                else if (on_material)
                    workspace_.textures.open(dropped[0], workspace_.shown_material);
                else
                    commands_.open({dropped.begin(), dropped.end()});
            });
    }

    /// Tabs have names where there is room, else icons alone, and else the rail scrolls. Returns its width.
    float draw_rail(vec2 corner, float rail_height) {
        constexpr float tallest_em = 3.3F, lowest_named_em = 2.3F, lowest_em = 1.3F;
        const float em = ui::em(),
                    height =
                        std::floor(std::clamp(rail_height / float(panels_.size()), lowest_em * em, tallest_em * em));
        const bool named = height >= lowest_named_em * em;
        const vec2 size(std::round((named ? 3.9F : 2.1F) * em), height);
        const float width =
            size.x + (height * float(panels_.size()) > rail_height ? ImGui::GetStyle().ScrollbarSize : 0);
        ImGui::PushStyleColor(ImGuiCol_WindowBg, ImGui::GetColorU32(ImGuiCol_MenuBarBg));
        ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
        begin_area("rail", corner, {width, rail_height});
        ImGui::PopStyleVar();
        ImGui::PopStyleColor();
        for (int i = 0; i < int(panels_.size()); ++i) {
            const Panel& panel = *panels_[i];
            ImGui::SetCursorPos({0, height * float(i)});
            const vec2 top = ui::point(ImGui::GetCursorScreenPos());
            if (ImGui::InvisibleButton(panel.tab_name, ui::point(size))) {
                options_.panel = !options_.panel || open_panel_ != i;
                open_panel_ = i;
                workspace_.tool.kind = Tool::Kind::none;
            }
            ui::mark(std::string("panel/") + panel.tab_name);
            const bool open = options_.panel && i == open_panel_;
            ImDrawList& canvas = *ImGui::GetWindowDrawList();
            if (open || ImGui::IsItemHovered())
                canvas.AddRectFilled(ui::point(top), ui::point(top + size), ImGui::GetColorU32(ImGuiCol_WindowBg));
            const auto letter = [&](const char* text, float down_em) {
                canvas.AddText(ui::point(glm::round(
                                   top + vec2((size.x - ImGui::CalcTextSize(text).x) / 2, height / 2 + down_em * em))),
                               open ? ui::accent : ImGui::GetColorU32(ImGuiCol_TextDisabled), text);
            };
            letter(panel.tab_icon, named ? -1.05F : -0.5F);
            named ? letter(panel.tab_name, 0.1F) : ui::tip(panel.tab_name);
        }
        ImGui::End();
        return width;
    }

    /// Returns its width, which leaves some of `room` to the view.
    float draw_panel(vec2 corner, vec2 room) {
        constexpr float narrowest_em = 15, least_view_share = 0.25F;
        if (!options_.panel) return 0;
        const float width = std::round(std::min(
            std::max(workspace_.preferences.panel_width_em, narrowest_em) * ui::em(), (1 - least_view_share) * room.x));
        Panel& shown = *panels_[open_panel_];
        if (begin_area(shown.tab_name, corner, {width, room.y}) && session_.is_ready())
            workspace_.draw_guarded([&] {
                shown.draw(workspace_);
                ui::reveal_new_content();
            });
        ImGui::End();
        return width;
    }

    /// Returns the part of `size` that the picture takes, as its corner and size.
    std::pair<vec2, vec2> draw_view(vec2 corner, vec2 size, float panel_width) {
        begin_area("view", corner, size,
                   ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
        vec2 framed = size;
        if (const auto aspect = float(workspace_.framing_aspect); aspect > 0)
            framed = vec2(aspect, 1) * std::min(size.y, size.x / aspect);
        framed = glm::max(glm::round(framed), 1.0F);
        vec2 inset = corner + glm::floor((size - framed) / 2.0F);
        if (panel_width > 0) {
            ImGui::PushClipRect(ui::point(corner), ui::point(corner + size), false);
            ImGui::SetCursorScreenPos(ui::point(corner));
            ui::splitter("Panel's edge", 0, size.y, panel_width / ui::em(), workspace_.preferences.panel_width_em,
                         Preferences::usual_panel_width_em);
            ImGui::PopClipRect();
        }
        ImGui::PushClipRect(ui::point(inset), ui::point(inset + framed), false);
        if (workspace_.lettering)
            ImGui::GetWindowDrawList()->AddImage(ui::texture_id(*workspace_.lettering), ui::point(inset),
                                                 ui::point(inset + framed));
        const vec4 share = std::exchange(workspace_.picture_share, {0, 0, 1, 1});
        workspace_.page_size_px = glm::max(framed * window_.pixels_per_unit(), 1.0F);
        inset += glm::round(framed * vec2(share));
        framed = glm::max(glm::round(framed * vec2(share.z, share.w)), 1.0F);
        if (session_.landscape()) {
            workspace_.draw_guarded([&] { controls_.update(workspace_, window_, inset, framed); });
        } else {
            const char* text = session_.jobs.running().empty()
                                   ? "Drop an elevation file here, or choose File > Open or File > New"
                                   : "Opening…";
            ImGui::GetWindowDrawList()->AddText(
                ui::point(inset + (framed - ui::point(ImGui::CalcTextSize(text))) / 2.0F),
                ImGui::GetColorU32(ImGuiCol_TextDisabled), text);
        }
        ImGui::PopClipRect();
        ImGui::End();
        return {inset, framed};
    }

    std::pair<vec2, vec2> draw_layout() {
        const vec2 screen = ui::point(ImGui::GetIO().DisplaySize);
        const float em = ui::em(), top = ImGui::GetFrameHeight(),
                    status = std::round(ImGui::GetFrameHeight() + 0.4F * em), height = screen.y - top - status;
        workspace_.animating = false;
        workspace_.framing_aspect = 0;
        workspace_.lettering = nullptr;
        workspace_.tool.mask.clear();
        workspace_.tool.layer.clear();
        workspace_.shown_material.clear();
        workspace_.draw_guarded([&] { commands_.draw_menus(); });
        const auto is_fit = [](const auto& candidate) {
            return candidate->tab_icon == std::string_view(ui::icon::fit);
        };
        if (!workspace_.importer.offered_to_fit.empty()) {
            open_panel_ = int(std::find_if(panels_.begin(), panels_.end(), is_fit) - panels_.begin());
            options_.panel = true;
        }
        const float rail = draw_rail({0, top}, height), panel = draw_panel({rail, top}, {screen.x - rail, height});
        const vec2 corner(rail + panel, top), size = glm::max(vec2(screen.x - corner.x, height), 1.0F);
        const std::pair<vec2, vec2> picture = draw_view(corner, size, panel);
        view_left_ = corner.x;

        ImGui::PushStyleColor(ImGuiCol_WindowBg, ImGui::GetColorU32(ImGuiCol_MenuBarBg));
        ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0.6F * em, 0.2F * em});
        begin_area("status", {0, screen.y - status}, {screen.x, status}, ImGuiWindowFlags_NoScrollbar);
        ImGui::PopStyleVar();
        ImGui::PopStyleColor();
        draw_status_line(workspace_, view_.is_compiling() ? "Compiling shaders…" : controls_.readout());
        ImGui::End();
        if (session_.landscape() && !workspace_.lettering) draw_overlay_legend(workspace_.landscape(), corner);
        draw_messages(session_, corner + size, size.x);
        draw_diagnostics(options_, view_, corner + vec2(size.x, 0));
        commands_.draw_shortcut_list();
        draw_history(session_, options_.history, corner + vec2(size.x, 0));
        commands_.draw_dialogs(escape_pressed_);
        return picture;
    }

    void keep_preferences() {
        Preferences& preferences = workspace_.preferences;
        preferences.last_folder = workspace_.files.last_folder;
        if (std::exchange(kept_preferences_, preferences) != preferences)
            session_.attempt([&] { preferences.save(); }, "Preferences");
    }

    void tell_of_view_problem() {
        constexpr const char* topic = "Drawing";
        if (std::exchange(view_problem_, view_.problem()) == view_.problem()) return;
        session_.resolve(topic);
        if (!view_problem_.empty())
            session_.complain("The view keeps the last state that could be drawn: " + view_problem_, topic);
        window_.stir();
    }

    void draw_frame() {
        const ivec2 window_px = window_.size_px();
        if (window_px.x <= 0 || window_px.y <= 0) return;
        take_input(interface_.begin_frame(float(start_.scale)));
        const auto [corner, size] = draw_layout();
        const bool held = ImGui::IsAnyItemActive() && ImGui::IsAnyMouseDown();
        session_.attempt([&] {
            const bool awaits_first_picture = view_.frames_drawn() == 0 && view_.problem().empty();
            session_.update(held || ImGui::GetIO().WantTextInput, controls_.is_stroking() || awaits_first_picture,
                            ui::take_label_set());
        });

        const float px = window_.pixels_per_unit();
        workspace_.view_size_px = glm::max(ivec2(size * px), 1);
        if (session_.landscape()) {
            RenderSettings settings;
            if (is_windy()) settings.time_s = std::fmod(ImGui::GetTime(), 3600);
            if (workspace_.highlight_selected)
                settings.highlighted_layer = workspace_.landscape().scene.style.layer_index(workspace_.selected_layer);
            view_.update({session_.landscape(), session_.camera, workspace_.view_size_px, settings, options_.debug,
                          workspace_.preferences.quality, window_.refresh_ms()},
                         held || moving());
            tell_of_view_problem();
        }
        window_.clear(vec3(0.075F));
        const ivec2 bottom_left(corner.x * px, float(window_px.y) - (corner.y + size.y) * px);
        if (session_.landscape()) view_.present({bottom_left, bottom_left + workspace_.view_size_px});
        interface_.end_frame();
        window_.set_title(session_.title());
        if (!held) keep_preferences();
        if (!start_.report.empty())
            write_state_report(start_.report, workspace_, view_, controls_.readout(), markers_[0]);
    }

    const EditorStart& start_;
    gl::DesktopWindow window_;
    InterfaceContext interface_;
    LiveView view_;
    std::vector<std::unique_ptr<Panel>> panels_;
    Workspace workspace_;
    Session& session_ = workspace_.session;
    Preferences kept_preferences_ = workspace_.preferences;
    ViewOptions options_;
    Commands commands_;
    ViewControls controls_;
    std::string view_problem_;  ///< the last that was told of
    int open_panel_ = 0;
    float view_left_ = 0;
    std::array<int, settling_frames> markers_{};  ///< as counted in each of the last frames
    bool escape_pressed_ = false;
};

}  // namespace

void run_editor(const EditorStart& start) {
    Editor(start).run();
}

}  // namespace scree
