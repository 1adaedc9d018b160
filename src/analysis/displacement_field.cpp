#include "analysis/displacement_field.h"

#include <algorithm>

namespace trivox {

Vec3 DisplacementField::shiftMmAt(const PatientPoint& point) const {
    return shiftsMm.at(grid.patientFromVoxel.inverse()(point).vec());
}

PatientPoint DisplacementField::unshifted(const PatientPoint& point) const {
    constexpr double kStepMm = 0.05;
    const auto nodeFromPatient = grid.patientFromVoxel.inverse();
    const auto missAt = [&](const PatientPoint& at) {
        return at + Vec3(shiftsMm.at(nodeFromPatient(at).vec())) - point;
    };
    PatientPoint guess = point - missAt(point);
    Vec3 miss = missAt(guess);
    // Newton's steps, shortened until they help.
    for (int round = 0; round < 30 && glm::length(miss) > 2e-3; ++round) {
        Mat3 slopes;
        for (int axis = 0; axis < 3; ++axis) slopes[axis] = (missAt(guess + Mat3(kStepMm)[axis]) - miss) / kStepMm;
        Vec3 step = glm::determinant(slopes) > 1e-3 ? glm::inverse(slopes) * miss : miss;
        for (int halving = 0; halving < 6 && glm::length(missAt(guess - step)) > glm::length(miss); ++halving)
            step /= 2;
        guess = guess - step;
        miss = missAt(guess);
    }
    return guess;
}

double DisplacementField::leastJacobian() const {
    const glm::mat3 nodesFromShift(grid.patientFromVoxel.inverse().linear);
    return std::ranges::min(Dense<double>::of(grid.size - 1, [&](const Index3& cell) {
                                return leastJacobianIn(shiftsMm, cell, nodesFromShift);
                            }).values);
}

double leastJacobianIn(const Dense<glm::vec3>& shifts, const Index3& cell, const glm::mat3& nodesFromShift) {
    float least = INFINITY;
    for (int corner = 0; corner < 8; ++corner) {
        glm::mat3 slopes;
        for (int axis = 0; axis < 3; ++axis) {
            Index3 low = cell + Index3(corner & 1, corner >> 1 & 1, corner >> 2);
            low[axis] = cell[axis];
            slopes[axis] = shifts[low + unitStep(axis)] - shifts[low];
        }
        least = std::min(least, glm::determinant(glm::mat3(1) + nodesFromShift * slopes));
    }
    return least;
}

}  // namespace trivox
