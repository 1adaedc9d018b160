#pragma once

#include <array>
#include <string_view>

#include "io/samples.h"
#include "study/display_set.h"

namespace trivox {

/// What the user says about a file of voxels without a header.
struct RawLayout {
    Index3 size{1};
    SampleType type = SampleType::UInt8;
    std::endian order = std::endian::little;
    std::uint64_t offsetBytes = 0;
    std::optional<Vec3> spacingMm;

    std::uint64_t fileBytes() const { return offsetBytes + voxelCount(size) * bytesPerSample(type); }
    bool operator==(const RawLayout&) const = default;
};

/// In the order of SampleType.
inline constexpr std::array<std::string_view, 11> kSampleTypeNames{
    "uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64", "float16"};

/// Throws FileError.
DisplaySet readRaw(const Path& path, const RawLayout& layout);

/// A starting point for the user, from a name such as "skull_256x256x113_uint16.raw", or else from the size alone.
RawLayout guessRawLayout(const std::string& fileName, std::uint64_t fileBytes);

}  // namespace trivox
