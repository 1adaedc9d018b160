#pragma once

#include "scene/model/layer.h"

namespace trivox {

/// The number of the acquired image that is nearest to a point, as a viewport shows it. Nothing outside the series.
std::optional<int> imageNumberAt(const LoadedSeries& series, const PatientPoint& point);

}  // namespace trivox
