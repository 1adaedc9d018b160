#pragma once

#include <vector>

#include "volume/volume.h"

namespace trivox {

/// Of the acquired values, by central differences, in the volume's units per millimetre.
double gradientMagnitudeAt(const Volume& volume, const Index3& voxel);

/// An even sample of a volume's voxels: what the joint histogram of value and gradient is drawn from.
struct GradientSample {
    std::vector<glm::vec2> pairs;  ///< Value and gradient magnitude.
    double topGradient = 1;        ///< Few are steeper than this.

    static GradientSample of(const Volume& volume);
};

}  // namespace trivox
