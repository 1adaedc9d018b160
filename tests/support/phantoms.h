#pragma once

#include <random>

#include "render/renderer.h"
#include "scene/model/scene.h"

namespace trivox::test {

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    double between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
    int below(int count) { return std::uniform_int_distribution(0, count - 1)(engine_); }
    Vec3 inCube(double reach) { return {between(-reach, reach), between(-reach, reach), between(-reach, reach)}; }
    Vec3 direction() { return glm::normalize(inCube(1)); }
    /// Oblique, anisotropic, sheared and half the time left-handed, centred near the origin.
    Grid grid(const Index3& size);

private:
    std::mt19937 engine_;
};

/// Along the patient's axes, centred on the origin.
Grid uprightGrid(const Index3& size, const Vec3& spacingMm);

using Field = std::function<double(const PatientPoint&)>;

/// Holds `field` at its voxel centres. Integer types cover the values from -1000 to 1550.
VolumePtr volumeOf(const Geometry& geometry, VoxelType type, const Field& field);

/// Air with a soft ball, a dense rod and a small bead in it, none of them centred.
double lopsidedBody(const PatientPoint& point);
/// Translucent soft tissue and dense bone.
TransferFunction tissueFunction();

/// The viewports of a volume as it opens, the next one that is added, and the middle section of a curve that comes
/// first.
inline constexpr ViewportId kAxial{0}, kCoronal{1}, kSagittal{2}, k3d{3}, kAdded{4}, kMiddleSection{6};

/// Four views of a volume that stands for a named patient's CT.
Scene sceneOfVolume(const VolumePtr& volume);

/// The largest difference in any channel, and the share of pixels that differ by more than `tolerance`.
struct Difference {
    int largest = 0;
    double shareAbove = 0;
    double mean = 0;        ///< Of each pixel's largest.
    double meanSquare = 0;  ///< Of all channels.

    /// The peak signal-to-noise ratio.
    double decibels() const { return 10 * std::log10(255 * 255 / std::max(meanSquare, 1e-9)); }
};
Difference differenceOf(const Image& a, const Image& b, int tolerance);

}  // namespace trivox::test
