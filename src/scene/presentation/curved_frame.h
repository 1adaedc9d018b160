#pragma once

#include "analysis/curve.h"
#include "scene/presentation/slice_frame.h"

namespace trivox {

struct CurvedView {
    int curve = 0;  ///< The id of an annotation.
    bool isStretched = false;
    double turnDegrees = 0;  ///< About the curve.
    double zoom = 1;
    Vec2 panMm{0};
    Slab slab = {};
    double sectionWidthMm = 60;
    double sectionGapMm = 5;

    bool operator==(const CurvedView&) const = default;
};

/// A ruled surface through a curve, seen as a picture in which the curve runs downwards. Straightened, the rows follow
/// the curve at right angles. Stretched, they all have one direction, and lengths are true in every direction.
class CurvedFrame {
public:
    /// One row of the picture.
    struct Row {
        PatientPoint centre;
        SliceAxes axes;
        bool operator==(const Row&) const = default;
    };

    CurvedFrame(const std::vector<PatientPoint>& points, const CurvedView& presentation, const Vec2& size);

    const Curve& curve() const { return curve_; }
    double pixelMm() const { return pixelMm_; }
    Row rowAt(double y) const;
    PatientPoint pointAt(const Vec2& position) const;
    double alongMmAt(double y) const;
    /// Where a place on the curve is in the picture.
    Vec2 positionOf(double alongMm) const;

private:
    Curve curve_;
    CurvedView presentation_;
    Vec2 size_;
    Vec3 across_{1, 0, 0};          ///< The rows' direction when stretched.
    double middleAcrossMm_ = 0;     ///< Along it, of the picture's middle.
    std::vector<double> alongsMm_;  ///< Per station, with one more beyond each end.
    std::vector<double> downsMm_;   ///< How far down the picture those are.
    double pixelMm_ = 1;
};

}  // namespace trivox
