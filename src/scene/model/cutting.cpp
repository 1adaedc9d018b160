#include "scene/model/cutting.h"

#include "core/polygon.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "segmentation/automatic/body.h"

namespace trivox {
namespace {

/// The least value from which on, up to the one at `point`, the look shows something.
double faintestShownAt(const Layer& layer, const PatientPoint& point) {
    const VolumeProperty& presentation = layer.volumeProperty;
    if (presentation.info().isProjection())
        return presentation.projectionWindow.low() + 0.15 * presentation.projectionWindow.width;
    if (presentation.mode == RenderMode::Band) return presentation.band.opaque.low();
    if (presentation.mode == RenderMode::Iso)
        return std::ranges::max(presentation.isosurfaces, {}, &Isosurface::opacity).value;
    const Histogram& histogram = layer.volume->histogram();
    const double step = (histogram.maximum() - histogram.minimum()) / 4000;
    const auto shows = [&](double value) {
        return presentation.function.at(value).opacityPerMm > kLeastShownOpacityPerMm;
    };
    const auto voxel = layer.volume->geometry().nearestVoxel(point);
    const double clicked = voxel ? layer.volume->valueAt(*voxel) : histogram.minimum();
    double faintest = std::isfinite(clicked) ? clicked : histogram.minimum();
    while (step > 0 && faintest < histogram.maximum() && !shows(faintest)) faintest += step;
    while (step > 0 && faintest > histogram.minimum() && shows(faintest - step)) faintest -= step;
    return faintest;
}

}  // namespace

Region outlinedRegion(const Grid& grid, const Projection& projection, const std::vector<Vec2>& outline, bool isInside,
                      Job& job) {
    constexpr int kSide = 2048;
    Vec2 low(INFINITY);
    Vec2 high(-INFINITY);
    for (const Vec2& corner : outline) {
        low = glm::min(low, corner);
        high = glm::max(high, corner);
    }
    const Vec2 scale = 1.0 * kSide / glm::max(high - low, 1e-9);
    std::vector<char> stencil(std::size_t{kSide} * kSide);
    for (int y = 0; y < kSide; ++y) {
        const std::vector<double> xs = crossingsAt(outline, low.y + (y + 0.5) / scale.y);
        const auto cellOf = [&](double x) { return stencil.begin() + y * kSide + std::lround((x - low.x) * scale.x); };
        for (std::size_t n = 1; n < xs.size(); n += 2) std::fill(cellOf(xs[n - 1]), cellOf(xs[n]), 1);
    }
    job.beginStage("Cutting", grid.size.z);
    return {grid.size, [&](int j, int k, Region::Runs& runs) {
                const Vec3 first = projection.homogeneousOf(grid.patientFromVoxel({0, 1.0 * j, 1.0 * k}));
                const Vec3 step = projection.homogeneousOf(grid.patientFromVoxel({1, 1.0 * j, 1.0 * k})) - first;
                Region::addWhere(runs, 0, grid.size.x, [&](int i) {
                    const Vec3 seen = first + step * (1.0 * i);
                    const Vec2 cell = (Vec2(seen) * (1 / seen.z) - low) * scale;
                    return isInside == (seen.z > 0 && cell.x >= 0 && cell.y >= 0 && cell.x < kSide && cell.y < kSide &&
                                        stencil[static_cast<int>(cell.y) * kSide + static_cast<int>(cell.x)] != 0);
                });
                if (j == 0) job.advance();
            }};
}

Region tableRegion(const Layer& layer, Job& job) {
    auto found = looksLikeCt(*layer.displaySet, *layer.volume) ? surroundingsOfBody(*layer.volume->onRegularGrid(), job)
                                                               : std::nullopt;
    if (!found) throw std::runtime_error("No patient was found in Hounsfield units. Use the scalpel instead.");
    return std::move(*found);
}

Structure structureIn(const Layer& layer, const PatientPoint& point, const Region* ignored, Job& job) {
    auto found = structureAt(*layer.volume->onRegularGrid(), point, faintestShownAt(layer, point), ignored, job);
    if (!found) throw std::runtime_error("The 3D view shows no structure there. Click on one that it shows.");
    return std::move(*found);
}

Region regionWithin(const ClipRegion& clip, const Geometry& geometry) {
    const Vec3 step = geometry.grid().patientFromVoxel.linear[0];
    const auto before = [&](const Plane& plane) {
        return Region(geometry.size(), [&](int j, int k, Region::Runs& runs) {
            const double firstMm = plane.distanceMm(geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k}));
            const double slope = glm::dot(step, plane.normal);
            const double width = geometry.size().x;
            if (std::abs(slope) < 1e-12) return Region::add(runs, 0, firstMm >= 0 ? geometry.size().x : 0);
            const double edge =
                std::clamp(slope > 0 ? std::ceil(-firstMm / slope) : std::floor(-firstMm / slope) + 1, 0.0, width);
            Region::add(runs, static_cast<int>(slope > 0 ? edge : 0), static_cast<int>(slope > 0 ? width : edge));
        });
    };
    Region left = clip.wedge ? before((*clip.wedge)[0]) | before((*clip.wedge)[1]) : ~Region(geometry.size());
    for (const Plane& plane : clip.halfSpaces) left = left & before(plane);
    return left;
}

Segment cutOf(CutKind kind, const Grid& grid) {
    const char* name = std::array{"Scalpel", "Table", "Cut away"}[static_cast<std::size_t>(kind)];
    return {.name = name,
            .colour = Colour(0.55, 0.62, 0.7),
            .geometry = std::make_shared<const Geometry>(grid),
            .region = std::make_shared<const Region>(grid.size),
            .origin = name,
            .isCut = true,
            .isShown = false,
            .in3d = kind == CutKind::Scalpel ? SegmentIn3d::Cut : SegmentIn3d::Removed};
}

void removeRegion(Scene& scene, const DisplaySetPtr& displaySet, CutKind kind, const Region& region) {
    if (!holdsSeries(scene, displaySet) || seriesOf(scene, displaySet).grid().size != region.size()) return;
    const Segment blank = cutOf(kind, seriesOf(scene, displaySet).grid());
    changeSegments(scene, displaySet, [&](Segmentation& all) {
        const auto found = std::ranges::find_if(all.segments, [&](const Segment& own) {
            return own.origin == blank.origin && own.in3d == blank.in3d && !own.isLocked;
        });
        Segment& cut = found != all.segments.end() ? *found : all.add(blank);
        cut.region = std::make_shared<const Region>(*cut.on(*blank.geometry) | region);
        cut.geometry = blank.geometry;
    });
}

void restoreRegion(Scene& scene, const DisplaySetPtr& displaySet, const Region& region) {
    if (!holdsSeries(scene, displaySet) || seriesOf(scene, displaySet).grid().size != region.size()) return;
    const Geometry display(seriesOf(scene, displaySet).grid());
    changeSegments(scene, displaySet, [&](Segmentation& all) {
        for (Segment& own : all.segments) {
            if (own.isCut && !own.isLocked)
                own.region = std::make_shared<const Region>(*own.region - resampled(region, display, *own.geometry));
        }
    });
}

void restoreAll(Scene& scene, const DisplaySetPtr& displaySet) {
    changeSegments(scene, displaySet, [](Segmentation& all) {
        std::erase_if(all.segments, [](const Segment& own) { return own.isCut && !own.isLocked; });
        for (Segment& own : all.segments) own.in3d = own.removes() ? SegmentIn3d::Hidden : own.in3d;
        all.cutsSlabs = false;
    });
}

}  // namespace trivox
