#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/error.h"

namespace trivox {

/// The bytes of a file from some offset on, unpacked if need be. Throws FileError.
class ByteStream {
public:
    explicit ByteStream(Path path) : path_(std::move(path)) {}
    virtual ~ByteStream() = default;
    ByteStream(const ByteStream&) = delete;
    ByteStream& operator=(const ByteStream&) = delete;

    const Path& path() const { return path_; }

    /// Returns the number of bytes read, which falls short only at the end.
    virtual std::size_t read(std::span<std::byte> into) = 0;
    /// The stream cannot hold more than this many further bytes.
    virtual std::uint64_t mostRemainingBytes() const = 0;
    /// Passes over bytes; returns how many there were.
    virtual std::uint64_t skip(std::uint64_t count);
    /// Whether `skip` costs nothing.
    virtual bool canSeek() const { return false; }
    /// Checks what can only be checked after the last byte that was wanted, such as a checksum.
    virtual void verifyEnd() {}

    std::string readText(std::size_t count);

private:
    Path path_;
};

using ByteStreamPtr = std::unique_ptr<ByteStream>;

ByteStreamPtr openPlain(const Path& path, std::uint64_t offset = 0);
/// A gzip or zlib stream that starts at `offset`.
ByteStreamPtr openDeflated(const Path& path, std::uint64_t offset = 0);
inline bool looksLikeGzip(std::string_view head) {
    return head.starts_with("\x1F\x8B\x08");
}
/// The whole file, unpacked when its content is gzip.
ByteStreamPtr openPlainOrGzip(const Path& path);

}  // namespace trivox
