#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "core/error.hpp"

namespace scree {

inline std::string with_option(const std::string& text, const std::string& option) {
    return option.empty() ? text : text + " (change with --" + option + ")";
}

/// How long work talks to whoever started it. Any member may be left empty; all may be called from any thread.
struct Progress {
    std::function<void(const std::string& stage, double share_done)> on_step;
    std::function<void(const std::string& text)> on_note;
    const std::atomic<bool>* cancelled = nullptr;
    bool names_options = true;  ///< false where the user has no command line

    /// Reports progress, and throws Cancelled if the work should stop.
    void step(const std::string& stage, double share_done) const {
        if (cancelled && *cancelled) throw Cancelled();
        if (on_step) on_step(stage, share_done);
    }

    /// Tells the user of a guess or a warning, and of the option that changes it, if there is one.
    void note(const std::string& text, const std::string& option = "") const {
        if (on_note) on_note(names_options ? with_option(text, option) : text);
    }

    /// Tells the user that a file may not mean what it was taken for.
    void warn(const std::string& file, const std::string& text) const { note(file + ": warning: " + text); }

    /// For work inside a step, which can be cancelled but has no progress bar of its own.
    Progress quiet() const { return {{}, on_note, cancelled, names_options}; }
};

}  // namespace scree
