#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <variant>
#include "core/error.h"
#include "core/grey_curve.h"
#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

/// What could identify a patient. It stays out of logs, and out of exports unless asked for.
struct Identity {
    std::string patientName;  ///< As in DICOM, with its ^ and =.
    std::string patientId;
    std::string birthDate;  ///< YYYY-MM-DD, like all dates here.
    std::string sex;
    std::string institution;
    std::string studyDate;
};

/// Where an acquired DICOM slice came from.
struct SliceSource {
    Path file;
    double thicknessMm = 0;  ///< As the file states it; 0 where it does not.
};

/// The voxels of one time point, and what only reading them brought to light. Slices that could not be read are
/// missing from its geometry.
struct LoadedFrame {
    VolumePtr volume;
    std::vector<std::string> warnings = {};
    std::vector<SliceSource> slices = {};  ///< One per slice, for DICOM only.
};

struct FrameInfo {
    std::string label;  ///< What sets it apart, such as its echo time; may be empty.
    std::string units;
};

/// What a label map's file says about one of its labels.
struct Segment {
    int value = 0;
    int frame = 0;  ///< Segments that overlap lie in different frames.
    std::string name;
    std::optional<Vec3> colour = {};
};

/// What a PET series' SUV is worked out from.
struct SuvInputs {
    /// From a mouse to the heaviest patient.
    static constexpr double kLeastKg = 0.005, kMostKg = 700;

    std::optional<double> weightKg, doseBq, halfLifeS, uptakeS;
    std::string decayCorrection;
    /// The factor for another weight, or the file's own; or else why there is none.
    std::function<std::variant<double, std::string>(std::optional<double> weightKg)> factorFor;
};

struct RawLayout;

/// A volume, or several on one geometry, as its headers describe it. All text is printable UTF-8.
struct DisplaySet {
    std::string uid;
    std::string studyUid;
    std::string frameOfReferenceUid;
    int number = 0;
    std::string description;
    bool isNamedAfterFile = false;  ///< People name files after patients, so the description then counts as identity.
    std::string studyDescription;
    std::string modality;               ///< A DICOM code such as CT, MR or PT; empty when the file does not say.
    std::string units;                  ///< Empty when unknown.
    std::optional<double> suvBwFactor;  ///< Body-weight SUV per unit.
    std::optional<SuvInputs> suvInputs;
    Identity identity;

    Path source;              ///< The file, or the first of them.
    std::vector<Path> files;  ///< All of them.
    Path archive;             ///< The zip that they are in, if any.

    Geometry geometry;
    bool hasOrientation = true;  ///< False when the axes say nothing about the patient's sides.
    /// Without an orientation, the sides that a radiograph's rows and columns lead to; may be empty.
    std::array<std::string, 2> edgeLetters;
    bool hasSpacing = true;            ///< False when a voxel's size is unknown and stands at 1.
    std::string spacingCaveat;         ///< A few words, when distances are not plainly the patient's.
    bool isNumberedBackwards = false;  ///< The scanner's image numbers fall as the slice index rises.
    int frameCount = 1;
    std::vector<FrameInfo> frames;  ///< One per frame, or none.
    double framesPerSecond = 8;

    std::vector<StoredWindow> storedWindows;
    bool isShownInverted = false;
    bool isColour = false;
    bool isScout = false;
    bool isLossy = false;
    bool isIncomplete = false;  ///< Its retrieval broke off.
    bool isSynthetic = false;
    std::shared_ptr<const RawLayout> rawLayout;  ///< When the user said how to read it.
    std::vector<Segment> segments;               ///< Of a label map that names them.
    std::vector<std::string> warnings;

    /// Reads one frame. Throws FileError or Cancelled. May be called from any thread.
    std::function<LoadedFrame(int frame, Job& job)> load;
    /// Reads one slice alone, where the format allows it.
    std::function<VolumePtr(Job& job)> loadPreview;

    const std::string& unitsOf(int frame) const { return frames.empty() ? units : frames.at(frame).units; }
};

using DisplaySetPtr = std::shared_ptr<const DisplaySet>;

}  // namespace trivox
