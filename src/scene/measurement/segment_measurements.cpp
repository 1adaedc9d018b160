#include "analysis/statistics.h"
#include "scene/measurement/measurements.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

Region regionIn(const LoadedSeries& layer, const Segment& segment, const Rigid& layerFromSegment) {
    const Geometry& geometry = layer.volume->geometry();
    if (layerFromSegment == Rigid{}) return *segment.on(geometry);
    const Rigid motion = layerFromSegment.inverse();
    std::array<PatientPoint, 8> corners = cornersOf(*segment.geometry, segment.region->bounds());
    std::ranges::transform(corners, corners.begin(), layerFromSegment);
    const VoxelBox box = boxAround(geometry, corners, 0);
    return {geometry.size(), box, [&](int j, int k, Region::Runs& runs) {
                Region::addWhere(runs, box.low.x, box.end.x, [&](int i) {
                    return segment.contains(motion(geometry.patientFromVoxel(VoxelPoint::at({i, j, k}))));
                });
            }};
}

struct SegmentFigures {
    Statistics statistics;
    std::optional<double> peak = {};
    RegionPtr region = {};
};

std::optional<SegmentFigures> storedFiguresOf(const LoadedSeries& layer, const Segment& segment, const Rigid& motion,
                                              Wait wait) {
    static FigureStore<std::tuple<ObjectKey, ObjectKey, Rigid>, SegmentFigures, 500> store;
    return store.of({{layer.volume}, {segment.region}, motion}, wait, [=]() -> SegmentFigures {
        const auto region = std::make_shared<const Region>(regionIn(layer, segment, motion));
        const Statistics statistics = statisticsOf(*layer.volume, *region);
        if (!isEmission(*layer.displaySet) || statistics.voxels == 0) return {statistics};
        return {statistics, peakOf(*layer.volume, *region), region};
    });
}

}  // namespace

std::vector<Measurements> measurementsOf(const Scene& scene, const LoadedSeries& series, const Segment& segment,
                                         Wait wait) {
    if (!segment.liesOn(series.frame)) {
        auto other = std::make_shared<LoadedSeries>(series);
        other->frame = *segment.frame;
        return {{other.get(),
                 {{Quantity::Voxels, segment.region->count()}},
                 !series.displaySet->hasSpacing,
                 false,
                 {},
                 other}};
    }
    std::vector<const LoadedSeries*> layers = volumesFusedOnto(scene, series.displaySet);
    layers.insert(layers.begin(), &series);
    std::vector<Measurements> all;
    for (const LoadedSeries* layer : layers) {
        const VoxelBox bounds = segment.region->bounds();
        const Rigid motion = motionNear(
            series, *layer, segment.geometry->patientFromVoxel(VoxelPoint::at(Vec3(bounds.low + bounds.end) / 2.0)));
        const auto figures = storedFiguresOf(*layer, segment, motion, wait);
        if (!figures) return {{.layer = &series, .values = {}, .isPending = true}};
        const Statistics& statistics = figures->statistics;
        if (statistics.voxels == 0 && layer != &series) continue;
        Measurements& own = all.emplace_back(
            Measurements{layer, {{Quantity::Voxels, statistics.voxels}}, !layer->displaySet->hasSpacing});
        own.region = figures->region;
        own.isPartial = *segment.geometry != layer->volume->geometry() &&
                        std::ranges::any_of(
                            cornersOf(*segment.geometry, {bounds.low + 1, glm::max(bounds.end - 1, bounds.low + 1)}),
                            [&](const PatientPoint& corner) { return !layer->grid().contains(motion(corner)); });
        // A projection has no depth.
        const bool isFlat = layer->volume->geometry().size().z == 1 && !layer->displaySet->hasOrientation;
        const Mat3& axes = layer->grid().patientFromVoxel.linear;
        if (isFlat)
            own.values[Quantity::Area] =
                static_cast<double>(statistics.voxels) * glm::length(glm::cross(axes[0], axes[1]));
        if (!isFlat && !own.isInPixels) own.values[Quantity::Volume] = statistics.volumeMl;
        if (statistics.voxels == 0 || layer->displaySet->isColour) continue;
        const double scale = shownScaleOf(*layer);
        own.values.insert({{Quantity::Mean, statistics.mean * scale},
                           {Quantity::StandardDeviation, statistics.standardDeviation * scale},
                           {Quantity::Minimum, statistics.minimum * scale},
                           {Quantity::Maximum, statistics.maximum * scale}});
        if (figures->peak) own.values[Quantity::Peak] = *figures->peak * scale;
    }
    return all;
}

}  // namespace trivox
