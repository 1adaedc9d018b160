#include "io/byte_stream.h"

#include <zlib.h>

#include <algorithm>
#include <vector>

#include "core/files.h"

namespace trivox {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;

class PlainStream final : public ByteStream {
public:
    PlainStream(const Path& path, std::uint64_t offset) : ByteStream(path), file_(path), offset_(offset) {}

    std::size_t read(std::span<std::byte> into) override {
        const std::size_t count = file_.readAt(offset_, into);
        offset_ += count;
        return count;
    }
    std::uint64_t mostRemainingBytes() const override { return file_.size() - std::min(offset_, file_.size()); }
    bool canSeek() const override { return true; }
    std::uint64_t skip(std::uint64_t count) override {
        count = std::min(count, mostRemainingBytes());
        offset_ += count;
        return count;
    }

private:
    InputFile file_;
    std::uint64_t offset_;
};

class DeflatedStream final : public ByteStream {
public:
    DeflatedStream(const Path& path, std::uint64_t offset) : ByteStream(path), packed_(path, offset) {
        constexpr int kDetectGzipOrZlib = MAX_WBITS + 32;
        if (inflateInit2(&zlib_, kDetectGzipOrZlib) != Z_OK) throw std::bad_alloc();
    }
    ~DeflatedStream() override { inflateEnd(&zlib_); }

    std::size_t read(std::span<std::byte> into) override {
        std::size_t done = 0;
        while (done < into.size() && !hasEnded_) {
            refill();
            const std::size_t room = std::min<std::size_t>(into.size() - done, 1 << 30);
            zlib_.next_out = reinterpret_cast<Bytef*>(into.data() + done);
            zlib_.avail_out = static_cast<uInt>(room);
            const int status = inflate(&zlib_, Z_NO_FLUSH);
            done += room - zlib_.avail_out;
            if (status == Z_STREAM_END) {
                // Parallel compressors write several gzip members in a row.
                refill();
                hasEnded_ = zlib_.avail_in == 0 || zlib_.next_in[0] != 0x1F;
                inflateReset(&zlib_);
            } else if (status == Z_BUF_ERROR) {
                hasEnded_ = true;
            } else if (status != Z_OK) {
                throw FileError(path(), "the compressed data is corrupt", kCopyAgain);
            }
        }
        return done;
    }

    std::uint64_t mostRemainingBytes() const override {
        constexpr std::uint64_t kBestDeflateRatio = 1032;
        return (packed_.mostRemainingBytes() + zlib_.avail_in + 64) * kBestDeflateRatio;
    }

    // zlib compares the checksum when it reaches the trailer.
    void verifyEnd() override { skip(1); }

private:
    void refill() {
        if (zlib_.avail_in > 0) return;
        zlib_.next_in = reinterpret_cast<Bytef*>(chunk_.data());
        zlib_.avail_in = static_cast<uInt>(packed_.read(chunk_));
    }

    PlainStream packed_;
    std::vector<std::byte> chunk_{kChunkBytes};
    z_stream zlib_{};
    bool hasEnded_ = false;
};

}  // namespace

std::uint64_t ByteStream::skip(std::uint64_t count) {
    std::vector<std::byte> discarded(std::min<std::uint64_t>(count, kChunkBytes));
    std::uint64_t done = 0;
    while (done < count) {
        const std::size_t got = read(std::span(discarded).first(std::min<std::uint64_t>(count - done, kChunkBytes)));
        if (got == 0) break;
        done += got;
    }
    return done;
}

std::string ByteStream::readText(std::size_t count) {
    std::string text(std::min<std::uint64_t>(count, mostRemainingBytes()), '\0');
    text.resize(read(std::as_writable_bytes(std::span(text))));
    return text;
}

ByteStreamPtr openPlain(const Path& path, std::uint64_t offset) {
    return std::make_unique<PlainStream>(path, offset);
}

ByteStreamPtr openDeflated(const Path& path, std::uint64_t offset) {
    return std::make_unique<DeflatedStream>(path, offset);
}

ByteStreamPtr openPlainOrGzip(const Path& path) {
    return looksLikeGzip(InputFile(path).textAt(0, 3)) ? openDeflated(path) : openPlain(path);
}

}  // namespace trivox
