#include "scene/measurement/measurements.h"

#include <numbers>

#include <fmt/format.h>
#include "analysis/curve.h"
#include "analysis/statistics.h"
#include "core/polygon.h"
#include "core/recent.h"
#include "core/text.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/region_scale.h"
#include "scene/measurement/slab_statistics.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

using Values = std::map<Quantity, double>;

std::vector<Vec2> flatCornersOf(const Annotation& annotation) {
    std::vector<Vec2> corners;
    corners.reserve(annotation.points.size());
    const SliceFrame flat{annotation.anchor(), annotation.axes};
    for (const PatientPoint& point : annotation.points) corners.push_back(flat.inPlane(point - flat.centre));
    return corners;
}

/// By the even-odd rule, as the voxels are chosen: strips between corners and crossings are trapezoids.
double polygonAreaOf(const std::vector<Vec2>& corners) {
    std::vector<double> cuts;
    const std::size_t count = corners.size();
    const auto cross = [](const Vec2& a, const Vec2& b) { return a.x * b.y - a.y * b.x; };
    for (std::size_t a = 0; a < count; ++a) {
        cuts.push_back(corners[a].y);
        for (std::size_t b = a + 2; b < count && cuts.size() < 4 * kMaxAnnotationPoints; ++b) {
            const Vec2 u = corners[a + 1] - corners[a];
            const Vec2 v = corners[(b + 1) % count] - corners[b];
            const Vec2 shares =
                Vec2(cross(corners[b] - corners[a], v), cross(corners[b] - corners[a], u)) / cross(u, v);
            if (shares.x > 0 && shares.x < 1 && shares.y > 0 && shares.y < 1)
                cuts.push_back(corners[a].y + shares.x * u.y);
        }
    }
    std::ranges::sort(cuts);
    double area = 0;
    for (std::size_t strip = 1; strip < cuts.size(); ++strip) {
        const std::vector<double> xs = crossingsAt(corners, (cuts[strip - 1] + cuts[strip]) / 2);
        for (std::size_t n = 1; n < xs.size(); n += 2) area += (xs[n] - xs[n - 1]) * (cuts[strip] - cuts[strip - 1]);
    }
    return area;
}

/// The lines are taken to point to the same side of the way from one to the other, so it may exceed 90°.
double cobbRadiansOf(const std::vector<PatientPoint>& p) {
    const Vec3 way = midpointOf(p[2], p[3]) - midpointOf(p[0], p[1]);
    const double agreement = glm::dot(glm::cross(way, p[1] - p[0]), glm::cross(way, p[3] - p[2]));
    const bool isOpposed = agreement != 0 ? agreement < 0 : glm::dot(p[1] - p[0], p[3] - p[2]) < 0;
    return angleBetween(p[1] - p[0], isOpposed ? p[2] - p[3] : p[3] - p[2]);
}

Values shapeMeasurementsOf(const Annotation& annotation) {
    using enum AnnotationKind;
    const std::vector<PatientPoint>& p = annotation.points;
    if (annotation.kind == Bidirectional && (p.size() == 2 || p.size() == 3))
        return {{Quantity::Length, glm::length(p[1] - p[0])}};
    if (!annotation.isWhole()) return {};
    if (annotation.isLine()) return {{Quantity::Length, pathLengthMm(annotation.strokes()[0])}};
    const Vec2 sides = SliceFrame{{}, annotation.axes}.inPlane(p.back() - p[0]);
    switch (annotation.kind) {
        case Bidirectional: {
            const Vec2 lengths(glm::length(p[1] - p[0]), glm::length(p[3] - p[2]));
            return {{Quantity::Length, std::max(lengths[0], lengths[1])},
                    {Quantity::ShortAxis, std::min(lengths[0], lengths[1])}};
        }
        case Angle:
            return {{Quantity::Angle, glm::degrees(angleBetween(p[0] - p[1], p[2] - p[1]))}};
        case Cobb:
            return {{Quantity::Angle, glm::degrees(cobbRadiansOf(p))}};
        case Ellipse:
        case Rectangle:
            return {{Quantity::Length, std::max(std::abs(sides.x), std::abs(sides.y))},
                    {Quantity::ShortAxis, std::min(std::abs(sides.x), std::abs(sides.y))},
                    {Quantity::Area,
                     std::abs(sides.x * sides.y) * (annotation.kind == Ellipse ? std::numbers::pi / 4 : 1)}};
        case Polygon:
            return {{Quantity::Area, polygonAreaOf(flatCornersOf(annotation))}};
        case Sphere:
            return {{Quantity::Diameter, 2 * annotation.radiusMm()}};
        default:
            return {};
    }
}

Statistics statisticsIn(const Annotation& annotation, const Volume& volume, const Region& region,
                        const Rigid& volumeFromAnnotation, const RegionPtr& mask) {
    if (annotation.slab.thicknessMm == 0) return statisticsOf(volume, region);
    const Plane plane{volumeFromAnnotation(annotation.anchor()),
                      volumeFromAnnotation.linear * annotation.axes.normal()};
    const Geometry& geometry = volume.geometry();
    const bool isCut = annotation.slab.isCut && mask && mask->size() == geometry.grid().size;
    const Region removed = isCut ? resampled(*mask, Geometry(geometry.grid()), geometry) : Region(geometry.size());
    return slabStatisticsOf(volume, region, plane, annotation.slab, isCut ? &removed : nullptr);
}

Values voxelMeasurementsOf(const Annotation& annotation, const LoadedSeries& layer, const Rigid& layerFromAnnotation) {
    const Volume& volume = *layer.volume;
    const Region region = regionOf(annotation, volume, layerFromAnnotation);
    const Statistics all = statisticsIn(annotation, volume, region, layerFromAnnotation, layer.removed);
    if (all.voxels == 0 || layer.displaySet->isColour) return {};
    const double scale = shownScaleOf(layer);
    if (annotation.kind == AnnotationKind::Point) return {{Quantity::Value, all.mean * scale}};
    Values values{{Quantity::Voxels, all.voxels},
                  {Quantity::Mean, all.mean * scale},
                  {Quantity::StandardDeviation, all.standardDeviation * scale},
                  {Quantity::Minimum, all.minimum * scale},
                  {Quantity::Maximum, all.maximum * scale}};
    if (annotation.kind != AnnotationKind::Sphere || !layer.displaySet->hasSpacing || volume.geometry().size().z == 1)
        return values;

    if (!isEmission(*layer.displaySet) || all.maximum <= 0) return values;
    if (const auto peak = peakOf(volume, region)) values[Quantity::Peak] = *peak * scale;
    const Statistics hot = statisticsOf(volume, *thresholdRegionOf(annotation, layer, layerFromAnnotation));
    values.insert({{Quantity::ThresholdPercent, 100 * annotation.thresholdFraction},
                   {Quantity::ThresholdVolume, hot.volumeMl},
                   {Quantity::ThresholdMean, hot.mean * scale}});
    return values;
}

bool reachesOutOf(const Annotation& annotation, const Grid& grid) {
    if (annotation.isClosed())
        return std::ranges::any_of(annotation.strokes()[0],
                                   [&](const PatientPoint& point) { return !grid.contains(point); });
    return std::ranges::any_of(CropBox{}.faces(grid), [&](const Plane& face) {
        return face.distanceMm(annotation.points[0]) < annotation.radiusMm();
    });
}

/// All that the figures of an annotation in a layer depend on.
struct Key {
    std::weak_ptr<const Volume> volume;
    std::tuple<AnnotationKind, std::vector<PatientPoint>, SliceAxes, double, Rigid, double, Slab, RegionPtr> rest;

    static Key of(const Annotation& annotation, const LoadedSeries& layer, const Rigid& layerFromAnnotation) {
        return {layer.volume,
                {annotation.kind, annotation.points, annotation.axes, annotation.thresholdFraction, layerFromAnnotation,
                 shownScaleOf(layer), annotation.slab, annotation.slab.isCut ? layer.removed : nullptr}};
    }
    bool operator==(const Key& other) const { return rest == other.rest && volume.lock() == other.volume.lock(); }
};

/// Every repaint asks for the figures again.
const Values& rememberedMeasurementsOf(const Annotation& annotation, const LoadedSeries& layer,
                                       const Rigid& layerFromAnnotation) {
    thread_local Recent<Key, Values, 2 * kMaxAnnotations> remembered;
    return remembered.of(Key::of(annotation, layer, layerFromAnnotation),
                         [&] { return voxelMeasurementsOf(annotation, layer, layerFromAnnotation); });
}

/// Without values yet.
Measurements blankMeasurementsOf(const Annotation& annotation, const LoadedSeries& layer) {
    Measurements measurements{&layer, {}, !layer.displaySet->hasSpacing, false, annotation.slab};
    if (otherFrameOf(annotation, layer) == nullptr) return measurements;
    measurements.otherFrame = std::make_shared<const LoadedSeries>(layerAsMeasured(annotation, layer));
    measurements.layer = measurements.otherFrame.get();
    return measurements;
}

}  // namespace

std::string Measurements::slabText() const {
    if (slab.thicknessMm == 0) return "";
    return fmt::format("{} {} {}{}", kSlabModeLabels[static_cast<std::size_t>(slab.mode)],
                       formatNumber(slab.thicknessMm, 3), layer->displaySet->hasSpacing ? "mm" : "px",
                       slab.isCut && layer->removed ? ", parts removed" : "");
}

bool Measurements::isOutsideRegions() const {
    return isInPixels && !layer->displaySet->calibration.regions.empty() && !has(Quantity::Value) && !values.empty();
}

std::string Measurements::caveat() const {
    const DisplaySet& displaySet = *layer->displaySet;
    std::vector<std::string> reasons{
        displaySet.isIncomplete ? "Incomplete series" : "",
        isPartial ? "Partly outside the volume" : "",
        displaySet.calibration.caveat(),
        isOutsideRegions() ? "Not within one calibrated region" : "",
        slab.thicknessMm > 0 ? "Of a slab, " + slabText() : "",
        layer->typedWeightKg && suvFactorOf(*layer) && (has(Quantity::Mean) || has(Quantity::Value))
            ? "SUV by a typed weight"
            : ""};
    std::erase(reasons, "");
    return fmt::format("{}", fmt::join(reasons, "; "));
}

Region regionOf(const Annotation& annotation, const Volume& volume, const Rigid& volumeFromAnnotation) {
    const Geometry& geometry = volume.geometry();
    const PatientPoint centre = volumeFromAnnotation(annotation.anchor());
    if (annotation.kind == AnnotationKind::Sphere) return ballOf(geometry, centre, annotation.radiusMm());
    if (annotation.kind == AnnotationKind::Point) {
        const Index3 voxel = geometry.nearestVoxel(centre).value_or(Index3(-1));
        return {geometry.size(), [&](int j, int k, Region::Runs& runs) {
                    if (j == voxel.y && k == voxel.z)
                        Region::addWhere(runs, voxel.x, voxel.x + 1, [](int) { return true; });
                }};
    }
    const SliceFrame flat{centre, annotation.axes.turnedBy(volumeFromAnnotation.linear)};
    const std::vector<Vec2> corners = flatCornersOf(annotation);
    const double radiusMm = glm::length(std::ranges::max(corners, {}, [](const Vec2& c) { return glm::length(c); }));
    return patchOf(geometry, flat.plane(), radiusMm, [&](const PatientPoint& point) {
        const Vec2 p = flat.inPlane(point - centre);
        if (annotation.kind == AnnotationKind::Polygon) return isInsidePolygon(corners, p);
        const Vec2 shares = glm::abs(p / corners[0]);
        return annotation.kind == AnnotationKind::Ellipse ? glm::dot(shares, shares) <= 1
                                                          : shares.x <= 1 && shares.y <= 1;
    });
}

RegionPtr thresholdRegionOf(const Annotation& sphere, const LoadedSeries& layer, const Rigid& layerFromAnnotation) {
    thread_local Recent<Key, RegionPtr, 32> remembered;
    return remembered.of(Key::of(sphere, layer, layerFromAnnotation), [&] {
        const Region ball = regionOf(sphere, *layer.volume, layerFromAnnotation);
        const Statistics all = statisticsOf(*layer.volume, ball);
        return std::make_shared<const Region>(
            partAbove(*layer.volume, ball, sphere.thresholdFraction * all.maximum, all.brightest));
    });
}

std::vector<Measurements> measurementsOf(const Scene& scene, const Annotation& annotation) {
    std::vector<Measurements> all{blankMeasurementsOf(annotation, seriesOf(scene, annotation.displaySet))};
    const LoadedSeries& own = *all[0].layer;
    const RegionScaled scaled = own.displaySet->calibration.regions.empty()
                                    ? RegionScaled{annotation, !own.displaySet->hasSpacing}
                                    : scaledByRegion(annotation, own);
    all[0].values = shapeMeasurementsOf(scaled.annotation);
    all[0].isInPixels = scaled.isInPixels;
    if (!annotation.hasRegion() || !annotation.isWhole()) return all;
    const Values& values = rememberedMeasurementsOf(annotation, own, {});
    all[0].values.insert(values.begin(), values.end());
    all[0].isPartial = !values.empty() && reachesOutOf(annotation, own.grid());
    if (annotation.kind == AnnotationKind::Sphere && !scaled.isInPixels)
        all[0].values[Quantity::Volume] = 4 * std::numbers::pi * std::pow(scaled.annotation.radiusMm(), 3) / 3000;
    // Hiding a PET for a moment takes nothing out of the table.
    for (const LoadedSeries* over : volumesFusedOnto(scene, own.displaySet)) {
        const LoadedSeries& fused = *over;
        Measurements more = blankMeasurementsOf(annotation, fused);
        more.values = rememberedMeasurementsOf(annotation, *more.layer, motionBetween(own, fused));
        more.isPartial = reachesOutOf(annotation, more.layer->grid().movedBy(motionBetween(fused, own)));
        if (!more.values.empty()) all.push_back(std::move(more));
    }
    return all;
}

Graph profileOf(const LoadedSeries& layer, const Annotation& annotation) {
    Graph plot{"Profile", layer.displaySet->hasSpacing ? "mm" : "px", shownUnitsOf(layer), {}};
    const std::vector<PatientPoint> line = annotation.strokes().at(0);
    const double stepMm = std::max(layer.grid().smallestSpacingMm() / 2, pathLengthMm(line) / 4000);
    const double scale = shownScaleOf(layer);
    double startMm = 0;
    for (std::size_t leg = 1; leg < line.size(); ++leg) {
        const double legMm = glm::length(line[leg] - line[leg - 1]);
        for (double atMm = 0;
             legMm > 0 && (atMm = stepMm * static_cast<double>(plot.points.size())) <= startMm + legMm;) {
            const auto voxel = layer.volume->geometry().nearestVoxel(line[leg - 1] + (line[leg] - line[leg - 1]) *
                                                                                         ((atMm - startMm) / legMm));
            plot.points.emplace_back(atMm, voxel ? layer.volume->valueAt(*voxel) * scale : NAN);
        }
        startMm += legMm;
    }
    return plot;
}

Graph timeCurveOf(const LoadedSeries& layer, const Annotation& annotation, const std::function<VolumePtr(int)>& load) {
    Graph plot{"Time curve", "frame", shownUnitsOf(layer), {}};
    for (int frame = 0; frame < layer.displaySet->frameCount; ++frame) {
        const VolumePtr volume = frame == layer.frame ? layer.volume : load(frame);
        const Statistics statistics =
            statisticsIn(annotation, *volume, regionOf(annotation, *volume, {}), {}, layer.removed);
        const bool counts =
            statistics.voxels > 0 && layer.displaySet->unitsOf(frame) == layer.displaySet->unitsOf(layer.frame);
        plot.points.emplace_back(frame + 1, counts ? statistics.mean * shownScaleOf(layer) : NAN);
    }
    return plot;
}

}  // namespace trivox
