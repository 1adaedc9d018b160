#include "interaction/sketcher.h"

#include "interaction/view_mapping.h"
#include "scene/layers.h"
#include "scene/measured.h"
#include "scene/slicing.h"

namespace trivox {
namespace {

const AnnotationInfo& infoOf(AnnotationKind kind) {
    return kAnnotations[static_cast<std::size_t>(kind)];
}

SliceAxes axesOf(const Scene& scene, const PointerEvent& event) {
    if (scene.views[event.view].slice() != nullptr) return sliceFrameOf(scene, event.view, event.viewSize).axes;
    if (scene.views[event.view].isCurved()) return curvedFrameOf(scene, event.viewSize).rowAt(event.position.y).axes;
    const Camera& camera = scene.views[event.view].volume()->camera;
    return {camera.screenRight(), -camera.screenUp()};
}

/// A short axis starts beside the long one, and ends straight across it.
PatientPoint constrained(const Annotation& sketch, const PatientPoint& point) {
    const std::vector<PatientPoint>& p = sketch.points;
    if (sketch.kind != AnnotationKind::Bidirectional || p.size() < 3) return point;
    const Vec3 along = p[1] - p[0];
    const Vec3 across = glm::normalize(glm::cross(sketch.axes.normal(), along));
    const double share = glm::dot((p.size() == 3 ? point : p[2]) - p[0], along) / glm::dot(along, along);
    return p[0] + along * std::clamp(share, 0.0, 1.0) + across * glm::dot(point - p[0], across);
}

}  // namespace

// In the space of the sketch's series.
std::optional<PatientPoint> Sketcher::pointFor(const PointerEvent& event) const {
    const Scene& scene = document_.scene();
    const bool isPlanar = infoOf(kind).isPlanar;
    if (isPlanar && scene.views[event.view].slice() == nullptr) return std::nullopt;
    if (!isOpen()) return pointUnder(scene, event);
    const Annotation& sketch = *scene.sketch.annotation;
    const bool staysInView = isPlanar || kind == AnnotationKind::Arrow || kind == AnnotationKind::Sphere;
    if (staysInView ? event.view != scene.sketch.view : !showsAnnotationsOf(scene, event.view, sketch.displaySet))
        return std::nullopt;
    if (staysInView)
        return constrained(sketch,
                           ViewMapping(scene, event.view, event.viewSize).pointAt(event.position, sketch.points[0]));
    const auto point = pointUnder(scene, event);
    return point ? std::optional(
                       motionBetween(scene.layerOf(event.view), layerOfDisplaySet(scene, sketch.displaySet))(*point))
                 : std::nullopt;
}

void Sketcher::place(const PointerEvent& event) {
    const Scene& scene = document_.scene();
    const auto point = pointFor(event);
    if (!point) return;
    Annotation sketch = scene.sketch.annotation.value_or(
        Annotation{0, kind, scene.layerOf(event.view).displaySet, {*point}, axesOf(scene, event)});
    std::vector<PatientPoint>& points = sketch.points;
    points.back() = *point;
    const double nearMm = 3 * ViewMapping(scene, event.view, event.viewSize).pixelMmAt(*point);
    if (points.size() > 1 && glm::length(*point - points.end()[-2]) < nearMm) return;
    if (kind == AnnotationKind::Polygon && points.size() > 3 && glm::length(*point - points[0]) < 2 * nearMm)
        return void(finish());
    noteWhatIsShown(scene, event.view, sketch);
    if (points.size() == mostPoints || (sketch.isWhole() && !sketch.info().isOpenEnded)) return complete(sketch);
    points.push_back(*point);
    document_.apply("", [&](Scene& changed) { changed.sketch = {sketch, event.view}; });
}

void Sketcher::follow(const PointerEvent& event) {
    if (const auto point = isOpen() ? pointFor(event) : std::nullopt)
        document_.apply("", [&](Scene& scene) { scene.sketch.annotation->points.back() = *point; });
}

bool Sketcher::finish() {
    // A point is whole at once, so one that is open is a landmark waiting for its partner.
    if (!isOpen() || document_.scene().sketch.annotation->kind == AnnotationKind::Point) return false;
    Annotation sketch = *document_.scene().sketch.annotation;
    sketch.points.pop_back();
    const bool isDone = sketch.info().isOpenEnded && sketch.isWhole();
    isDone ? complete(sketch) : cancel();
    return isDone;
}

void Sketcher::cancel() {
    document_.apply("", [](Scene& scene) { scene.sketch = {}; });
}

void Sketcher::complete(const Annotation& annotation) {
    cancel();
    onFinished(annotation);
}

}  // namespace trivox
