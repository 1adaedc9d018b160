#include "interaction/overlays/clip_handles.h"

#include <algorithm>

#include "interaction/overlays/lens_handles.h"
#include "interaction/overlays/space_lines.h"
#include "scene/layout/positions.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

const Colour kCropColour(0.45, 0.75, 1.0);
constexpr double kHandleRadius = 5;
constexpr double kGrabRadius = 9;
constexpr double kLeverPixels = 46;

using PointOfPosition = std::function<PatientPoint(const Vec2&)>;

Drag cropFaceDrag(ViewportId view, int face, const PointOfPosition& pointAt) {
    return {"Crop", [=](Scene& scene, const Vec2& position) {
                Layer& layer = scene.layerOf(view);
                layer.clipping.cropBox = layer.clipping.cropBox.withFaceThrough(layer.grid(), face, pointAt(position));
            }};
}

/// A tied plane takes its slice along.
Drag planeMoveDrag(ViewportId view, std::size_t index, const Plane& plane, const PointOfPosition& pointAt) {
    return {"Move clip plane", [=](Scene& scene, const Vec2& position) {
                Layer& layer = scene.layerOf(view);
                // Past the volume there would be no handle left to bring it back by.
                const Vec2 rangeMm = layer.grid().depthRangeMm(plane);
                const double marginMm = 0.002 * (rangeMm[1] - rangeMm[0]);
                const double shiftMm =
                    std::clamp(plane.distanceMm(pointAt(position)), rangeMm[0] + marginMm, rangeMm[1] - marginMm);
                const Plane moved{plane.point + plane.normal * shiftMm, plane.normal};
                ClipPlane& clip = layer.clipping.planes.at(index);
                if (clip.tiedPlane) {
                    setCrosshair(scene, view, moved.nearestTo(crosshairOf(scene, view)));
                } else {
                    clip.plane = moved;
                }
            }};
}

Drag planeTurnDrag(ViewportId view, std::size_t index, const PatientPoint& pivot,
                   const std::function<Vec3(const Vec2&)>& normalAt) {
    return {"Turn clip plane", [=](Scene& scene, const Vec2& position) {
                const Vec3 normal = normalAt(position);
                if (glm::length(normal) > 1e-9)
                    scene.layerOf(view).clipping.planes.at(index).plane = {pivot, glm::normalize(normal)};
            }};
}

void addCropInSlice(const Layer& layer, ViewportId view, const SliceFrame& frame, ClipHandles& into) {
    const CrossSection section = CrossSection::of(frame.plane(), layer.clipping.cropBox.faces(layer.grid()));
    for (std::size_t edge = 0; edge < section.corners.size(); ++edge) {
        const Vec2 from = frame.positionOf(section.corners[edge]);
        const Vec2 to = frame.positionOf(section.corners[(edge + 1) % section.corners.size()]);
        into.outlines.emplace_back(Polyline{{from, to}, {kCropColour, 1, 1, false, true}});
        // Off the middle, where the crosshair and the orientation letters are; and never off the view.
        const Vec2 position = glm::clamp(glm::mix(from, to, 0.4), Vec2(kHandleRadius),
                                         glm::max(frame.size - kHandleRadius, kHandleRadius));
        if (glm::length(position - glm::mix(from, to, 0.4)) > 2 * kHandleRadius) continue;
        into.handles.push_back(
            {position, kCropColour,
             cropFaceDrag(view, section.edgeFaces[edge], [frame](const Vec2& p) { return frame.pointAt(p); })});
    }
}

void addPlaneInSlice(const Layer& layer, ViewportId view, std::size_t index, const SliceFrame& frame,
                     ClipHandles& into) {
    const Plane plane = layer.clipping.planes[index].plane;
    const auto line = lineOf(plane, frame);
    if (!line) return;
    const Colour colour = clipPlaneColour(index);
    const Vec2 along = line->along() * glm::length(frame.size);
    into.outlines.emplace_back(Polyline{{line->point - along, line->point + along}, {colour, 1, 1, true, true}});

    // Staggered, so that the handles of two planes through the centre do not cover each other or the crosshair.
    const Vec2 middle =
        line->point + line->along() * std::min(frame.size.x, frame.size.y) * (0.14 + 0.04 * static_cast<double>(index));
    const Vec2 tip = middle + line->across * kLeverPixels;
    into.outlines.emplace_back(Polyline{{middle, tip}, {colour, 0.9}});
    into.handles.push_back(
        {middle, colour, planeMoveDrag(view, index, plane, [frame](const Vec2& p) { return frame.pointAt(p); })});
    const auto normalAt = [=](const Vec2& p) {
        const Vec3 towards = frame.pointAt(p) - frame.pointAt(middle);
        const Vec3 outOfSlice = frame.axes.normal() * glm::dot(plane.normal, frame.axes.normal());
        return towards * glm::length(plane.normal - outOfSlice) + outOfSlice * glm::length(towards);
    };
    into.handles.push_back({tip, Colour(1), planeTurnDrag(view, index, frame.pointAt(middle), normalAt)});
}

/// Slides along `direction` as the pointer follows its picture. Seen end on, up and down on the screen do instead.
PointOfPosition slideAlong(const Projection& projection, const PatientPoint& start, const Vec3& direction) {
    const double pixelMm = projection.pixelMmAt(start);
    const Vec2 origin = projection.positionOf(start).value_or(Vec2(0));
    Vec2 perPixelMm = projection.positionOf(start + direction * pixelMm).value_or(origin) - origin;
    if (glm::length(perPixelMm) < 0.25)
        perPixelMm = {0, glm::dot(direction, projection.rayThrough(origin).direction) > 0 ? -1 : 1};
    return [=](const Vec2& position) {
        return start +
               direction * (pixelMm * glm::dot(position - origin, perPixelMm) / glm::dot(perPixelMm, perPixelMm));
    };
}

void addCropInSpace(const Layer& layer, ViewportId view, const SpaceLines& lines, ClipHandles& into) {
    const CropBox& box = layer.clipping.cropBox;
    const Grid grid = box.placed(layer.grid());
    const auto cornerAt = [&](int bits) {
        const Vec3 fractions = glm::mix(box.low, box.high, Vec3(bits & 1, (bits >> 1) & 1, bits >> 2));
        return grid.patientFromVoxel(VoxelPoint::at(fractions * Vec3(grid.size) - 0.5));
    };
    for (int bits = 0; bits < 8; ++bits) {
        for (const int axisBit : {1, 2, 4}) {
            if ((bits & axisBit) == 0)
                lines.draw(cornerAt(bits), cornerAt(bits | axisBit), {kCropColour, 0.8}, into.outlines);
        }
    }
    const std::array<Plane, 6> faces = box.faces(layer.grid());
    for (int face = 0; face < 6; ++face) {
        const auto position = lines.projection.positionOf(faces[face].point);
        if (!position) continue;
        const Vec3 axis = glm::normalize(grid.patientFromVoxel.linear[face / 2]);
        const Handle handle{*position, kCropColour,
                            cropFaceDrag(view, face, slideAlong(lines.projection, faces[face].point, axis))};
        // Where two faces line up, the near one is grabbed.
        const bool isNear = glm::dot(faces[face].normal, lines.projection.rayThrough(*position).direction) > 0;
        into.handles.insert(isNear ? into.handles.end() : into.handles.begin(), handle);
    }
}

void addPlaneInSpace(const Scene& scene, ViewportId view, std::size_t index, const SpaceLines& lines,
                     ClipHandles& into) {
    const Layer& layer = scene.layerOf(view);
    const ClipPlane& clip = layer.clipping.planes[index];
    const Plane plane = resolvedPlane(scene, view, clip);
    const CrossSection section = CrossSection::of(plane, CropBox{}.faces(layer.grid()));
    if (section.corners.empty()) return;
    const Colour colour = clipPlaneColour(index);
    lines.drawLoop(section.corners, {colour, 0.9}, into.outlines);

    const PatientPoint pivot =
        section.centre() + (section.corners[0] - section.centre()) * (0.12 * static_cast<double>(index));
    const Projection& projection = lines.projection;
    const auto middle = projection.positionOf(pivot);
    const auto tip = projection.positionOf(pivot + plane.normal * (kLeverPixels * projection.pixelMmAt(pivot)));
    if (!middle || !tip) return;
    if (!clip.tiedPlane) {
        // The lever's tip moves on a ball round the pivot. Seen end on, it is set aside so that both dots can be
        // grabbed.
        const Vec2 aside = glm::length(*tip - *middle) < 2 * kGrabRadius ? Vec2(2.5 * kGrabRadius, 0) : Vec2(0);
        const Camera camera = scene.viewport(view).volume()->camera;
        const auto normalAt = [=](const Vec2& p) {
            const Vec2 reach = (p - aside - *middle) / kLeverPixels;
            const double depth = std::copysign(std::sqrt(std::max(0.0, 1 - glm::dot(reach, reach))),
                                               glm::dot(plane.normal, camera.forward()));
            return camera.screenRight() * reach.x - camera.screenUp() * reach.y + camera.forward() * depth;
        };
        into.outlines.emplace_back(Polyline{{*middle, *tip + aside}, {colour, 0.9}});
        into.handles.push_back({*tip + aside, Colour(1), planeTurnDrag(view, index, pivot, normalAt)});
    }
    into.handles.push_back(
        {*middle, colour, planeMoveDrag(view, index, plane, slideAlong(projection, pivot, plane.normal))});
}

}  // namespace

Colour clipPlaneColour(std::size_t index) {
    static const std::array<Colour, kMaxClipPlanes> colours{
        {{1.0, 0.6, 0.2}, {0.8, 0.55, 1.0}, {0.25, 0.9, 0.85}, {1.0, 0.55, 0.75}, {0.5, 0.6, 1.0}, {0.8, 0.9, 0.6}}};
    return colours[index % colours.size()];
}

ClipHandles ClipHandles::of(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame) {
    ClipHandles result;
    const ViewportId clipped = clippedViewFor(scene, view);
    if (clipped == kNoViewport) return result;
    addLensHandles(scene, view, size, result);
    if (!scene.display.showsClipHandles) return result;
    const Layer& layer = scene.layerOf(clipped);
    const std::vector<ClipPlane>& planes = layer.clipping.planes;
    if (scene.viewport(view).slice() != nullptr) {
        const SliceFrame sliceFrame = sliceFrameOf(scene, view, size);
        if (layer.clipping.isCropped) addCropInSlice(layer, clipped, sliceFrame, result);
        for (std::size_t index = 0; index < planes.size(); ++index) {
            // A tied plane is a crosshair line already.
            if (planes[index].isOn && !planes[index].tiedPlane)
                addPlaneInSlice(layer, clipped, index, sliceFrame, result);
        }
        return result;
    }
    const SpaceLines lines{projectionOf(scene, view, size), size, frame, 0.25};
    if (layer.clipping.isCropped) addCropInSpace(layer, view, lines, result);
    for (std::size_t index = 0; index < planes.size(); ++index) {
        if (planes[index].isOn) addPlaneInSpace(scene, view, index, lines, result);
    }
    return result;
}

const Handle* ClipHandles::at(const Vec2& position) const {
    const Handle* nearest = nullptr;
    double nearestDistance = kGrabRadius;
    for (const Handle& handle : handles) {
        const double distance = glm::length(handle.position - position);
        if (distance > nearestDistance + 0.5) continue;
        nearest = &handle;
        nearestDistance = distance;
    }
    return nearest;
}

void ClipHandles::drawInto(Overlay& overlay) const {
    overlay.insert(overlay.end(), outlines.begin(), outlines.end());
    for (const Handle& handle : handles) {
        const Vec2& at = handle.position;
        if (handle.shape == Handle::Shape::Dot) {
            overlay.emplace_back(Dot{at, kHandleRadius, handle.colour});
        } else {
            overlay.emplace_back(
                Polygon{{at - 3.0, at + Vec2(3, -3), at + 3.0, at + Vec2(-3, 3)}, handle.colour, {Colour(0), 0.8}});
        }
    }
}

}  // namespace trivox
