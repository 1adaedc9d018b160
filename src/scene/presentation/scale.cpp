#include "scene/presentation/scale.h"

#include "scene/layout/sync_following.h"
#include "scene/model/registrations.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// Column by column, from the chest wall of a mammogram; as offsets from the image's centre.
std::vector<Vec2> partCentresMm(const Vec2& imageMm, const Vec2& viewMm, Alignment alignment) {
    const glm::ivec2 counts(glm::clamp(glm::ceil(imageMm / viewMm - 1e-6), 1.0, 64.0));
    const Vec2 reachMm = (imageMm - viewMm) / 2.0;
    std::vector<Vec2> centres;
    for (int index = 0; index < counts.x * counts.y; ++index) {
        const Vec2 part(index / counts.y, index % counts.y);
        Vec2 centre = reachMm * (2.0 * part / glm::max(Vec2(counts) - 1.0, 1.0) - 1.0);
        if (counts.y == 1) centre.y = 0;
        if (counts.x == 1 && alignment == Alignment::Centre) centre.x = 0;
        centres.emplace_back(alignment == Alignment::Right ? -centre.x : centre.x, centre.y);
    }
    return centres;
}

}  // namespace

std::optional<Vec2> viewSizeOf(const Scene& scene, ViewportId view, std::span<const Monitor> monitors) {
    for (int monitor = 0; monitor < std::ssize(monitors); ++monitor) {
        for (const Tile& tile : scene.tiles(monitors[monitor].size, monitors[monitor].gap, monitor)) {
            if (tile.view == view) return tile.size.vec();
        }
    }
    return std::nullopt;
}

double imagePixelMmOf(const Layer& layer, const SliceAxes& axes) {
    const Grid& grid = layer.grid();
    const int across = dominantAxis(grid.patientFromVoxel.inverse().linear * axes.normal() * grid.spacingMm());
    return std::min(grid.spacingMm()[(across + 1) % 3], grid.spacingMm()[(across + 2) % 3]);
}

void setFixedScale(Scene& scene, ViewportId view, const std::optional<FixedScale>& scale) {
    // The viewport that was asked for leads from now on, since its pixels are meant.
    const ViewportId leader = zoomLeaderOf(scene, view);
    SliceView& slice = *scene.viewport(view).slice();
    slice.panMm =
        motionBetween(scene.layerOf(leader), scene.layerOf(view)).linear * scene.viewport(leader).slice()->panMm;
    slice.fixedScale = scale;
    if (scale) return;
    slice.zoom = 1;
    slice.panMm = Vec3(0);
}

void holdFixedScales(Scene& scene, std::span<const Monitor> monitors) {
    for (Viewport& viewport : scene.viewports) {
        if (!viewport.isPlane() || !viewport.slice()->fixedScale) continue;
        const auto size = viewSizeOf(scene, viewport.id, monitors);
        if (!size) continue;
        SliceView& slice = *viewport.slice();
        const Monitor& monitor = monitors[scene.monitorOf(viewport.id)];
        if (slice.fixedScale->isTrueSize && !monitor.pitchMm) {
            slice.fixedScale.reset();
            continue;
        }
        const double unitMm =
            slice.fixedScale->isTrueSize ? *monitor.pitchMm : imagePixelMmOf(viewport.base(), slice.axes);
        const double change =
            sliceFrameOf(scene, viewport.id, *size).pixelMm * slice.fixedScale->factor / (unitMm * monitor.pixelRatio);
        if (std::abs(change - 1) > 1e-9) slice.zoom *= change;
    }
}

void stepThroughImage(Scene& scene, ViewportId view, int step, std::span<const Monitor> monitors) {
    const auto size = viewSizeOf(scene, view, monitors);
    if (!size) return;
    SliceView& slice = *scene.viewport(view).slice();
    const bool hasBegun = slice.fixedScale == FixedScale{};
    setFixedScale(scene, view, FixedScale{});
    holdFixedScales(scene, monitors);

    const SliceFrame frame = sliceFrameOf(scene, view, *size);
    const Grid extent = scene.viewport(view).extent();
    const std::vector<Vec2> centres =
        partCentresMm(sidesMmOf(extent, frame.axes), *size * frame.pixelMm, slice.alignment);
    const Vec2 nowMm = frame.inPlane(frame.centre - extent.centre());
    const auto nearest =
        std::ranges::min_element(centres, {}, [&](const Vec2& own) { return glm::length(own - nowMm); });
    const bool isOnOne = hasBegun && glm::length(*nearest - nowMm) < 2 * frame.pixelMm;
    const std::ptrdiff_t next = isOnOne ? nearest - centres.begin() + step : (step > 0 ? 0 : std::ssize(centres) - 1);
    if (next < 0 || next >= std::ssize(centres)) return setFixedScale(scene, view, std::nullopt);
    const Vec2 shiftMm = centres[next] - nowMm;
    slice.panMm += frame.axes.right * shiftMm.x + frame.axes.down * shiftMm.y;
}

}  // namespace trivox
