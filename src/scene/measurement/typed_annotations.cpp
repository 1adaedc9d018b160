#include "scene/measurement/typed_annotations.h"

#include <fmt/ranges.h>

#include "core/text.h"
#include "scene/findings/matching.h"
#include "scene/layout/curved.h"
#include "scene/measurement/measured.h"

namespace trivox {

ViewportId mainPlaneOf(const Scene& scene) {
    const ViewportId plane = scene.inUse(
        [&](const Viewport& own) { return own.isPlane() && own.base().displaySet == scene.mainLayer().displaySet; });
    return plane != kNoViewport ? plane : scene.viewports.front().id;
}

Annotation typedAnnotationOf(const Scene& scene, AnnotationKind kind, std::vector<PatientPoint> points) {
    const Viewport& plane = scene.viewport(mainPlaneOf(scene));
    Annotation annotation{0, kind, plane.base().displaySet, std::move(points),
                          plane.isPlane() ? plane.slice()->axes : SliceAxes{}};
    noteWhatIsShown(scene, plane.id, annotation);
    return annotation;
}

void addTypedAnnotation(Scene& scene, std::string_view kindName, std::vector<PatientPoint> points,
                        std::string_view label) {
    const auto require = [](bool holds, const std::string& need) {
        if (!holds) throw std::invalid_argument(need);
    };
    const auto* name = std::ranges::find(kAnnotationNames, lowerCase(kindName));
    require(name != kAnnotationNames.end(), fmt::format("one of {}", fmt::join(kAnnotationNames, ", ")));
    require(points.size() <= kMaxAnnotationPoints &&
                std::ranges::all_of(points, [](const PatientPoint& p) { return glm::length(p.vec()) <= 2e12; }),
            fmt::format("{} finite points at most", kMaxAnnotationPoints));
    Annotation annotation =
        typedAnnotationOf(scene, static_cast<AnnotationKind>(name - kAnnotationNames.begin()), std::move(points));
    const AnnotationInfo& info = annotation.info();
    require(annotation.isWhole() && (info.isOpenEnded || annotation.points.size() <= info.leastPoints),
            counted(info.leastPoints, "point") + " for " + std::string(info.id));
    const Plane plane{annotation.points[0], annotation.axes.normal()};
    require(!info.isPlanar ||
                std::ranges::all_of(annotation.points,
                                    [&](const PatientPoint& p) { return std::abs(plane.distanceMm(p)) <= 0.01; }),
            "points in one plane, parallel to the slice in use, for " + std::string(info.id));
    annotation.label = printable(label);
    require(annotation.label.size() <= kMaxLabelBytes, fmt::format("a label of {} bytes at most", kMaxLabelBytes));
    scene.addAnnotation(annotation);
    proposeMatchOfSelected(scene);
    if (annotation.kind == AnnotationKind::Curve) showCurve(scene, scene.selectedAnnotation);
}

}  // namespace trivox
