#pragma once

#include <functional>

#include "analysis/displacement_field.h"
#include "volume/volume.h"

namespace trivox {

/// Displacement fields, one after the other, as they act in one patient space.
struct Warp {
    struct Step {
        DisplacementFieldPtr field;
        Rigid fieldFromOwn = {};
        bool isInverse = false;

        bool operator==(const Step&) const = default;
    };
    std::vector<Step> steps;

    bool isNone() const { return steps.empty(); }
    PatientPoint operator()(PatientPoint point) const;
    Warp inverse() const;
    /// The same, as it acts in another space.
    Warp movedBy(const Rigid& otherFromOwn) const;
    /// Steps that undo each other are left out.
    Warp followedBy(const Warp& next) const;

    bool operator==(const Warp&) const = default;
};

/// A volume on `grid` whose voxels have the values at `sourceOf` their centres, which must vary smoothly. Throws
/// Cancelled.
VolumePtr resampledThrough(const Volume& volume, const Grid& grid,
                           const std::function<PatientPoint(const PatientPoint&)>& sourceOf, double outside, Job& job);

}  // namespace trivox
