#pragma once

#include "scene/model/scene.h"

// Annotations that are given by numbers rather than drawn.
namespace trivox {

/// The plane that they lie in: that in use, of the main series.
ViewportId mainPlaneOf(const Scene& scene);
Annotation typedAnnotationOf(const Scene& scene, AnnotationKind kind, std::vector<PatientPoint> points);
/// Throws std::invalid_argument, which says what it needs instead.
void addTypedAnnotation(Scene& scene, std::string_view kindName, std::vector<PatientPoint> points,
                        std::string_view label);

}  // namespace trivox
