#include "editor/session/session.hpp"

#include "core/limits.hpp"
#include "editor/session/step_names.hpp"
#include "fields/scene_erosion.hpp"
#include "io/inputs.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"
#include "scene/comments.hpp"
#include "scene/hand_work.hpp"
#include "scene/scene_file.hpp"
#include "scene/scene_merge.hpp"
#include "scene/style_editing.hpp"
#include "surface/framing.hpp"
#include "surface/guide_planes.hpp"
#include "terrain/terrain_loader.hpp"

namespace scree {
namespace {

constexpr const char *loading_job = "Opening", *refining_job = "Updating", *autosave_job = "Autosaving",
                     *checking_job = "Checking";

Scene without_camera(Scene scene) {
    scene.camera.reset();
    return scene;
}

}  // namespace

Session::FileContents::FileContents(const Path& file) : stamp(file_stamp(file)) {
    std::error_code missing;
    if (const size_t bytes = std::filesystem::file_size(file, missing); !missing)
        text = file_start(file, std::min(bytes, limits::scene_bytes));
}

Session::Session() {
    jobs.on_note = [this](const std::string& text) {
        if (!guesses_seen.contains(text)) note(text);
    };
    jobs.on_success = [this](const std::string& job) {
        // The next in line is another change, and says nothing of one that failed.
        if (job != checking_job) resolve(job);
    };
    jobs.on_error = [this](const std::string& text, const std::string& job) { complain(text, job); };
}

Session::State Session::state() const {
    if (preview_) return State::previewing;
    if (!landscape_) return State::empty;
    return scene.terrain == source_ ? State::ready : State::other_terrain;
}

void Session::note(const std::string& text) {
    std::erase_if(messages, [&](const Message& message) { return message.text == valid_utf8(text); });
    messages.push_back({valid_utf8(text), false});
}

void Session::complain(const std::string& text, const std::string& topic) {
    resolve(topic);
    note(text);
    messages.back().error = true;
    messages.back().topic = topic;
}

void Session::resolve(const std::string& topic) {
    if (!topic.empty()) std::erase_if(messages, [&](const Message& message) { return message.topic == topic; });
}

Progress Session::progress() {
    return {.on_note = jobs.on_note, .names_options = false};
}

bool Session::attempt(const std::function<void()>& action, const std::string& topic) {
    try {
        action();
        resolve(topic);
        return true;
    } catch (const std::exception& error) {
        complain(cause_of(error), topic);
        return false;
    }
}

void Session::reuse(const Landscape& worked_out) {
    if (is_ready() && worked_out.terrain->source_id == landscape_->terrain->source_id) rebuild(&worked_out);
}

void Session::adopt(const LandscapePtr& landscape, const TerrainSource& source) {
    if (landscape_ && source != source_) replaced_ = {source_, landscape_};
    jobs.cancel(refining_job);
    landscape_ = landscape;
    source_ = source;
    preview_.reset();
    tried_to_refine_ = nullptr;
}

void Session::load_in_background(const std::function<Scene()>& read, const Change& once_loaded,
                                 const std::function<void(const LandscapePtr&)>& take) {
    jobs.start(loading_job, [=, this](const Progress& progress) -> Jobs::Finish {
        Scene loaded = read();
        const auto quick_look = [&](Scene shown, const TerrainPtr& terrain) {
            if (once_loaded) once_loaded(shown, *terrain);
            return std::make_shared<const Landscape>(std::move(shown), terrain,
                                                     Landscape::Request{.effort = Effort::quick}, progress);
        };
        const auto show_meanwhile = [&](const TerrainPtr& coarse) {
            jobs.post([this, preview = quick_look({.style = loaded.style, .light = loaded.light}, coarse),
                       wanted = loaded.camera] {
                preview_ = {preview, preview_ ? preview_->camera_before : camera};
                camera = wanted.value_or(opening_camera(*preview));
            });
        };
        const LandscapePtr landscape = quick_look(loaded, load_terrain(loaded.terrain, progress, show_meanwhile));
        return [this, take, landscape] {
            // The user may have moved about in the coarse view.
            if (!preview_) camera = landscape->scene.camera.value_or(opening_camera(*landscape));
            take(landscape);
        };
    });
}

void Session::start_afresh(const LandscapePtr& landscape, const Path& file, const FileContents& contents) {
    close();
    for (const std::string& job : std::exchange(edit_jobs_, {})) jobs.cancel(job);
    changes_to_check_.clear();
    std::erase_if(messages, [](const Message& message) { return message.error; });
    note_inputs_of(landscape->scene);
    adopt(landscape, landscape->scene.terrain);
    replaced_.reset();
    saved_ = scene = without_camera(landscape->scene);
    history_ = History(scene);
    autosaved_.reset();
    framed_from_.reset();
    recovered_ = false;
    file_ = file;
    on_disk_ = contents;
    stamps_ = {{file_, contents.stamp}};
    style_file_.clear();
}

void Session::open(const std::function<Scene()>& read, const Path& file, const Change& once_loaded) {
    const auto started = std::chrono::steady_clock::now();
    const Path scene_file = extension_of(file) == ".toml" ? std::filesystem::absolute(file) : Path();
    load_in_background(read, once_loaded,
                       [=, this, contents = FileContents(scene_file)](const LandscapePtr& landscape) {
                           forget_inputs_before(started);
                           note_input(file);
                           if (read_embedded_scene(file))
                               forget_input(file);  // a figure may be made again in its own place
                           start_afresh(landscape, scene_file, contents);
                           if (!file.empty()) remember_file(file);
                       });
}

void Session::open_file(const Path& file) {
    // A style alone opens on the built-in terrain, and saving that scene must not replace it.
    open([file] { return load_scene(file); }, is_style_file(file) ? Path() : file);
}

void Session::recover(const Autosave::Abandoned& work) {
    load_in_background([work] { return load_scene(work.scene_file()); }, {},
                       [this, work](const LandscapePtr& landscape) {
                           start_afresh(landscape, work.original, FileContents(work.original));
                           // What was written there since is not in the copy, and so must go into a backup.
                           std::error_code missing;
                           if (last_write_time(file_, missing) > last_write_time(work.scene_file(), missing))
                               on_disk_.stamp = 0;
                           note_input(file_);
                           recovered_ = true;
                           recovered_from_ = work.folder;
                       });
}

void Session::import_terrain(const TerrainSource& source, bool same_place) {
    const auto moved_to_it = [source, same_place, old_size = landscape_->place().size, old_camera = camera](
                                 const Scene& from, const Terrain& terrain) {
        if (same_place) {
            Scene kept = from;
            kept.terrain = source;
            kept.height_edits_m = kept.deposits_m = {};
            kept.masks.clear();
            kept.camera = old_camera;
            const dvec2 finer = dvec2(terrain.place.size) / dvec2(old_size);
            if (kept.guide) {
                kept.guide->area_cells *= dvec4(finer, finer);
                kept.guide->terrain = terrain_signature(terrain);
            }
            if (kept.planting) kept.planting->area_cells *= dvec4(finer, finer);
            return kept;
        }
        Scene moved{source,       adapted_to_heights(from.style, land_range_m(terrain)),
                    from.climate, from.light,
                    from.display, from.figure};
        moved.rasters = from.rasters;
        moved.clouds = {.cover = from.clouds.cover, .wind_m_per_s = from.clouds.wind_m_per_s};
        moved.display.surround.clear();
        moved.figure.labels.clear();
        moved.figure.data_credit.clear();
        return moved;
    };
    load_in_background(
        [source] { return Scene{source}; },
        [=, from = scene](Scene& loaded, const Terrain& terrain) { loaded = moved_to_it(from, terrain); },
        [=, this](const LandscapePtr& landscape) {
            scene = without_camera(with_a_style(moved_to_it(scene, *landscape->terrain), *landscape->terrain));
            adopt(landscape, source);
            if (!source.files.empty()) remember_file(source.files[0]);
        });
}

void Session::start_edit(const std::string& name, Jobs::Work work) {
    edit_jobs_.insert(name);
    jobs.start(name, std::move(work));
}

void Session::erode_terrain(double amount) {
    start_edit("Eroding", [this, amount, before = scene, terrain = landscape_->terrain](const Progress& progress) {
        Scene after = before;
        erode(after, *terrain->with_edits(before.height_edits_m), amount, progress);
        return Jobs::Finish([this, before, after] {
            if (scene.terrain != before.terrain || scene.height_edits_m != before.height_edits_m)
                return note("The ground was changed while it was being eroded, so it is left as it is");
            finish_step();
            scene.height_edits_m = after.height_edits_m;
            scene.deposits_m = after.deposits_m;
        });
    });
}

void Session::reframe(const Camera& framed) {
    if (!framed_from_) framed_from_ = camera;
    camera = framed;
}

void Session::change_if_it_works(const std::function<void(Scene&)>& change) {
    resolve(checking_job);
    changes_to_check_.push_back(change);
    check_next_change();
}

void Session::check_next_change() {
    if (changes_to_check_.empty() || !is_ready() || jobs.is_running(checking_job)) return;
    const std::function<void(Scene&)> change = std::move(changes_to_check_.front());
    changes_to_check_.pop_front();
    start_edit(checking_job,
               [this, change, tried = scene, earlier = landscape_](const Progress& progress) mutable -> Jobs::Finish {
                   change(tried);
                   Landscape::Request request{earlier.get()};
                   if (tried.climate != earlier->scene.climate) request.extra_fields = {"temperature", "rainfall"};
                   for (const auto& [name, path] : tried.rasters) request.extra_fields.insert(name);
                   const auto worked = std::make_shared<const Landscape>(tried, earlier->terrain, request, progress);
                   return [this, change, worked] {
                       change(scene);
                       reuse(*worked);
                   };
               });
}

void Session::apply_style_file(const Path& file) {
    const Scene donor = load_style(file);
    change_if_it_works([donor](Scene& changed) { take_style(changed, donor); });
    style_file_ = file;
    style_file_keys_ = scene_text(donor, file);
    stamps_[file] = file_stamp(file);
}

Scene Session::snapshot() const {
    Scene whole = scene;
    whole.camera = camera;
    return whole;
}

void Session::save(const Path& file) {
    const std::shared_ptr<void> guard_again(nullptr, [this](void*) { note_input(file_); });
    const std::string text = with_comments_of(on_disk_.text, scene_text(snapshot(), file));
    parse_scene(text, file);  // what would not open again must not replace what does
    const bool to_itself = is_same_file(file, file_);
    if (to_itself) forget_input(file);
    if (to_itself && file_stamp(file) == on_disk_.stamp)
        write_file(file, text);
    else
        replace_keeping_hand_work(file, text, progress());
    forget_input(file_);
    resolve(file_);
    file_ = std::filesystem::absolute(file);
    on_disk_ = FileContents(file_);
    stamps_[file_] = on_disk_.stamp;
    finish_step();
    autosaved_ = saved_ = scene;
    recovered_ = false;
    close();
    remember_file(file);
    note("Saved " + file.string());
}

void Session::close() {
    jobs.cancel(autosave_job);
    autosave_owed_ = false;
    autosave_.discard();
    std::error_code ignored;
    if (!recovered_from_.empty()) std::filesystem::remove_all(std::exchange(recovered_from_, {}), ignored);
}

void Session::finish_step(const std::string& name) {
    constexpr double reading_time_s = 2;
    const std::string label = std::exchange(step_control_, {});
    std::optional<History::Reframing> reframing;
    if (const std::optional<Camera> from = std::exchange(framed_from_, {}); from && *from != camera)
        reframing = {*from, camera};
    if (scene == history_.current() && !reframing) return;
    history_.commit(scene,
                    name.empty() ? name_of_step(history_.current(), scene) + (label.empty() ? "" : ": " + label) : name,
                    reframing);
    std::erase_if(messages, [](const Message& message) {
        return message.error && message.topic.empty() && message.age.seconds() > reading_time_s;
    });
}

void Session::undo() {
    finish_step();
    camera = history_.undo().value_or(camera);
    scene = history_.current();
}

void Session::redo() {
    finish_step();
    camera = history_.redo().value_or(camera);
    scene = history_.current();
}

void Session::go_to_step(size_t step) {
    while (history_.undo_steps() > step) undo();
    while (history_.undo_steps() < step && history_.can_redo()) redo();
}

void Session::rebuild(const Landscape* earlier) {
    landscape_ = std::make_shared<const Landscape>(scene, landscape_->terrain,
                                                   Landscape::Request{earlier, Effort::quick}, Progress());
}

void Session::follow_terrain() {
    if (replaced_ && replaced_->source == scene.terrain) {
        adopt(LandscapePtr(replaced_->landscape), scene.terrain);
        camera = opening_camera(*landscape_);
    } else if (!jobs.is_running(loading_job) && tried_to_load_ != scene.terrain) {
        tried_to_load_ = scene.terrain;
        load_in_background([wanted = scene] { return wanted; }, {},
                           [this](const LandscapePtr& landscape) { adopt(landscape, landscape->scene.terrain); });
    }
}

/// An edit that cannot be worked out is taken back.
void Session::follow_scene() {
    tried_to_load_.reset();
    if (scene != without_camera(landscape_->scene) && !attempt([&] { rebuild(landscape_.get()); }))
        scene = without_camera(landscape_->scene);
}

void Session::refine_when_idle(bool fields_wait) {
    if (landscape_->complete()) resolve(refining_job);
    if (fields_wait) {
        jobs.cancel(refining_job);
        tried_to_refine_ = nullptr;
    }
    if (fields_wait || landscape_->complete() || tried_to_refine_ == landscape_ || jobs.is_running(refining_job))
        return;
    // Before they are read, so that no later change is missed.
    for (const Path& path : files_read_by(scene)) stamps_.try_emplace(path, file_stamp(path));
    tried_to_refine_ = landscape_;
    jobs.start(refining_job, [this, quick = landscape_](const Progress& progress) -> Jobs::Finish {
        const auto full =
            std::make_shared<const Landscape>(quick->scene, quick->terrain, Landscape::Request{quick.get()}, progress);
        return [this, full] { reuse(*full); };
    });
}

void Session::update(bool held, bool fields_wait, const std::string& control_label) {
    if (!control_label.empty()) step_control_ = control_label;
    if (preview_ && !jobs.is_running(loading_job)) {
        camera = preview_->camera_before;
        preview_.reset();
    }
    if (state() == State::empty || state() == State::previewing) return;
    if (state() == State::other_terrain) follow_terrain();
    if (state() == State::ready) follow_scene();
    if (!held) finish_step();
    hold_for_autosave();
    if (state() != State::ready) return;
    check_next_change();
    refine_when_idle(fields_wait);
}

void Session::take_merged(const Scene& merged, const std::string& step_name) {
    finish_step();
    if (merged.terrain == source_) {
        landscape_ = std::make_shared<const Landscape>(merged, landscape_->terrain,
                                                       Landscape::Request{landscape_.get(), Effort::quick}, Progress());
        resolve(loading_job);
    }
    scene = merged;
    tried_to_load_.reset();
    tried_to_refine_ = nullptr;
    finish_step(step_name);
}

void Session::merge_scene_file() {
    const auto scene_in = [&](const std::string& text) {
        return with_a_style(without_camera(parse_scene(text, file_)), *landscape_->terrain);
    };
    const FileContents now(file_);
    const Scene theirs = scene_in(now.text);
    Scene base = saved_;
    try {
        base = scene_in(on_disk_.text);  // without the options of the command line, which so count as edits
    } catch (const Error&) {
        // The file was already broken when its work was recovered.
    }
    const SceneMerge merge(base, scene, theirs, file_);
    const std::string name = valid_utf8(file_.filename().string());
    if (merge.theirs_changed) {
        take_merged(merge.preferring_mine, "Reload " + name);
        saved_ = theirs;
        autosaved_.reset();
        note(fmt::format("Reloaded {}{}", name, has_unsaved_work() ? ", and kept the unsaved changes" : ""));
    }
    on_disk_ = now;
    if (!merge.conflicts.empty())
        conflict = {merge.conflicts,
                    [this, name, merged = merge.preferring_theirs] { take_merged(merged, "Take " + name); }};
}

bool Session::reload_changed_files() {
    const auto changed = [&](const Path& path) {
        const uint64_t stamp = file_stamp(path);
        return std::exchange(stamps_.try_emplace(path, stamp).first->second, stamp) != stamp && stamp != 0;
    };
    bool happened = false;
    note_inputs_of(scene);
    for (const Path& path : files_read_by(scene)) happened |= changed(path);
    if (happened && is_ready()) attempt([&] { rebuild(landscape_.get()); });
    const auto reload = [&](const Path& file, const std::function<void()>& take_in) {
        if (!changed(file)) return;
        attempt(take_in, file);
        happened = true;
    };
    reload(file_, [&] { merge_scene_file(); });
    reload(style_file_, [&] {
        if (scene_text(load_style(style_file_), style_file_) == style_file_keys_) return;
        apply_style_file(Path(style_file_));
        note("Reloaded " + style_file_.filename().string());
    });
    return happened;
}

void Session::hold_for_autosave() {
    // Not the scene itself, which may hold half a stroke that is then undone.
    if (history_.current() == autosaved_) return;
    Scene whole = autosaved_.emplace(history_.current());
    if (!recovered_ && whole == saved_) return close();
    whole.camera = camera;
    autosave_.hold(whole, file_);
    autosave_owed_ = true;
}

void Session::autosave_when_due() {
    constexpr double seconds_apart = 3;
    if (!autosave_owed_ || since_autosave_.seconds() < seconds_apart || jobs.is_running(autosave_job)) return;
    since_autosave_ = {};
    autosave_owed_ = false;
    jobs.start(autosave_job, [this](const Progress&) -> Jobs::Finish {
        autosave_.write();
        return [this] {
            std::error_code ignored;
            if (!recovered_from_.empty()) std::filesystem::remove_all(std::exchange(recovered_from_, {}), ignored);
        };
    });
}

bool Session::poll() {
    const bool happened = jobs.poll();
    if (!landscape_ || since_looked_.seconds() < 0.5) return happened;
    since_looked_ = {};
    autosave_when_due();
    return (!jobs.is_running(loading_job) && reload_changed_files()) || happened;
}

std::string Session::title() const {
    const Path& named = !file_.empty() || scene.terrain.files.empty() ? file_ : scene.terrain.files[0];
    return fmt::format("{}{} - Scree", named.empty() ? "Untitled" : valid_utf8(named.filename().string()),
                       has_unsaved_work() ? " *" : "");
}

Path Session::folder() const {
    if (!file_.empty()) return file_.parent_path();
    std::error_code ignored;
    return std::filesystem::current_path(ignored);
}

}  // namespace scree
