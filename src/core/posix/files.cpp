#include "core/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <set>
#include <system_error>

#include "core/text.h"

namespace trivox {
namespace {

std::atomic<bool> areInputsProtected = false;
std::mutex inputsMutex;
std::set<std::pair<dev_t, ino_t>> inputs;

std::string lastSystemError() {
    if (errno == ENOSPC || errno == EDQUOT) return "the disk is full";
    return lowerCase(std::generic_category().message(errno));
}

[[noreturn]] void failToWrite(const Path& path, const std::string& reason) {
    throw FileError(path, "cannot be written: " + reason,
                    "Choose an existing folder that you may write to and that has room.");
}

Path userFolder(const char* variable, const char* belowHome) {
    const char* base = std::getenv(variable);
    if (base != nullptr && base[0] == '/') return Path(base) / "trivox";
    const char* home = std::getenv("HOME");
    return Path(home != nullptr ? home : "/nonexistent") / belowHome / "trivox";
}

}  // namespace

// O_NONBLOCK: opening a named pipe would otherwise wait for a writer.
InputFile::InputFile(const Path& path)
    : path_(path), descriptor_(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) throw FileError(path, lastSystemError(), "Check the path and its permissions.");
    struct stat status {};
    if (::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
        ::close(descriptor_);
        throw FileError(path, "not a regular file", "Choose a file.");
    }
    size_ = static_cast<std::uint64_t>(status.st_size);
    if (!areInputsProtected) return;
    const std::scoped_lock lock(inputsMutex);
    inputs.emplace(status.st_dev, status.st_ino);
}

InputFile::~InputFile() {
    ::close(descriptor_);
}

std::size_t InputFile::readAt(std::uint64_t offset, std::span<std::byte> into) const {
    std::size_t done = 0;
    while (done < into.size() && offset < size_) {
        const ssize_t count =
            ::pread(descriptor_, into.data() + done, into.size() - done, static_cast<off_t>(offset + done));
        if (count == 0) break;
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) throw FileError(path_, lastSystemError(), "Check the disk or the network share.");
        done += static_cast<std::size_t>(count);
    }
    return done;
}

std::string InputFile::textAt(std::uint64_t offset, std::size_t count) const {
    std::string text(offset < size_ ? std::min<std::uint64_t>(count, size_ - offset) : 0, '\0');
    text.resize(readAt(offset, std::as_writable_bytes(std::span(text))));
    return text;
}

std::string readWholeFile(const Path& path, std::size_t limitBytes) {
    const InputFile file(path);
    if (file.size() > limitBytes) {
        throw FileError(path,
                        fmt::format("{} bytes exceed the limit of {} for this kind of file", file.size(), limitBytes),
                        "Check that it is the right file.");
    }
    return file.textAt(0, limitBytes);
}

void protectInputs() {
    areInputsProtected = true;
}

void refuseToReplaceInput(const Path& path) {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0) return;
    const std::scoped_lock lock(inputsMutex);
    if (inputs.contains({status.st_dev, status.st_ino}))
        throw FileError(path, "this file is among the input, and inputs are never changed", "Choose another name.");
}

OutputFile::OutputFile(const Path& path, Access access) : path_(path) {
    std::error_code ignored;
    // Renaming would replace a link itself, or a device such as /dev/null.
    if (std::filesystem::is_symlink(path, ignored) && std::filesystem::exists(path, ignored)) {
        path_ = std::filesystem::canonical(path, ignored);
    }
    if (std::filesystem::exists(path_, ignored) && !std::filesystem::is_regular_file(path_, ignored)) {
        throw FileError(path, "exists and is not a regular file", "Choose another name.");
    }
    if (access == Access::Default) refuseToReplaceInput(path_);
    unfinished_.emplace(path_.parent_path(), [&](const Path& hidden) {
        descriptor_ =
            ::open(hidden.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, access == Access::OwnerOnly ? 0600 : 0666);
        if (descriptor_ < 0) fail();
    });
    if (struct stat old{}; access == Access::Default && ::stat(path_.c_str(), &old) == 0)
        ::fchmod(descriptor_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputFile::write(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) fail();
        bytes.remove_prefix(static_cast<std::size_t>(count));
    }
}

void OutputFile::startFlushing() const {
    ::sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
}

void OutputFile::flushToDisk() {
    if (::fsync(descriptor_) != 0) fail();
}

void OutputFile::commit() {
    const int closed = ::close(descriptor_);
    descriptor_ = -1;
    if (closed != 0 || ::rename(unfinished_->path().c_str(), path_.c_str()) != 0) fail();
}

void OutputFile::fail() const {
    failToWrite(path_, lastSystemError());
}

void writeWholeFile(const Path& path, std::string_view bytes, Access access) {
    OutputFile file(path, access);
    file.write(bytes);
    file.flushToDisk();
    file.commit();
}

const Path& madeFolder(const Path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) failToWrite(folder, lowerCase(error.message()));
    return folder;
}

void moveFile(const Path& from, const Path& to) {
    if (::rename(from.c_str(), to.c_str()) != 0) failToWrite(to, lastSystemError());
}

std::string extensionOf(const Path& path) {
    return lowerCase(path.extension().string());
}

std::vector<Path> filesEndingIn(const Path& folder, std::string_view ending) {
    std::vector<Path> files;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        const std::string name = entry->path().filename().string();
        if (name.ends_with(ending) && !name.starts_with('.')) files.push_back(entry->path());
    }
    std::ranges::sort(files, [](const Path& a, const Path& b) {
        return naturalLess(a.stem().stem().string(), b.stem().stem().string());
    });
    return files;
}

Path configurationFolder() {
    return userFolder("XDG_CONFIG_HOME", ".config");
}

Path cacheFolder() {
    return userFolder("XDG_CACHE_HOME", ".cache");
}

Path dataFolder() {
    return userFolder("XDG_DATA_HOME", ".local/share");
}

Path privateCacheFolder(const char* name) {
    std::error_code ignored;
    std::filesystem::create_directories(cacheFolder().parent_path(), ignored);
    for (const Path& folder : {cacheFolder(), cacheFolder() / name}) {
        if (::mkdir(folder.c_str(), 0700) != 0) ::chmod(folder.c_str(), 0700);
    }
    return cacheFolder() / name;
}

}  // namespace trivox
