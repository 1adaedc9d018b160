#include "io/dicom/colour.h"

#include "io/dicom/data_set.h"

namespace trivox::dicom {
namespace {

/// Discrete and linear segments (PS3.3 C.7.9.2) as plain table data; empty for any other kind.
std::string expandedSegments(const std::string& bytes) {
    const auto word = [&](std::size_t index) {
        return loadSample<std::uint16_t>(&bytes[2 * index], std::endian::little);
    };
    std::vector<std::uint16_t> entries;
    for (std::size_t at = 0, words = bytes.size() / 2; at + 2 < words && entries.size() <= 65536;) {
        const std::size_t length = word(at + 1);
        if (word(at) == 0 && at + 2 + length <= words) {
            for (std::size_t index = 0; index < length; ++index) entries.push_back(word(at + 2 + index));
            at += 2 + length;
        } else if (word(at) == 1 && !entries.empty()) {
            const double from = entries.back();
            for (std::size_t index = 1; index <= length; ++index)
                entries.push_back(std::lround(
                    std::lerp(from, 1.0 * word(at + 2), static_cast<double>(index) / static_cast<double>(length))));
            at += 3;
        } else {
            return {};
        }
    }
    std::string plain;
    for (const std::uint16_t entry : entries) plain += {static_cast<char>(entry), static_cast<char>(entry >> 8)};
    return plain;
}

std::byte byteOf(double value) {
    return static_cast<std::byte>(std::lround(std::clamp(value, 0.0, 255.0)));
}

}  // namespace

std::vector<std::byte> withFullChroma(const std::vector<std::byte>& bytes, std::size_t sampleBytes) {
    std::vector<std::byte> full(bytes.size() / 2 * 3);
    for (std::size_t pair = 0; pair < bytes.size() / (4 * sampleBytes); ++pair) {
        for (std::size_t sample = 0; sample < 6; ++sample) {
            std::copy_n(&bytes[(4 * pair + std::array{0, 2, 3, 1, 2, 3}[sample]) * sampleBytes], sampleBytes,
                        &full[(6 * pair + sample) * sampleBytes]);
        }
    }
    return full;
}

std::vector<std::byte> rgbOf(const File& file, const std::vector<std::byte>& samples, const std::string& photometric,
                             bool isPlanar) {
    const bool isYbr = photometric.starts_with("YBR_FULL") || photometric.starts_with("YBR_PARTIAL");
    if (!isYbr && photometric != "RGB")
        throw FileError(file.path(), "its colour model (" + photometric.substr(0, 16) + ") is not supported",
                        "Export it as RGB.");
    const bool isWide = file.format.bitsAllocated == 16;
    const bool isPartial = photometric.starts_with("YBR_PARTIAL");
    const double scale = 255 / (std::exp2(file.format.bitsStored) - 1);
    const std::size_t pixels = voxelCount({file.format.columns, file.format.rows, 1});
    std::vector<std::byte> rgb(3 * pixels);
    for (std::size_t pixel = 0; pixel < pixels; ++pixel) {
        Vec3 colour;
        for (int channel = 0; channel < 3; ++channel) {
            const std::size_t index = isPlanar ? channel * pixels + pixel : 3 * pixel + channel;
            colour[channel] =
                scale * (isWide ? loadSample<std::uint16_t>(&samples[2 * index]) : static_cast<int>(samples[index]));
        }
        if (isYbr) {
            // PS3.3 C.7.6.3.1.2, inverted.
            const double luma = isPartial ? (colour.x - 16) * 255 / 219 : colour.x;
            const Vec2 chroma = (Vec2(colour.y, colour.z) - 128.0) * (isPartial ? 255.0 / 224 : 1);
            colour = luma + Vec3(1.402 * chroma.y, -0.344136 * chroma.x - 0.714136 * chroma.y, 1.772 * chroma.x);
        }
        for (int channel = 0; channel < 3; ++channel) rgb[3 * pixel + channel] = byteOf(colour[channel]);
    }
    return rgb;
}

std::optional<Palette> Palette::of(const Attributes& data, const PixelFormat& format) {
    Palette palette;
    int bits = 1;
    std::uint16_t highest = 0;
    for (Uint16 channel = 0; channel < 3; ++channel) {
        const auto tag = [&](Uint16 ofRed) { return DcmTagKey(0x0028, ofRed + channel); };
        const std::string bytes =
            data.has(tag(0x1201)) ? data.bytes(tag(0x1201)) : expandedSegments(data.bytes(tag(0x1221)));
        auto table = LookupTable::of(data, tag(0x1101), bytes, format.isSigned);
        if (!table) return std::nullopt;
        bits = std::max(bits, table->bits);
        highest = std::max(highest, std::ranges::max(table->outputs));
        palette.channels.push_back(std::move(*table));
    }
    // Some declare 16 bits and hold 8.
    palette.white = std::exp2(highest < 256 ? std::min(bits, 8) : bits) - 1;
    return palette;
}

std::vector<std::byte> rgbThroughPalette(const File& file, const std::vector<std::byte>& samples, SampleType type,
                                         const Attributes& data) {
    const auto palette = Palette::of(data, file.format);
    if (!palette)
        throw FileError(file.path(), "its colour palette is missing, damaged or indirectly segmented",
                        "Export it as RGB.");
    std::vector<std::byte> rgb(3 * samples.size() / bytesPerSample(type));
    withSampleType(type, [&]<class Sample>(Sample) {
        for (std::size_t i = 0; i < rgb.size() / 3; ++i) {
            const Vec3 colour = palette->at(static_cast<double>(loadSample<Sample>(&samples[i * sizeof(Sample)])));
            for (int channel = 0; channel < 3; ++channel) rgb[3 * i + channel] = byteOf(255 * colour[channel]);
        }
    });
    return rgb;
}

std::optional<std::string> colourModelOfJpeg(std::string_view stream) {
    std::optional<std::string> model;
    const auto byteAt = [&](std::size_t at) -> std::size_t { return static_cast<unsigned char>(stream[at]); };
    for (std::size_t at = 2; at + 4 <= stream.size() && byteAt(at) == 0xFF;
         at += 2 + (byteAt(at + 2) << 8 | byteAt(at + 3))) {
        const std::size_t marker = byteAt(at + 1);
        const std::string_view body = stream.substr(at + 4);
        if (marker == 0xE0 && body.starts_with("JFIF")) model = "YBR_FULL";
        if (marker == 0xEE && body.starts_with("Adobe") && body.size() > 11 && !model)
            model = body[11] == 0 ? "RGB" : "YBR_FULL";
        if (marker > 0xC2 || marker < 0xC0 || body.size() < 15) continue;
        // The frame's header, of a lossy process. Nobody subsamples green and blue.
        if (!model && body[6] == 'R' && body[9] == 'G' && body[12] == 'B') return "RGB";
        return !model && body[7] != body[10] ? "YBR_FULL" : model;
    }
    return std::nullopt;
}

}  // namespace trivox::dicom
