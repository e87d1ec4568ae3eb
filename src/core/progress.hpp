#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "core/error.hpp"

namespace scree {

/// How long work talks to whoever started it. Any member may be left empty; all may be called from any thread.
struct Progress {
    std::function<void(const std::string& stage, double share_done)> on_step;
    std::function<void(const std::string& text)> on_note;
    const std::atomic<bool>* cancelled = nullptr;

    /// Reports progress, and throws Cancelled if the work should stop.
    void step(const std::string& stage, double share_done) const {
        if (cancelled && *cancelled) throw Cancelled();
        if (on_step) on_step(stage, share_done);
    }

    /// Tells the user of a guess or a warning.
    void note(const std::string& text) const {
        if (on_note) on_note(text);
    }

    /// For work inside a step, which can be cancelled but has no progress bar of its own.
    Progress quiet() const { return {{}, on_note, cancelled}; }
};

}  // namespace scree
