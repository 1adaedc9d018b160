#include "io/volume_file.h"

#include <utility>

#include "core/files.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/image_notes.h"
#include "io/source_guard.h"
#include "io/voxel_file.h"

namespace trivox {
namespace {

void forEachValue(const Volume& volume, const auto& visit) {
    const Index3 size = volume.geometry().size();
    for (int row = 0; row < size.y * size.z; ++row) {
        for (int i = 0; i < size.x; ++i) visit(volume.valueAt({i, row % size.y, row / size.y}));
    }
}

Vec2 exactRangeOf(const Volume& volume) {
    Vec2 range(INFINITY, -INFINITY);
    forEachValue(volume, [&](double value) { range = {std::min(range[0], value), std::max(range[1], value)}; });
    return range;
}

/// NIfTI's own, or else that of frames at even times.
std::optional<NiftiFrameStep> frameStepOf(const DisplaySet& displaySet, const std::vector<int>& frames) {
    constexpr int kSeconds = 8;
    if (frames.size() < 2 || displaySet.niftiFrameStep || displaySet.frames.empty())
        return frames.size() < 2 ? std::nullopt : displaySet.niftiFrameStep;
    const auto timeOf = [&](std::size_t index) { return displaySet.frames[frames[index]].values.timeS.value_or(NAN); };
    const double stepS = (timeOf(frames.size() - 1) - timeOf(0)) / static_cast<double>(frames.size() - 1);
    for (std::size_t index = 1; index < frames.size(); ++index) {
        if (!(std::abs(timeOf(index) - timeOf(index - 1) - stepS) < 0.02 * stepS)) return std::nullopt;
    }
    return NiftiFrameStep{stepS, timeOf(0), kSeconds};
}

/// Finds the smallest type that holds the values of some volumes exactly; failing that, float.
class TypeChooser {
public:
    void add(const Volume& volume) {
        const Rescale& rescale = volume.rescale();
        hasResiduals_ = hasResiduals_ || volume.hasResiduals();
        isWhole_ = isWhole_ && (volume.voxels().type() != VoxelType::Float32 || volume.hasResiduals()) &&
                   rescale.slope == std::round(rescale.slope) && rescale.intercept == std::round(rescale.intercept);

        Vec2 range(volume.histogram().minimum(), volume.histogram().maximum());
        if (volume.hasResiduals()) range = exactRangeOf(volume);
        lowest_ = std::min(lowest_, range[0]);
        highest_ = std::max(highest_, range[1]);
    }

    SampleType type() const {
        const auto holds = [&](double low, double high) { return isWhole_ && lowest_ >= low && highest_ <= high; };

        if (holds(0, 255)) return SampleType::UInt8;
        if (holds(-32768, 32767)) return SampleType::Int16;
        if (holds(0, 65535)) return SampleType::UInt16;
        if (holds(INT32_MIN, INT32_MAX)) return SampleType::Int32;
        if (holds(0, UINT32_MAX)) return SampleType::UInt32;
        return isWhole_ || hasResiduals_ ? SampleType::Float64 : SampleType::Float32;
    }

private:
    bool isWhole_ = true;

    bool hasResiduals_ = false;
    double lowest_ = 1e300;
    double highest_ = -1e300;
};

std::string rowOf(const Volume& volume, SampleType type, int j, int k) {
    std::vector<const Volume*> channels;
    for (const VolumePtr& channel : volume.colourChannels()) channels.push_back(channel.get());
    if (channels.empty()) channels.push_back(&volume);
    std::string bytes;
    withSampleType(type, [&]<class Sample>(Sample) {
        for (int i = 0; i < volume.geometry().size().x; ++i) {
            for (const Volume* channel : channels) {
                const auto sample = static_cast<Sample>(channel->valueAt({i, j, k}));
                bytes.append(reinterpret_cast<const char*>(&sample), sizeof sample);
            }
        }
    });
    return bytes;
}

}  // namespace

bool isVolumeFileName(const Path& path) {
    const std::string name = lowerCase(path.filename().string());
    return name.ends_with(".nii") || name.ends_with(".nii.gz") || name.ends_with(".nrrd");
}

std::vector<std::string> writeVolumeFile(const Path& path, const DisplaySet& displaySet, const std::vector<int>& frames,
                                         Job& job) {
    if (!isVolumeFileName(path))
        throw FileError(path, "the name does not say which format to write", "End it in .nii, .nii.gz or .nrrd.");
    refuseToOverwrite(path, displaySet);

    // The header needs the range of all frames, and only one is held at a time, so several are read twice.
    std::vector<std::string> warnings;
    VolumePtr volume;
    TypeChooser chooser;
    DisplaySet written = displaySet;
    for (const int frame : frames) {
        const LoadedFrame loaded = displaySet.load(frame, job);
        warnings.insert(warnings.end(), loaded.warnings.begin(), loaded.warnings.end());
        if (volume && volume->geometry().grid() != loaded.volume->geometry().grid()) {
            throw FileError(displaySet.source, "its frames do not all have the same slices",
                            "Convert one frame at a time.");
        }
        if (!volume && !loaded.volume->geometry().isRegular()) {
            written.isInterpolated = true;
            warnings.emplace_back(
                "The format cannot hold uneven slices, so they were interpolated onto a regular grid.");
        }
        volume = loaded.volume->onRegularGrid();
        chooser.add(*volume);
    }
    const VolumeLayout layout{volume->geometry().grid(), static_cast<int>(frames.size()), chooser.type(),
                              displaySet.isColour,       displaySet.hasOrientation,       displaySet.hasSpacing,
                              displaySet.niftiSpaceCode, frameStepOf(displaySet, frames), notesOf(written)};

    VoxelFile file(path, layout);
    if (extensionOf(path) != ".nrrd" && !displaySet.hasOrientation)
        warnings.emplace_back(
            "Without a patient orientation, NIfTI keeps only the voxel size; NRRD keeps all geometry.");
    for (const int frame : frames) {
        if (frames.size() > 1) volume = displaySet.load(frame, job).volume->onRegularGrid();
        job.beginStage("Writing voxels", layout.grid.size.z);
        for (int k = 0; k < layout.grid.size.z; ++k, job.advance()) {
            std::string slice;
            for (int j = 0; j < layout.grid.size.y; ++j) {
                slice += rowOf(*volume, layout.type, j, k);
                if (slice.size() > (1 << 20) || j + 1 == layout.grid.size.y) file.write(std::exchange(slice, {}));
            }
        }
    }
    file.commit();
    return warnings;
}

}  // namespace trivox
