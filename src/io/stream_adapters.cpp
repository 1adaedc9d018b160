#include "io/stream_adapters.h"

#include <bzlib.h>
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <limits>

#include "core/text.h"

namespace trivox {
namespace {

constexpr std::size_t kAdapterChunkBytes = 1 << 16;

class Bzip2Stream final : public ByteStream {
public:
    explicit Bzip2Stream(ByteStreamPtr packed) : ByteStream(packed->path()), packed_(std::move(packed)) {
        if (BZ2_bzDecompressInit(&bzip_, 0, 0) != BZ_OK) throw std::bad_alloc();
    }
    ~Bzip2Stream() override { BZ2_bzDecompressEnd(&bzip_); }

    std::size_t read(std::span<std::byte> into) override {
        std::size_t done = 0;
        while (done < into.size() && !hasEnded_) {
            refill();
            const auto room = static_cast<unsigned>(std::min<std::size_t>(into.size() - done, 1 << 30));
            bzip_.next_out = reinterpret_cast<char*>(into.data() + done);
            bzip_.avail_out = room;
            const int status = BZ2_bzDecompress(&bzip_);
            if (status != BZ_OK && status != BZ_STREAM_END)
                throw FileError(path(), "the compressed data is corrupt", kCopyAgain);
            done += room - bzip_.avail_out;
            hasEnded_ = status == BZ_STREAM_END ? !startsAnotherStream() : chunk_.empty() && bzip_.avail_out == room;
        }
        return done;
    }
    // Runs of one value shrink almost without bound.
    std::uint64_t mostRemainingBytes() const override {
        return (packed_->mostRemainingBytes() + kAdapterChunkBytes) * 2'000'000;
    }
    void verifyEnd() override { skip(1); }

private:
    void refill() {
        if (bzip_.avail_in > 0) return;
        chunk_ = packed_->readText(kAdapterChunkBytes);
        bzip_.next_in = chunk_.data();
        bzip_.avail_in = chunk_.size();
    }

    /// pbzip2 writes one after the other.
    bool startsAnotherStream() {
        refill();
        if (bzip_.avail_in == 0 || *bzip_.next_in != 'B') return false;
        BZ2_bzDecompressEnd(&bzip_);
        if (BZ2_bzDecompressInit(&bzip_, 0, 0) != BZ_OK) throw std::bad_alloc();
        return true;
    }

    ByteStreamPtr packed_;
    std::string chunk_;
    bz_stream bzip_{};
    bool hasEnded_ = false;
};

/// Decodes text a word at a time.
class WordStream final : public ByteStream {
public:
    using Decode = std::function<bool(std::string_view word, std::string& bytes)>;

    WordStream(ByteStreamPtr text, std::size_t longestWord, Decode decode)
        : ByteStream(text->path()), text_(std::move(text)), longestWord_(longestWord), decode_(std::move(decode)) {}

    std::size_t read(std::span<std::byte> into) override {
        while (decoded_.size() < into.size()) {
            const std::string word = nextWord();
            if (word.empty()) break;
            if (!decode_(word, decoded_)) {
                throw FileError(
                    path(), fmt::format("value {} of the voxel data is not a number of the stated type", wordCount_),
                    kCopyAgain);
            }
        }
        const std::size_t count = std::min(into.size(), decoded_.size());
        std::copy_n(reinterpret_cast<const std::byte*>(decoded_.data()), count, into.data());
        decoded_.erase(0, count);
        return count;
    }
    std::uint64_t mostRemainingBytes() const override { return (text_->mostRemainingBytes() + chunk_.size() + 1) * 4; }

private:
    std::string nextWord() {
        std::string word;
        while (word.size() < longestWord_) {
            if (at_ == chunk_.size()) {
                chunk_ = text_->readText(kAdapterChunkBytes);
                at_ = 0;
                if (chunk_.empty()) break;
            }
            const char c = chunk_[at_++];
            const bool separates = c == ' ' || c == ',' || (c >= '\t' && c <= '\r');
            if (separates && !word.empty()) break;
            if (!separates) word += c;
        }
        ++wordCount_;
        return word;
    }

    ByteStreamPtr text_;
    std::size_t longestWord_;
    Decode decode_;
    std::string chunk_;
    std::size_t at_ = 0;
    std::string decoded_;
    std::uint64_t wordCount_ = 0;
};

template <class Sample>
bool decodeNumber(std::string_view word, std::string& bytes) {
    if (word.starts_with('+')) word.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size()) return false;
    if constexpr (std::is_integral_v<Sample>) {
        using Limits = std::numeric_limits<Sample>;
        if (value != std::floor(value) || value < static_cast<double>(Limits::min()) ||
            value >= static_cast<double>(Limits::max()) + 1)
            return false;
    }
    const auto sample = static_cast<Sample>(value);
    bytes.append(reinterpret_cast<const char*>(&sample), sizeof sample);
    return true;
}

class JoinedStream final : public ByteStream {
public:
    JoinedStream(std::vector<Path> files, std::uint64_t bytesPerFile, std::function<ByteStreamPtr(const Path&)> open)
        : ByteStream(files.at(0)), files_(std::move(files)), bytesPerFile_(bytesPerFile), open_(std::move(open)) {}

    std::size_t read(std::span<std::byte> into) override {
        std::size_t done = 0;
        while (done < into.size() && (leftInFile_ > 0 || next_ < files_.size())) {
            if (leftInFile_ == 0) {
                current_ = open_(files_[next_++]);
                leftInFile_ = bytesPerFile_;
            }
            const std::size_t count = std::min<std::uint64_t>(into.size() - done, leftInFile_);
            if (current_->read(into.subspan(done, count)) < count) {
                throw FileError(current_->path(), fmt::format("voxel data ends before its {} bytes", bytesPerFile_),
                                kCopyAgain);
            }
            done += count;
            leftInFile_ -= count;
            if (leftInFile_ == 0) current_->verifyEnd();
        }
        return done;
    }
    std::uint64_t mostRemainingBytes() const override { return leftInFile_ + (files_.size() - next_) * bytesPerFile_; }

private:
    std::vector<Path> files_;
    std::uint64_t bytesPerFile_;
    std::function<ByteStreamPtr(const Path&)> open_;
    std::size_t next_ = 0;
    ByteStreamPtr current_;
    std::uint64_t leftInFile_ = 0;
};

}  // namespace

ByteStreamPtr openBzip2(const Path& path, std::uint64_t offset) {
    return std::make_unique<Bzip2Stream>(openPlain(path, offset));
}

ByteStreamPtr parsedNumbers(ByteStreamPtr text, SampleType type) {
    constexpr std::size_t kLongestNumber = 400;
    const auto decode = withSampleType(type, []<class Sample>(Sample) { return &decodeNumber<Sample>; });
    return std::make_unique<WordStream>(std::move(text), kLongestNumber,
                                        [decode](std::string_view word, std::string& bytes) {
                                            return word.size() < kLongestNumber && decode(word, bytes);
                                        });
}

ByteStreamPtr parsedHex(ByteStreamPtr text) {
    return std::make_unique<WordStream>(std::move(text), 2, [](std::string_view word, std::string& bytes) {
        unsigned char byte = 0;
        const bool isPair =
            word.size() == 2 && std::from_chars(word.data(), word.data() + 2, byte, 16).ptr == word.data() + 2;
        bytes += static_cast<char>(byte);
        return isPair;
    });
}

ByteStreamPtr concatenated(std::vector<Path> files, std::uint64_t bytesPerFile,
                           std::function<ByteStreamPtr(const Path&)> open) {
    return std::make_unique<JoinedStream>(std::move(files), bytesPerFile, std::move(open));
}

}  // namespace trivox
