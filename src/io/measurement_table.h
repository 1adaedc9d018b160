#pragma once

#include "scene/measurement/measurements.h"
#include "scene/model/dose.h"

namespace trivox {

// One row for each annotation or segment, and series that it measures. Neither text names the patient.

/// RFC 4180, in UTF-8 with a byte-order mark. Text that a spreadsheet could take for a formula, a number or a date
/// begins with an apostrophe.
std::string measurementsAsCsv(const Scene& scene);
std::string measurementsAsJson(const Scene& scene);
/// The volume that gets at least each dose, in a column per segment.
std::string dvhsAsCsv(const std::vector<SegmentDvh>& all, const std::string& units);
/// `others` have the same places.
std::string plotAsCsv(const Graph& plot, const std::vector<PlotCurve>& others = {});

}  // namespace trivox
