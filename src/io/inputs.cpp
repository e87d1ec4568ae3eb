#include "io/inputs.hpp"

#include <algorithm>
#include <map>
#include <mutex>

namespace scree {
namespace {

/// By path and not by inode, since the number of a file that was replaced is soon given to another.
struct KnownInputs {
    std::mutex mutex;
    int guards = 0;
    std::map<Path, std::chrono::steady_clock::time_point> last_read;
};

KnownInputs& known_inputs() {
    static KnownInputs inputs;
    return inputs;
}

bool lies_under(const Path& path, const Path& folder) {
    return path.string().starts_with(absolute_path(folder).string() + "/");
}

}  // namespace

InputGuard::InputGuard() {
    const std::lock_guard lock(known_inputs().mutex);
    ++known_inputs().guards;
}

InputGuard::~InputGuard() {
    const std::lock_guard lock(known_inputs().mutex);
    if (--known_inputs().guards == 0) known_inputs().last_read.clear();
}

void note_input(const Path& path) {
    if (path.empty()) return;
    const Path whole = absolute_path(path);
    if (lies_under(whole, cache_folder()) || lies_under(whole, state_folder())) return;
    const std::lock_guard lock(known_inputs().mutex);
    if (known_inputs().guards > 0) known_inputs().last_read[whole] = std::chrono::steady_clock::now();
}

bool is_input(const Path& path) {
    if (!file_stamp(path)) return false;
    const std::lock_guard lock(known_inputs().mutex);
    return std::any_of(known_inputs().last_read.begin(), known_inputs().last_read.end(),
                       [&](const auto& input) { return is_same_file(input.first, path); });
}

void forget_input(const Path& path) {
    const std::lock_guard lock(known_inputs().mutex);
    std::erase_if(known_inputs().last_read, [&](const auto& input) { return is_same_file(input.first, path); });
}

void forget_inputs_before(std::chrono::steady_clock::time_point time) {
    const std::lock_guard lock(known_inputs().mutex);
    std::erase_if(known_inputs().last_read, [&](const auto& input) { return input.second < time; });
}

}  // namespace scree
