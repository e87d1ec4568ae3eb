#pragma once

#include "editor/workspace.hpp"

namespace scree {

/// Where each control is and what the editor holds, as JSON, so that a test can drive the real window.
/// `markers` counts presses of the Pause key, by which a test knows that its earlier input has been seen.
void write_state_report(const Path& path, Workspace& workspace, LiveView& view, const std::string& readout,
                        int markers);

}  // namespace scree
