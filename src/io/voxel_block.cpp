#include "io/voxel_block.h"

#include <fmt/core.h>

#include "io/frame_source.h"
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

LoadedFrame loadFrame(const VoxelBlock& block, const Path& path, FrameSource& source, const Geometry& geometry,
                      int frame, Job& job) {
    const Index3 size = geometry.size();
    const std::size_t sliceBytes = voxelCount({size.x, size.y, 1}) * voxelBytes(block);
    const auto forEachSlice = [&](const auto& put) {
        source.withFrame(frame, job, [&](const FrameSource::Read& read) {
            // Not zeroed, so that a file that only claims huge slices touches no memory.
            const auto slice = std::make_unique_for_overwrite<std::byte[]>(sliceBytes);
            job.beginStage("Reading voxels", size.z);
            for (int k = 0; k < size.z; ++k, job.advance()) {
                read({slice.get(), sliceBytes});
                put(k, slice.get());
            }
        });
    };
    if (block.components == Components::Rgb || block.components == Components::Rgba) {
        ColourBuilder builder(path, geometry);
        forEachSlice([&](int k, const std::byte* slice) { builder.putSlice(k, slice, samplesPerVoxel(block)); });
        return builder.finish();
    }
    if (block.components == Components::Complex) {
        VolumeBuilder builder(path, geometry, SampleType::Float32, {});
        forEachSlice([&](int k, const std::byte* slice) {
            builder.putSlice(k, magnitudesOf(block, {slice, sliceBytes}));
        });
        return builder.finish();
    }
    VolumeBuilder builder(path, geometry, block.type, block.rescale);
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
        throw FileError(stream->path(),
                        fmt::format("the voxels need {} bytes, but the file holds at most {}",
                                    block.totalBytes(displaySet), mostBytes),
                        kCopyAgain);
    }
    displaySet.isColour = block.components == Components::Rgb || block.components == Components::Rgba;
    if (block.components == Components::Complex)
        displaySet.warnings.emplace_back("The voxels are complex numbers; their magnitude is shown.");
    const Index3 size = displaySet.geometry.size();
    const std::array runVoxels{std::uint64_t{1}, voxelCount({size.x, 1, 1}), voxelCount({size.x, size.y, 1}),
                               voxelCount(size)};
    const auto source = std::make_shared<FrameSource>(
        FrameLayout{block.open, block.skipBytes, voxelBytes(block) * voxelCount(size),
                    voxelBytes(block) * runVoxels[block.axesBeforeFrames], displaySet.frameCount});
    displaySet.load = [block, source, path = stream->path(), geometry = displaySet.geometry](int frame, Job& job) {
        return loadFrame(block, path, *source, geometry, frame, job);
    };
}

void mergeColourFrames(DisplaySet& displaySet, int channelCount) {
    displaySet.frameCount /= channelCount;
    displaySet.isColour = true;
    displaySet.load = [load = displaySet.load, frames = displaySet.frameCount, path = displaySet.source](int frame,
                                                                                                         Job& job) {
        std::array<VolumePtr, 3> channels;
        double highest = 0;
        for (int channel = 0; channel < 3; ++channel) {
            channels[channel] = load(frame + channel * frames, job).volume;
            highest = std::max(highest, channels[channel]->histogram().maximum());
        }
        const bool isFraction = channels[0]->voxels().type() == VoxelType::Float32 && highest <= 1.001;
        const double scale =
            isFraction ? 255
                       : (highest <= 255 ? 1 : 255 / std::max(highest, std::exp2(std::ceil(std::log2(highest))) - 1));
        const Index3 size = channels[0]->geometry().size();
        ColourBuilder builder(path, channels[0]->geometry());
        std::vector<std::byte> slice(3 * voxelCount({size.x, size.y, 1}));
        for (int k = 0; k < size.z; ++k, job.throwIfCancelled()) {
            for (std::size_t at = 0; at < slice.size(); ++at) {
                const double value = scale * channels[at % 3]->valueAt({at / 3 % size.x, at / 3 / size.x, k});
                slice[at] = static_cast<std::byte>(value > 0 ? std::lround(std::min(value, 255.0)) : 0);
            }
            builder.putSlice(k, slice.data());
        }
        return builder.finish();
    };
}

}  // namespace trivox
