#pragma once

#include "io/dicom/header.h"
#include "scene/model/registrations.h"

namespace trivox::dicom {

/// Nothing unless they are three numbers, and two directions at about right angles.
std::optional<Placement> placementOf(const std::vector<double>& position, const std::vector<double>& cosines);
/// Of a pair as DICOM gives it, with the distance between rows first.
std::optional<Vec2> spacingOf(const std::vector<double>& pair);

/// Fills in `file.images`, from classic, enhanced, nuclear medicine or mosaic attributes, and adds what must be said
/// about their calibration to `file.displaySet`. Needs `file.format`. Throws FileError.
void describeImages(const Attributes& data, int frameCount, File& file);

}  // namespace trivox::dicom
