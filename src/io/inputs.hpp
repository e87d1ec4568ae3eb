#pragma once

#include <chrono>

#include "io/files.hpp"

namespace scree {

/// While one lives, files that are read are remembered, and nothing is written over them. The program has one from
/// start to end; without it the functions below do nothing.
class InputGuard {
public:
    InputGuard();
    ~InputGuard();
    InputGuard(const InputGuard&) = delete;
    InputGuard& operator=(const InputGuard&) = delete;
};

/// Scree's own cache and state are never inputs.
void note_input(const Path& path);
bool is_input(const Path& path);

/// For a scene that is about to be saved to itself.
void forget_input(const Path& path);

/// For an editor that has opened another scene.
void forget_inputs_before(std::chrono::steady_clock::time_point time);

}  // namespace scree
