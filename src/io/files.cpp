#include "io/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>

#include "core/error.hpp"
#include "core/random.hpp"
#include "io/inputs.hpp"
#include "io/text.hpp"

namespace scree {
namespace fs = std::filesystem;
namespace {

Path xdg_folder(const char* variable, const char* under_home) {
    if (const char* set = std::getenv(variable); set && *set) return Path(set) / "scree";
    const char* home = std::getenv("HOME");
    return (home ? Path(home) : fs::temp_directory_path()) / under_home / "scree";
}

/// Drafts carry the host's name, because jobs on several machines may share a folder.
std::string draft_prefix() {
    char host[256] = {};
    gethostname(host, sizeof host - 1);
    return fmt::format(".scree-{:08x}-", uint32_t(Hash().add(host).value()));
}

void remove_drafts_of_killed_runs(const Path& folder) {
    const std::string prefix = draft_prefix();
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder, ignored)) {
        const std::string name = entry.path().filename();
        const auto is_dead = [&](std::string_view start) {
            return name.starts_with(start) && !process_is_alive(std::atoi(name.c_str() + start.size()));
        };
        // The second is what version 0.1 called an export's folder.
        if ((name.ends_with(".part") && is_dead(prefix)) || is_dead(".scree-export-"))
            fs::remove_all(entry.path(), ignored);
    }
}

/// A fresh name in `folder`, which is made if it is missing.
Path new_draft_in(const Path& folder, const Path& shown_as) {
    static std::atomic<int> serial;
    if (std::error_code error; fs::create_directories(folder, error), error)
        fail("{}: cannot make its folder: {}", shown_as.string(), error.message());
    remove_drafts_of_killed_runs(folder);
    return folder / fmt::format("{}{}-{}.part", draft_prefix(), getpid(), serial++);
}

bool flush_to_disk(const Path& path) {
    const int file = open(path.c_str(), O_RDONLY);
    if (file < 0) return false;
    const bool flushed = fsync(file) == 0;
    close(file);
    return flushed;
}

}  // namespace

Path absolute_path(const Path& path) {
    Path whole;
    std::error_code ignored;
    for (const Path& part : fs::absolute(path, ignored)) {
        if (part == ".." && fs::is_symlink(whole, ignored)) whole = fs::weakly_canonical(whole, ignored);
        if (part != ".") whole = part == ".." ? whole.parent_path() : whole / part;
    }
    return whole;
}

bool is_same_file(const Path& a, const Path& b) {
    std::error_code missing;
    return fs::equivalent(a, b, missing);
}

void require_file(const Path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0)
        fail("{}: {}", path.string(), errno == ENOENT ? "no such file" : std::strerror(errno));
    if (!S_ISREG(status.st_mode)) fail("{}: not a file", path.string());
    if (access(path.c_str(), R_OK) != 0) fail("{}: {}", path.string(), std::strerror(errno));
    if (status.st_size == 0) fail("{}: the file is empty", path.string());
    note_input(path);
}

std::string read_file(const Path& path, size_t most_bytes) {
    require_file(path);
    const size_t size = fs::file_size(path);
    if (size > most_bytes)
        fail("{}: {} MiB is past the limit of {} MiB for such a file", path.string(), size >> 20, most_bytes >> 20);
    std::string bytes = file_start(path, size);
    if (bytes.size() != size) fail("{}: could not be read to its end", path.string());
    return bytes;
}

std::string file_start(const Path& path, size_t bytes) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return {};
    std::ifstream file(path, std::ios::binary);
    std::string start(bytes, '\0');
    file.read(start.data(), std::streamsize(bytes));
    start.resize(file.gcount());
    return start;
}

std::string extension_of(const Path& path) {
    return lower_case(path.extension().string());
}

uint64_t file_stamp(const Path& path) {
    std::error_code missing;
    const auto changed = fs::last_write_time(path, missing);
    if (missing) return 0;
    return Hash().add_value(changed.time_since_epoch().count()).add_value(fs::file_size(path, missing)).value();
}

Path cache_folder() {
    return xdg_folder("XDG_CACHE_HOME", ".cache");
}

Path state_folder() {
    return xdg_folder("XDG_STATE_HOME", ".local/state");
}

void require_replaceable(const Path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return;
    if (!S_ISREG(status.st_mode)) fail("{}: not a file, so it cannot be replaced", path.string());
    if (is_input(path)) fail("{}: is an input, so it is not replaced; choose another name", path.string());
    // A rename would pay no heed to the file's own permissions, and neither does root.
    if ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 || access(path.c_str(), W_OK) != 0)
        fail("{}: is read-only, so it is not replaced", path.string());
}

AtomicFile::AtomicFile(const Path& path) : path_(path) {
    require_replaceable(path);
    if (std::error_code ignored; fs::is_symlink(path, ignored)) path_ = fs::weakly_canonical(path);
    draft_ = new_draft_in(fs::absolute(path_).parent_path(), path);
    write({});
}

AtomicFile::~AtomicFile() {
    std::error_code ignored;
    fs::remove(draft_, ignored);
}

void AtomicFile::write(std::string_view bytes) const {
    std::ofstream file(draft_, std::ios::binary);
    file.write(bytes.data(), std::streamsize(bytes.size()));
    file.close();
    if (!file) fail("{}: cannot write: {}", path_.string(), std::strerror(errno));
}

void AtomicFile::commit() {
    require_replaceable(path_);  // again, since it may have been read meanwhile
    if (struct stat earlier{}; stat(path_.c_str(), &earlier) == 0) chmod(draft_.c_str(), earlier.st_mode);
    if (!flush_to_disk(draft_) || std::rename(draft_.c_str(), path_.c_str()) != 0)
        fail("{}: cannot write: {}", path_.string(), std::strerror(errno));
    flush_to_disk(draft_.parent_path());
}

DraftFolder::DraftFolder(const Path& parent) : path_(new_draft_in(fs::absolute(parent), parent)) {
    if (std::error_code error; fs::create_directory(path_, error), error)
        fail("{}: cannot write: {}", parent.string(), error.message());
}

DraftFolder::~DraftFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

void write_file(const Path& path, std::string_view bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

bool process_is_alive(int id) {
    return id > 0 && (kill(id, 0) == 0 || errno == EPERM);
}

}  // namespace scree
