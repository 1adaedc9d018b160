#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "core/error.h"
#include "core/filter_process.h"
#include "core/text.h"

namespace trivox {

bool isOnSearchPath(const std::string& program) {
    const char* folders = std::getenv("PATH");
    return std::ranges::any_of(split(folders != nullptr ? folders : "", ':'), [&](std::string_view folder) {
        return ::access((Path(folder) / program).c_str(), X_OK) == 0;
    });
}

FilterProcess::FilterProcess(std::vector<std::string> arguments, int output) {
    std::vector<char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), [](std::string& word) { return word.data(); });
    // A socket, since writing to a pipe whose reader has gone would end the program.
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
    const Socket theirs(ends[0]);
    input_.emplace(ends[1]);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, theirs.descriptor(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (::posix_spawnp(&id_, pointers[0], &actions, nullptr, pointers.data(), environ) != 0) input_.reset();
    posix_spawn_file_actions_destroy(&actions);
}

FilterProcess::~FilterProcess() {
    if (input_) ::kill(id_, SIGKILL);
    finish();
}

bool FilterProcess::write(std::string_view bytes) const {
    while (input_ && !bytes.empty()) {
        const long count = sendOn(input_->descriptor(), bytes);
        if (count < 0 && errno != EINTR) break;
        bytes.remove_prefix(std::max(count, 0L));
    }
    return bytes.empty();
}

bool FilterProcess::finish() {
    if (!input_) return false;
    input_.reset();
    int status = 1;
    while (::waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
    return status == 0;
}

}  // namespace trivox
