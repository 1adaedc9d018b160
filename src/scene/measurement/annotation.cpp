#include "scene/measurement/annotation.h"

#include <numbers>

#include "analysis/curve.h"
#include "scene/presentation/curved_frame.h"

namespace trivox {
namespace {

/// Keeps the short axis at right angles to the long one, and crossing it.
void moveDiameterEnd(Annotation& annotation, std::size_t index, const PatientPoint& to) {
    std::vector<PatientPoint>& p = annotation.points;
    const auto acrossOf = [&] { return glm::normalize(glm::cross(annotation.axes.normal(), p[1] - p[0])); };
    if (index < 2 && to == p[1 - index]) return;
    if (p[0] == p[1]) {
        p[index] = to;
        return;
    }
    if (index >= 2) p[index] = to;
    const Vec3 along = p[1] - p[0];
    const double share =
        std::clamp(glm::dot(p[std::max<std::size_t>(index, 2)] - p[0], along) / glm::dot(along, along), 0.0, 1.0);
    const Vec2 reachMm(glm::dot(p[2] - p[0], acrossOf()), glm::dot(p[3] - p[0], acrossOf()));
    if (index < 2) p[index] = to;
    for (int end = 0; end < 2; ++end) p[2 + end] = p[0] + (p[1] - p[0]) * share + acrossOf() * reachMm[end];
}

}  // namespace

std::vector<std::vector<PatientPoint>> Annotation::strokes() const {
    using enum AnnotationKind;
    if (kind == Sphere || points.size() < 2) return {};
    if (kind == Perpendicular && points.size() > 2) {
        const Vec3 along = points[1] - points[0];
        const double share = glm::dot(points[2] - points[0], along) / std::max(glm::dot(along, along), 1e-300);
        return {{points[0] + along * std::min(share, 0.0), points[0] + along * std::max(share, 1.0)},
                {points[2], points[0] + along * share}};
    }
    if ((kind == Bidirectional || kind == Cobb || kind == Ratio) && points.size() > 2)
        return {{points[0], points[1]}, {points[2], points.back()}};
    std::vector<PatientPoint> line;
    if (kind == Curve) {
        const trivox::Curve curve(points);
        for (const auto& station : curve.stations()) line.push_back(station.point);
    } else if (kind == Ellipse || kind == Rectangle) {
        const int corners = kind == Ellipse ? 96 : 4;
        const Vec3 half = (points[1] - points[0]) / (kind == Ellipse ? 2.0 : std::numbers::sqrt2);
        for (int corner = 0; corner < corners; ++corner) {
            const double angle = 2 * std::numbers::pi * (corner + 0.5) / corners;
            line.push_back(anchor() + axes.right * glm::dot(half, axes.right) * std::cos(angle) +
                           axes.down * glm::dot(half, axes.down) * std::sin(angle));
        }
    } else {
        line = points;
    }
    if (isClosed()) line.push_back(line.front());
    return {line};
}

PatientPoint Annotation::anchor() const {
    using enum AnnotationKind;
    if (kind == Sphere || kind == Arrow) return points[0];
    if (!info().isPlanar && kind != Length) return points[points.size() / 2];
    Vec3 sum(0);
    for (const PatientPoint& point : points) sum += point.vec();
    return PatientPoint::at(sum / static_cast<double>(points.size()));
}

std::vector<PatientPoint> Annotation::handles() const {
    if ((kind != AnnotationKind::Ellipse && kind != AnnotationKind::Rectangle) || !isWhole()) return points;
    return {points[0], points[1], anchor() - axes.down * std::abs(glm::dot(points[1] - anchor(), axes.down))};
}

void Annotation::movePoint(std::size_t index, const PatientPoint& to) {
    if (index == points.size()) {
        const PatientPoint centre = anchor();
        const Mat3 turn = rotationAbout(
            axes.normal(), std::atan2(glm::dot(to - centre, axes.right), -glm::dot(to - centre, axes.down)));
        for (PatientPoint& point : points) point = centre + turn * (point - centre);
        axes = axes.turnedBy(turn);
        return;
    }
    if (kind == AnnotationKind::Bidirectional && isWhole()) return moveDiameterEnd(*this, index, to);
    if (kind == AnnotationKind::Sphere && index == 0) points.back() = points.back() + (to - points[0]);
    points.at(index) = to;
}

}  // namespace trivox
