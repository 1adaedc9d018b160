#pragma once

#include "volume/region.h"

namespace trivox {

/// A region's longest diameter within one slice, and the longest across that in the same slice.
struct LesionAxes {
    std::array<PatientPoint, 2> longAxis, shortAxis;

    /// The slices lie across `sliceAxis`. The region must not be empty.
    static LesionAxes of(const Region& region, const Geometry& geometry, int sliceAxis);

    double longMm() const { return glm::length(longAxis[1] - longAxis[0]); }
    double shortMm() const { return glm::length(shortAxis[1] - shortAxis[0]); }
    PatientPoint centre() const { return midpointOf(longAxis[0], longAxis[1]); }
};

}  // namespace trivox
