#pragma once

#include "io/dicom/header.h"
#include "io/samples.h"

namespace trivox::dicom {

class Attributes;

/// From Y Y Cb Cr for every two pixels to Y Cb Cr for each.
std::vector<std::byte> withFullChroma(const std::vector<std::byte>& bytes, std::size_t sampleBytes);

// These give three bytes per pixel, and throw FileError.

/// `photometric` and `isPlanar` describe the samples as decoded, which may differ from the file's.
std::vector<std::byte> rgbOf(const File& file, const std::vector<std::byte>& samples, const std::string& photometric,
                             bool isPlanar);
std::vector<std::byte> rgbThroughPalette(const File& file, const std::vector<std::byte>& samples, SampleType type,
                                         const Attributes& data);

}  // namespace trivox::dicom
