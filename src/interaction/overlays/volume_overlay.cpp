#include "interaction/overlays/volume_overlay.h"

#include <algorithm>

#include "core/text.h"
#include "interaction/overlays/captions.h"
#include "interaction/overlays/clip_handles.h"
#include "interaction/overlays/slice_overlay.h"
#include "interaction/overlays/space_lines.h"
#include "interaction/text/value_text.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/volume_views.h"
#include "scene/model/anatomy.h"
#include "scene/presentation/flight.h"
#include "scene/presentation/preset.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

struct CubeFace {
    Side side;
    Vec2 centre;
    Vec2 u, v;      ///< From the centre to the middles of two edges.
    double facing;  ///< 1 when seen head on.
};

/// The faces that look at the viewer.
std::vector<CubeFace> cubeFaces(const Scene& scene, ViewportId view, const Vec2& size) {
    if (!scene.layerOf(view).displaySet->hasOrientation || !scene.display.shows(scene.display.switches.letters))
        return {};
    const Camera& camera = scene.viewport(view).volume()->camera;
    const double half = std::clamp(0.045 * std::min(size.x, size.y), 12.0, 20.0);
    const Vec2 centre = size - 1.75 * half - Vec2(6, scene.layerOf(view).displaySet->frameCount > 1 ? 53 : 38);
    const auto onScreen = [&](const Vec3& d) {
        return Vec2(glm::dot(d, camera.screenRight()), -glm::dot(d, camera.screenUp())) * half;
    };
    std::vector<CubeFace> faces;
    for (const Side side : {Side::Anterior, Side::Posterior, Side::Left, Side::Right, Side::Head, Side::Feet}) {
        const Vec3 normal = directionOf(side);
        const double facing = -glm::dot(normal, camera.forward());
        if (facing < 0.01) continue;
        faces.push_back({side, centre + onScreen(normal), onScreen({normal.y, normal.z, normal.x}),
                         onScreen({normal.z, normal.x, normal.y}), facing});
    }
    return faces;
}

void drawCube(const std::vector<CubeFace>& faces, Overlay& overlay) {
    for (const CubeFace& face : faces) {
        const Colour edge = colourOf(orientationOf(directionOf(face.side)));
        overlay.emplace_back(Polygon{{face.centre + face.u + face.v, face.centre + face.u - face.v,
                                      face.centre - face.u - face.v, face.centre - face.u + face.v},
                                     glm::mix(Colour(0.12), edge, 0.1 + 0.25 * face.facing),
                                     {Colour(0.7), 0.9}});
    }
    for (const CubeFace& face : faces) {
        if (face.facing > 0.3)
            overlay.emplace_back(Label{orientationLetters(directionOf(face.side)), face.centre, Vec2(0.5), Colour(1),
                                       9 + 5 * face.facing, true});
    }
}

/// The lines in which the slice planes meet, as far as they run inside the volume.
void drawCrosshair(const Scene& scene, ViewportId view, const SpaceLines& lines, Overlay& overlay) {
    const Grid& grid = scene.layerOf(view).grid();
    const PatientPoint crosshair = crosshairOf(scene, view);
    const std::array<ViewportId, 3> planes = planesOf(scene, view);
    const auto normalOf = [&](std::size_t kind) {
        return planes[kind] != kNoViewport ? planeSeenFrom(scene, view, planes[kind]).normal
                                           : SliceAxes::of(static_cast<Orientation>(kind)).normal();
    };
    for (std::size_t index = 0; index < 3; ++index) {
        const Vec3 direction = glm::cross(normalOf((index + 1) % 3), normalOf((index + 2) % 3));
        Vec2 span(-1e9, 1e9);
        for (const Plane& face : CropBox{}.faces(grid)) {
            const double approach = glm::dot(face.normal, direction);
            if (approach > 1e-9) span[0] = std::max(span[0], -face.distanceMm(crosshair) / approach);
            if (approach < -1e-9) span[1] = std::min(span[1], -face.distanceMm(crosshair) / approach);
        }
        if (span[0] < span[1] && span[1] - span[0] < 1e9) {
            lines.draw(crosshair + direction * span[0], crosshair + direction * span[1], {Colour(0.55, 0.85, 1), 0.75},
                       overlay);
        }
    }
}

/// The numbers that the picture depends on most.
std::string settingsText(const Layer& layer) {
    const VolumeProperty& presentation = layer.volumeProperty;
    if (presentation.mode == RenderMode::Custom)
        return presentation.shader ? printable(presentation.shader->path.stem().string()) : "";
    if (presentation.info().uses(ModeInfo::Function)) return presetLabelOf(layer);
    std::string text;
    if (presentation.info().isProjection()) {
        text = windowText(layer, presentation.projectionWindow);
        return presentation.info().uses(ModeInfo::Threshold) ? text + "  ≥ " + formatNumber(presentation.threshold, 4)
                                                             : text;
    }
    if (presentation.mode == RenderMode::Band) {
        text =
            formatNumber(presentation.band.opaque.low(), 4) + " to " + formatNumber(presentation.band.opaque.high(), 4);
    } else {
        for (const Isosurface& surface : presentation.isosurfaces)
            text += (text.empty() ? "" : ", ") + formatNumber(surface.value, 4);
    }
    return text + " " + layer.displaySet->unitsOf(layer.frame);
}

constexpr std::string_view kTableHidden = "Table hidden";

void addAnatomyCaptions(const Layer& layer, bool isPointedAt, Captions& captions) {
    for (const AnatomyUse& use : anatomyUsesOf(layer)) {
        const std::string part = std::array{"Table", "Bone", "Lungs"}[static_cast<std::size_t>(use.part)];
        const bool isMissing = foundPart(layer.volume, use.part) == RegionPtr();
        if (use.part == AnatomyUse::Part::Table && use.role == AnatomyUse::Role::Removed) {
            if (!isMissing)
                captions.addWarning(std::string(kTableHidden) +
                                    (isPointedAt && layer.hidesTable ? ": click to show" : ""));
        } else if (isMissing) {
            captions.addWarning("No " + lowerCase(part) + " found");
        } else {
            const bool isGhost = use.role == AnatomyUse::Role::Ghost && !layer.volumeProperty.info().isProjection();
            captions.addWarning(
                part + (use.role == AnatomyUse::Role::Alone ? " alone" : (isGhost ? " as a ghost" : " removed")) +
                ", automatic");
        }
    }
}

/// In perspective it holds only at the depth that the camera looks at.
void drawScale(const Scene& scene, ViewportId view, const Projection& projection, const Vec2& size, Overlay& overlay) {
    const Camera& camera = scene.viewport(view).volume()->camera;
    if (!scene.display.switches.scale.value_or(camera.isOrthographic && scene.display.text != TextLevel::None)) return;
    Overlay bar;

    drawScaleBar(size, projection.pixelMmAt(camera.lookAt), *scene.layerOf(view).displaySet, bar);
    if (!bar.empty() && !camera.isOrthographic) std::get<Label>(bar.back()).text.insert(0, "≈ ");
    overlay.insert(overlay.end(), bar.begin(), bar.end());
}

void drawCaptions(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay, bool isPointedAt = false) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView& volumeView = *scene.viewport(view).volume();
    Captions captions(scene, view, size, layer.volumeProperty.info().title, Colour(0.55, 0.75, 1));
    captions.addEssential(Captions::BottomLeft, settingsText(layer));
    if (layer.lens.isOn && layer.lens.presentation)
        captions.addEssential(Captions::BottomLeft, "Lens: " + layer.lens.propertyName);
    const char* projection = volumeView.camera.isOrthographic ? "Orthographic" : "Perspective";
    captions.add(Captions::BottomLeft, volumeView.beforeFlight ? "Flying" : projection);
    if (volumeView.stereo != StereoMode::Off) captions.addEssential(Captions::BottomLeft, "Stereo");
    addAnatomyCaptions(layer, isPointedAt, captions);
    if (layer.mask()) captions.addWarning("Parts removed");
    const ClipRegion clip = clipRegionOf(scene, view);
    if (clip.wedge || !clip.halfSpaces.empty() || (layer.lens.isOn && layer.lens.cutsAway))
        captions.addWarning("Clipped");
    if (layer.volumeProperty.sampling.filter.kind != Filter::Kind::None) captions.addWarning("Smoothed");
    if (!layer.volume->geometry().isRegular()) captions.addWarning("Gaps interpolated");
    if (volumeView.beforeFlight && isInOpaqueTissue(layer, volumeView.camera.eye))
        captions.addWarning("Inside opaque tissue");
    captions.drawInto(overlay);
}

}  // namespace

Overlay volumeOverlay(const Scene& scene, ViewportId view, const Vec2& size, const Frame* frame, bool isPointedAt) {
    const Layer& layer = scene.layerOf(view);
    const VolumeView& volumeView = *scene.viewport(view).volume();
    const SpaceLines lines{projectionOf(scene, view, size), size, frame};

    Overlay overlay;
    for (const ViewportId other : planesOf(scene, view)) {
        if (other == kNoViewport || !volumeView.showsSlicePlanes) continue;
        lines.drawLoop(CrossSection::of(planeSeenFrom(scene, view, other), CropBox{}.faces(layer.grid())).corners,
                       {colourOf(scene.viewport(other).slice()->kind), 0.9}, overlay);
    }
    if (scene.display.showsCrosshair && sharesCrosshair(scene, view) && !volumeView.beforeFlight)
        drawCrosshair(scene, view, lines, overlay);
    drawCube(cubeFaces(scene, view, size), overlay);
    drawScale(scene, view, lines.projection, size, overlay);
    drawCaptions(scene, view, size, overlay, isPointedAt);
    ClipHandles::of(scene, view, size, frame).drawInto(overlay);
    return overlay;
}

Overlay stereoOverlay(const Scene& scene, ViewportId view, const Vec2& size) {
    const bool isDouble = scene.viewport(view).volume()->stereo == StereoMode::SideBySide;
    const Vec2 eyeSize(isDouble ? size.x / 2 : size.x, size.y);
    Overlay overlay;
    drawCube(cubeFaces(scene, view, eyeSize), overlay);
    drawCaptions(scene, view, eyeSize, overlay);
    for (OverlayItem item : isDouble ? overlay : Overlay{}) {
        if (auto* label = std::get_if<Label>(&item)) label->position.x += eyeSize.x;
        if (auto* face = std::get_if<Polygon>(&item)) {
            for (Vec2& point : face->points) point.x += eyeSize.x;
        }
        overlay.push_back(std::move(item));
    }
    return overlay;
}

bool isOnTableCaption(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& position) {
    Overlay overlay;
    if (scene.layerOf(view).hidesTable) drawCaptions(scene, view, size, overlay);
    return std::ranges::any_of(overlay, [&](const OverlayItem& item) {
        const auto& label = std::get<Label>(item);
        const Vec2 offset = position - label.position;
        return label.text == kTableHidden && offset.x > -165 && offset.y > -2 && offset.y < 17;
    });
}

std::optional<Side> cubeSideAt(const Scene& scene, ViewportId view, const Vec2& size, const Vec2& position) {
    const auto cross = [](const Vec2& a, const Vec2& b) { return std::abs(a.x * b.y - a.y * b.x); };
    for (const CubeFace& face : cubeFaces(scene, view, size)) {
        const Vec2 offset = position - face.centre;
        if (std::max(cross(offset, face.u), cross(offset, face.v)) <= cross(face.u, face.v)) return face.side;
    }
    return std::nullopt;
}

}  // namespace trivox
