#include "scene/measurement/measurements.h"

#include <numbers>

#include <fmt/format.h>
#include "analysis/curve.h"
#include "analysis/statistics.h"
#include "core/polygon.h"

#include "core/text.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/region_scale.h"
#include "scene/measurement/slab_statistics.h"
#include "scene/measurement/vessel_figures.h"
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
        case Perpendicular:
            return {{Quantity::Length, pathLengthMm(annotation.strokes()[1])}};
        case Ratio: {
            const Vec2 lengths(glm::length(p[1] - p[0]), glm::length(p[3] - p[2]));
            Values values{{Quantity::Length, lengths[0]}, {Quantity::SecondLength, lengths[1]}};
            if (lengths[1] > 0) values[Quantity::Ratio] = lengths[0] / lengths[1];
            return values;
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

struct VoxelFigures {
    Values values;
    RegionPtr hot = {};
};

VoxelFigures voxelMeasurementsOf(const Annotation& annotation, const LoadedSeries& layer,
                                 const Rigid& layerFromAnnotation) {
    const Volume& volume = *layer.volume;
    const Region region = regionOf(annotation, volume, layerFromAnnotation);
    const Statistics all = statisticsIn(annotation, volume, region, layerFromAnnotation, layer.removed);
    if (all.voxels == 0 || layer.displaySet->isColour) return {};
    const double scale = shownScaleOf(layer);
    if (annotation.kind == AnnotationKind::Point) return {{{Quantity::Value, all.mean * scale}}};
    Values values{{Quantity::Voxels, all.voxels},
                  {Quantity::Mean, all.mean * scale},
                  {Quantity::StandardDeviation, all.standardDeviation * scale},
                  {Quantity::Minimum, all.minimum * scale},
                  {Quantity::Maximum, all.maximum * scale}};
    if (annotation.kind != AnnotationKind::Sphere || !layer.displaySet->hasSpacing || volume.geometry().size().z == 1)
        return {values};

    if (!isEmission(*layer.displaySet) || all.maximum <= 0) return {values};
    if (const auto peak = peakOf(volume, region)) values[Quantity::Peak] = *peak * scale;
    const auto hotRegion = std::make_shared<const Region>(
        partAbove(volume, region, annotation.thresholdFraction * all.maximum, all.brightest));
    const Statistics hot = statisticsOf(volume, *hotRegion);
    values.insert({{Quantity::ThresholdPercent, 100 * annotation.thresholdFraction},
                   {Quantity::ThresholdVolume, hot.volumeMl},
                   {Quantity::ThresholdMean, hot.mean * scale}});
    return {values, hotRegion};
}

bool reachesOutOf(const Annotation& annotation, const Grid& grid) {
    if (annotation.isClosed())
        return std::ranges::any_of(annotation.strokes()[0],
                                   [&](const PatientPoint& point) { return !grid.contains(point); });
    return std::ranges::any_of(CropBox{}.faces(grid), [&](const Plane& face) {
        return face.distanceMm(annotation.points[0]) < annotation.radiusMm();
    });
}

/// Whether it takes well under a millisecond, and so less than a trip to another thread.
bool isQuickToMeasure(const Annotation& annotation, const LoadedSeries& layer) {
    const double voxelMm = layer.grid().smallestSpacingMm();
    const double across = 2 * glm::length(annotation.points.back() - annotation.anchor()) / voxelMm + 1;
    const bool isSphere = annotation.kind == AnnotationKind::Sphere;
    const double deep =
        isSphere ? across * (isEmission(*layer.displaySet) ? 30 : 1) : annotation.slab.thicknessMm / voxelMm + 1;
    return across * across * deep < 5e4 && !annotation.slab.isCut;
}

std::optional<VoxelFigures> storedFiguresOf(const Annotation& annotation, const LoadedSeries& layer,
                                            const Rigid& layerFromAnnotation, Wait wait) {
    using Key = std::tuple<ObjectKey, AnnotationKind, std::vector<PatientPoint>, SliceAxes, double, Rigid, double, Slab,
                           ObjectKey>;
    static FigureStore<Key, VoxelFigures, 2 * kMaxAnnotations> store;
    return store.of({{layer.volume},
                     annotation.kind,
                     annotation.points,
                     annotation.axes,
                     annotation.thresholdFraction,
                     layerFromAnnotation,
                     shownScaleOf(layer),
                     annotation.slab,
                     {annotation.slab.isCut ? layer.removed : nullptr}},
                    isQuickToMeasure(annotation, layer) ? Wait::Yes : wait,
                    [=] { return voxelMeasurementsOf(annotation, layer, layerFromAnnotation); });
}

void addLumenFigures(const Scene& scene, const Annotation& curve, Wait wait, Measurements& measurements) {
    const LumenProfilePtr profile = lumenProfileOf(scene, curve, wait);
    measurements.isPending = !profile && !measurements.isInPixels;
    if (!profile || profile->sections.empty()) return;
    const Stenosis& stenosis = profile->stenosis;
    measurements.values.insert({{Quantity::LeastLumen, stenosis.leastMm},
                                {Quantity::ReferenceLumen, stenosis.referenceMm},
                                {Quantity::DiameterStenosis, stenosis.percentByDiameter()},
                                {Quantity::AreaStenosis, stenosis.percentByArea()}});
}

/// The first that all frames have, and that tells them apart.
const FrameAxis* curveAxisOf(const DisplaySet& displaySet) {
    for (const FrameAxis& axis : kFrameAxes) {
        std::set<std::optional<double>> places;
        for (const FrameInfo& frame : displaySet.frames) places.insert(frame.values.*axis.value);
        if (places.size() > 1 && !places.contains(std::nullopt)) return &axis;
    }
    return nullptr;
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
        displaySet.map && displaySet.map->correctsMotion ? "Of warped frames" : "",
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

std::vector<Measurements> measurementsOf(const Scene& scene, const Annotation& annotation, Wait wait) {
    std::vector<Measurements> all{blankMeasurementsOf(annotation, seriesOf(scene, annotation.displaySet))};
    const LoadedSeries& own = *all[0].layer;
    const RegionScaled scaled = own.displaySet->calibration.regions.empty()
                                    ? RegionScaled{annotation, !own.displaySet->hasSpacing}
                                    : scaledByRegion(annotation, own);
    all[0].values = shapeMeasurementsOf(scaled.annotation);
    all[0].isInPixels = scaled.isInPixels;
    if (annotation.lumen && annotation.isWhole()) addLumenFigures(scene, annotation, wait, all[0]);
    if (!annotation.hasRegion() || !annotation.isWhole()) return all;

    const auto fill = [&](Measurements& into, const Rigid& motion) {
        const auto figures = storedFiguresOf(annotation, *into.layer, motion, wait);
        all[0].isPending = all[0].isPending || !figures;
        if (!figures || figures->values.empty()) return;
        into.values.insert(figures->values.begin(), figures->values.end());
        into.region = figures->hot;
        into.isPartial = reachesOutOf(annotation, into.layer->grid().movedBy(motion.inverse()));
    };
    fill(all[0], {});
    if (annotation.kind == AnnotationKind::Sphere && !scaled.isInPixels)
        all[0].values[Quantity::Volume] = 4 * std::numbers::pi * std::pow(scaled.annotation.radiusMm(), 3) / 3000;
    // Hiding a PET for a moment takes nothing out of the table.
    for (const LoadedSeries* over : volumesFusedOnto(scene, own.displaySet)) {
        const LoadedSeries& fused = *over;
        Measurements more = blankMeasurementsOf(annotation, fused);
        fill(more, motionNear(own, fused, annotation.anchor()));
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
    const FrameAxis* axis = curveAxisOf(*layer.displaySet);
    Graph plot{"Curve", axis != nullptr ? axis->label : "frame", shownUnitsOf(layer), {}, true};
    for (int frame = 0; frame < layer.displaySet->frameCount; ++frame) {
        const VolumePtr volume = frame == layer.frame ? layer.volume : load(frame);
        const Statistics statistics =
            statisticsIn(annotation, *volume, regionOf(annotation, *volume, {}), {}, layer.removed);
        const bool counts =
            statistics.voxels > 0 && layer.displaySet->unitsOf(frame) == layer.displaySet->unitsOf(layer.frame);
        plot.points.emplace_back(axis != nullptr ? *(layer.displaySet->frames[frame].values.*axis->value) : frame + 1,
                                 counts ? statistics.mean * shownScaleOf(layer) : NAN);
    }
    return plot;
}

}  // namespace trivox
