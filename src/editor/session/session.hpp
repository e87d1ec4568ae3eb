#pragma once

#include <deque>

#include "core/stopwatch.hpp"
#include "editor/session/jobs.hpp"
#include "editor/session/recovery.hpp"
#include "scene/history.hpp"
#include "surface/landscape.hpp"

namespace scree {

struct Message {
    std::string text;
    bool error;
    std::string topic;  ///< what an error is about, so that it can go when that works
    Stopwatch age;
};

/// The open scene, its history and its file. Panels change `scene` freely; `update` makes the rest follow.
/// Whatever can fail runs as a job and touches the scene only once it has worked.
class Session {
public:
    using Change = std::function<void(Scene&, const Terrain&)>;

    enum class State {
        empty,          ///< nothing has opened yet
        previewing,     ///< a coarse stand-in shows while a large terrain loads
        other_terrain,  ///< the scene names a terrain that is loading or has failed to, and the last one shows
        ready,          ///< the landscape follows the scene, though slow fields may lag
    };

    Session();

    /// Starts afresh with a scene that `read` gives. `file` is where it is saved, if anywhere.
    void open(const std::function<Scene()>& read, const Path& file, const Change& once_loaded = {});
    void open_file(const Path& file);
    void recover(const Autosave::Abandoned& work);

    /// Each is one step of history.
    /// With `same_place`, the new terrain covers the old one's ground, and what stood on that stays.
    void import_terrain(const TerrainSource& source, bool same_place = false);
    void apply_style_file(const Path& file);
    void erode_terrain(double amount);

    /// Changes are tried one after the other, each on the scene as the last has left it.
    void change_if_it_works(const std::function<void(Scene&)>& change);

    /// A job whose result changes the scene. It is cancelled if another scene opens.
    void start_edit(const std::string& name, Jobs::Work work);

    /// Moves the camera as a step of history, which orbiting and flying are not.
    void reframe(const Camera& framed);

    /// Keeps the comments of the scene's file. Throws Error if it fails.
    void save(const Path& file);
    void undo();
    void redo();
    void go_to_step(size_t step);

    /// Once a frame. While `held`, changes gather into one step; while `fields_wait`, no slow ones are made.
    /// `control_label` names whatever the user has set in this frame, for the step's name.
    void update(bool held, bool fields_wait, const std::string& control_label = {});

    /// Takes in finished jobs and files changed on disk, and autosaves. Returns whether anything happened.
    bool poll();

    /// The work is saved, or given up.
    void close();

    /// From any thread: writes the recovery copy now.
    void rescue() { autosave_.rescue(); }

    bool has_unsaved_work() const { return landscape_ && (recovered_ || scene != saved_); }
    State state() const;
    bool is_ready() const { return state() == State::ready; }
    const LandscapePtr& landscape() const { return preview_ ? preview_->landscape : landscape_; }
    const History& history() const { return history_; }
    const Path& file() const { return file_; }
    std::string title() const;

    /// Where dialogs start.
    Path folder() const;

    /// The scene as it would be saved, with the camera.
    Scene snapshot() const;

    void note(const std::string& text);

    /// An error stays until its topic is resolved. With no topic, it stays until the user has gone on to another edit.
    void complain(const std::string& text, const std::string& topic = {});
    void resolve(const std::string& topic);

    /// For work on the editor's own thread, whose notes become messages.
    Progress progress();

    /// Shows the error and returns false if `action` fails, and else resolves the topic.
    bool attempt(const std::function<void()>& action, const std::string& topic = {});

    /// Takes the fields and textures that `worked_out` has, so that they need not be made again.
    void reuse(const Landscape& worked_out);

    /// Keys that changed both here and on disk. The scene keeps its own, unless `take_the_files` is called.
    struct Conflict {
        std::vector<std::string> keys;
        std::function<void()> take_the_files;
    };
    std::optional<Conflict> conflict;  ///< for whoever asks the user to take

    Scene scene;
    Camera camera;
    std::vector<Message> messages;
    std::set<std::string> guesses_seen;  ///< in the import dialog, so not worth a message

private:
    /// The scene's file as it was last read or written.
    struct FileContents {
        FileContents() = default;
        explicit FileContents(const Path& file);

        uint64_t stamp = 0;
        std::string text;
    };

    struct Preview {
        LandscapePtr landscape;
        Camera camera_before;  ///< to go back to if the loading fails or is cancelled
    };

    struct ReplacedTerrain {
        TerrainSource source;
        LandscapePtr landscape;
    };

    void adopt(const LandscapePtr& landscape, const TerrainSource& source);
    void load_in_background(const std::function<Scene()>& read, const Change& once_loaded,
                            const std::function<void(const LandscapePtr&)>& take);
    void follow_terrain();
    void follow_scene();
    void refine_when_idle(bool fields_wait);
    void rebuild(const Landscape* earlier);
    void start_afresh(const LandscapePtr& landscape, const Path& file, const FileContents& contents);
    void check_next_change();
    void finish_step(const std::string& name = {});
    void merge_scene_file();
    void take_merged(const Scene& merged, const std::string& step_name);
    bool reload_changed_files();
    void hold_for_autosave();
    void autosave_when_due();

    History history_{{}};
    Scene saved_;
    std::optional<Scene> autosaved_;
    bool autosave_owed_ = false;
    std::optional<Camera> framed_from_;  ///< in the step being made
    std::string step_control_;
    std::deque<std::function<void(Scene&)>> changes_to_check_;
    std::set<std::string> edit_jobs_;

    Path file_, style_file_;
    FileContents on_disk_;
    std::string style_file_keys_;
    bool recovered_ = false;
    Path recovered_from_;

    TerrainSource source_;  ///< of `landscape_`
    LandscapePtr landscape_;
    std::optional<Preview> preview_;
    std::optional<ReplacedTerrain> replaced_;  ///< so that undoing an import is instant

    // What has been tried already, so that a failure is not repeated in every frame.
    std::optional<TerrainSource> tried_to_load_;
    LandscapePtr tried_to_refine_;

    std::map<Path, uint64_t> stamps_;
    Stopwatch since_looked_, since_autosave_;
    Autosave autosave_;

public:
    Jobs jobs;  ///< last, so that its threads end before the rest goes
};

}  // namespace scree
