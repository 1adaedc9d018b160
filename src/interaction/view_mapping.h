#pragma once

#include <variant>

#include "interaction/pointer.h"
#include "scene/layout/curved.h"

namespace trivox {

/// Between a view's logical pixels and the patient space of its layer, whatever kind of view it is.
class ViewMapping {
public:
    struct Place {
        Vec2 position{0};
        double offMm = 0;  ///< Signed, from the slice or the curved surface; 0 in 3D.
    };

    ViewMapping(const Scene& scene, ViewportId view, const Vec2& size);

    /// Nothing behind a 3D view's eye.
    std::optional<Place> placeOf(const PatientPoint& point) const;
    /// The point at `position` that lies as far off the picture, or as deep in 3D, as `near` does.
    PatientPoint pointAt(const Vec2& position, const PatientPoint& near) const;
    double pixelMmAt(const PatientPoint& point) const;
    /// Whether a place is within the picture's thickness.
    bool shows(const Place& place) const { return std::abs(place.offMm) <= reachMm_; }

    const SliceFrame* slice() const { return std::get_if<SliceFrame>(&map_); }
    const Projection* projection() const { return std::get_if<Projection>(&map_); }

private:
    std::variant<SliceFrame, Projection, CurvedFrame> map_;
    std::vector<CurvedFrame::Row> rows_;
    Vec2 size_;
    double reachMm_ = 0;
};

CurvedFrame curvedFrameOf(const Scene& scene, ViewportId view, const Vec2& size);
/// The point of the patient under the pointer: on the picture, or on the visible surface in 3D.
std::optional<PatientPoint> pointUnder(const Scene& scene, const PointerEvent& event);

}  // namespace trivox
