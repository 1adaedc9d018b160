#pragma once

#include <memory>

#include "core/job.h"
#include "io/dicom/writing/export.h"
#include "io/movie_file.h"
#include "scene/model/masks.h"
#include "scene/model/registrations.h"
#include "scene/model/scene.h"
#include "scene/presentation/slicing.h"

namespace trivox::dicom {

// New objects in the study of a layer's series. They throw FileError and Cancelled.

struct Pictures {
    std::string description;
    std::vector<const Layer*> layers;  ///< All that they show.
    bool hasFreeText = false;
    /// As Patient Orientation, for each in turn; may be empty.
    std::function<std::string(int index)> orientationOf;
};

/// Each picture becomes a Secondary Capture image of one series. The layer and the export must outlive it.
std::unique_ptr<FrameSink> makePictureSeries(const Layer& layer, const Pictures& pictures, Export& into);

struct Reformat {
    VolumePtr volume;      ///< In the layer's units, with edges at right angles.
    bool isPlaced = true;  ///< False for cross-sections along a curve.
    Slab slab = {};
    const LoadedSeries* registeredTo = nullptr;  ///< In whose patient space it lies; null for the layer's own.
    std::string orientation = {};                ///< As Patient Orientation.
};

/// As CT, MR or PET images, or else as Secondary Capture.
void writeReformat(const Layer& layer, const Reformat& reformat, Export& into, Job& job);

/// How one series is shown, in the pixels of its images.
struct StateContent {
    LoadedSeries layer;
    int slice = 0;  ///< The one on show.
    bool isForOneImage = false;
    std::string description = {};
    SlicePresentation presentation = {};  ///< With its ramp for a window.
    int quarterTurns = 0;
    bool isMirrored = false;
    DisplayedArea area = {};
    SliceGraphics planes = {};
    std::map<int, PresentedImage> marks = {};  ///< By slice.
};
bool canHaveState(const SliceSource& source);
/// A Grayscale Softcopy Presentation State.
void writePresentationState(const StateContent& content, Export& into, Job& job);

struct KeyObject {
    StoredObject image;
    std::optional<StoredObject> state = {};
};
StoredObject storedObjectOf(const LoadedSeries& layer, const SliceSource& source, Export& into);
/// A Key Object Selection, "Of Interest", of images in the layer's study.
void writeKeyObjects(const LoadedSeries& layer, const std::vector<KeyObject>& keys, Export& into);

void writeEncapsulatedPdf(const LoadedSeries& layer, const std::string& pdf, Export& into);

/// A TID 1500 report for each study that has measurements, marks or findings. Segments that are findings go into a SEG
/// beside it, unless the export is one file.
void writeReports(const Scene& scene, Export& into, Job& job);

// The segments lie on the layer's acquired voxels.

/// A binary one.
void writeSegmentation(const LoadedSeries& layer, const std::vector<Segment>& masks, Export& into, Job& job);
/// Contours that were read stay as they are.
void writeStructureSet(const LoadedSeries& layer, const std::vector<Segment>& segments, Export& into, Job& job);

inline const char* algorithmWordOf(SegmentAlgorithm algorithm) {
    return std::array{"MANUAL", "SEMIAUTOMATIC", "AUTOMATIC"}[static_cast<std::size_t>(algorithm)];
}

}  // namespace trivox::dicom
