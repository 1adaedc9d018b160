#pragma once

#include <vector>

#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

struct VesselPath {
    std::vector<PatientPoint> points;  ///< Few enough to edit, and to be joined by a Curve.
    double strayMm = 0;                ///< How much of the way is not as bright as the ends.
};

/// The way along the middle of the bright vessel that both ends lie in, or on. Throws Cancelled.
VesselPath followVessel(const Volume& volume, const PatientPoint& from, const PatientPoint& to, Job& job);

}  // namespace trivox
