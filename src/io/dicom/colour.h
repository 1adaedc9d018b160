#pragma once

#include "io/dicom/header.h"
#include "io/samples.h"

namespace trivox::dicom {

/// The red, green and blue Palette Color Lookup Tables.
struct Palette {
    std::vector<LookupTable> channels;
    double white = 65535;

    /// Nothing when it is missing, damaged or indirectly segmented.
    static std::optional<Palette> of(const Attributes& data, const PixelFormat& format);
    /// From 0 to 1.
    Vec3 at(double stored) const {
        return Vec3(channels[0].at(stored), channels[1].at(stored), channels[2].at(stored)) / white;
    }
};

/// From Y Y Cb Cr for every two pixels to Y Cb Cr for each.
std::vector<std::byte> withFullChroma(const std::vector<std::byte>& bytes, std::size_t sampleBytes);

/// What the start of a lossy JPEG stream says of its three components, which outranks the DICOM header.
std::optional<std::string> colourModelOfJpeg(std::string_view stream);

// These give three bytes per pixel, and throw FileError.

/// `photometric` and `isPlanar` describe the samples as decoded, which may differ from the file's.
std::vector<std::byte> rgbOf(const File& file, const std::vector<std::byte>& samples, const std::string& photometric,
                             bool isPlanar);
std::vector<std::byte> rgbThroughPalette(const File& file, const std::vector<std::byte>& samples, SampleType type,
                                         const Attributes& data);

}  // namespace trivox::dicom
