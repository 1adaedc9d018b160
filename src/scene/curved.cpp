#include "scene/curved.h"

#include "scene/layers.h"
#include "scene/slicing.h"
#include "scene/views.h"

namespace trivox {
namespace {

/// Linear between the entries, and beyond them.
double lookedUp(const std::vector<double>& from, const std::vector<double>& to, double value) {
    const auto next = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin();
    return std::lerp(to[next - 1], to[next], (value - from[next - 1]) / (from[next] - from[next - 1]));
}

/// Cross-sections are seen as the nearest standard plane is, and so never mirrored against it.
SliceAxes crossSectionAxesOf(const Vec3& tangent) {
    const SliceAxes standard = SliceAxes::of(anatomicalOf(tangent));
    const Vec3 away = glm::dot(tangent, standard.normal()) < 0 ? -tangent : tangent;
    const Vec3 right = squaredTo(away, standard.right);
    return {right, glm::cross(away, right)};
}

}  // namespace

const Annotation* shownCurveOf(const Scene& scene) {
    const Annotation* curve = scene.annotation(scene.curved.curve);
    return curve != nullptr && curve->kind == AnnotationKind::Curve ? curve : nullptr;
}

void showCurve(Scene& scene, int id) {
    scene.curved.curve = id;
    scene.curved.zoom = 1;
    scene.curved.panMm = Vec2(0);
    scene.layout = Layout::Curved;
    scene.isMaximised = false;
    moveAlongCurve(scene, Curve(shownCurveOf(scene)->points).lengthMm() / 2);
}

void moveAlongCurve(Scene& scene, double alongMm) {
    const Annotation& shown = *shownCurveOf(scene);
    const Curve curve(shown.points);
    const PatientPoint point = curve.at(std::clamp(alongMm, 0.0, curve.lengthMm())).point;
    scene.crosshair = layerOfDisplaySet(scene, shown.displaySet).alignment.sceneFromPatient(point);
}

double crosshairAlongMm(const Scene& scene, const Curve& curve) {
    const Layer& layer = layerOfDisplaySet(scene, shownCurveOf(scene)->displaySet);
    return curve.nearestAlongMm(layer.alignment.sceneFromPatient.inverse()(scene.crosshair));
}

void settleCurvedViews(Scene& scene) {
    std::erase_if(scene.views, [](const View& view) { return view.belongsToCurve(); });
    if (const Annotation* shown = shownCurveOf(scene)) {
        const std::size_t layer = &layerOfDisplaySet(scene, shown->displaySet) - scene.layers.data();
        const Curve curve(shown->points);
        const double middleMm = crosshairAlongMm(scene, curve);
        scene.views.push_back({layer, CurvedView{}});
        for (const double side : {-1, 0, 1}) {
            const Curve::Station station = curve.at(middleMm + side * scene.curved.sectionGapMm);
            scene.views.push_back({layer, SliceView{.kind = anatomicalOf(station.tangent),
                                                    .axes = crossSectionAxesOf(station.tangent),
                                                    .role = SliceRole::CrossSection,
                                                    .ownCrosshair = station.point}});
        }
    }
    keepViewIndicesValid(scene);
}

CurvedFrame::CurvedFrame(const std::vector<PatientPoint>& points, const CurvedLook& look, const Vec2& size)
    : curve_(points), look_(look), size_(size) {
    const Vec3 chord = points.back() - points.front();
    const Vec3 course = glm::length(chord) > 0 ? glm::normalize(chord) : Vec3(0, 0, 1);
    across_ = rotated(squaredTo(course, {1, 0, 0}), course, glm::radians(look.turnDegrees));
    std::vector<Curve::Station> stations = curve_.stations();
    stations.insert(stations.begin(), curve_.at(-1));
    stations.push_back(curve_.at(curve_.lengthMm() + 1));
    Vec2 acrossMm(INFINITY, -INFINITY);
    for (std::size_t index = 0; index < stations.size(); ++index) {
        const Vec3 leg = stations[index].point - stations[std::max<std::size_t>(index, 1) - 1].point;
        const double downMm = glm::length(look.isStretched ? glm::cross(leg, across_) : leg);
        alongsMm_.push_back(stations[index].alongMm);
        downsMm_.push_back(index == 0 ? 0 : downsMm_.back() + std::max(downMm, 1e-3 * glm::length(leg)));
        const double atMm = glm::dot(stations[index].point.vec(), across_);
        acrossMm = {std::min(acrossMm[0], atMm), std::max(acrossMm[1], atMm)};
    }
    middleAcrossMm_ = (acrossMm[0] + acrossMm[1]) / 2;
    const double widthMm = look.sectionWidthMm + (look.isStretched ? acrossMm[1] - acrossMm[0] : 0);
    pixelMm_ = std::max(1.15 * downsMm_.back() / size.y, widthMm / size.x) / look.zoom;
}

double CurvedFrame::alongMmAt(double y) const {
    return lookedUp(downsMm_, alongsMm_, downsMm_.back() / 2 + look_.panMm.y + (y - size_.y / 2) * pixelMm_);
}

CurvedFrame::Row CurvedFrame::rowAt(double y) const {
    const Curve::Station station = curve_.at(alongMmAt(y));
    if (!look_.isStretched) {
        const Vec3 right = rotated(station.side, station.tangent, glm::radians(look_.turnDegrees));
        return {station.point + right * look_.panMm.x, {right, station.tangent}};
    }
    const double asideMm = middleAcrossMm_ + look_.panMm.x - glm::dot(station.point.vec(), across_);
    return {station.point + across_ * asideMm, {across_, squaredTo(across_, station.tangent)}};
}

PatientPoint CurvedFrame::pointAt(const Vec2& position) const {
    const Row row = rowAt(position.y);
    return row.centre + row.axes.right * ((position.x - size_.x / 2) * pixelMm_);
}

Vec2 CurvedFrame::positionOf(double alongMm) const {
    const double y =
        size_.y / 2 + (lookedUp(alongsMm_, downsMm_, alongMm) - downsMm_.back() / 2 - look_.panMm.y) / pixelMm_;
    const Row row = rowAt(y);
    return {size_.x / 2 + glm::dot(curve_.at(alongMm).point - row.centre, row.axes.right) / pixelMm_, y};
}

}  // namespace trivox
