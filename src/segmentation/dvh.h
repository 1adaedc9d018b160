#pragma once

#include "segmentation/segment.h"

namespace trivox {

/// A cumulative dose-volume histogram, of the part of a segment that the dose covers.
struct Dvh {
    double volumeMl = 0;
    double uncoveredMl = 0;  ///< Outside the dose's grid, where the dose is unknown.
    double mean = 0, minimum = 0, maximum = 0;
    double binWidth = 0;
    std::vector<double> atLeastMl;  ///< For each multiple of the width.

    /// The least dose in the hottest so many percent.
    double doseTo(double percent) const;
    double volumeMlAt(double dose) const;
};

/// The dose is trilinear, and sampled more finely than its grid and the segment's. Contours count as they are, each
/// half way to the next. Throws Cancelled.
Dvh dvhOf(const Segment& segment, const Volume& dose, const Rigid& doseFromSegment, Job& job);

}  // namespace trivox
