#pragma once

#include "segmentation/automatic/found.h"

namespace trivox {

struct LesionHint {
    enum class Scan { Ct, Emission, Other };
    static constexpr int kMostSteps = 7;

    PatientPoint point;
    Scan scan = Scan::Other;
    double drawnRadiusMm = 0;  ///< 0 after a click.
    int steps = 0;             ///< Each moves the border outwards.

    bool operator==(const LesionHint&) const = default;
};

/// What differs from its surroundings at the hint, up to half way between their values. In an emission scan, what
/// reaches 41% of its maximum.
FoundSegment lesionAt(const Volume& volume, const LesionHint& hint, Job& job);

}  // namespace trivox
