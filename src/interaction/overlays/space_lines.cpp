#include "interaction/overlays/space_lines.h"

#include <algorithm>

namespace trivox {

std::optional<PictureLine> lineOf(const Plane& plane, const SliceFrame& frame) {
    const Vec2 slope = frame.inPlane(plane.normal);
    const double steepness = glm::length(slope);
    if (steepness < 0.02) return std::nullopt;
    const Vec2 across = slope / steepness;
    return PictureLine{frame.size / 2.0 - across * (plane.distanceMm(frame.centre) / steepness / frame.pixelMm),
                       across};
}

void SpaceLines::draw(const PatientPoint& from, const PatientPoint& to, const Stroke& stroke, Overlay& overlay) const {
    const double pixelMm = std::max(std::abs(projection.pixelMmAt(from + (to - from) / 2.0)), 1e-9);
    const int pieces = static_cast<int>(std::clamp(glm::length(to - from) / pixelMm / 1.5, 1.0, 1500.0));

    // Runs of points that are all visible or all hidden become one straight line each.
    std::optional<Vec2> runStart;
    Vec2 runEnd(0);
    bool isRunHidden = false;
    const auto endRun = [&] {
        Stroke faded = stroke;
        faded.opacity *= isRunHidden ? hiddenOpacity : 1;
        if (runStart && faded.opacity > 0) overlay.emplace_back(Polyline{{*runStart, runEnd}, faded});
        runStart.reset();
    };
    for (int piece = 0; piece <= pieces; ++piece) {
        const PatientPoint point = from + (to - from) * (1.0 * piece / pieces);
        const auto position = projection.positionOf(point);
        if (!position) {
            endRun();
            continue;
        }
        // Lines that lie in a surface, such as a slice plane, count as in front of it.
        const double depthMm = projection.depthMmOf(point) - 4 * projection.pixelMmAt(point);
        const bool isHidden = frame != nullptr && frame->hides(*position / size, depthMm);
        runEnd = *position;
        if (isHidden != isRunHidden) endRun();
        isRunHidden = isHidden;
        if (!runStart) runStart = position;
    }
    endRun();
}

void SpaceLines::drawLoop(const std::vector<PatientPoint>& corners, const Stroke& stroke, Overlay& overlay) const {
    for (std::size_t index = 0; index < corners.size(); ++index)
        draw(corners[index], corners[(index + 1) % corners.size()], stroke, overlay);
}

}  // namespace trivox
