#include "tests/support/phantoms.h"

#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "workflows/open.h"

namespace trivox::test {

Grid Random::grid(const Index3& size) {
    const Vec3 axis = direction();
    const double angle = between(0, 3.1);
    Mat3 axes(Vec3(between(0.7, 1.2), 0, 0), Vec3(0, between(1.3, 1.7), 0),
              Vec3(0, between(0.2, 0.6), between(1.8, 2.6) * (below(2) == 0 ? 1 : -1)));
    for (int column = 0; column < 3; ++column) axes[column] = rotated(axes[column], axis, angle);
    return {size, {axes, inCube(3) - axes * (Vec3(size - 1) / 2.0)}};
}

Grid uprightGrid(const Index3& size, const Vec3& spacingMm) {
    return {size,
            {Mat3(Vec3(spacingMm.x, 0, 0), Vec3(0, spacingMm.y, 0), Vec3(0, 0, spacingMm.z)),
             -spacingMm * Vec3(size - 1) / 2.0}};
}

VolumePtr volumeOf(const Geometry& geometry, VoxelType type, const Field& field) {
    const Rescale rescale =
        type == VoxelType::Float32 ? Rescale{} : Rescale{type == VoxelType::UInt8 ? 10 : 0.05, -1000};
    const Index3 size = geometry.size();
    Voxels voxels(type, size);
    withVoxelType(type, [&]<class T>(T) {
        for (int k = 0; k < size.z; ++k) {
            for (int j = 0; j < size.y; ++j) {
                for (int i = 0; i < size.x; ++i) {
                    const double stored = rescale.storedOf(field(geometry.patientFromVoxel(VoxelPoint::at({i, j, k}))));
                    voxels.row<T>(j, k)[i] = static_cast<T>(std::is_integral_v<T> ? std::round(stored) : stored);
                }
            }
        }
    });
    return std::make_shared<const Volume>(std::move(voxels), geometry, rescale);
}

double lopsidedBody(const PatientPoint& point) {
    const auto inside = [](double distanceMm) { return glm::smoothstep(2.0, -2.0, distanceMm); };
    const Vec3 p = point.vec();
    const double ball = inside(glm::length(p - Vec3(2, -1, 1)) - 13);
    const double rod = inside(glm::length(p - Vec3(7, 3, glm::clamp(p.z, -9.0, 6.0))) - 3.5);
    const double bead = inside(glm::length(p - Vec3(-12, -9, 10)) - 3);
    return -1000 + std::max({ball * (1040 + 3 * p.x + 2 * p.y), rod * 1900, bead * 1500});
}

TransferFunction tissueFunction() {
    return TransferFunction({{-500, {0.2, 0.4, 0.9}, 0},
                             {0, {0.8, 0.3, 0.2}, 0.02},
                             {150, {0.9, 0.6, 0.1}, 0.04},
                             {500, {0.9, 1, 0.8}, 0.7}});
}

Scene sceneOfVolume(const VolumePtr& volume) {
    auto displaySet = std::make_shared<DisplaySet>();
    displaySet->modality = "CT";
    displaySet->units = "HU";
    displaySet->description = "Phantom";
    displaySet->identity = {"Test^Phantom", "ID-4711", "1970-01-02", "O", "Test Lab", "2020-03-04"};
    displaySet->geometry = volume->geometry();
    return sceneOf(layerOf(displaySet, 0, {volume}));
}

Difference differenceOf(const Image& a, const Image& b, int tolerance) {
    if (a.size != b.size) return {255, 1, 255, 255 * 255};
    Difference difference;
    for (int y = 0; y < a.size.height; ++y) {
        for (int x = 0; x < a.size.width; ++x) {
            const Index3 channels = glm::abs(a.rgbAt(x, y) - b.rgbAt(x, y));
            const int largest = std::max({channels.r, channels.g, channels.b});
            difference.largest = std::max(difference.largest, largest);
            difference.mean += largest / static_cast<double>(a.size.area());
            difference.meanSquare +=
                glm::dot(Vec3(channels), Vec3(channels)) / (3.0 * static_cast<double>(a.size.area()));
            if (largest > tolerance) difference.shareAbove += 1.0 / static_cast<double>(a.size.area());
        }
    }
    return difference;
}

}  // namespace trivox::test
