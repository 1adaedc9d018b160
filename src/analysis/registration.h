#pragma once

#include <optional>

#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

struct RigidFit {
    Rigid fixedFromMoving;
    /// Mutual information over the mean of the two entropies: 0 for unrelated volumes, and always under 1.
    double agreement = 0;

    double overlap = 1;  ///< The share of the smaller volume that lies in the other.

    /// So little that the result is probably chance.
    bool isDoubtful() const { return agreement < 0.08; }
};

/// Finds the rigid motion under which the volumes say most about each other, so their modalities may differ. The search
/// begins at `start`, and at shifts along the patient from there. Nothing when they overlap too little, or one is flat.
/// Throws Cancelled.
std::optional<RigidFit> registerRigidly(const Volume& fixed, const Volume& moving, const Rigid& start, Job& job);

/// As RigidFit::agreement, under any mapping; 0 when they overlap too little.
double agreementOf(const Volume& fixed, const Volume& moving,
                   const std::function<PatientPoint(const PatientPoint&)>& movingFromFixed);

}  // namespace trivox
