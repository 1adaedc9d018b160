#include <tiffio.h>

#include <memory>

#include "core/files.h"
#include "core/text.h"
#include "io/formats/picture_codecs.h"
#include "io/formats/upright.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

class Tiff {
public:
    explicit Tiff(const Path& path) : path_(path) {
        TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
        TIFFOpenOptionsSetErrorHandlerExtR(
            options,
            [](TIFF*, void* hasFailed, const char*, const char*, va_list) {
                *static_cast<bool*>(hasFailed) = true;
                return 1;
            },
            &hasFailed_);
        TIFFOpenOptionsSetWarningHandlerExtR(
            options, [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
        // "m": a mapped file that shrinks would end the process.
        tiff_.reset(TIFFOpenExt(path.c_str(), "rm", options));
        TIFFOpenOptionsFree(options);
        check(tiff_ != nullptr);
    }

    TIFF* get() const { return tiff_.get(); }
    bool hasFailed() const { return hasFailed_; }
    void check(bool holds) const {
        if (!holds) throw FileError(path_, "the TIFF file is cut short or damaged", kCopyAgain);
    }

    template <class T>
    T field(ttag_t tag, T otherwise = {}) const {
        TIFFGetFieldDefaulted(get(), tag, &otherwise);
        return otherwise;
    }

    int orientation() const { return field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT); }
    /// The stored rows are the picture's columns.
    bool isTransposed() const { return orientation() >= ORIENTATION_LEFTTOP; }

    PictureShape shape() const { return uprightShape(storedShape(), orientation()); }

    PictureShape storedShape() const {
        const Index3 size =
            checkedSize(path_, field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), field<std::uint32_t>(TIFFTAG_IMAGELENGTH), 1);
        const auto photometric = field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
        // ImageJ stores measured values with a palette for display, so a palette is not applied.
        if (photometric > PHOTOMETRIC_MINISBLACK && photometric != PHOTOMETRIC_PALETTE)
            return {size.x, size.y, SampleType::UInt8, true};
        const int bits = field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
        const int format = field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
        const bool isFloat = format == SAMPLEFORMAT_IEEEFP;
        if (!std::has_single_bit(static_cast<unsigned>(bits)) || bits > 64 || (isFloat && bits < 16) ||
            format > SAMPLEFORMAT_VOID) {
            throw FileError(path_,
                            "TIFF samples of " + std::to_string(bits) + " bits, or complex ones, are not supported",
                            "Save it with 8, 16 or 32 bits.");
        }
        const int width = std::countr_zero(static_cast<unsigned>(std::max(bits, 8) / 8));
        const SampleType type =
            isFloat ? std::array{SampleType::Float16, SampleType::Float32, SampleType::Float64}[width - 1]
                    : static_cast<SampleType>(2 * width + (format == SAMPLEFORMAT_INT ? 1 : 0));
        return {size.x, size.y, type, false, photometric == PHOTOMETRIC_MINISWHITE};
    }

private:
    Path path_;
    bool hasFailed_ = false;
    std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

void readCalibration(const Tiff& tiff, PictureFile& file) {
    const std::string_view description = tiff.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
    if (!description.starts_with("ImageJ=")) return;
    const auto valueOf = [&](std::string_view key) {
        for (const std::string_view line : split(description, '\n')) {
            if (line.starts_with(key)) return line.substr(key.size());
        }
        return std::string_view();
    };
    const auto countOf = [&](std::string_view key) {
        return static_cast<int>(std::clamp(parseNumber(valueOf(key)).value_or(1), 1.0, 1e4));
    };
    file.channelCount = countOf("channels=");
    file.timeCount = countOf("frames=");
    const auto unitMm = millimetresPer(valueOf("unit="));
    const Vec2 pixelsPerUnit(tiff.field<float>(TIFFTAG_XRESOLUTION), tiff.field<float>(TIFFTAG_YRESOLUTION));
    if (!unitMm || !(pixelsPerUnit.x > 0 && pixelsPerUnit.y > 0)) return;
    file.pixelMm = *unitMm / (tiff.isTransposed() ? Vec2(pixelsPerUnit.y, pixelsPerUnit.x) : pixelsPerUnit);
    if (const auto spacing = parseNumber(valueOf("spacing=")); spacing && *spacing != 0)
        file.sliceMm = std::abs(*spacing) * *unitMm;
}

std::vector<std::byte> decodeColour(const Tiff& tiff, const PictureShape& shape) {
    std::vector<std::uint32_t> packed(shape.byteCount() / 3);
    // In the stored order, since libtiff flips but never transposes.
    tiff.check(TIFFReadRGBAImageOriented(tiff.get(), shape.width, shape.height, packed.data(), tiff.orientation(), 1) !=
               0);
    std::vector<std::byte> bytes(shape.byteCount());
    for (std::size_t index = 0; index < bytes.size(); ++index)
        bytes[index] = static_cast<std::byte>(packed[index / 3] >> (8 * (index % 3)));
    return bytes;
}

/// Takes the first sample of each pixel, from strips or tiles.
std::vector<std::byte> decodeGrey(const Tiff& tiff, const PictureShape& shape) {
    const bool isTiled = TIFFIsTiled(tiff.get()) != 0;
    const std::size_t width = shape.width;
    const std::size_t height = shape.height;
    const std::size_t blockWidth = isTiled ? tiff.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : width;
    const std::size_t blockHeight =
        isTiled ? tiff.field<std::uint32_t>(TIFFTAG_TILELENGTH)
                : std::min<std::size_t>(tiff.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), height);
    const std::size_t bits = tiff.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const std::size_t pixelBits = bits * (tiff.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG
                                              ? tiff.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)
                                              : 1);
    tiff.check(blockWidth > 0 && blockHeight > 0 && blockWidth <= kMaxVoxelsPerAxis &&
               blockHeight <= kMaxVoxelsPerAxis && pixelBits > 0 && pixelBits <= 512);
    const std::size_t rowBytes = (blockWidth * pixelBits + 7) / 8;
    tiff.check(rowBytes * blockHeight <= 64 * shape.byteCount() + (64 << 20));

    const std::size_t sampleBytes = bytesPerSample(shape.type);
    std::vector<std::byte> bytes(shape.byteCount());
    std::vector<unsigned char> block(rowBytes * blockHeight);
    std::uint32_t index = 0;
    for (std::size_t top = 0; top < height; top += blockHeight) {
        for (std::size_t left = 0; left < width; left += blockWidth, ++index) {
            const std::size_t rows = std::min(blockHeight, height - top);
            const tmsize_t got = (isTiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff.get(), index, block.data(),
                                                                                        std::ssize(block));
            tiff.check(got >= static_cast<tmsize_t>(rows * rowBytes));
            const std::size_t columns = std::min(blockWidth, width - left);
            for (std::size_t pixel = 0; pixel < rows * columns; ++pixel) {
                const std::size_t bit = pixel / columns * rowBytes * 8 + pixel % columns * pixelBits;
                std::byte* into = &bytes[((top + pixel / columns) * width + left + pixel % columns) * sampleBytes];
                std::memcpy(into, &block[bit / 8], sampleBytes);
                if (bits < 8) *into = (*into << (bit % 8)) >> (8 - bits);
            }
        }
    }
    return bytes;
}

}  // namespace

PictureFile readTiffHeader(const Path& path) {
    const Tiff tiff(path);
    PictureFile file;
    file.path = path;
    file.codec = PictureFile::Codec::Tiff;
    readCalibration(tiff, file);
    do {
        if ((tiff.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) continue;
        file.pages.push_back({tiff.shape(), TIFFCurrentDirOffset(tiff.get())});
        file.isLossy = file.isLossy || tiff.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG;
    } while (TIFFReadDirectory(tiff.get()) != 0);
    tiff.check(!tiff.hasFailed() && !file.pages.empty());
    return file;
}

std::vector<std::byte> decodeTiff(const Path& path, const PictureFile::Page& page) {
    const Tiff tiff(path);
    tiff.check(TIFFSetSubDirectory(tiff.get(), page.offset) != 0 && tiff.shape() == page.shape &&
               page.shape.byteCount() / 100'000 <= InputFile(path).size());
    return turnedUpright((page.shape.isColour ? decodeColour : decodeGrey)(tiff, tiff.storedShape()),
                         tiff.storedShape(), tiff.orientation());
}

}  // namespace trivox
