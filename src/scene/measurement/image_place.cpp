#include "scene/measurement/image_place.h"

#include "scene/presentation/slicing.h"

namespace trivox {

std::optional<int> imageNumberAt(const LoadedSeries& series, const PatientPoint& point) {
    const Geometry& geometry = series.volume->geometry();
    const int axis = acquiredAxis(geometry);
    const int count = geometry.size()[axis];
    if (count == 1 && !series.partOffset) return series.frame + 1;
    const double index = std::floor(geometry.voxelFromPatient(point).vec()[axis] + 0.5);
    if (!(index >= 0 && index < count)) return std::nullopt;
    return SliceNumber{axis, static_cast<int>(index), count}.shownIn(series);
}

}  // namespace trivox
