#include "scene/presentation/slicing.h"

#include <algorithm>
#include <numbers>
#include <span>
#include "analysis/curve.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/layout/stacks.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/model/registrations.h"
#include "scene/presentation/presenting.h"

namespace trivox {
namespace {

const SliceView& sliceViewOf(const Scene& scene, ViewportId view) {
    return std::get<SliceView>(scene.viewport(view).view);
}

Plane planeOfLayer(const Geometry& geometry, int axis, int index) {
    Vec3 voxel(0);
    voxel[axis] = index;
    return {geometry.patientFromVoxel(VoxelPoint::at(voxel)), geometry.grid().normalOf(axis)};
}

/// The voxel layers that a view lies along. The index may lie outside them.
std::optional<SliceNumber> unboundedNumberOf(const Scene& scene, ViewportId view) {
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    const SliceView& slice = sliceViewOf(scene, view);
    for (int axis = 0; axis < 3 && !slice.section; ++axis) {
        if (glm::length(glm::cross(slice.axes.normal(), geometry.grid().normalOf(axis))) > 1e-5) continue;
        const bool isOneImage = slice.isStack && pagesThroughFrames(scene.viewport(view));
        const double position = isOneImage ? 0 : geometry.voxelFromPatient(crosshairOf(scene, view)).vec()[axis];
        return SliceNumber{axis, static_cast<int>(std::clamp(std::floor(position + 0.5), -1e9, 1e9)),
                           geometry.size()[axis]};
    }
    return std::nullopt;
}

/// Beside another series, the last slice would pass for the one at the crosshair, and so the view goes empty instead.
bool mayLeaveVolume(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    return own.grids().size() > 1 || std::ranges::any_of(scene.viewports, [&](const Viewport& other) {
               return other.base().displaySet != own.base().displaySet && areSynced(own, other, Sync::Position) &&
                      scene.screen.cellOf(other.id);
           });
}

double stretchOf(const Scene& scene, ViewportId view, const SliceAxes& shown) {
    const PresentedImage* image = presentedImageOf(scene, view);
    if (image == nullptr || !image->area) return 1;
    const Vec3 column = glm::normalize(scene.layerOf(view).grid().patientFromVoxel.linear[1]);
    return std::abs(glm::dot(shown.down, column)) > 0.7 ? image->area->stretch : 1 / image->area->stretch;
}

/// A plane that comes this close to one of the patient's, or to the acquired one, is taken to be that.
SliceAxes snapped(const SliceAxes& axes, const Geometry& geometry, Orientation kind) {
    for (const SliceAxes& home : {homeAxesOf(geometry, kind), SliceAxes::of(kind)}) {
        if (glm::length(axes.right - home.right) + glm::length(axes.down - home.down) < 1e-6) return home;
    }
    return axes;
}

void turnView(Scene& scene, ViewportId view, ViewportId seenFrom, const Vec3& axisSeen, double radians) {
    const Layer& layer = scene.layerOf(view);
    SliceView& slice = *scene.viewport(view).slice();
    const Vec3 axis = glm::normalize(motionBetween(scene.layerOf(seenFrom), layer).linear * axisSeen);
    // The picture turns about the crosshair, which so keeps its place on the screen.
    const Mat3 rotation = rotationAbout(axis, radians);
    const Vec3 toCrosshair = crosshairOf(scene, view) - scene.viewport(view).extent().centre();
    slice.panMm = toCrosshair + rotation * (slice.panMm - toCrosshair);
    slice.axes = snapped(slice.axes.turnedBy(rotation), layer.volume->geometry(), slice.kind);
}

/// The way that one step of the wheel goes, were the viewport alone.
Vec3 forwardOf(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    const auto number = unboundedNumberOf(scene, view);
    if (!number) return sliceViewOf(scene, view).axes.normal();
    const bool isBackwards = number->axis == 2 && layer.displaySet->isNumberedBackwards;
    return layer.grid().normalOf(number->axis) * (isBackwards ? -1.0 : 1.0);
}

/// The same among the viewports that it is linked to, where the oldest of its plane decides.
Vec3 linkedForwardOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    for (const Viewport& other : scene.viewports) {
        if (other.id == view) break;
        if (canSync(own, other, Sync::Orientation) && areSynced(own, other, Sync::Position) &&
            !pagesThroughFrames(other))
            return motionBetween(other.base(), own.base()).linear * forwardOf(scene, other.id);
    }
    return forwardOf(scene, view);
}

std::vector<ViewportId> otherPlanesOf(const Scene& scene, ViewportId view) {
    std::vector<ViewportId> others;
    std::ranges::copy_if(planesOf(scene, view), std::back_inserter(others),
                         [&](ViewportId plane) { return plane != kNoViewport && plane != view; });
    return others;
}

}  // namespace

Orientation orientationOf(const Vec3& normal) {
    return std::array{Orientation::Sagittal, Orientation::Coronal, Orientation::Axial}[dominantAxis(normal)];
}

const char* nameOf(Orientation plane) {
    return std::array{"Axial", "Coronal", "Sagittal"}[static_cast<std::size_t>(plane)];
}

Colour colourOf(Orientation plane) {
    return std::array{Colour(0.95, 0.36, 0.33), Colour(0.42, 0.80, 0.42),
                      Colour(0.95, 0.82, 0.30)}[static_cast<std::size_t>(plane)];
}

int acquiredAxis(const Geometry& geometry) {
    if (!geometry.isRegular() || geometry.size().z == 1) return 2;
    const Vec3 spacing = geometry.spacingMm();
    for (int axis = 0; axis < 2; ++axis) {
        if (geometry.size()[axis] == 1 || spacing[axis] > 1.5 * std::max(spacing[1 - axis], spacing.z)) return axis;
    }
    return 2;
}

SliceAxes acquiredAxes(const Geometry& geometry) {
    const int axis = acquiredAxis(geometry);
    const Vec3 normal = geometry.grid().normalOf(axis);
    const SliceAxes standard = SliceAxes::of(orientationOf(normal));
    const Vec3 away = glm::dot(normal, standard.normal()) < 0 ? -normal : normal;
    SliceAxes best;
    double bestAgreement = -3;
    for (const int inPlane : {(axis + 1) % 3, (axis + 2) % 3}) {
        for (const double sign : {1.0, -1.0}) {
            const Vec3 right = sign * glm::normalize(geometry.grid().patientFromVoxel.linear[inPlane]);
            const SliceAxes axes{right, glm::cross(away, right)};
            const double agreement = glm::dot(axes.right, standard.right) + glm::dot(axes.down, standard.down);
            if (agreement > bestAgreement) {
                best = axes;
                bestAgreement = agreement;
            }
        }
    }
    return best;
}

SliceAxes homeAxesOf(const Geometry& geometry, Orientation kind) {
    const SliceAxes acquired = acquiredAxes(geometry);
    return orientationOf(acquired.normal()) == kind ? acquired : SliceAxes::of(kind);
}

std::optional<SliceNumber> sliceNumberOf(const Scene& scene, ViewportId view) {
    auto number = unboundedNumberOf(scene, view);
    if (!number || (number->index >= 0 && number->index < number->count)) return number;
    if (mayLeaveVolume(scene, view)) return std::nullopt;
    number->index = std::clamp(number->index, 0, number->count - 1);
    return number;
}

Plane slicePlaneOf(const Scene& scene, ViewportId view) {
    Plane plane{crosshairOf(scene, view), sliceViewOf(scene, view).axes.normal()};
    if (const auto number = sliceNumberOf(scene, view)) {
        plane.point =
            planeOfLayer(scene.layerOf(view).volume->geometry(), number->axis, number->index).nearestTo(plane.point);
    }
    return plane;
}

Plane planeSeenFrom(const Scene& scene, ViewportId view, ViewportId other) {
    const Rigid link = linkBetween(scene, scene.viewport(other), scene.viewport(view));
    const Plane plane = slicePlaneOf(scene, other);
    return {link(plane.point), link.linear * plane.normal};
}

double thicknessMmOf(const Scene& scene, ViewportId view) {
    const SliceView& slice = sliceViewOf(scene, view);
    const Geometry& geometry = scene.layerOf(view).volume->geometry();
    Mat3 edges = geometry.grid().patientFromVoxel.linear;
    const double at =
        std::clamp(geometry.voxelFromPatient(crosshairOf(scene, view)).z + 0.5, 0.0, geometry.size().z - 1.0);
    const auto [below, above] = geometry.halfGapsMm(static_cast<int>(at));
    edges[2] = 2.0 * (glm::length(below) < glm::length(above) ? below : above);
    const Vec3 depthsMm = glm::abs(slice.axes.normal() * edges);
    const auto number = unboundedNumberOf(scene, view);
    return std::max(slice.slab.thicknessMm, depthsMm[number ? number->axis : dominantAxis(depthsMm)]);
}

SliceAxes shownAxesOf(const Scene& scene, ViewportId view, SliceAxes axes) {
    const SliceView& slice = sliceViewOf(scene, view);
    if (scene.display.isNeurological && scene.layerOf(view).displaySet->hasOrientation &&
        slice.kind != Orientation::Sagittal && slice.alignment == Alignment::Centre)
        axes.right = -axes.right;
    return axes.shown(slice.quarterTurns, slice.isMirrored);
}

Vec2 sidesMmOf(const Grid& grid, const SliceAxes& axes) {
    Vec2 reachMm(0);
    for (const PatientPoint& corner : grid.corners())
        reachMm = glm::max(reachMm, glm::abs(SliceFrame{{}, axes}.inPlane(corner - grid.centre())));
    return 2.0 * reachMm;
}

double fittingPixelMm(const Grid& grid, const SliceAxes& axes, const Vec2& size) {
    const Vec2 pixelMm = sidesMmOf(grid, axes) / size;
    return std::max(pixelMm.x, pixelMm.y);
}

SliceFrame onWholePixels(SliceFrame frame, const Grid& grid) {
    const Vec3 corner = grid.patientFromVoxel.inverse()(frame.pointAt({0, 0})).vec() + 0.5;
    const Vec2 shiftMm = frame.inPlane(grid.patientFromVoxel.linear * (glm::floor(corner + 0.501) - corner));
    frame.centre = frame.centre + frame.axes.right * shiftMm.x + frame.axes.down * shiftMm.y;
    return frame;
}

SliceFrame sliceFrameOf(const Scene& scene, ViewportId view, const Vec2& size) {
    const SliceView& slice = sliceViewOf(scene, view);
    const Layer& layer = scene.layerOf(view);
    const Plane plane = slicePlaneOf(scene, view);
    const SliceAxes axes = shownAxesOf(scene, view, slice.axes);
    if (slice.section)
        return {plane.point, axes, curvedViewOf(scene, view).sectionWidthMm / std::min(size.x, size.y), size};
    if (const ViewportId leader = zoomLeaderOf(scene, view); leader != view) {
        const SliceFrame led =
            sliceFrameOf(scene, leader, size).movedBy(linkBetween(scene, scene.viewport(leader), scene.viewport(view)));
        return {plane.nearestTo(led.centre), axes, led.pixelMm, size};
    }
    // Fitted as it was before any turning, during which the scale must hold still.
    const Grid extent = scene.viewport(view).extent();
    const SliceAxes home = followsImages(scene.viewport(view))
                               ? axes
                               : shownAxesOf(scene, view, homeAxesOf(layer.volume->geometry(), slice.kind));
    const Vec2 sidesMm = sidesMmOf(extent, home);
    Vec2 fieldMm = slice.fieldMm.value_or(sidesMm);
    if (slice.fieldMm && slice.quarterTurns % 2 != 0) fieldMm = {fieldMm.y, fieldMm.x};
    const double stretch = stretchOf(scene, view, axes);
    const double pixelMm = std::max(fieldMm.x / size.x, fieldMm.y * stretch / size.y) / slice.zoom;
    const double side = std::array{0, 1, -1}[static_cast<std::size_t>(slice.alignment)];
    const Vec3 toEdgeMm = axes.right * (side * (size.x * pixelMm - sidesMm.x) / 2);
    const SliceFrame frame{plane.nearestTo(extent.centre() + slice.panMm + toEdgeMm), axes, pixelMm, size, stretch};
    return slice.fixedScale == FixedScale{} ? onWholePixels(frame, layer.grid()) : frame;
}

void scrollSlices(Scene& scene, ViewportId view, int steps) {
    const Layer& layer = scene.layerOf(view);
    const Geometry& geometry = layer.volume->geometry();
    const PatientPoint crosshair = crosshairOf(scene, view);
    const std::vector<Grid> grids = scene.viewport(view).grids();
    const Vec3 forward = linkedForwardOf(scene, view);
    if (auto number = mayLeaveVolume(scene, view) ? unboundedNumberOf(scene, view) : sliceNumberOf(scene, view)) {
        Vec2 range(std::min(number->index, 0), std::max(number->index, number->count - 1));
        for (const Grid& grid : std::span(grids).first(grids.size() - 1)) {
            for (const PatientPoint& corner : grid.corners()) {
                const double position = std::clamp(geometry.voxelFromPatient(corner).vec()[number->axis], -1e9, 1e9);
                range = {std::min(range[0], std::ceil(position)), std::max(range[1], std::floor(position))};
            }
        }
        const bool isBackwards = glm::dot(forward, layer.grid().normalOf(number->axis)) < 0;
        const auto index =
            static_cast<int>(std::clamp<double>(number->index + (isBackwards ? -steps : steps), range[0], range[1]));
        return scrollTo(scene, view, planeOfLayer(geometry, number->axis, index).nearestTo(crosshair));
    }
    // Far enough to cross one voxel on the axis that the normal crosses fastest, and so none is skipped.
    const Vec3 normal = sliceViewOf(scene, view).axes.normal();
    const Vec3 voxelsPerMm = glm::abs(layer.grid().patientFromVoxel.inverse().linear * normal);
    Vec2 rangeMm(0);
    for (const Grid& grid : grids) {
        const Vec2 own = grid.depthRangeMm({crosshair, normal});
        rangeMm = {std::min(rangeMm[0], own[0]), std::max(rangeMm[1], own[1])};
    }
    const double stepsMm =
        std::copysign(1.0, glm::dot(forward, normal)) * steps / voxelsPerMm[dominantAxis(voxelsPerMm)];
    scrollTo(scene, view, crosshair + normal * std::clamp(stepsMm, rangeMm[0], rangeMm[1]));
}

int pagingSenseOf(const Scene& scene, ViewportId view) {
    const std::vector<FrameInfo>& frames = scene.layerOf(view).displaySet->frames;
    if (frames.empty() || !frames.front().grid || !frames.back().grid) return 1;
    const auto leads = [&own = scene.viewport(view)](const Viewport& other) {
        return canSync(own, other, Sync::Orientation) && areSynced(own, other, Sync::Position) &&
               !pagesThroughFrames(other);
    };
    const auto leader = std::ranges::find_if(scene.viewports, leads);
    if (leader == scene.viewports.end()) return 1;
    const Vec3 forward = motionBetween(leader->base(), scene.layerOf(view)).linear * forwardOf(scene, leader->id);
    return glm::dot(frames.back().grid->centre() - frames.front().grid->centre(), forward) < 0 ? -1 : 1;
}

void turnOtherPlanes(Scene& scene, ViewportId view, double radians) {
    const Vec3 axis = sliceViewOf(scene, view).axes.normal();
    for (const ViewportId other : otherPlanesOf(scene, view)) turnView(scene, other, view, axis, radians);
}

void turnPlaneTo(Scene& scene, ViewportId view, const Vec3& normal) {
    const Vec3 from = sliceViewOf(scene, view).axes.normal();
    const Vec3 to = glm::dot(from, normal) < 0 ? -normal : normal;
    if (angleBetween(from, to) < 1e-6) return;
    std::vector<ViewportId> turned = otherPlanesOf(scene, view);
    // Beside a tilted acquired plane, the others may be square to the new one already.
    const auto isSquare = [&](ViewportId other) {
        return std::abs(glm::dot(planeSeenFrom(scene, view, other).normal, to)) < 1e-6;
    };
    if (std::ranges::all_of(turned, isSquare)) turned.clear();
    turned.push_back(view);
    for (const ViewportId own : turned) turnView(scene, own, view, glm::cross(from, to), angleBetween(from, to));
}

void straightenView(Scene& scene, ViewportId view) {
    const std::vector<ViewportId> others = otherPlanesOf(scene, view);
    if (others.empty()) return;
    SliceView& slice = *scene.viewport(view).slice();
    const Vec3 normal = slice.axes.normal();
    // The sagittal plane's line leads, or in that view the axial one's.
    const ViewportId leading = slice.kind == Orientation::Sagittal ? others.front() : others.back();
    const Vec2 inPicture = SliceFrame{{}, slice.axes}.inPlane(planeSeenFrom(scene, view, leading).normal);
    turnView(scene, view, view, normal, std::remainder(std::atan2(inPicture.y, inPicture.x), std::numbers::pi / 2));
    const SliceAxes standard = SliceAxes::of(slice.kind);
    const Mat3 turn = Mat3(slice.axes.right, slice.axes.down, normal) *
                      glm::transpose(Mat3(standard.right, standard.down, standard.normal()));
    for (const ViewportId other : others) {
        SliceView& square = *scene.viewport(other).slice();
        const Mat3 toOther = motionBetween(scene.layerOf(view), scene.layerOf(other)).linear;
        square.axes = snapped(SliceAxes::of(square.kind).turnedBy(toOther * turn),
                              scene.layerOf(other).volume->geometry(), square.kind);
    }
}

const Slab* activeSlabOf(const Scene& scene) {
    if (scene.active().belongsToCurve()) return &curvedViewOf(scene, scene.activeViewport).slab;
    const Viewport* plane = scene.find(scene.planeInUse());
    return plane != nullptr ? &plane->slice()->slab : nullptr;
}

Slab* activeSlabOf(Scene& scene) {
    return const_cast<Slab*>(activeSlabOf(std::as_const(scene)));
}

Plane resolvedPlane(const Scene& scene, ViewportId view, const ClipPlane& clip) {
    const ViewportId tied =
        clip.tiedPlane ? planesOf(scene, view)[static_cast<std::size_t>(*clip.tiedPlane)] : kNoViewport;
    if (tied == kNoViewport) return clip.plane;
    const Plane slice = planeSeenFrom(scene, view, tied);
    // Only the depth of the crosshair counts, so that moving it within the slice renders nothing anew.
    return {slice.nearestTo(scene.layerOf(view).grid().centre()),
            glm::dot(slice.normal, clip.plane.normal) < 0 ? -slice.normal : slice.normal};
}

ClipRegion clipRegionOf(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    ClipRegion region;
    for (const ClipPlane& clip : layer.clipping.planes) {
        if (clip.isOn) region.halfSpaces.push_back(resolvedPlane(scene, view, clip));
    }
    if (layer.clipping.isWedge && region.halfSpaces.size() >= 2) {
        region.wedge = {region.halfSpaces[0], region.halfSpaces[1]};
        region.halfSpaces.erase(region.halfSpaces.begin(), region.halfSpaces.begin() + 2);
    }
    if (layer.clipping.isCropped) {
        for (const Plane& face : layer.clipping.cropBox.faces(layer.grid())) region.halfSpaces.push_back(face);
    }
    return region;
}

ViewportId clippedViewFor(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    if (!own.isPlane()) return own.isVolume() ? view : kNoViewport;
    return scene.inUse([&](const Viewport& other) {
        return other.isVolume() && other.base().displaySet == own.base().displaySet && own.isMpr();
    });
}

}  // namespace trivox
