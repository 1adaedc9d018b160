#include "io/image_file.h"

#include <fmt/core.h>
#include <png.h>
#include <tiffio.h>
#include <turbojpeg.h>

#include <map>
#include <memory>
#include <sstream>
#include <tiffio.hxx>

#include "core/files.h"
#include "io/scenes/png_scene.h"

namespace trivox {
namespace {

// Each encoder returns an empty string when it fails.

/// The pixels follow as they are.
std::string ppmHeaderOf(const Image& image) {
    return fmt::format("P6\n{} {}\n255\n", image.size.width, image.size.height);
}

std::string encodePng(const Image& image) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    png.width = image.size.width;
    png.height = image.size.height;
    png.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    std::string bytes(size, '\0');
    const bool isDone =
        png_image_write_to_memory(&png, bytes.data(), &size, 0, image.rgbBytes().data(), 0, nullptr) != 0;
    bytes.resize(isDone ? size : 0);
    return isDone && image.dotsPerInch > 0 ? withResolution(std::move(bytes), image.dotsPerInch) : bytes;
}

std::string encodeFineJpeg(const Image& image) {
    // The JFIF header has the unit here, and then the two densities.
    constexpr std::size_t kUnitOffset = 13;
    std::string bytes = encodeJpeg(image, 95, false);
    const std::string density{static_cast<char>(image.dotsPerInch >> 8), static_cast<char>(image.dotsPerInch)};
    return image.dotsPerInch > 0 && !bytes.empty() ? bytes.replace(kUnitOffset, 5, '\1' + density + density) : bytes;
}

std::string encodeTiff(const Image& image) {
    std::ostringstream bytes;
    std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFStreamOpen("picture", &bytes), TIFFClose);
    if (!tiff) return {};
    const std::map<ttag_t, int> tags{{TIFFTAG_IMAGEWIDTH, image.size.width},
                                     {TIFFTAG_IMAGELENGTH, image.size.height},
                                     {TIFFTAG_BITSPERSAMPLE, 8},
                                     {TIFFTAG_SAMPLESPERPIXEL, 3},
                                     {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB},
                                     {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                     {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
                                     {TIFFTAG_ROWSPERSTRIP, image.size.height}};
    for (const auto& [tag, value] : tags) TIFFSetField(tiff.get(), tag, value);
    if (image.dotsPerInch > 0) {
        TIFFSetField(tiff.get(), TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
        for (const ttag_t tag : {TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION})
            TIFFSetField(tiff.get(), tag, 1.0 * image.dotsPerInch);
    }
    std::vector<unsigned char> rgb = image.rgbBytes();
    if (TIFFWriteEncodedStrip(tiff.get(), 0, rgb.data(), static_cast<tmsize_t>(rgb.size())) < 0) return {};
    tiff.reset();
    return bytes.str();
}

using Encoder = std::string (*)(const Image&);

Encoder encoderFor(const Path& path) {
    static const std::map<std::string, Encoder> encoders{{".png", encodePng},       {".jpg", encodeFineJpeg},
                                                         {".jpeg", encodeFineJpeg}, {".tif", encodeTiff},
                                                         {".tiff", encodeTiff},     {".ppm", ppmHeaderOf}};
    const auto found = encoders.find(extensionOf(path));
    return found == encoders.end() ? nullptr : found->second;
}

}  // namespace

std::string encodeJpeg(const Image& image, int quality, bool halvesColour) {
    const int sampling = halvesColour ? TJSAMP_420 : TJSAMP_444;
    const std::unique_ptr<void, int (*)(tjhandle)> encoder(tjInitCompress(), tjDestroy);
    unsigned long size = tjBufSize(image.size.width, image.size.height, sampling);
    const auto bytes = std::make_unique_for_overwrite<unsigned char[]>(size);
    unsigned char* into = bytes.get();
    const bool isDone =
        tjCompress2(encoder.get(), reinterpret_cast<const unsigned char*>(image.pixels.data()), image.size.width, 0,
                    image.size.height, std::endian::native == std::endian::little ? TJPF_BGRX : TJPF_XRGB, &into, &size,
                    sampling, quality, TJFLAG_NOREALLOC) == 0;
    return {into, into + (isDone ? size : 0)};
}

bool isImageFileName(const Path& path) {
    return encoderFor(path) != nullptr;
}

void writeImageFile(const Path& path, const Image& image, std::string_view sceneText) {
    const Encoder encode = encoderFor(path);
    if (encode == nullptr)
        throw FileError(path, "the name does not say which format to write", "End it in .png, .jpg, .tif or .ppm.");
    OutputFile file(path);
    const std::string bytes = encode(image);
    if (bytes.empty())
        throw FileError(path, "the picture could not be encoded", "Try a smaller size or another format.");
    file.write(encode == encodePng && !sceneText.empty() ? withEmbeddedScene(bytes, sceneText) : bytes);
    if (encode == ppmHeaderOf) {
        const std::vector<unsigned char> rgb = image.rgbBytes();
        file.write({reinterpret_cast<const char*>(rgb.data()), rgb.size()});
    }
    file.commit();
}

}  // namespace trivox
