#include "core/scratch_folder.h"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"

namespace trivox {

namespace {

/// Process numbers mean nothing on another machine, or in another container, that shares the cache.
std::string tagOfMachine() {
    std::array<char, 256> name{};
    ::gethostname(name.data(), name.size() - 1);
    std::error_code ignored;
    return hexDigestOf(name.data() + std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string(), 8);
}

}  // namespace

// Folders are named after their process.
ScratchFolder::ScratchFolder(const Path& subject) {
    const std::string machine = tagOfMachine();
    const Path parent = privateCacheFolder("unpacked");
    std::error_code ignored;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(parent, ignored)) {
        const std::string name = entry.path().filename();
        const std::vector<std::string_view> parts = split(name, '-');
        const auto owner = parts.size() < 3 || parts[1] == machine ? parseNumber(parts[0]) : std::nullopt;
        if (owner && *owner >= 1 && *owner < 1e9 && ::kill(static_cast<pid_t>(*owner), 0) != 0 && errno == ESRCH)
            std::filesystem::remove_all(entry.path(), ignored);
    }
    std::string pattern = parent / fmt::format("{}-{}-XXXXXX", ::getpid(), machine);
    if (::mkdtemp(pattern.data()) == nullptr)
        throw FileError(subject, "there is no place for its files in " + parent.string(),
                        "Make that folder writable, or set XDG_CACHE_HOME.");
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace trivox
