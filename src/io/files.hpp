#pragma once

#include <filesystem>
#include <string>

namespace scree {

using Path = std::filesystem::path;

/// Absolute and with no "..", which is followed through linked folders as the system follows it.
Path absolute_path(const Path& path);

/// Whether two paths lead to one existing file, by whatever links.
bool is_same_file(const Path& a, const Path& b);

/// Fails unless `path` is a regular file with something in it, and notes it as an input.
void require_file(const Path& path);
std::string read_file(const Path& path, size_t most_bytes);

/// The first bytes of a file, or none if it cannot be read.
std::string file_start(const Path& path, size_t bytes);

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// Changes when the file does; 0 if it is missing.
uint64_t file_stamp(const Path& path);

/// Scree's own folders under XDG_CACHE_HOME and XDG_STATE_HOME. They may not exist yet.
Path cache_folder();
Path state_folder();

/// Fails if `path` is an input, is read-only, or is not a file.
void require_replaceable(const Path& path);

/// A file that appears whole or not at all: write to `draft()`, then `commit()`. Missing folders are made.
class AtomicFile {
public:
    explicit AtomicFile(const Path& path);
    ~AtomicFile();
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    const Path& path() const { return path_; }
    const Path& draft() const { return draft_; }
    void write(std::string_view bytes) const;
    void commit();

private:
    Path path_, draft_;
};

/// A hidden folder for work in progress. It goes with this object, or after a kill when the next is made there.
class DraftFolder {
public:
    explicit DraftFolder(const Path& parent);
    ~DraftFolder();
    DraftFolder(const DraftFolder&) = delete;
    DraftFolder& operator=(const DraftFolder&) = delete;

    const Path& path() const { return path_; }

private:
    Path path_;
};

void write_file(const Path& path, std::string_view bytes);

/// Whether a process with this id is running on this machine.
bool process_is_alive(int id);

}  // namespace scree
