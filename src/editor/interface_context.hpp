#pragma once

#include "gl/window.hpp"

namespace scree {

/// Dear ImGui on a window.
class InterfaceContext {
public:
    explicit InterfaceContext(gl::DesktopWindow& window);
    ~InterfaceContext();
    InterfaceContext(const InterfaceContext&) = delete;
    InterfaceContext& operator=(const InterfaceContext&) = delete;

    /// Starts a frame, and returns the keys pressed since the last.
    std::vector<gl::KeyEvent> begin_frame(float scale);
    void end_frame();

private:
    gl::DesktopWindow& window_;
    float scale_ = 0;
};

}  // namespace scree
