#include "scene/layout/curved.h"

#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// Cross-sections are seen as the nearest standard plane is, and so never mirrored against it.
SliceAxes crossSectionAxesOf(const Vec3& tangent) {
    const SliceAxes standard = SliceAxes::of(orientationOf(tangent));
    const Vec3 away = glm::dot(tangent, standard.normal()) < 0 ? -tangent : tangent;
    const Vec3 right = squaredTo(away, standard.right);
    return {right, glm::cross(away, right)};
}

ViewportId curvedViewportOf(const Viewport& own) {
    return own.isSection() ? own.slice()->section->curved : own.id;
}

bool hasLostCurve(const Scene& scene, const Viewport& own) {
    const Viewport* curved = own.belongsToCurve() ? scene.find(curvedViewportOf(own)) : nullptr;
    if (curved == nullptr || !curved->isCurved()) return own.belongsToCurve();
    const Annotation* curve = scene.annotation(curved->curved()->curve);
    return curve == nullptr || curve->kind != AnnotationKind::Curve || curve->displaySet != own.base().displaySet;
}

/// One that is alone in sight becomes a stack. Returns whether any had a cell.
bool closeCurveViews(Scene& scene, const std::vector<ViewportId>& views) {
    bool wasInSight = false;
    for (const ViewportId view : views) {
        wasInSight = wasInSight || scene.screen.cellOf(view);
        closeViewport(scene, view);
        if (scene.find(view) != nullptr) changeKind(scene, view, ViewportKind::Stack);
    }
    return wasInSight;
}

}  // namespace

const CurvedView& curvedViewOf(const Scene& scene, ViewportId view) {
    return *scene.viewport(curvedViewportOf(scene.viewport(view))).curved();
}

CurvedView& curvedViewOf(Scene& scene, ViewportId view) {
    return *scene.viewport(curvedViewportOf(scene.viewport(view))).curved();
}

const Annotation& curveOf(const Scene& scene, ViewportId view) {
    return *scene.annotation(curvedViewOf(scene, view).curve);
}

void moveAlongCurve(Scene& scene, ViewportId view, double alongMm) {
    const Curve curve(curveOf(scene, view).points);
    setCrosshair(scene, curvedViewportOf(scene.viewport(view)),
                 curve.at(std::clamp(alongMm, 0.0, curve.lengthMm())).point);
}

double crosshairAlongMm(const Scene& scene, ViewportId view, const Curve& curve) {
    return curve.nearestAlongMm(scene.viewport(curvedViewportOf(scene.viewport(view))).position);
}

const Annotation* curveFor(const Scene& scene, ViewportId view) {
    const Annotation* found = nullptr;
    for (const Annotation& own : scene.annotations) {
        if (own.kind != AnnotationKind::Curve || own.displaySet != scene.layerOf(view).displaySet) continue;
        if (found == nullptr || found->id != scene.selectedAnnotation) found = &own;
    }
    return found;
}

Viewport curvedViewportOf(const Scene& scene, const Annotation& curve, const Viewport& model) {
    Viewport curved{kNoViewport, CurvedView{.curve = curve.id}, model.layers, model.position, model.sync};
    if (model.base().displaySet != curve.displaySet) {
        curved.layers = {layerShowing(scene, curve.displaySet)};
        dropUnfusedLayers(scene, curved);
    }
    curved.base().surfaces.clear();
    return curved;
}

void showCurve(Scene& scene, int id) {
    const Annotation curve = *scene.annotation(id);
    ViewportId model =
        scene.inUse([&](const Viewport& own) { return own.isPlane() && own.base().displaySet == curve.displaySet; });
    if (model == kNoViewport) model = scene.activeViewport;
    const ViewportId wasActive = std::exchange(scene.activeViewport, model);
    // The curved viewport joins the groups of the planes that will stand beside it.
    if (canArrange(scene, Arrangement::FourViews)) {
        const ViewportId axial = completeFourViews(scene)[0];
        if (scene.layerOf(axial).displaySet == curve.displaySet) model = axial;
    }
    ViewportId view =
        scene.inUse([&](const Viewport& own) { return own.isCurved() && own.base().displaySet == curve.displaySet; });
    if (view == kNoViewport) view = addViewport(scene, curvedViewportOf(scene, curve, scene.viewport(model)));
    CurvedView& curved = curvedViewOf(scene, view);
    std::tie(curved.curve, curved.zoom, curved.panMm) = std::tuple(id, 1, Vec2(0));
    moveAlongCurve(scene, view, Curve(curve.points).lengthMm() / 2);
    scene.activeViewport = view;
    if (!scene.screen.cellOf(view)) arrange(scene, Arrangement::Curved);
    if (scene.screen.cellOf(wasActive)) scene.activeViewport = wasActive;
    scene.isMaximised = false;
}

ViewportId sectionOf(const Scene& scene, ViewportId curved, int step) {
    return scene.inUse([&](const Viewport& own) {
        return own.isSection() && own.slice()->section->curved == curved && own.slice()->section->step == step;
    });
}

void completeSections(Scene& scene, ViewportId curved) {
    for (int step = -1; step <= 1; ++step) {
        if (sectionOf(scene, curved, step) != kNoViewport) continue;
        for (const Sync property : {Sync::Position, Sync::Window, Sync::Frame}) groupToJoin(scene, curved, property);
        Viewport section = scene.viewport(curved);
        section.view = SliceView{.section = CurveSection{curved, step}};
        addViewport(scene, std::move(section));
    }
}

bool closeCurvesLinkedWith(Scene& scene, ViewportId view) {
    std::vector<ViewportId> views = linkedViewsOf(scene, view);
    std::erase_if(views, [&](ViewportId own) { return !scene.viewport(own).belongsToCurve(); });
    return closeCurveViews(scene, views);
}

void closeViewsOfLostCurves(Scene& scene) {
    std::vector<ViewportId> lost;
    bool stoodRoundCurve = false;
    for (const Viewport& own : scene.viewports) {
        if (!hasLostCurve(scene, own)) continue;
        lost.push_back(own.id);
        stoodRoundCurve = stoodRoundCurve || (own.isSection() && scene.screen.cellOf(own.id) &&
                                              scene.find(curvedViewportOf(own)) != nullptr &&
                                              scene.viewport(curvedViewportOf(own)).isCurved());
    }
    closeCurveViews(scene, lost);
    if (stoodRoundCurve) arrange(scene, Arrangement::FourViews);
}

void aimCurveSections(Scene& scene) {
    for (Viewport& own : scene.viewports) {
        if (!own.isSection()) continue;
        SliceView& slice = *own.slice();
        const Curve curve(curveOf(scene, own.id).points);
        const double gapMm = curvedViewOf(scene, own.id).sectionGapMm;
        const Curve::Station station = curve.at(crosshairAlongMm(scene, own.id, curve) + slice.section->step * gapMm);
        slice.kind = orientationOf(station.tangent);
        slice.axes = crossSectionAxesOf(station.tangent);
        slice.section->centre = station.point;
    }
}

}  // namespace trivox
