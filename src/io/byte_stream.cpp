#include "io/byte_stream.h"

#include <isa-l/igzip_lib.h>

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
        isal_inflate_init(&inflater_);
        refill();
        wrapper_ = inflater_.crc_flag = chunk_[0] == std::byte{0x1F} ? ISAL_GZIP : ISAL_ZLIB;
    }

    std::size_t read(std::span<std::byte> into) override {
        std::size_t done = 0;
        while (done < into.size() && !hasEnded_) {
            refill();
            const bool hasInput = inflater_.avail_in > 0;
            const std::size_t room = std::min<std::size_t>(into.size() - done, 1 << 30);
            inflater_.next_out = reinterpret_cast<std::uint8_t*>(into.data() + done);
            inflater_.avail_out = room;
            if (isal_inflate(&inflater_) != ISAL_DECOMP_OK)
                throw FileError(path(), "the compressed data is corrupt", kCopyAgain);
            done += room - inflater_.avail_out;
            hasEnded_ = !hasInput && inflater_.avail_out == room;
            if (inflater_.block_state == ISAL_BLOCK_FINISH) {
                // Parallel compressors write several gzip members in a row.
                refill();
                hasEnded_ = inflater_.avail_in == 0 || inflater_.next_in[0] != 0x1F;
                isal_inflate_reset(&inflater_);
                inflater_.crc_flag = wrapper_;
            }
        }
        return done;
    }

    std::uint64_t mostRemainingBytes() const override {
        constexpr std::uint64_t kBestDeflateRatio = 1032;
        return (packed_.mostRemainingBytes() + inflater_.avail_in + 64) * kBestDeflateRatio +
               sizeof inflater_.tmp_out_buffer;
    }

    // The checksum is compared at the trailer.
    void verifyEnd() override { skip(1); }

private:
    void refill() {
        if (inflater_.avail_in > 0) return;
        inflater_.next_in = reinterpret_cast<std::uint8_t*>(chunk_.data());
        inflater_.avail_in = packed_.read(chunk_);
    }

    PlainStream packed_;
    std::vector<std::byte> chunk_{kChunkBytes};
    inflate_state inflater_{};
    std::uint32_t wrapper_ = 0;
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
