#pragma once

#include <array>

#include "analysis/dense.h"
#include "volume/volume.h"

namespace trivox {

/// What a place looks like, whatever the scanner's contrast: how alike it is to each of its six neighbours (MIND;
/// Heinrich et al., Medical Image Analysis 2012), and how much brighter than its surroundings.
struct Descriptor {
    static constexpr int kBrightness = 6;
    static constexpr int kInside = 7;  ///< 1 where all that it was made from lies in the scan.

    std::array<float, 8> parts;

    friend Descriptor operator+(Descriptor a, const Descriptor& b) {
        for (int n = 0; n < 8; ++n) a.parts[n] += b.parts[n];
        return a;
    }
    friend Descriptor operator*(Descriptor a, float factor) {
        for (float& part : a.parts) part *= factor;
        return a;
    }
    friend Descriptor operator-(Descriptor a, const Descriptor& b) {
        for (int n = 0; n < 8; ++n) a.parts[n] -= b.parts[n];
        return a;
    }
};

/// A scan on a lattice of cubes: its values from about 0 to 1, and whether it reaches each.
using Sampled = Dense<glm::vec2>;

Sampled sampledOn(const Volume& volume, const Grid& grid);
/// Every second point, after a blur.
Sampled halved(const Sampled& sampled);
Dense<Descriptor> descriptorsOf(const Sampled& sampled);

/// Of two sets on one lattice, where both scans reach: from -1 to 1.
double brightnessCorrelationOf(const Dense<Descriptor>& a, const Dense<Descriptor>& b);

}  // namespace trivox
