#pragma once

#include "io/scan.h"
#include "scene/model/scene.h"

// Label maps, DICOM segmentations and structure sets. All of these throw FileError and Cancelled.
namespace trivox {

struct ReadSegments {
    std::vector<Segment> segments;
    std::vector<std::string> warnings = {};
};

/// As `scanPaths`, but structure sets alone will do.
Catalogue listSegmentPaths(const std::vector<Path>& paths, Job& job);

/// For a series, from a label map or a structure set.
ReadSegments readSegments(const DisplaySetPtr& source, const LoadedSeries& base, Job& job);
/// From all that a catalogue has for it. Of several files that name no labels, each gives its name to its own.
ReadSegments readSegments(const Catalogue& catalogue, const LoadedSeries& base, Job& job);
/// Those that they would be read from.
std::vector<DisplaySetPtr> segmentSourcesFor(const Catalogue& catalogue, const LoadedSeries& base, Job& job);
/// Throws when it cannot belong to the series.
void refuseForeignLabels(const DisplaySet& labels, const LoadedSeries& base);
/// Turns the label map that a scene names into segments, as it styles them.
void takeLabelFile(Scene& scene, const LabelFile& file, Job& job);

enum class SegmentFormat { LabelMap, Seg, StructureSet, Folder };
inline constexpr std::array<std::string_view, 4> kSegmentFormatNames{"labels", "seg", "rtstruct", "folder"};

/// NIfTI and NRRD are label maps. A name that ends in .dcm is a SEG, unless it speaks of a structure set.
std::optional<SegmentFormat> segmentFormatOf(const Path& path);
/// On the series' acquired voxels. Returns what the user should know.
std::vector<std::string> writeSegments(const Path& path, SegmentFormat format, const LoadedSeries& series,
                                       std::vector<Segment> segments, Job& job);

}  // namespace trivox
