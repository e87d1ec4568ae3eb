#include "io/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "io/gdal_access.hpp"
#include "io/text.hpp"

namespace scree {

bool is_installed(const std::string& program) {
    const char* search_path = std::getenv("PATH");
    for (const std::string& folder : split(search_path ? search_path : "", ':'))
        if (access((Path(folder) / program).c_str(), X_OK) == 0) return true;
    return false;
}

bool run_program(const std::vector<std::string>& words, const Progress& progress, const Path& log) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (!log.empty()) {
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    }
    pid_t child = 0;
    const int refusal = posix_spawnp(&child, words[0].c_str(), &actions, nullptr, gdal_words(words).data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0) return false;
    int status = 0;
    try {
        while (waitpid(child, &status, WNOHANG) == 0) {
            progress.quiet().step(words[0], 0);
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
        }
    } catch (const Cancelled&) {
        kill(child, SIGKILL);
        waitpid(child, &status, 0);
        throw;
    }
    return status == 0;
}

}  // namespace scree
