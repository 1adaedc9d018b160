#include "io/dicom/rle.h"

#include "io/samples.h"

namespace trivox::dicom {
namespace {

constexpr std::size_t kHeaderBytes = 64;

/// Unpacks `count` bytes to every `stride`-th place. Returns whether the segment held so many.
bool unpackSegment(std::string_view segment, std::byte* into, std::size_t count, std::size_t stride) {
    std::size_t done = 0;
    for (std::size_t at = 0; done < count && at + 1 < segment.size();) {
        const std::size_t code = static_cast<unsigned char>(segment[at++]);
        if (code == 128) continue;
        const bool isLiteral = code < 128;
        const std::size_t length = isLiteral ? std::min(code + 1, segment.size() - at) : 257 - code;
        for (std::size_t i = 0; i < length && done < count; ++i)
            into[stride * done++] = static_cast<std::byte>(segment[isLiteral ? at + i : at]);
        at += isLiteral ? length : 1;
    }
    return done == count;
}

}  // namespace

std::vector<std::byte> decodeRle(const Path& path, std::string_view stream, const PixelFormat& format) {
    const auto require = [&](bool holds) {
        if (!holds) throw FileError(path, "its RLE data is damaged", kCopyAgain);
    };
    const auto word = [&](std::size_t index) -> std::size_t {
        return loadSample<std::uint32_t>(&stream[4 * index], std::endian::little);
    };
    const std::size_t sampleBytes = format.bitsAllocated / 8;
    const std::size_t segments = sampleBytes * format.samplesPerPixel;
    const std::size_t pixels = voxelCount({format.columns, format.rows, 1});
    // Two bytes unpack to 128 at most.
    require(stream.size() >= kHeaderBytes && segments <= 15 && word(0) == segments &&
            pixels * segments <= 64 * stream.size());

    std::vector<std::byte> bytes(pixels * segments);
    for (std::size_t segment = 0; segment < segments; ++segment) {
        const std::size_t start = word(segment + 1);
        const std::size_t end = segment + 1 < segments ? word(segment + 2) : stream.size();
        require(start <= end && end <= stream.size());
        // Each sample's most significant byte comes first.
        const std::size_t rank = segment % sampleBytes;
        const std::size_t place =
            std::endian::native == std::endian::little ? segment - rank + (sampleBytes - 1 - rank) : segment;
        require(unpackSegment(stream.substr(start, end - start), &bytes[place], pixels, segments));
    }
    return bytes;
}

}  // namespace trivox::dicom
