#include "core/outside_program.h"

#include <fmt/core.h>
#include <glib.h>
#include <poll.h>
#include <sys/prctl.h>

#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fcntl.h>
#include <array>
#include <chrono>
#include <csignal>

#include "core/socket.h"
#include "core/text.h"

namespace trivox {
namespace {

/// Without Trivox's secrets, and the folders that it was started from, which may be named after patients.
std::unique_ptr<char*, void (*)(char**)> strangersEnvironment() {
    char** all = g_get_environ();
    for (const char* name : {"TRIVOX_PACS_PASSWORD", "TRIVOX_PACS_TOKEN", "PWD", "OLDPWD"})
        all = g_environ_unsetenv(all, name);
    return {all, g_strfreev};
}

class ProcessGroup {
public:
    explicit ProcessGroup(int leader) : leader_(leader) {}
    ~ProcessGroup() {
        ::kill(-leader_, SIGKILL);
        while (::waitpid(leader_, nullptr, 0) < 0 && errno == EINTR) continue;
    }
    ProcessGroup(const ProcessGroup&) = delete;
    ProcessGroup& operator=(const ProcessGroup&) = delete;

    /// Nothing while the leader runs, and empty for a success. It stays unreaped, so that its number is not given away.
    std::optional<std::string> end() const {
        siginfo_t info{};
        if (::waitid(P_PID, leader_, &info, WEXITED | WNOHANG | WNOWAIT) != 0) return "its end could not be waited for";
        if (info.si_pid == 0) return std::nullopt;
        if (info.si_code != CLD_EXITED) return fmt::format("it was ended by signal {}", info.si_status);
        return info.si_status == 0 ? "" : fmt::format("it ended with status {}", info.si_status);
    }

private:
    int leader_;
};

/// The end of what a program has printed.
class LastWords {
public:
    void read(int descriptor, int waitMs) {
        constexpr std::size_t kKeptBytes = 2000;
        std::array<char, 1 << 16> block{};
        pollfd ready{descriptor, POLLIN, 0};
        const long count = ::poll(&ready, 1, waitMs) > 0 ? ::read(descriptor, block.data(), block.size()) : 0;
        if (count <= 0) return;
        text_.append(block.data(), count);
        text_.erase(0, text_.size() - std::min(text_.size(), kKeptBytes));
    }

    double share() const {
        const std::size_t sign = text_.rfind('%');
        if (sign == std::string::npos || sign == 0) return 0;
        const std::size_t first = text_.find_last_not_of("0123456789.", sign - 1) + 1;
        return std::min(parseNumber(std::string_view(text_).substr(first, sign - first)).value_or(0), 100.0) / 100;
    }

    std::string lastLine() const {
        const std::string_view text = trimmed(text_);
        return std::string(firstBytes(printable(text.substr(text.find_last_of("\r\n") + 1)), 300));
    }

private:
    std::string text_;
};

}  // namespace

std::string failureOfProgram(std::vector<std::string> arguments, const Path& folder, double limitMinutes, Job& job) {
    std::vector<char*> pointers(arguments.size() + 1);
    std::ranges::transform(arguments, pointers.begin(), [](std::string& word) { return word.data(); });
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) return "too many files are open";
    // Both stay open, so that a program that closes its output leaves `poll` waiting.
    const Socket ours(ends[0]);
    const Socket theirs(ends[1]);
    const auto leadGroup = [](void*) {
        ::setpgid(0, 0);
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    };
    GPid id = 0;
    GError* error = nullptr;
    if (g_spawn_async_with_fds(folder.c_str(), pointers.data(), strangersEnvironment().get(),
                               static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD), leadGroup,
                               nullptr, &id, -1, ends[1], ends[1], &error) == 0) {
        const bool isMissing = error->code == G_SPAWN_ERROR_NOENT;
        g_error_free(error);
        return printable(arguments[0]) +
               (isMissing ? " is not installed, or not on the search path" : " cannot be started");
    }
    const ProcessGroup group(id);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(60 * limitMinutes);
    LastWords words;
    for (;;) {
        const std::optional<std::string> end = group.end();
        words.read(ends[0], end ? 0 : 50);
        if (end)
            return end->empty() || words.lastLine().empty()
                       ? *end
                       : fmt::format("{}, and said \"{}\"", *end, words.lastLine());
        job.reportShareOfStep(words.share());
        job.throwIfCancelled();
        if (std::chrono::steady_clock::now() > deadline)
            return fmt::format("it took more than its {} minutes", formatNumber(limitMinutes));
    }
}

bool isSafeFromOthers(const Path& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 && (status.st_uid == ::geteuid() || status.st_uid == 0) &&
           (status.st_mode & S_IWOTH) == 0;
}

}  // namespace trivox
