#pragma once

#include <optional>

#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

struct RigidFit {
    Rigid fixedFromMoving;
    /// Mutual information over the mean of the two entropies: 0 for unrelated volumes, and always under 1.
    double agreement = 0;

    /// So little that the result is probably chance.
    bool isDoubtful() const { return agreement < 0.08; }
};

/// Finds the rigid motion under which the volumes say most about each other, so their modalities may differ. The search
/// begins at `start`, and at shifts along the patient from there. Nothing when they overlap too little, or one is flat.
/// Throws Cancelled.
std::optional<RigidFit> registerRigidly(const Volume& fixed, const Volume& moving, const Rigid& start, Job& job);

}  // namespace trivox
