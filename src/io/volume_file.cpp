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

template <class Sample>
void fillRow(const Volume& volume, int j, int k, Sample* samples) {
    const int width = volume.geometry().size().x;
    if (const std::vector<VolumePtr>& channels = volume.colourChannels(); !channels.empty()) {
        for (int at = 0; at < 3 * width; ++at)
            samples[at] = static_cast<Sample>(channels[at % 3]->valueAt({at / 3, j, k}));
    } else if (volume.hasResiduals()) {
        for (int i = 0; i < width; ++i) samples[i] = static_cast<Sample>(volume.valueAt({i, j, k}));
    } else {
        withVoxelType(volume.voxels().type(), [&]<class T>(T) {
            const T* row = volume.voxels().row<T>(j, k);
            std::transform(row, row + width, samples, [rescale = volume.rescale()](T stored) {
                return static_cast<Sample>(rescale.valueOf(stored));
            });
        });
    }
}

void refuseToWrite(const Path& path, const DisplaySet& displaySet) {
    if (!isVolumeFileName(path))
        throw FileError(path, "the name does not say which format to write", "End it in .nii, .nii.gz or .nrrd.");
    refuseToOverwrite(path, displaySet);
}

VolumeLayout layoutOf(const DisplaySet& displaySet, const Grid& grid, const std::vector<int>& frames, SampleType type) {
    return {grid,
            static_cast<int>(frames.size()),
            type,
            displaySet.isColour,
            displaySet.hasOrientation,
            displaySet.hasSpacing,
            displaySet.niftiSpaceCode,
            frameStepOf(displaySet, frames),
            notesOf(displaySet)};
}

std::vector<std::string> lossesIn(const Path& path, const DisplaySet& displaySet) {
    if (extensionOf(path) == ".nrrd" || displaySet.hasOrientation) return {};
    return {"Without a patient orientation, NIfTI keeps only the voxel size; NRRD keeps all geometry."};
}

}  // namespace

bool isVolumeFileName(const Path& path) {
    const std::string name = lowerCase(path.filename().string());
    return name.ends_with(".nii") || name.ends_with(".nii.gz") || name.ends_with(".nrrd");
}

std::vector<std::string> writeVolumeFile(const Path& path, const DisplaySet& displaySet, const std::vector<int>& frames,
                                         Job& job) {
    refuseToWrite(path, displaySet);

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
    const VolumeLayout layout = layoutOf(written, volume->geometry().grid(), frames, chooser.type());
    VoxelFile file(path, layout);
    std::ranges::move(lossesIn(path, displaySet), std::back_inserter(warnings));
    for (const int frame : frames) {
        if (frames.size() > 1) volume = displaySet.load(frame, job).volume->onRegularGrid();
        file.writeFrame(
            [&](int k, int firstRow, int endRow, std::byte* samples) {
                withSampleType(layout.type, [&]<class Sample>(Sample) {
                    const std::size_t perRow = std::size_t{layout.isColour ? 3U : 1U} * layout.grid.size.x;
                    for (int j = firstRow; j < endRow; ++j)
                        fillRow(*volume, j, k, reinterpret_cast<Sample*>(samples) + (j - firstRow) * perRow);
                });
            },
            job);
    }
    file.commit();
    return warnings;
}

std::vector<std::string> writeVolume(const Path& path, const DisplaySet& like, const VolumePtr& volume, Job& job) {
    refuseToOverwrite(path, like);
    DisplaySet written;
    written.source = like.source;
    written.geometry = volume->geometry();
    std::tie(written.hasOrientation, written.hasSpacing, written.niftiSpaceCode) =
        std::tie(like.hasOrientation, like.hasSpacing, like.niftiSpaceCode);
    written.load = [&](int, Job&) { return LoadedFrame{volume}; };
    return writeVolumeFile(path, written, {0}, job);
}

std::vector<std::string> writeSampledVolume(const Path& path, const DisplaySet& displaySet, const Grid& grid,
                                            const RowSampler& sample, Job& job) {
    refuseToWrite(path, displaySet);
    VoxelFile file(path, layoutOf(displaySet, grid, {0}, SampleType::Float32));
    file.writeFrame([&](int k, int firstRow, int endRow,
                        std::byte* samples) { sample(k, firstRow, endRow, reinterpret_cast<float*>(samples)); },
                    job);
    file.commit();
    return lossesIn(path, displaySet);
}

}  // namespace trivox
