#include "output/job_parts.hpp"

#include "core/error.hpp"

namespace scree {
namespace {

Path receipt_path(const Path& file) {
    return file.parent_path() / ".scree-finished" / file.filename();
}

std::string receipt_for(const Path& file, uint64_t inputs) {
    return fmt::format("{:016x} {:016x}\n", inputs, file_stamp(file));
}

}  // namespace

Path numbered_path(const Path& pattern, int number) {
    std::string name = pattern.filename();
    for (size_t at = name.find('%'); at != std::string::npos; at = name.find('%', at + 1)) {
        const size_t end = name.find_first_not_of("0123456789", at + 1);
        if (end == std::string::npos || name[end] != 'd' || end > at + 3) continue;
        return pattern.parent_path() /
               name.replace(at, end + 1 - at, fmt::format("{:0{}}", number, std::max(std::atoi(&name[at + 1]), 1)));
    }
    fail("{}: the name needs a place for a number, as in %04d{}", pattern.string(), pattern.extension().string());
}

void mark_finished(const Path& file, uint64_t inputs) {
    write_file(receipt_path(file), receipt_for(file, inputs));
}

bool is_finished(const Path& file, uint64_t inputs) {
    return file_start(receipt_path(file), 64) == receipt_for(file, inputs);
}

}  // namespace scree
