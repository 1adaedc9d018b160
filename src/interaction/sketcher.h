#pragma once

#include "interaction/pointer.h"
#include "interaction/works.h"

namespace trivox {

/// Builds annotations from the pointer's presses, in the scene's sketch. Dragging from one point to the next does as
/// well as clicking both.
class Sketcher {
public:
    explicit Sketcher(Document& document) : document_(document) {}

    AnnotationKind kind = AnnotationKind::Length;
    /// Gets each finished one.
    std::function<void(const Annotation&)> onFinished;
    /// So many points finish even an open-ended one.
    std::size_t mostPoints = kMaxAnnotationPoints;

    bool isOpen() const { return document_.scene().sketch.annotation.has_value(); }
    /// Whether the view offers a place for this kind under the pointer.
    bool canPlace(const PointerEvent& event) const { return pointFor(event).has_value(); }
    void place(const PointerEvent& event);
    void follow(const PointerEvent& event);
    /// Ends an open-ended one that has enough points, and drops any other. Returns whether it ended one.
    bool finish();
    void cancel();

private:
    std::optional<PatientPoint> pointFor(const PointerEvent& event) const;
    void complete(const Annotation& annotation);

    Document& document_;
};

}  // namespace trivox
