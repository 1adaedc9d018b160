#include "io/voxel_block.h"

#include <fmt/core.h>

#include "io/volume_builder.h"

namespace trivox {
namespace {

std::uint64_t sliceBytes(const VoxelBlock& block, const Index3& size) {
    return voxelCount({size.x, size.y, 1}) * bytesPerSample(block.type);
}

LoadedFrame loadFrame(const VoxelBlock& block, const Geometry& geometry, int frame, Job& job) {
    const Index3 size = geometry.size();
    const ByteStreamPtr stream = block.open();
    VolumeBuilder builder(stream->path(), geometry, block.type, block.rescale);
    std::vector<std::byte> slice(sliceBytes(block, size));

    const std::uint64_t slicesBefore = static_cast<std::uint64_t>(frame) * size.z;
    const auto requireWholeSlice = [&](std::uint64_t index, std::uint64_t gotBytes) {
        if (gotBytes < slice.size()) {
            throw FileError(stream->path(),
                            fmt::format("voxel data ends after {} of {} bytes", index * slice.size() + gotBytes,
                                        (slicesBefore + size.z) * slice.size()),
                            kCopyAgain);
        }
        job.advance();
    };
    job.beginStage("Reading voxels", slicesBefore + size.z);
    stream->skip(block.skipBytes);
    for (std::uint64_t index = 0; index < slicesBefore; ++index) requireWholeSlice(index, stream->skip(slice.size()));
    for (int k = 0; k < size.z; ++k) {
        requireWholeSlice(slicesBefore + k, stream->read(slice));
        builder.putSlice(k, slice.data(), block.order);
    }
    stream->verifyEnd();
    return builder.finish();
}

}  // namespace

int checkedFrameCount(const Path& path, std::int64_t frames) {
    if (frames < 1 || frames > kMaxFrames) {
        throw FileError(path, fmt::format("the header gives {} frames; from 1 to {} are possible", frames, kMaxFrames),
                        "If the header is right, split the series.");
    }
    return static_cast<int>(frames);
}

void attachVoxelBlock(Series& series, const VoxelBlock& block) {
    const Index3 size = series.geometry.size();
    const std::uint64_t neededBytes = sliceBytes(block, size) * size.z * series.frameCount;
    const ByteStreamPtr stream = block.open();
    const std::uint64_t mostBytes =
        stream->mostRemainingBytes() - std::min(block.skipBytes, stream->mostRemainingBytes());
    if (mostBytes < neededBytes) {
        throw FileError(stream->path(),
                        fmt::format("the voxels need {} bytes, but the file holds at most {}", neededBytes, mostBytes),
                        kCopyAgain);
    }
    series.load = [block, geometry = series.geometry](int frame, Job& job) {
        return loadFrame(block, geometry, frame, job);
    };
}

}  // namespace trivox
