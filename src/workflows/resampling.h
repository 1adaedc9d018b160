#pragma once

#include "study/display_set.h"

namespace trivox {

struct Resampling {
    std::vector<PatientPoint> within = {};  ///< The box round these is kept; without any, all.
    std::optional<Vec3> spacingMm = {};     ///< Along the volume's own axes.
};

/// A series whose frames are cropped, and then resampled: linearly, averaged where voxels grow, and labels by the
/// nearest. Throws FileError.
DisplaySet resampledSeries(const DisplaySetPtr& source, const Resampling& resampling);

}  // namespace trivox
