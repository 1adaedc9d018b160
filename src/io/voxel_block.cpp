#include "io/voxel_block.h"

#include <fmt/core.h>

#include "io/volume_builder.h"

namespace trivox {
namespace {

using Components = VoxelBlock::Components;

std::size_t samplesPerVoxel(const VoxelBlock& block) {
    return static_cast<std::size_t>(block.components) + 1;
}

std::size_t voxelBytes(const VoxelBlock& block) {
    return bytesPerSample(block.type) * samplesPerVoxel(block);
}

/// Reads the slices of one frame, passing over those of the others.
class FrameReader {
public:
    FrameReader(const VoxelBlock& block, const Index3& size, int frameCount, int frame, Job& job)
        : stream_(block.open()),
          job_(job),
          runBytes_(voxelBytes(block) * std::array<std::uint64_t, 4>{1, voxelCount({size.x, 1, 1}),
                                                                     voxelCount({size.x, size.y, 1}),
                                                                     voxelCount(size)}[block.axesBeforeFrames]),
          totalBytes_(voxelBytes(block) * voxelCount(size) * frameCount),
          frameCount_(frameCount),
          frame_(frame) {
        stream_->skip(block.skipBytes);
    }

    const Path& path() const { return stream_->path(); }

    void read(std::span<std::byte> slice) {
        if (runBytes_ > slice.size()) {
            if (doneBytes_ == 0) skip(runBytes_ * frame_);
            return take(slice);
        }
        // The frames take turns within a slice, so some turns are read at a time and this frame's runs picked out.
        const std::size_t turnBytes = runBytes_ * frameCount_;
        if (turnBytes > kBufferBytes) {
            for (; !slice.empty(); slice = slice.subspan(runBytes_)) {
                skip(runBytes_ * (doneBytes_ == 0 ? frame_ : frameCount_ - 1));
                take(slice.first(runBytes_));
            }
        }
        while (!slice.empty()) {
            buffer_.resize(std::min(kBufferBytes / turnBytes, slice.size() / runBytes_) * turnBytes);
            take(buffer_);
            for (std::size_t at = runBytes_ * frame_; at < buffer_.size();
                 at += turnBytes, slice = slice.subspan(runBytes_)) {
                std::copy_n(&buffer_[at], runBytes_, slice.data());
            }
        }
    }

    void verifyEnd() { stream_->verifyEnd(); }

private:
    static constexpr std::size_t kBufferBytes = 1 << 20;

    void take(std::span<std::byte> into) { count(stream_->read(into), into.size()); }

    void skip(std::uint64_t bytes) {
        for (std::uint64_t part = 0; bytes > 0; bytes -= part) {
            part = std::min<std::uint64_t>(bytes, 16 * kBufferBytes);
            count(stream_->skip(part), part);
        }
    }

    void count(std::uint64_t gotBytes, std::uint64_t wantedBytes) {
        doneBytes_ += gotBytes;
        if (gotBytes < wantedBytes)
            throw FileError(path(), fmt::format("voxel data ends after {} of {} bytes", doneBytes_, totalBytes_),
                            kCopyAgain);
        job_.throwIfCancelled();
    }

    ByteStreamPtr stream_;
    Job& job_;
    std::uint64_t runBytes_;  ///< How much of one frame stands together.
    std::uint64_t totalBytes_;
    std::uint64_t doneBytes_ = 0;
    int frameCount_;
    int frame_;
    std::vector<std::byte> buffer_;
};

std::vector<float> magnitudesOf(const VoxelBlock& block, std::span<const std::byte> slice) {
    std::vector<float> magnitudes(slice.size() / voxelBytes(block));
    withSampleType(block.type, [&]<class Sample>(Sample) {
        const auto part = [&](std::size_t index) {
            return block.rescale.valueOf(
                static_cast<double>(loadSample<Sample>(&slice[index * sizeof(Sample)], block.order)));
        };
        for (std::size_t i = 0; i < magnitudes.size(); ++i)
            magnitudes[i] = static_cast<float>(std::hypot(part(2 * i), part(2 * i + 1)));
    });
    return magnitudes;
}

LoadedFrame loadFrame(const VoxelBlock& block, const Geometry& geometry, int frameCount, int frame, Job& job) {
    const Index3 size = geometry.size();
    FrameReader reader(block, size, frameCount, frame, job);
    const std::size_t sliceBytes = voxelCount({size.x, size.y, 1}) * voxelBytes(block);
    const auto forEachSlice = [&](const auto& put) {
        // Not zeroed, so that a file that only claims huge slices touches no memory.
        const auto slice = std::make_unique_for_overwrite<std::byte[]>(sliceBytes);
        job.beginStage("Reading voxels", size.z);
        for (int k = 0; k < size.z; ++k) {
            reader.read({slice.get(), sliceBytes});
            put(k, slice.get());
            job.advance();
        }
        reader.verifyEnd();
    };
    if (block.components == Components::Rgb || block.components == Components::Rgba) {
        ColourBuilder builder(reader.path(), geometry);
        forEachSlice([&](int k, const std::byte* slice) { builder.putSlice(k, slice, samplesPerVoxel(block)); });
        return builder.finish();
    }
    if (block.components == Components::Complex) {
        VolumeBuilder builder(reader.path(), geometry, SampleType::Float32, {});
        forEachSlice([&](int k, const std::byte* slice) {
            builder.putSlice(k, magnitudesOf(block, {slice, sliceBytes}));
        });
        return builder.finish();
    }
    VolumeBuilder builder(reader.path(), geometry, block.type, block.rescale);
    forEachSlice([&](int k, const std::byte* slice) { builder.putSlice(k, slice, block.order); });
    return builder.finish();
}

}  // namespace

std::uint64_t VoxelBlock::totalBytes(const DisplaySet& displaySet) const {
    return voxelCount(displaySet.geometry.size()) * voxelBytes(*this) * displaySet.frameCount;
}

void attachVoxelBlock(DisplaySet& displaySet, const VoxelBlock& block) {
    const ByteStreamPtr stream = block.open();
    const std::uint64_t mostBytes =
        stream->mostRemainingBytes() - std::min(block.skipBytes, stream->mostRemainingBytes());
    if (mostBytes < block.totalBytes(displaySet)) {
        throw FileError(
            stream->path(),
            fmt::format("the voxels need {} bytes, but the file holds at most {}", block.totalBytes(displaySet), mostBytes),
            kCopyAgain);
    }
    displaySet.isColour = block.components == Components::Rgb || block.components == Components::Rgba;
    if (block.components == Components::Complex)
        displaySet.warnings.emplace_back("The voxels are complex numbers; their magnitude is shown.");
    displaySet.load = [block, geometry = displaySet.geometry, frames = displaySet.frameCount](int frame, Job& job) {
        return loadFrame(block, geometry, frames, frame, job);
    };
}

}  // namespace trivox
