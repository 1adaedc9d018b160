#include "workflows/exports.h"

#include <fmt/format.h>
#include <numbers>

#include <utility>
#include "analysis/lattice.h"
#include "io/header_fields.h"
#include "io/volume_file.h"
#include "render/cpu/cpu_renderer.h"
#include "render/passes/curved_picture.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/model/document.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

SceneEdit turnedBy(double share) {
    return [share](Scene& scene) {
        if (scene.active().isCurved()) {
            scene.active().curved()->turnDegrees += 360 * share;
            return;
        }
        Camera& camera = scene.volumeView().camera;
        camera = camera.orbited(camera.screenUp(), 2 * std::numbers::pi * share);
    };
}

int checkedCount(double count) {
    if (!(count <= FrameWriter::kMaxFrames))
        throw FileError("The sweep", fmt::format("it would have more than {} pictures", FrameWriter::kMaxFrames),
                        "Choose a wider gap.");
    return std::max(1, static_cast<int>(count));
}

/// What brings the scene to each picture of a sweep.
std::vector<SceneEdit> sweepOf(Scene scene, const std::optional<double>& gapMm) {
    const ViewportId view = scene.activeViewport;
    const double stepMm = gapMm.value_or(usualGapMm(scene));
    std::vector<SceneEdit> stops;
    if (scene.viewport(view).belongsToCurve()) {
        const int count = checkedCount(Curve(curveOf(scene, scene.activeViewport).points).lengthMm() / stepMm + 1);
        for (int stop = 0; stop < count; ++stop)
            stops.emplace_back([=](Scene& s) { moveAlongCurve(s, view, stop * stepMm); });
        return stops;
    }
    const auto add = [&](const PatientPoint& point) {
        stops.emplace_back([=](Scene& s) { setCrosshair(s, view, point); });
    };
    const Grid extent = scene.viewport(view).extent();
    if (!gapMm && activeSlabOf(scene)->thicknessMm == 0 && sliceNumberOf(scene, view) &&
        extent == scene.layerOf(view).grid()) {
        // In the order of its own numbers, whatever it is linked to.
        scene.viewport(view).sync[Sync::Position] = 0;
        scrollSlices(scene, view, -2 * kMaxVoxelsPerAxis);
        for (int stop = 0; stop < extent.size[sliceNumberOf(scene, view).value_or(SliceNumber{}).axis] || stop < 1;
             ++stop) {
            const PatientPoint before = crosshairOf(scene, view);
            add(before);
            scrollSlices(scene, view, 1);
            if (glm::length(crosshairOf(scene, view) - before) < 1e-6 * extent.smallestSpacingMm()) break;
        }
        return stops;
    }
    const Plane plane = slicePlaneOf(scene, view);
    const Vec2 rangeMm = extent.depthRangeMm(plane);
    const int count = checkedCount((rangeMm[1] - rangeMm[0]) / stepMm);
    for (int stop = 0; stop < count; ++stop)
        add(plane.point + plane.normal * ((rangeMm[0] + rangeMm[1]) / 2 + (stop - (count - 1) / 2.0) * stepMm));
    return stops;
}

Image pictureAfter(const SceneEdit& command, Scene scene, const ScreenshotOptions& options,
                   const RenderFunction& render) {
    perform(command, scene);
    return takeScreenshot(scene, options, render);
}

Index3 checkedStackSize(const Path& path, const Vec3& counts) {
    constexpr double kMostVoxels = 1e9;
    if (!(counts.x * counts.y * counts.z <= kMostVoxels && counts[dominantAxis(counts)] < 32768))
        throw FileError(path, "the stack would have more than a billion voxels, or more than 32767 on a side",
                        "Choose larger pixels, or a wider gap.");
    return glm::max(glm::round(counts), 1.0);
}

/// It covers the volume, and has a voxel centre at the view's own: on acquired slices, nothing is then resampled.
Grid stackGridOf(const Path& path, const Scene& scene, const Vec3& stepsMm) {
    const SliceAxes& axes = scene.active().slice()->axes;
    const Mat3 directions(axes.right, axes.down, axes.normal());
    const Geometry& geometry = scene.activeLayer().volume->geometry();
    const PatientPoint anchor = slicePlaneOf(scene, scene.activeViewport).nearestTo(geometry.patientFromVoxel({}));
    Vec3 first(0);
    Vec3 counts(0);
    for (int axis = 0; axis < 3; ++axis) {
        const Vec2 range = geometry.grid().depthRangeMm({anchor, directions[axis]}) / stepsMm[axis];
        first[axis] = std::ceil(range[0] + 1e-6);
        counts[axis] = std::floor(range[1] - 1e-6) - first[axis] + 1;
    }
    const Mat3 edges(directions[0] * stepsMm.x, directions[1] * stepsMm.y, directions[2] * stepsMm.z);
    return {checkedStackSize(path, counts), {edges, anchor.vec() + edges * first}};
}

RowSampler pointByPoint(const Grid& grid, const std::function<double(const PatientPoint&)>& valueAt) {
    return [=](int k, int firstRow, int endRow, float* values) {
        for (int j = firstRow; j < endRow; ++j) {
            for (int i = 0; i < grid.size.x; ++i)
                *values++ = static_cast<float>(valueAt(grid.patientFromVoxel(VoxelPoint::at({i, j, k}))));
        }
    };
}

RowSampler slabsOn(const Grid& grid, const VolumePtr& volume, const Slab& slab) {
    const double outside = volume->histogram().minimum();
    if (!volume->geometry().isRegular())
        return pointByPoint(grid, [=, sampler = SlabSampler(*volume, slab)](const PatientPoint& point) {
            return sampler.at(point, grid.normalOf(2)).value_or(outside);
        });
    return [=](int k, int firstRow, int endRow, float* values) {
        const Mat3& edges = grid.patientFromVoxel.linear;
        const SliceFrame rows{
            grid.patientFromVoxel(VoxelPoint::at(Vec3((grid.size.x - 1) / 2.0, (firstRow + endRow - 1) / 2.0, k))),
            {glm::normalize(edges[0]), glm::normalize(edges[1])},
            glm::length(edges[0]),
            {grid.size.x, endRow - firstRow}};
        resliceValues({volume, rows, {}, slab}, outside, values);
    };
}

/// A reformatted stack, before any of it is worked out. It lasts as long as its scene.
struct SampledStack {
    Grid grid;
    RowSampler sample;

    static SampledStack of(const Path& path, const Scene& scene, const std::optional<double>& pixelMm,
                           const std::optional<double>& gapMm) {
        const Layer& layer = scene.activeLayer();
        const Vec3 stepsMm(Vec2(pixelMm.value_or(layer.grid().smallestSpacingMm())), gapMm.value_or(usualGapMm(scene)));
        if (!scene.active().belongsToCurve()) {
            const Grid own = stackGridOf(path, scene, stepsMm);
            const LoadedSeries* fixed = registeredTo(scene, layer);
            return {fixed != nullptr ? own.movedBy(motionBetween(*fixed, layer).inverse()) : own,
                    slabsOn(own, layer.volume, *activeSlabOf(scene))};
        }
        const Curve curve(curveOf(scene, scene.activeViewport).points);
        const Index3 size = checkedStackSize(
            path,
            Vec3(Vec2(curvedViewOf(scene, scene.activeViewport).sectionWidthMm), curve.lengthMm()) / stepsMm + 1.0);
        const Grid grid{
            size,
            {Mat3(stepsMm.x, 0, 0, 0, stepsMm.y, 0, 0, 0, stepsMm.z), Vec3(1 - size.x, 1 - size.y, 0) * stepsMm / 2.0}};
        return {grid, pointByPoint(grid, [curve, values = Interpolator(*layer.volume),
                                          outside = layer.volume->histogram().minimum()](const PatientPoint& p) {
                    const Curve::Station station = curve.at(p.z);
                    return values
                        .at(station.point + station.side * p.x + glm::cross(station.tangent, station.side) * p.y)
                        .value_or(outside);
                })};
    }
};

}  // namespace

void activateTurningView(Scene& scene, bool keepsLayout) {
    if (scene.active().isCurved()) return;
    const ViewportId volume = scene.has3d() ? scene.volumeInUse() : completeFourViews(scene)[3];
    if (keepsLayout) return reveal(scene, volume);
    scene.activeViewport = volume;
    scene.isMaximised = true;
}

void activateSlicingView(Scene& scene) {
    if (!scene.active().isVolume()) return;
    if (scene.planeInUse() == kNoViewport) completeFourViews(scene);
    reveal(scene, scene.planeInUse());
}

void writeTurntable(Scene scene, const ScreenshotOptions& options, int frames, FrameSink& writer,
                    const RenderFunction& render, Job& job) {
    activateTurningView(scene, options.isWholeLayout);
    scene.display.showsCrosshair = scene.display.showsCrosshair && options.isWholeLayout;
    job.beginStage("Rendering the turn", frames);
    for (int frame = 0; frame < frames; ++frame, job.advance())
        writer.write(pictureAfter(turnedBy(1.0 * frame / frames), scene, options, render));
    writer.finish();
}

double usualGapMm(const Scene& scene) {
    const double slabMm = activeSlabOf(scene)->thicknessMm;
    if (scene.active().belongsToCurve()) return scene.activeLayer().grid().smallestSpacingMm();
    const double voxelMm = thicknessMmOf(scene, scene.activeViewport);
    return slabMm > 0 ? std::max(slabMm / 2, scene.activeLayer().grid().smallestSpacingMm()) : voxelMm;
}

void writeSweep(Scene scene, const ScreenshotOptions& options, const std::optional<double>& gapMm, FrameSink& writer,
                const RenderFunction& render, Job& job) {
    scene.display.showsCrosshair = scene.display.showsCrosshair && options.isWholeLayout;
    const std::vector<SceneEdit> stops = sweepOf(scene, gapMm);
    job.beginStage("Rendering the sweep", stops.size());
    for (const SceneEdit& stop : stops) {
        writer.write(pictureAfter(stop, scene, options, render));
        job.advance();
    }
    writer.finish();
}

Image contactSheetOf(Scene scene, ScreenshotOptions options, PixelSize cells, const RenderFunction& render, Job& job) {
    constexpr int kGap = 2;
    const bool turns = scene.active().slice() == nullptr;
    const std::vector<SceneEdit> stops = turns ? std::vector<SceneEdit>{} : sweepOf(scene, std::nullopt);
    const std::size_t count = turns ? cells.area() : std::min(cells.area(), stops.size());
    Image sheet(options.size);
    sheet.dotsPerInch = options.dotsPerInch;
    std::ranges::fill(sheet.pixels, kGapPixel);
    options.isWholeLayout = false;
    options.size = {(sheet.size.width + kGap) / cells.width - kGap, (sheet.size.height + kGap) / cells.height - kGap};
    if (options.size.isEmpty())
        throw FileError("The contact sheet", "it has more pictures than room", "Choose fewer, or a larger size.");
    scene.display.showsCrosshair = false;
    scene.display.text = std::max(scene.display.text, options.showsIdentity ? TextLevel::All : TextLevel::Minimal);
    job.beginStage("Rendering the sheet", count);
    for (std::size_t cell = 0; cell < count; ++cell, job.advance()) {
        const SceneEdit stop = turns ? turnedBy(static_cast<double>(cell) / static_cast<double>(count))
                                     : stops[(2 * cell + 1) * stops.size() / (2 * count)];
        const glm::ivec2 place(cell % cells.width, cell / cells.width);
        paste(pictureAfter(stop, scene, options, render), place * (glm::ivec2(options.size.vec()) + kGap), sheet);
    }
    return sheet;
}

VolumePtr reformatted(const Path& path, const Scene& scene, const std::optional<double>& pixelMm,
                      const std::optional<double>& gapMm, Job& job) {
    const SampledStack stack = SampledStack::of(path, scene, pixelMm, gapMm);
    Voxels voxels(VoxelType::Float32, stack.grid.size);
    job.beginStage("Reformatting", stack.grid.size.z);
    parallelFor(stack.grid.size.z, [&](int k) {
        const Index3 size = stack.grid.size;
        std::vector<float> slice(voxelCount({size.x, size.y, 1}));
        stack.sample(k, 0, size.y, slice.data());
        for (int j = 0; j < size.y; ++j)
            std::copy_n(&slice[voxelCount({size.x, j, 1})], size.x, voxels.row<float>(j, k));
        job.advance();
    });
    return std::make_shared<const Volume>(std::move(voxels), Geometry(stack.grid), Rescale{});
}

std::vector<std::string> stackWarningsOf(const Layer& layer) {
    std::vector<std::string> warnings;
    if (layer.displaySet->isColour) warnings.emplace_back("The stack holds the brightness of the colours.");
    if (isAcrossGaps(layer))
        warnings.emplace_back("The stack is interpolated across missing or uneven slices, and says so.");
    return warnings;
}

std::vector<std::string> writeReformatted(const Path& path, const Scene& scene, const std::optional<double>& pixelMm,
                                          const std::optional<double>& gapMm, Job& job) {
    const Layer& layer = scene.activeLayer();
    DisplaySet displaySet = *layer.displaySet;
    displaySet.isColour = false;
    displaySet.isInterpolated = isAcrossGaps(layer);
    if (const LoadedSeries* fixed = registeredTo(scene, layer))
        displaySet.niftiSpaceCode = fixed->displaySet->niftiSpaceCode;
    displaySet.hasOrientation = displaySet.hasOrientation && !scene.active().belongsToCurve();
    const SampledStack stack = SampledStack::of(path, scene, pixelMm, gapMm);
    std::vector<std::string> warnings = writeSampledVolume(path, displaySet, stack.grid, stack.sample, job);
    std::ranges::move(stackWarningsOf(layer), std::back_inserter(warnings));
    return warnings;
}

}  // namespace trivox
