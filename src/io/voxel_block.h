#pragma once

#include "io/byte_stream.h"
#include "io/samples.h"
#include "study/display_set.h"

namespace trivox {

/// Frames of samples in a stream, columns fastest: the data of most research formats.
struct VoxelBlock {
    /// What the samples of one voxel are.
    enum class Components { Scalar, Complex, Rgb, Rgba };

    std::function<ByteStreamPtr()> open;
    std::uint64_t skipBytes = 0;  ///< Between the stream's start and the first sample.
    SampleType type = SampleType::UInt8;
    std::endian order = std::endian::little;
    Rescale rescale;
    Components components = Components::Scalar;
    /// How many of the three spatial axes run faster than the frames: 3 when frame follows frame.
    int axesBeforeFrames = 3;

    std::uint64_t totalBytes(const DisplaySet& displaySet) const;
};

/// Makes `series` load its frames from `block`. Throws FileError when the stream is plainly too short.
void attachVoxelBlock(DisplaySet& displaySet, const VoxelBlock& block);

/// For a loaded block whose slowest axis is red, green, blue and perhaps alpha. Fractions run up to 1.
void mergeColourFrames(DisplaySet& displaySet, int channelCount);

}  // namespace trivox
