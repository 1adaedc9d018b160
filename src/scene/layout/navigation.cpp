#include "scene/layout/navigation.h"

#include "scene/findings/figures.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/measurement/measured.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// Returns false unless it was drawn across the curve on show.
bool goToCrossSection(Scene& scene, const Annotation& annotation) {
    const ViewportId view = scene.curvedInUse();
    if (view == kNoViewport || scene.layerOf(view).displaySet != annotation.displaySet) return false;
    const Curve curve(curveOf(scene, view).points);
    const Curve::Station station = curve.at(curve.nearestAlongMm(annotation.anchor()));
    const auto isAlong = [&](const Vec3& other, double sine) {
        return glm::length(glm::cross(annotation.axes.normal(), other)) < sine;
    };
    const bool isOfPlane = std::ranges::any_of(scene.viewports, [&](const Viewport& own) {
        return own.isPlane() && isAlong(own.slice()->axes.normal(), 1e-6);
    });
    if (!isAlong(station.tangent, 0.02) || (isOfPlane && !scene.screen.cellOf(view)) ||
        glm::length(station.point - annotation.anchor()) > curvedViewOf(scene, view).sectionWidthMm / 2)
        return false;
    moveAlongCurve(scene, view, station.alongMm);
    arrange(scene, Arrangement::Curved);
    return true;
}

/// Whether it can only be seen whole in the plane that it was drawn in.
bool needsItsPlane(const Annotation& annotation) {
    const auto isInPlane = [&](const PatientPoint& point) {
        return std::abs(glm::dot(point - annotation.points[0], annotation.axes.normal())) < 1e-6;
    };
    return annotation.points.size() > 1 && annotation.kind != AnnotationKind::Sphere &&
           (annotation.info().isPlanar || std::ranges::all_of(annotation.points, isInPlane));
}

/// The best of the planes that draw it; `kNoViewport` when none does.
ViewportId planeFor(const Scene& scene, const Annotation& annotation) {
    const auto draws = [&](const Viewport& own) {
        return own.isPlane() && showsAnnotationsOf(scene, own.id, annotation.displaySet);
    };
    const ViewportId ofItsKind = scene.inUse([&](const Viewport& own) {
        return draws(own) && own.slice()->kind == orientationOf(annotation.axes.normal());
    });
    return ofItsKind != kNoViewport ? ofItsKind : scene.inUse(draws);
}

}  // namespace

void goToAnnotation(Scene& scene, int id) {
    if (scene.annotation(id) == nullptr) return;
    const Annotation annotation = *scene.annotation(id);
    if (planeFor(scene, annotation) == kNoViewport) {
        const ViewportId shown = showSeries(scene, layerShowing(scene, annotation.displaySet));
        if (!scene.viewport(shown).isPlane()) changeKind(scene, shown, ViewportKind::Stack);
    }
    scene.selectedAnnotation = id;
    if (annotation.kind == AnnotationKind::Curve) return showCurve(scene, id);
    if (goToCrossSection(scene, annotation)) return;
    const ViewportId view = planeFor(scene, annotation);
    const Rigid motion = motionNear(seriesOf(scene, annotation.displaySet), scene.layerOf(view), annotation.anchor());
    const Vec3 normal = motion.linear * annotation.axes.normal();
    if (needsItsPlane(annotation) && canReformat(*scene.layerOf(view).displaySet)) {
        if (scene.viewport(view).isStack() &&
            glm::length(glm::cross(normal, scene.viewport(view).slice()->axes.normal())) > 0.02)
            changeKind(scene, view, static_cast<ViewportKind>(orientationOf(normal)));
        if (scene.viewport(view).isMpr()) turnPlaneTo(scene, view, normal);
    }
    reveal(scene, view);
    setCrosshair(scene, view, motion(annotation.anchor()));
    if (const HeldFrame* held = otherFrameOf(annotation, scene.layerOf(view))) wantFrame(scene, view, held->frame);
    // A zoomed view would show another part of the slice.
    for (Viewport& own : scene.viewports) {
        const bool follows = own.id == view || areSynced(scene.viewport(view), own, Sync::Position);
        if (follows && own.isPlane() && own.slice()->zoom > 1.2)
            own.slice()->panMm = own.position - own.extent().centre();
    }
}

void goToObservation(Scene& scene, const Observation& observation) {
    if (observation.annotation != nullptr) return goToAnnotation(scene, observation.annotation->id);
    const DisplaySetPtr displaySet = observation.series->displaySet;
    const int id = observation.segment->id;
    const auto figures = Figures::of(scene, observation, Wait::No);
    const PatientPoint point = figures ? figures->axes->centre() : observation.centre();
    ViewportId view =
        scene.inUse([&](const Viewport& own) { return own.isPlane() && own.layerOf(displaySet) != nullptr; });
    if (view == kNoViewport) view = showSeries(scene, layerShowing(scene, displaySet));
    reveal(scene, view);
    setCrosshair(scene, view, samePlaceIn(seriesOf(scene, displaySet), scene.layerOf(view), point));
    selectSegment(scene, displaySet, id);
}

}  // namespace trivox
