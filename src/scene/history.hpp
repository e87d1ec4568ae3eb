#pragma once

#include <deque>

#include "scene/scene.hpp"

namespace scree {

/// Undo and redo over whole scenes. The oldest steps go when the memory they hold passes the budget.
class History {
public:
    explicit History(Scene start, size_t budget_bytes = size_t(256) << 20);

    const Scene& current() const { return steps_[at_].scene; }

    /// Adds a step, unless nothing changed. The steps that were undone are dropped.
    void commit(const Scene& scene);
    bool can_undo() const { return at_ > 0; }
    bool can_redo() const { return at_ + 1 < steps_.size(); }
    void undo() { at_ -= can_undo(); }
    void redo() { at_ += can_redo(); }

    size_t undo_steps() const { return at_; }
    size_t bytes() const;

private:
    struct Step {
        Scene scene;
        size_t bytes = 0;  ///< kept alive only to undo this step
    };

    std::deque<Step> steps_;
    size_t at_ = 0;
    size_t budget_bytes_;
};

}  // namespace scree
