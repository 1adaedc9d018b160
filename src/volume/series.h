#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/job.h"
#include "core/window.h"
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

/// The voxels of one time point, and what only reading them brought to light.
struct LoadedFrame {
    VolumePtr volume;
    std::vector<std::string> warnings;
};

/// A volume, or several on one geometry, as its headers describe it. All text is printable UTF-8.
struct Series {
    std::string uid;
    std::string description;
    std::string studyDescription;
    std::string modality;  ///< A DICOM code such as CT, MR or PT; empty when the file does not say.
    std::string units;     ///< Empty when unknown.
    Identity identity;
    Path source;  ///< The file, or the first of them.

    Geometry geometry;
    bool hasOrientation = true;              ///< False when the axes say nothing about the patient's sides.
    bool hasSpacing = true;                  ///< False when a voxel's size is unknown and stands at 1.
    bool isNumberedBackwards = false;        ///< The scanner's image numbers fall as the slice index rises.
    std::vector<double> sliceThicknessesMm;  ///< As the file states them, per slice; empty or 0 where it does not.
    int frameCount = 1;

    std::vector<Window> storedWindows;
    bool isShownInverted = false;
    bool isLossy = false;
    bool isSynthetic = false;
    std::vector<std::string> warnings;

    /// Reads one frame. Throws FileError or Cancelled. May be called from any thread.
    std::function<LoadedFrame(int frame, Job& job)> load;
};

using SeriesPtr = std::shared_ptr<const Series>;

}  // namespace trivox
