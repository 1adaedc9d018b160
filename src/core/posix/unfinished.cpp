#include "core/unfinished.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <mutex>
#include <random>
#include <set>
#include <thread>

#include "core/files.h"
#include "core/text.h"

namespace trivox {
namespace {

constexpr std::string_view kUnfinishedPrefix = ".trivox-";
constexpr const char* kMovingList = "moving";

struct Register {
    std::recursive_mutex mutex;
    std::set<Path> paths;
    std::set<Path> sweptFolders;
    std::mt19937_64 serials{std::random_device()()};
};

/// Never destroyed, since a signal may come while the program ends.
Register& unfinishedRegister() {
    static auto* const all = new Register;
    return *all;
}

std::array<int, 2> signalPipe{-1, -1};

void removeWithMoved(const Path& path) {
    std::error_code ignored;
    for (const Path& moved : Unfinished::halfMovedFrom(path)) std::filesystem::remove(moved, ignored);
    std::filesystem::remove_all(path, ignored);
}

/// The lock speaks for other machines and containers; the process number for the moment before it is taken.
bool isAbandoned(const Path& path) {
    const std::string name = path.filename().string().substr(kUnfinishedPrefix.size());
    const double owner = parseNumber(name.substr(0, name.find('-'))).value_or(0);
    const bool isRunning = owner >= 1 && owner < 1e9 && (::kill(static_cast<pid_t>(owner), 0) == 0 || errno != ESRCH);
    return !isRunning && PathLock(path).isHeld();
}

void sweep(const Path& folder) {
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
         entry.increment(error)) {
        if (Unfinished::hasNameOfOne(entry->path()) && !entry->is_symlink(error) && isAbandoned(entry->path()))
            removeWithMoved(entry->path());
    }
}

}  // namespace

Unfinished::Unfinished(const Path& folder, const std::function<void(const Path&)>& make) {
    Register& all = unfinishedRegister();
    std::unique_lock guard(all.mutex);
    const bool isNewFolder = all.sweptFolders.insert(folder).second;
    path_ = folder / fmt::format("{}{}-{:x}.part", kUnfinishedPrefix, ::getpid(), all.serials());
    make(path_);
    lock_.emplace(path_);
    all.paths.insert(path_);
    guard.unlock();
    if (isNewFolder) sweep(folder);
}

Unfinished::~Unfinished() {
    Register& all = unfinishedRegister();
    const std::scoped_lock guard(all.mutex);
    removeWithMoved(path_);
    all.paths.erase(path_);
}

void Unfinished::moveUp(const std::vector<std::string>& names) const {
    const std::scoped_lock guard(unfinishedRegister().mutex);
    std::string list;
    for (const std::string& name : names) list += name + "\n";
    writeWholeFile(path_ / kMovingList, list);
    for (const std::string& name : names) moveFile(path_ / name, path_.parent_path() / name);
    std::filesystem::remove(path_ / kMovingList);
}

void Unfinished::removeOnSignals() {
    if (::pipe2(signalPipe.data(), O_CLOEXEC) != 0) return;
    std::thread([] {
        unsigned char number = 0;
        while (::read(signalPipe[0], &number, 1) != 1) continue;
        // It stays locked, so that no thread starts another.
        unfinishedRegister().mutex.lock();
        std::ranges::for_each(unfinishedRegister().paths, removeWithMoved);
        std::signal(number, SIG_DFL);
        std::raise(number);
    }).detach();
    const auto forward = [](int number) {
        const auto byte = static_cast<unsigned char>(number);
        if (::write(signalPipe[1], &byte, 1) != 1) ::_exit(128 + number);
    };
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        // As under nohup.
        if (std::signal(number, forward) == SIG_IGN) std::signal(number, SIG_IGN);
    }
}

bool Unfinished::hasNameOfOne(const Path& path) {
    const std::string name = path.filename();
    return name.starts_with(kUnfinishedPrefix) && name.ends_with(".part");
}

std::vector<Path> Unfinished::halfMovedFrom(const Path& path) {
    std::vector<Path> files;
    std::ifstream list(path / kMovingList);
    for (std::string name; std::getline(list, name);) {
        // The list may be a stranger's, in a folder that was copied here.
        if (name.ends_with(".dcm")) files.push_back(path.parent_path() / Path(name).filename());
    }
    return files;
}

}  // namespace trivox
