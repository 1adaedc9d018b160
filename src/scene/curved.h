#pragma once

#include "analysis/curve.h"
#include "scene/scene.h"

namespace trivox {

// Curved MPR. While `scene.curved` names a curve, the scene's last views are its picture and its cross-sections.

inline constexpr std::size_t kCrossSections = 3;

/// Null when none is on show.
const Annotation* shownCurveOf(const Scene& scene);
void showCurve(Scene& scene, int id);
/// Brings the crosshair to a place on the curve on show.
void moveAlongCurve(Scene& scene, double alongMm);
/// Where on it the crosshair is nearest.
double crosshairAlongMm(const Scene& scene, const Curve& curve);
/// Follows up any command: adds, aims or removes those views.
void settleCurvedViews(Scene& scene);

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

    CurvedFrame(const std::vector<PatientPoint>& points, const CurvedLook& look, const Vec2& size);

    const Curve& curve() const { return curve_; }
    double pixelMm() const { return pixelMm_; }
    Row rowAt(double y) const;
    PatientPoint pointAt(const Vec2& position) const;
    double alongMmAt(double y) const;
    /// Where a place on the curve is in the picture.
    Vec2 positionOf(double alongMm) const;

private:
    Curve curve_;
    CurvedLook look_;
    Vec2 size_;
    Vec3 across_{1, 0, 0};          ///< The rows' direction when stretched.
    double middleAcrossMm_ = 0;     ///< Along it, of the picture's middle.
    std::vector<double> alongsMm_;  ///< Per station, with one more beyond each end.
    std::vector<double> downsMm_;   ///< How far down the picture those are.
    double pixelMm_ = 1;
};

}  // namespace trivox
