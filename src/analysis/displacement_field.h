#pragma once

#include "analysis/dense.h"

namespace trivox {

/// A smooth deformation of one patient space: shifts at the nodes of a grid, trilinear between them.
struct DisplacementField {
    Grid grid;
    Dense<glm::vec3> shiftsMm;

    Vec3 shiftMmAt(const PatientPoint& point) const;
    PatientPoint shifted(const PatientPoint& point) const { return point + shiftMmAt(point); }
    /// The point that is shifted to this one.
    PatientPoint unshifted(const PatientPoint& point) const;
    /// The least factor by which it changes a volume; at or below 0 it folds.
    double leastJacobian() const;
};

using DisplacementFieldPtr = std::shared_ptr<const DisplacementField>;

/// The least at the corners of the cell that begins at a node. `nodesFromShift` leads from shifts to steps of nodes.
double leastJacobianIn(const Dense<glm::vec3>& shifts, const Index3& cell, const glm::mat3& nodesFromShift);

}  // namespace trivox
