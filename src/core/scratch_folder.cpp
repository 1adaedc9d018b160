#include "core/scratch_folder.h"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "core/files.h"
#include "core/text.h"

namespace trivox {

// Folders are named after their process.
ScratchFolder::ScratchFolder(const Path& subject) {
    const Path parent = privateCacheFolder("unpacked");
    std::error_code ignored;
    for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(parent, ignored)) {
        const auto owner = parseNumber(split(entry.path().filename().native(), '-')[0]);
        if (owner && *owner >= 1 && *owner < 1e9 && ::kill(static_cast<pid_t>(*owner), 0) != 0 && errno == ESRCH)
            std::filesystem::remove_all(entry.path(), ignored);
    }
    std::string pattern = parent / fmt::format("{}-XXXXXX", ::getpid());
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
