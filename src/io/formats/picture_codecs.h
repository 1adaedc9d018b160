#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/error.h"
#include "core/space.h"
#include "io/samples.h"
#include "scene/presentation/curved_frame.h"

namespace trivox {

/// Grey samples, or three bytes of colour per pixel.
struct PictureShape {
    int width = 0, height = 0;
    SampleType type = SampleType::UInt8;
    bool isColour = false;
    bool isWhiteAtZero = false;

    std::size_t byteCount() const {
        return static_cast<std::size_t>(width) * height * (isColour ? 3 : bytesPerSample(type));
    }
    auto operator<=>(const PictureShape&) const = default;
};

/// A PNG, JPEG or TIFF file.
struct PictureFile {
    enum class Codec { Png, Jpeg, Tiff };

    struct Page {
        PictureShape shape;
        std::uint64_t offset = 0;  ///< Of its TIFF directory.
    };

    Path path;
    Codec codec = Codec::Png;
    std::vector<Page> pages;
    bool isLossy = false;
    int exifOrientation = 1;
    /// From ImageJ's calibration. Plain resolution tags describe printing, not anatomy.
    std::optional<Vec2> pixelMm;
    std::optional<double> sliceMm;
    int channelCount = 1;  ///< Of an ImageJ hyperstack, whose pages count channels, then slices, then time points.
    int timeCount = 1;
};

bool looksLikePicture(std::string_view head);
/// These throw FileError.
PictureFile readPictureHeader(const Path& path);
/// Top row first, in this machine's byte order.
std::vector<std::byte> decodePicture(const PictureFile& file, std::size_t page);

PictureFile readTiffHeader(const Path& path);
std::vector<std::byte> decodeTiff(const Path& path, const PictureFile::Page& page);

}  // namespace trivox
