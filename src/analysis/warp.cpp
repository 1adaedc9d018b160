#include "analysis/warp.h"

#include <algorithm>

#include "analysis/lattice.h"
#include "volume/interpolator.h"

namespace trivox {

PatientPoint Warp::operator()(PatientPoint point) const {
    for (const Step& step : steps) {
        const PatientPoint own = step.fieldFromOwn(point);
        point = step.fieldFromOwn.inverse()(step.isInverse ? step.field->unshifted(own) : step.field->shifted(own));
    }
    return point;
}

Warp Warp::inverse() const {
    Warp back{{steps.rbegin(), steps.rend()}};
    for (Step& step : back.steps) step.isInverse = !step.isInverse;
    return back;
}

Warp Warp::movedBy(const Rigid& otherFromOwn) const {
    Warp moved = *this;
    for (Step& step : moved.steps) step.fieldFromOwn = step.fieldFromOwn * otherFromOwn.inverse();
    return moved;
}

Warp Warp::followedBy(const Warp& next) const {
    Warp both = *this;
    for (const Step& step : next.steps) {
        if (!both.isNone() && both.steps.back() == Step{step.field, step.fieldFromOwn, !step.isInverse}) {
            both.steps.pop_back();
        } else {
            both.steps.push_back(step);
        }
    }
    return both;
}

VolumePtr resampledThrough(const Volume& volume, const Grid& grid,
                           const std::function<PatientPoint(const PatientPoint&)>& sourceOf, double outside, Job& job) {
    constexpr double kNodesPerRadius = 100;
    const Index3 stride = glm::max(grid.radiusMm() / kNodesPerRadius / grid.spacingMm(), 1.0);
    job.beginStage("Resampling", grid.size.z);
    const auto shiftsMm = Dense<glm::vec3>::of((grid.size - 1) / stride + 2, [&](const Index3& node) {
        const PatientPoint point = grid.patientFromVoxel(VoxelPoint::at(node * stride));
        return glm::vec3(sourceOf(point) - point);
    });
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    const Vec3 nodesPerVoxel = 1.0 / Vec3(stride);
    const Interpolator values(volume);
    return sampledVolume(
        grid,
        [&](const PatientPoint& point) {
            return values.at(point + Vec3(shiftsMm.at(voxelFromPatient(point).vec() * nodesPerVoxel)))
                .value_or(outside);
        },
        job);
}

}  // namespace trivox
