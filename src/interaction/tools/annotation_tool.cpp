#include <fmt/format.h>

#include "interaction/interactor.h"
#include "interaction/overlays/annotation_overlay.h"
#include "interaction/view_mapping.h"
#include "scene/findings/matching.h"
#include "scene/layout/curved.h"
#include "scene/measurement/measured.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

SliceAxes axesOf(const Scene& scene, const PointerEvent& event) {
    if (scene.viewport(event.view).slice() != nullptr) return sliceFrameOf(scene, event.view, event.viewSize).axes;
    if (scene.viewport(event.view).isCurved())
        return curvedFrameOf(scene, event.view, event.viewSize).rowAt(event.position.y).axes;
    const Camera& camera = scene.viewport(event.view).volume()->camera;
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

const char* hintFor(const AnnotationInfo& kind) {
    if (kind.isOpenEnded) return "Click the points; a double click or Enter ends, and Esc cancels.";
    if (kind.kind == AnnotationKind::Bidirectional) return "Draw the long axis, and then the short one across it.";
    if (kind.kind == AnnotationKind::Perpendicular) return "Draw the line, and then click the point.";
    if (kind.kind == AnnotationKind::Ratio) return "Draw two lines; the first is divided by the second.";
    if (kind.kind == AnnotationKind::Arrow) return "Drag from the arrow's tip to its tail.";
    return kind.kind == AnnotationKind::Sphere ? "Drag from the sphere's centre outwards." : "";
}

/// Builds an annotation from presses, in the scene's sketch. Dragging from one point to the next does as well as
/// clicking both.
class AnnotationTool : public Tool {
public:
    AnnotationTool(ToolInfo info, const AnnotationInfo& kind, std::size_t mostPoints)
        : Tool(std::move(info)), kind_(kind), mostPoints_(mostPoints) {}

    bool isEnabled(const Scene& scene) const override {
        return kind_.kind != AnnotationKind::Curve || canReformat(*scene.activeLayer().displaySet);
    }

    bool placesPointAt(const Scene& scene, const PointerEvent& event) const override {
        return pointFor(scene, event) && (scene.sketch.annotation || !annotationGripAt(scene, event, false));
    }

    // A single point waits for the release, which a dialog for its label would swallow.
    void press(Interactor& interactor, const PointerEvent& event) override {
        if (kind_.leastPoints > 1) place(interactor, event);
    }

    void release(Interactor& interactor, const PointerEvent& event, bool hasMoved) override {
        if (kind_.leastPoints == 1 || (hasMoved && interactor.scene().sketch.annotation)) place(interactor, event);
    }

    void hover(Interactor& interactor, const PointerEvent& event) override {
        if (const auto point =
                interactor.scene().sketch.annotation ? pointFor(interactor.scene(), event) : std::nullopt)
            interactor.document().apply("", [&](Scene& scene) { scene.sketch.annotation->points.back() = *point; });
    }

    /// Ends an open-ended one that has enough points, and drops any other.
    bool finish(Interactor& interactor, const PointerEvent& /*view*/) override {
        std::optional<Annotation> sketch = interactor.scene().sketch.annotation;
        if (!sketch) return false;
        sketch->points.pop_back();
        interactor.dropSketch();
        const bool isDone = kind_.isOpenEnded && sketch->isWhole();
        if (isDone) complete(interactor, *sketch);
        return isDone;
    }

protected:
    virtual void keep(Interactor& interactor, Annotation annotation) {
        if (annotation.kind == AnnotationKind::Text) {
            annotation.label = interactor.askLabel ? interactor.askLabel("").value_or("") : "Text";
            // The study may have changed behind the dialog.
            if (annotation.label.empty() || !holdsSeries(interactor.scene(), annotation.displaySet)) return;
        }
        interactor.document().apply(kind_.label, [&](Scene& scene) {
            scene.addAnnotation(annotation);
            proposeMatchOfSelected(scene);
            scene.display.showsAnnotations = true;
            if (annotation.kind == AnnotationKind::Curve) showCurve(scene, scene.selectedAnnotation);
        });
    }

private:
    /// In the space of the sketch's series. Nothing where the view offers no place for this kind.
    std::optional<PatientPoint> pointFor(const Scene& scene, const PointerEvent& event) const {
        const Viewport& viewport = scene.viewport(event.view);
        if ((kind_.isPlanar && viewport.slice() == nullptr) || viewport.isDocument()) return std::nullopt;
        if (!scene.sketch.annotation) {
            const bool isPossible =
                kind_.kind != AnnotationKind::Curve || canReformat(*scene.layerOf(event.view).displaySet);
            return isPossible ? pointUnder(scene, event) : std::nullopt;
        }
        const Annotation& sketch = *scene.sketch.annotation;
        const bool staysInView =
            kind_.isPlanar || kind_.kind == AnnotationKind::Arrow || kind_.kind == AnnotationKind::Sphere;
        if ((staysInView && event.view != scene.sketch.view) ||
            !showsAnnotationsOf(scene, event.view, sketch.displaySet))
            return std::nullopt;
        if (staysInView)
            return constrained(
                sketch, ViewMapping(scene, event.view, event.viewSize).pointAt(event.position, sketch.points[0]));
        const auto point = pointUnder(scene, event);
        if (!point) return std::nullopt;
        return motionBetween(scene.layerOf(event.view), seriesOf(scene, sketch.displaySet))(*point);
    }

    void place(Interactor& interactor, const PointerEvent& event) {
        const Scene& scene = interactor.scene();
        const auto point = pointFor(scene, event);
        if (!point) return;
        Annotation sketch = scene.sketch.annotation.value_or(
            Annotation{0, kind_.kind, scene.layerOf(event.view).displaySet, {*point}, axesOf(scene, event)});
        std::vector<PatientPoint>& points = sketch.points;
        points.back() = *point;
        const double nearMm = 3 * ViewMapping(scene, event.view, event.viewSize).pixelMmAt(*point);
        if (points.size() > 1 && glm::length(*point - points.end()[-2]) < nearMm) return;
        if (kind_.kind == AnnotationKind::Polygon && points.size() > 3 &&
            glm::length(*point - points[0]) < 2 * nearMm) {
            finish(interactor, event);
            return;
        }
        noteWhatIsShown(scene, event.view, sketch);
        if (points.size() == mostPoints_ || (sketch.isWhole() && !kind_.isOpenEnded))
            return complete(interactor, sketch);
        points.push_back(*point);
        interactor.document().apply("", [&](Scene& changed) { changed.sketch = {sketch, event.view}; });
    }

    void complete(Interactor& interactor, const Annotation& annotation) {
        interactor.dropSketch();
        interactor.ignoreDoubleClick();
        if (interactor.scene().annotations.size() + interactor.scene().absent.annotations.size() >= kMaxAnnotations)
            return interactor.runAsync(refusal(fmt::format(
                "A scene holds at most {} measurements, so this one is not kept. Export and delete some first.",
                kMaxAnnotations)));
        if (annotation.kind == AnnotationKind::Curve) interactor.setTool(kDefaultTool);
        keep(interactor, annotation);
    }

    const AnnotationInfo& kind_;
    std::size_t mostPoints_;
};

class VesselTool final : public AnnotationTool {
public:
    VesselTool()
        : AnnotationTool({"vessel", "Measure#tools", "Curved MPR along a vessel, from its two ends", "Shift+U",
                          "Click both ends of the vessel, in any views."},
                         kAnnotations[static_cast<std::size_t>(AnnotationKind::Curve)], 2) {}

private:
    void keep(Interactor& interactor, Annotation ends) override {
        interactor.runAsync(vesselEdit(interactor.scene(), ends));
    }
};

}  // namespace

void addAnnotationTools(Tools& tools) {
    for (const AnnotationInfo& kind : kAnnotations) {
        const ToolInfo info{std::string(kind.id), "Measure#tools", kind.label, kind.shortcut, hintFor(kind)};
        tools.push_back(std::make_unique<AnnotationTool>(info, kind, kMaxAnnotationPoints));
    }
    tools.push_back(std::make_unique<VesselTool>());
}

}  // namespace trivox
