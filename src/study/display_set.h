#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <map>
#include <set>
#include "core/error.h"
#include "core/grey_curve.h"
#include "core/job.h"
#include "study/acquisition.h"
#include "study/calibration.h"
#include "study/frame_values.h"
#include "study/identity.h"
#include "study/labels.h"
#include "study/map_recipe.h"
#include "study/suv_inputs.h"
#include "volume/volume.h"

namespace trivox {

/// One DICOM object, with or without pixels.
struct Instance {
    std::string uid;
    std::string sopClassUid;
    Path file;
};

/// One frame of one instance.
struct ImageReference {
    std::string instanceUid;
    int frameInFile = 0;

    auto operator<=>(const ImageReference&) const = default;
};

/// Where an acquired DICOM slice came from.
struct SliceSource {
    Path file;
    ImageReference image;
    glm::ivec2 corner{0};    ///< Within a mosaic.
    double thicknessMm = 0;  ///< As the file states it; 0 where it does not.
};

/// The voxels of one frame, and what only reading them brought to light. Slices that could not be read are missing
/// from its geometry.
struct LoadedFrame {
    VolumePtr volume;
    std::vector<std::string> warnings = {};
    std::vector<SliceSource> slices = {};  ///< One per slice, for DICOM only.
    std::optional<int> partOffset = {};  ///< Of a part, whose other slices are yet to be read: the index of its first.
};

struct FrameInfo {
    FrameValues values;
    std::string label;  ///< What sets it apart, such as its echo time; may be empty.
    std::string units;
    std::vector<StoredWindow> windows;
    Rescale valueFromModality;      ///< What a Real World Value Mapping makes of the rescaled values.
    std::optional<Grid> grid = {};  ///< Of an image of an angled stack.
};

enum class DisplaySetKind {
    Volume,  ///< Its frames share one geometry.
    Stack,   ///< Each frame is one image, in a plane of its own or in none.
    Clip,    ///< The same over time.
    Segmentation,
    // These have no pixels.
    PresentationState,
    StructuredReport,
    KeyObjects,
    Document,
    StructureSet,
    TreatmentPlan,
    Registration,
    Waveform,
    Other,
};
inline constexpr std::array<std::string_view, 13> kDisplaySetKindNames{
    "volume",      "stack",    "clip",          "segmentation",   "presentation state", "structured report",
    "key objects", "document", "structure set", "treatment plan", "registration",       "waveform",
    "other"};

/// NIfTI's fourth axis as its header gives it, which need not be time.
struct NiftiFrameStep {
    double step = 1;
    double offset = 0;
    int unitCode = 0;
};

/// What the header of an object without pixels says about its use.
struct ObjectFacts {
    std::string obstacle;             ///< Why Trivox can make nothing of it; empty when it can.
    std::set<std::string> imageUids;  ///< Of the images that it presents, selects or has coordinates on.
    /// The frames of reference that it needs. In a registration, each with the motion into the object's own.
    std::map<std::string, Rigid> frames;
    std::shared_ptr<const Path> unpackedFile;  ///< Of one in an archive, which this keeps unpacked.
};

class Pages;
struct RawLayout;
struct SourceRecord;
struct DisplaySet;
using DisplaySetPtr = std::shared_ptr<const DisplaySet>;

/// What one viewport can show, as its headers describe it. A DICOM series gives one or several, and the window calls
/// each a series. All text is printable UTF-8.
struct DisplaySet {
    /// The series' UID, with #2 and so on for its further display sets; else the file's path. It does not depend on
    /// the order of files.
    std::string uid;
    DisplaySetKind kind = DisplaySetKind::Volume;
    std::string seriesUid;
    std::string studyUid;
    std::string frameOfReferenceUid;
    int number = 0;
    std::string description;
    bool isNamedAfterFile = false;  ///< People name files after patients, so the description then counts as identity.
    std::string studyDescription;
    std::string modality;               ///< A DICOM code such as CT, MR or PT; empty when the file does not say.
    std::string units;                  ///< Of the first frame; empty when unknown.
    std::optional<double> suvBwFactor;  ///< Body-weight SUV per unit.
    std::optional<SuvInputs> suvInputs;
    Identity identity;
    Acquisition acquisition;
    std::string laterality;    ///< R, L, B for both or U for unpaired; may be empty.
    std::string viewPosition;  ///< Such as PA or MLO; may be empty.

    Path source;                      ///< The file, or the first of them.
    std::vector<Path> files;          ///< All of them.
    std::vector<Instance> instances;  ///< One per file, for DICOM only.
    Path archive;                     ///< The zip that they are in, if any.

    Geometry geometry;           ///< Of a stack, its first image's.
    bool hasOrientation = true;  ///< False when the axes say nothing about the patient's sides.
    /// Without an orientation, the sides that a radiograph's rows and columns lead to; may be empty.
    std::array<std::string, 2> edgeLetters;
    bool hasSpacing = true;  ///< False when a voxel's size is unknown and stands at 1.
    Calibration calibration;
    int niftiSpaceCode = 0;  ///< Which space its coordinates are in, where NIfTI said so.
    std::optional<NiftiFrameStep> niftiFrameStep;
    int exifOrientation = 1;           ///< How its pictures were turned upright.
    bool isNumberedBackwards = false;  ///< The scanner's image numbers fall as the slice index rises.
    int frameCount = 1;
    std::vector<FrameInfo> frames;  ///< One per frame, or none.
    double framesPerSecond = 8;
    std::vector<DisplaySetPtr> slabs;  ///< Of a stack, its runs of parallel slices as volumes.

    std::vector<StoredWindow> storedWindows;  ///< Unless `frames` has them.
    bool isShownInverted = false;
    bool isColour = false;
    bool isScout = false;
    bool isLossy = false;
    bool isIncomplete = false;  ///< Its retrieval broke off.
    bool isSynthetic = false;
    bool isInterpolated = false;                 ///< Made across missing or uneven slices.
    std::shared_ptr<const RawLayout> rawLayout;  ///< When the user said how to read it.
    std::shared_ptr<const SourceRecord>
        missingSource;                ///< When it only stands for a scene's source that was not found.
    std::optional<MapRecipe> map;     ///< When it is calculated from the frames of its files.
    std::vector<LabelInfo> segments;  ///< Of a label map that names them.
    /// Of a segmentation without positions: the image that it lies on, and the files that gave it its geometry.
    std::optional<ImageReference> segmentedImage;
    std::vector<Path> placingFiles;
    ObjectFacts object;
    std::shared_ptr<const Pages> pages;  ///< Of a document that was opened; each is a frame.

    std::vector<std::string> unapplied;  ///< What its files hold that would change the picture.
    std::vector<std::string> warnings;

    /// Reads one frame. Throws FileError or Cancelled. May be called from any thread.
    std::function<LoadedFrame(int frame, Job& job)> load;
    /// Reads one slice alone, where the format allows it.
    std::function<VolumePtr(Job& job)> loadPreview;
    /// Reads so many slices round the middle of the only frame; only where all would take many seconds. For as long as
    /// the part is held, they are not decoded again.
    std::function<LoadedFrame(int sliceCount, Job& job)> loadPart;
    /// Without reading anything; for DICOM only.
    std::function<std::vector<SliceSource>(int frame)> sourcesOf;

    const std::string& unitsOf(int frame) const { return frames.empty() ? units : frames.at(frame).units; }
    const std::vector<StoredWindow>& windowsOf(int frame) const {
        return frames.empty() || !storedWindows.empty() ? storedWindows : frames.at(frame).windows;
    }
    std::string_view kindName() const { return kDisplaySetKindNames[static_cast<std::size_t>(kind)]; }
    /// Whether each frame lies in a plane of its own in the patient.
    bool isAngledStack() const { return kind == DisplaySetKind::Stack && hasOrientation && frameCount > 1; }
    const Path& objectFile() const { return object.unpackedFile ? *object.unpackedFile : source; }
    /// Such as "Left MLO"; may be empty.
    std::string sideAndView() const;
};

}  // namespace trivox
