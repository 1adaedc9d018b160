
#include "render/cpu/cpu_renderer.h"
#include "tests/render/guests.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

TEST_CASE("A slice fills the pixels whose centres lie in a segment, whichever way it runs through the voxels") {
    const unsigned seed = GENERATE(range(0U, 24U));
    Random random(seed);
    const Grid grid = uprightGrid({23, 17, 11}, {0.7, 0.9, 2});
    VolumeRequest holder;
    holder.volume = volumeOf(Geometry(grid), VoxelType::UInt8, [](const PatientPoint&) { return -1000; });
    addSegmentTo(holder, grid, [](const PatientPoint& p) { return std::sin(p.x + 0.3 * p.y * p.z + p.y) > 0.2; }, {});
    Segmentation style = *holder.segments[0].segmentation;
    style.isOutlined = false;
    style.opacity = 1;
    const Vec3 right = seed % 4 == 3 ? random.direction() : Mat3(seed % 4 == 0 ? -1 : 1)[seed % 4 == 2 ? 1 : 0];
    SliceRequest request{holder.volume,
                         {PatientPoint::at(random.inCube(3)),
                          {right, glm::normalize(glm::cross(right, random.direction()))},
                          random.between(0.1, 1.5),
                          {61, 47}},
                         {{100, 0}},
                         {}};
    request.segments = holder.segments;
    request.segments[0].segmentation = std::make_shared<const Segmentation>(style);
    const Image image = makeCpuRenderer()->render(request).image;
    int filled = 0;
    int wrong = 0;
    for (int index = 0; index < 61 * 47; ++index) {
        const bool isFilled = image.rgbAt(index % 61, index / 61) != Index3(0);
        filled += isFilled;
        wrong += isFilled != style.segments[0].contains(request.pointAt(index % 61, index / 61));
    }
    CHECK(filled > 10);
    CHECK(wrong == 0);
}

}  // namespace
}  // namespace trivox::test
