#include "analysis/gradients.h"

#include <algorithm>

namespace trivox {
namespace {

/// Turns differences of stored numbers between neighbours into a gradient in patient space, for one slice.
Mat3 patientFromVoxelGradient(const Volume& volume, int k) {
    const Geometry& geometry = volume.geometry();
    Mat3 steps = geometry.grid().patientFromVoxel.linear;
    if (!geometry.isRegular()) {
        const double below = std::max(k - 1, 0);
        const double above = std::min(k + 1, geometry.size().z - 1);
        steps[2] =
            (geometry.patientFromVoxel({0, 0, above}) - geometry.patientFromVoxel({0, 0, below})) / (above - below);
    }
    return glm::transpose(glm::inverse(steps)) * volume.rescale().slope;
}

Vec3 differencesAt(const Voxels& voxels, const Index3& voxel) {
    Vec3 differences(0);
    for (int axis = 0; axis < 3; ++axis) {
        Index3 low = voxel;
        Index3 high = voxel;
        low[axis] = std::max(voxel[axis] - 1, 0);
        high[axis] = std::min(voxel[axis] + 1, voxels.size()[axis] - 1);
        differences[axis] = (voxels.at(high) - voxels.at(low)) / std::max(high[axis] - low[axis], 1);
    }
    return differences;
}

}  // namespace

double gradientMagnitudeAt(const Volume& volume, const Index3& voxel) {
    return glm::length(patientFromVoxelGradient(volume, voxel.z) * differencesAt(volume.voxels(), voxel));
}

GradientSample GradientSample::of(const Volume& volume) {
    constexpr double kWanted = 700'000;
    const Index3 size = volume.voxels().size();
    const double rows = 1.0 * size.y * size.z;
    const int taken = static_cast<int>(std::min(rows, std::ceil(kWanted / size.x)));
    GradientSample sample;
    for (int n = 0; n < taken; ++n) {
        // Whole rows are quick to read. The golden ratio keeps them from lining up.
        const auto row = static_cast<std::int64_t>((n + std::fmod(n * 0.6180339887, 1.0)) * rows / taken);
        Index3 voxel(0, row % size.y, row / size.y);
        const Mat3 toPatient = patientFromVoxelGradient(volume, voxel.z);
        for (; voxel.x < size.x; ++voxel.x) {
            const glm::vec2 pair(volume.valueAt(voxel), glm::length(toPatient * differencesAt(volume.voxels(), voxel)));
            if (std::isfinite(pair.x + pair.y)) sample.pairs.push_back(pair);
        }
    }
    if (sample.pairs.empty()) return sample;
    const auto top = sample.pairs.begin() + std::ssize(sample.pairs) * 999 / 1000;
    std::ranges::nth_element(sample.pairs, top, {}, [](const glm::vec2& pair) { return pair.y; });
    if (top->y > 0) sample.topGradient = 1.2 * top->y;
    return sample;
}

}  // namespace trivox
