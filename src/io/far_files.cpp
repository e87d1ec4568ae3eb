#include "io/far_files.hpp"

#include "core/error.hpp"
#include "core/random.hpp"

namespace scree {
namespace {

Path note_for(const Path& stand_in) {
    return state_folder() / "far-files" /
           fmt::format("{:016x}", Hash().add(stand_in.lexically_normal().string()).value());
}

}  // namespace

void remember_far_file(const Path& stand_in, const Path& real) {
    try {
        write_file(note_for(stand_in), real.string());
    } catch (const Error&) {
        return;  // the figure matters more than the note
    }
}

Path find_far_file(const Path& stand_in) {
    const Path real = file_stamp(stand_in) ? "" : file_start(note_for(stand_in), 4096);
    return file_stamp(real) ? real : stand_in;
}

}  // namespace scree
