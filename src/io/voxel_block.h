#pragma once

#include "io/byte_stream.h"
#include "io/samples.h"
#include "volume/series.h"

namespace trivox {

/// Frames of samples that follow one another in a stream, columns fastest: the data of most research formats.
struct VoxelBlock {
    std::function<ByteStreamPtr()> open;
    std::uint64_t skipBytes = 0;  ///< Between the stream's start and the first sample.
    SampleType type = SampleType::UInt8;
    std::endian order = std::endian::little;
    Rescale rescale;
};

inline constexpr std::int64_t kMaxFrames = 100'000;

/// Throws FileError for a count outside the limits.
int checkedFrameCount(const Path& path, std::int64_t frames);

/// Makes `series` load its frames from `block`. Throws FileError when the stream is plainly too short.
void attachVoxelBlock(Series& series, const VoxelBlock& block);

}  // namespace trivox
