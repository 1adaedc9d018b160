#include "scene/measurement/region_scale.h"

namespace trivox {

RegionScaled scaledByRegion(const Annotation& annotation, const LoadedSeries& layer) {
    const Geometry& geometry = layer.volume->geometry();
    std::vector<Vec2> pixels;
    pixels.reserve(annotation.points.size());
    for (const PatientPoint& point : annotation.points) pixels.emplace_back(geometry.voxelFromPatient(point).vec());
    const auto spacingMm = layer.displaySet->calibration.spacingMmAt(pixels);
    RegionScaled scaled{annotation, !spacingMm};
    // Outside the regions, the shape stays as it is seen.
    const Vec2 shown(geometry.spacingMm());
    const Vec2 factors = spacingMm ? *spacingMm / shown : Vec2(1 / shown.x);
    for (PatientPoint& point : scaled.annotation.points)
        point = geometry.patientFromVoxel(VoxelPoint::at(geometry.voxelFromPatient(point).vec() * Vec3(factors, 1)));
    return scaled;
}

}  // namespace trivox
