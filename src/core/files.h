#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.h"
#include "core/unfinished.h"

namespace trivox {

/// A regular file, opened read-only. Reads may come from several threads. Throws FileError.
class InputFile {
public:
    explicit InputFile(const Path& path);
    ~InputFile();
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;

    const Path& path() const { return path_; }
    std::uint64_t size() const { return size_; }

    /// Returns the number of bytes read, which falls short only at the end of the file.
    std::size_t readAt(std::uint64_t offset, std::span<std::byte> into) const;
    /// Up to `count` bytes from `offset` on.
    std::string textAt(std::uint64_t offset, std::size_t count) const;

private:
    Path path_;
    int descriptor_;
    std::uint64_t size_ = 0;
};

/// Refuses, before reading, a file of more than `limitBytes`.
std::string readWholeFile(const Path& path, std::size_t limitBytes);

/// From now on no file that an InputFile has opened can be replaced by an output. For a program that does one job.
void protectInputs();
/// Throws FileError for such a file.
void refuseToReplaceInput(const Path& path);

/// Files for their owner alone are Trivox's own, such as settings and the cache, which it reads and then replaces.
enum class Access { Default, OwnerOnly };

/// A file that appears whole, on `commit`, or not at all. Throws FileError.
class OutputFile {
public:
    explicit OutputFile(const Path& path, Access access = Access::Default);
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    void write(std::string_view bytes);
    /// For another program to write to.
    int descriptor() const { return descriptor_; }
    /// Lets the disk begin on what has been written, so that `flushToDisk` has less to wait for.
    void startFlushing() const;
    /// Waits until the bytes are on the disk. For what cannot be made again after a power cut.
    void flushToDisk();
    void commit();

private:
    [[noreturn]] void fail() const;

    Path path_;
    int descriptor_ = -1;
    std::optional<Unfinished> unfinished_;
};

/// Writes a document through an OutputFile, flushed to the disk.
void writeWholeFile(const Path& path, std::string_view bytes, Access access = Access::Default);

/// Makes a folder and those above it, and returns it. Throws FileError.
const Path& madeFolder(const Path& folder);
/// Within one file system. Throws FileError.
void moveFile(const Path& from, const Path& to);

/// The extension in lower case, with its dot.
std::string extensionOf(const Path& path);

/// Those directly in `folder` that are not hidden, in order of name. None when there is no such folder.
std::vector<Path> filesEndingIn(const Path& folder, std::string_view ending);

/// Trivox's folder below XDG_CONFIG_HOME. It may not exist yet.
Path configurationFolder();

/// The same below XDG_CACHE_HOME.
Path cacheFolder();
/// And below XDG_DATA_HOME.
Path dataFolder();
/// Makes a folder in the cache that only its owner can enter, if it can.
Path privateCacheFolder(const char* name);

}  // namespace trivox
