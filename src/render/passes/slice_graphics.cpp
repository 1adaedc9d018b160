#include "render/passes/slice_graphics.h"

#include "core/job.h"

namespace trivox {
namespace {

/// No grey has it, so it shows on white and cannot pass for anatomy.
constexpr std::uint32_t kOverlayPixel = 0xFFFFE040;

/// A line one pixel wide must not break up in a reduced picture, so any pixel within `reach` counts.
bool isMarked(const std::vector<bool>& overlay, const Index3& size, const Vec2& voxel, const Vec2& reach) {
    const glm::ivec2 first = glm::max(glm::ivec2(glm::floor(voxel - reach + 0.5)), 0);
    const glm::ivec2 last = glm::min(glm::ivec2(glm::floor(voxel + reach + 0.5)), glm::ivec2(size) - 1);
    for (int j = first.y; j <= last.y; ++j) {
        for (int i = first.x; i <= last.x; ++i) {
            if (overlay[static_cast<std::size_t>(j) * size.x + i]) return true;
        }
    }
    return false;
}

}  // namespace

void paintGraphics(const SliceRequest& request, Image& image) {
    const Geometry& geometry = request.volume->geometry();
    const Index3 size = geometry.size();
    const std::vector<SliceGraphics>& slices = request.volume->graphics();
    // Overlay planes are text and lines in the acquired plane; across it they would be specks.
    const bool showsOverlays = request.showsOverlayPlanes && request.rows.empty() &&
                               std::abs(glm::dot(request.frame.axes.normal(), geometry.grid().normalOf(2))) > 0.999;
    const Vec2 perPixel = request.frame.pixelMm / Vec2(geometry.spacingMm());
    const Vec2 reach = perPixel.x > 1 ? glm::min(perPixel / 2.0, 16.0) : Vec2(0);
    parallelFor(image.size.height, [&](int y) {
        const Vec3 start = geometry.voxelFromPatient(request.pointAt(0, y)).vec();
        const Vec3 step = geometry.voxelFromPatient(request.pointAt(1, y)).vec() - start;
        for (int x = 0; x < image.size.width; ++x) {
            const Vec3 voxel = geometry.isRegular() ? start + step * (1.0 * x)
                                                    : geometry.voxelFromPatient(request.pointAt(x, y)).vec();
            const Vec3 nearest = glm::floor(voxel + 0.5);
            if (nearest != glm::clamp(nearest, Vec3(0), Vec3(size - 1))) continue;
            const SliceGraphics& stored =
                slices.empty() ? *request.planes : slices[static_cast<std::size_t>(nearest.z)];
            const SliceGraphics& own = request.planes ? *request.planes : stored;
            const auto index = static_cast<std::size_t>(nearest.y * size.x + nearest.x);
            std::uint32_t& pixel = image.pixels[image.indexOf(x, y)];
            if (!stored.colours.empty() && stored.colours[index] != 0 && request.slab.thicknessMm == 0)
                pixel = stored.colours[index];
            if (!own.shuttered.empty() && own.shuttered[index] && request.showsShutter)
                pixel = 0xFF000000 | own.shutterPixel;
            if (showsOverlays && !own.overlay.empty() && isMarked(own.overlay, size, voxel, reach))
                pixel = kOverlayPixel;
        }
    });
}

}  // namespace trivox
