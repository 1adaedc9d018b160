#include "render/plan/ray_planner.h"

#include <algorithm>
#include <numbers>

#include "render/passes/mesh_picture.h"

namespace trivox {
namespace {

/// Keeps a ray within the 65,535 loop rounds that some GL drivers allow, and a frame within reason. There the median
/// marches each ray twice.
constexpr double kMaxStepsPerRay = 20'000;

template <class Planes>
std::vector<HalfSpace> halfSpacesOf(const Planes& planes, const PatientPoint& eye, float sign = 1) {
    std::vector<HalfSpace> halfSpaces;
    halfSpaces.reserve(planes.size());
    for (const Plane& plane : planes) halfSpaces.push_back(sign * HalfSpace(plane.normal, plane.distanceMm(eye)));
    return halfSpaces;
}

void planRays(const VolumeRequest& request, RayPlan& plan) {
    const Camera& camera = request.camera;
    const Grid& grid = plan.volume->geometry().grid();
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    plan.eyeMm = camera.eye.vec();
    plan.eyeVoxel = voxelFromPatient(camera.eye).vec();
    plan.voxelsFromMm = voxelFromPatient.linear;
    plan.forward = camera.forward();
    plan.right = camera.screenRight();
    plan.up = camera.screenUp();
    plan.isOrthographic = camera.isOrthographic;
    plan.isEyeInside =
        !plan.isOrthographic && plan.eyeVoxel == glm::clamp(plan.eyeVoxel, glm::vec3(0), glm::vec3(grid.size - 1));
    const double perPixel = request.perPixel();
    plan.perColumn = camera.screenRight() * perPixel;
    plan.perRow = -camera.screenUp() * perPixel;

    const auto facesOf = [&](const std::array<glm::vec3, 2>& corners) {
        const CropBox box{(Vec3(corners[0]) + 0.5) / Vec3(grid.size), (Vec3(corners[1]) + 0.5) / Vec3(grid.size)};
        return halfSpacesOf(box.faces(grid), camera.eye);
    };
    plan.faces = plan.box = facesOf(plan.boxVoxels);
    plan.ownBox = facesOf(plan.ownBoxVoxels);
    if (plan.reachesOutside) std::ranges::copy(plan.ownBox, std::back_inserter(plan.faces));
    plan.clip = halfSpacesOf(request.clip.halfSpaces, camera.eye);
    std::ranges::copy(plan.clip, std::back_inserter(plan.faces));
    if (!request.showsVolume) plan.clip = {HalfSpace(0, 0, 0, -1)};
    if (request.clip.wedge) plan.hole = halfSpacesOf(*request.clip.wedge, camera.eye, -1);
    plan.slicePlanes = halfSpacesOf(request.slicePlanes, camera.eye);
    // Steps are counted from the eye in floats, which must still tell one step from the next.
    const Grid whole = plan.boxGrid();
    const double farthestMm = glm::length(whole.centre() - camera.eye) + whole.radiusMm();
    const double mostSteps = request.presentation.mode == RenderMode::Median ? kMaxStepsPerRay / 2 : kMaxStepsPerRay;
    plan.stepMm = static_cast<float>(
        std::max({request.presentation.stepMm, 2 * whole.radiusMm() / mostSteps, farthestMm * 1e-6}));
    const auto depthRangeMmOf = [&](const Grid& own) {
        const Vec3 towards = own.centre() - camera.eye;
        const double centreMm = camera.isOrthographic ? glm::dot(towards, camera.forward()) : glm::length(towards);
        const double nearestMm = centreMm - own.radiusMm();
        return Vec2(camera.isOrthographic ? nearestMm : std::max(nearestMm, 0.0), centreMm + own.radiusMm());
    };
    plan.depthRangeMm = depthRangeMmOf(whole);
    plan.ownDepthRangeMm = depthRangeMmOf(grid);
    const Mat3 rows = glm::transpose(voxelFromPatient.linear);
    plan.mostVoxelsPerMm =
        static_cast<float>(std::max({glm::length(rows[0]), glm::length(rows[1]), glm::length(rows[2])}));
    plan.isJittered = request.presentation.isJittered;
}

void planPicture(const VolumeRequest& request, RayPlan& plan) {
    const VolumeProperty& presentation = request.presentation;
    const Rescale& rescale = plan.volume->rescale();
    plan.size = request.size;
    plan.region = request.wantedPixels();
    plan.middle = (request.size.vec() - 1.0) / 2.0;
    plan.background = request.background;
    plan.planeGreyFromStored =
        greyMapOf(request.slicePlanePresentation.window, request.slicePlanePresentation.isInverted, rescale);
    plan.arePlanesNearest = request.slicePlanePresentation.interpolation == Interpolation::Nearest;
    plan.showsCutFaces = request.showsCutFaces;
    plan.isToned = presentation.tone != Tone{};
    plan.toneGain = presentation.tone.gain();
    plan.toneExponent = static_cast<float>(1 / presentation.tone.gamma);

    plan.greyFromStored = greyMapOf(presentation.projectionWindow, false, rescale);
    plan.isProjectionInverted = presentation.isNegative();
    plan.tint = presentation.tint;
    plan.storedThreshold = presentation.info().uses(ModeInfo::Threshold)
                               ? static_cast<float>(rescale.storedOf(presentation.threshold))
                               : -std::numeric_limits<float>::max();
    const double radiusMm = plan.volume->geometry().grid().radiusMm();
    plan.attenuationPerMm = static_cast<float>(presentation.density * std::numbers::log2e / (radiusMm / 5));
    plan.midaBlend = static_cast<float>(presentation.midaBlend);
}

void planLighting(const VolumeRequest& request, RayPlan& plan) {
    const Lighting& lighting = plan.lighting = request.presentation.lighting;
    plan.reflectance = Vec3(lighting.ambient, lighting.diffuse, lighting.specular);
    plan.dimmestHighlight = std::pow(1e-4F, 1 / static_cast<float>(lighting.shininess));
    for (const Light& light : lighting.lights)
        plan.lights.push_back({light.direction(), light.colour * light.intensity});

    const Grid& grid = plan.volume->geometry().grid();
    const Vec3 spacingMm = grid.spacingMm();
    plan.curvatureReachMm =
        static_cast<float>(2 * request.presentation.sampling.gradientVoxels * spacingMm[dominantAxis(spacingMm)]);

    const Vec3 towards = grid.centre() - request.camera.eye;
    const double centreMm = plan.isOrthographic ? glm::dot(towards, request.camera.forward()) : glm::length(towards);
    const Window cued = plan.isEyeInside ? Window::between(0, grid.radiusMm() / 3) : Window{grid.radiusMm(), centreMm};
    plan.cueFromDepth = greyMapOf(cued, false, {});
}

void planSurfacesAndRegions(const VolumeProperty& presentation, const TransferFunction& function, RayPlan& plan) {
    const Rescale& rescale = plan.volume->rescale();
    const auto styleOf = [&](Style style) {
        plan.hasStyles = plan.hasStyles || style != Style::Lit;
        return static_cast<int>(style);
    };
    for (std::size_t index = 0;
         presentation.info().uses(ModeInfo::Isosurfaces) && index < presentation.isosurfaces.size(); ++index) {
        const Isosurface& surface = presentation.isosurfaces[index];
        plan.surfaces.push_back({static_cast<float>(rescale.storedOf(surface.value)),
                                 static_cast<float>(surface.opacity), surface.colour * presentation.tint,
                                 styleOf(surface.style)});
    }
    std::ranges::stable_sort(plan.surfaces, {}, &PlannedSurface::stored);
    const auto centred = [](LinearMap map) { return LinearMap{map.scale, map.offset - 0.5F}; };
    for (const TransferRegion& region : function.regions) {
        plan.regions.push_back(
            {centred(greyMapOf(region.values, false, rescale)), centred(greyMapOf(region.gradients, false, {})),
             region.isTriangle ? static_cast<float>(1 / region.gradients.high()) : 0,
             static_cast<float>(region.opacityPerMm), region.colour * presentation.tint, styleOf(region.style)});
    }
}

/// The R of a QR decomposition. A column of zeros stays one.
glm::mat3 triangularLike(Mat3 columns) {
    Mat3 triangle(0);
    for (int axis = 0; axis < 3; ++axis) {
        const double length = glm::length(columns[axis]);
        if (length == 0) continue;
        const Vec3 unit = columns[axis] / length;
        for (int later = axis; later < 3; ++later) {
            triangle[later][axis] = glm::dot(unit, columns[later]);
            columns[later] -= unit * triangle[later][axis];
        }
    }
    return triangle;
}

/// Whether the kernel that does nothing else will do.
bool isPlainCompositing(const RayPlan& plan) {
    const Sampling& sampling = plan.sampling;
    const Lighting& lighting = plan.lighting;
    return plan.showsTissue && plan.surfaces.empty() && !plan.usesGradientMagnitude() && !plan.hasStyles &&
           sampling.interpolation == Interpolation::Linear && sampling.classification == Classification::Post &&
           (sampling.gradient == GradientMethod::Gaussian ||
            (sampling.gradient == GradientMethod::Central && sampling.gradientVoxels == 1)) &&
           lighting.lights == Lighting{}.lights && lighting.silhouette == 0 && lighting.depthCue == 0 &&
           lighting.curvature == 0;
}

/// Sparse rays through a large volume wait for memory, and take hardly less time than dense ones.
VolumePtr downsampledFor(VolumePtr volume, const VolumeRequest& request) {
    constexpr int kShortestSide = 32;
    for (;;) {
        const Grid& grid = volume->geometry().grid();
        if (2 * grid.smallestSpacingMm() > request.coarsestVoxelMm ||
            std::min({grid.size.x, grid.size.y, grid.size.z}) < 2 * kShortestSide)
            return volume;
        volume = volume->downsampled();
    }
}

/// Rays no farther apart than a little over a step see what steps see. A sum along the ray has no threshold that a
/// voxel could fall under, so there it is enough that one ray passes through each.
void planRayGaps(RayPlan& plan) {
    const auto pixelsPerVoxel = [&](double voxelMm, const Grid& extent) {
        double farthestMm = 0;
        for (const PatientPoint& corner : extent.corners())
            farthestMm = std::max(farthestMm, glm::dot(corner.vec() - Vec3(plan.eyeMm), Vec3(plan.forward)));
        return voxelMm / std::max(glm::length(plan.perColumn) * (plan.isOrthographic ? 1 : farthestMm), 1e-9);
    };
    const Grid& own = plan.volume->geometry().grid();
    double least = pixelsPerVoxel(1 / plan.mostVoxelsPerMm, own);
    if (plan.mask) least = std::min(least, pixelsPerVoxel(1 / plan.mask.mostVoxelsPerMm, own));
    if (plan.labels) least = std::min(least, pixelsPerVoxel(1 / plan.labels.mostVoxelsPerMm, plan.boxGrid()));
    double leastFused = 1e9;
    for (const PlannedFusion& fused : plan.fused) {
        const double voxelMm =
            fused.mask ? 1 / fused.mask.mostVoxelsPerMm : fused.volume->geometry().grid().smallestSpacingMm();
        leastFused = std::min(leastFused, pixelsPerVoxel(voxelMm, plan.boxGrid()));
    }
    const double gapInVoxels = plan.isPlainSum() ? 1.75 : 0.7;
    plan.widestRayGap = static_cast<float>(gapInVoxels * std::min(least, leastFused));
    // A glow has neither surfaces nor light, so a ray through each voxel is enough.
    plan.widestGlowRayGap = static_cast<float>(leastFused);
}

Kernel kernelOf(RenderMode mode, const RayPlan& plan) {
    const Kernel kernel = infoOf(mode).kernel();
    if (kernel != Kernel::Dvr && kernel != Kernel::Layers) return kernel;
    return isPlainCompositing(plan) ? Kernel::Dvr : Kernel::Layers;
}

}  // namespace

RayPlan RayPlanner::plan(const VolumeRequest& request) {
    const VolumeProperty& presentation = request.presentation;
    RayPlan plan;
    Job job;
    plan.sampling = presentation.sampling;
    plan.sampling.technique = presentation.technique();
    plan.volume = request.volume->filtered(presentation.sampling.filter, job);
    plan.gradientVolume = presentation.info().isProjection()
                              ? plan.volume
                              : request.volume->filtered(presentation.sampling.gradientFilter(), job);
    const VolumePtr unfiltered = request.volume->onRegularGrid();
    filtered_ = {plan.volume, plan.gradientVolume};
    std::erase(filtered_, unfiltered);
    plan.volume = downsampledFor(plan.volume, request);
    plan.gradientVolume = downsampledFor(plan.gradientVolume, request);
    plan.opacityUnitsPerMm = static_cast<float>(presentation.density / presentation.opacityUnitMm);
    guests_.plan(request, plan);

    planRays(request, plan);
    planPicture(request, plan);
    planLighting(request, plan);
    if (!presentation.info().isProjection()) planTissue(request, plan);
    plan.kernel = kernelOf(presentation.mode, plan);
    if (request.skipsEmptySpace || presentation.isCinematic() || plan.reachesOutside) cells_.plan(plan);
    if (request.skipsEmptySpace) skipping_.plan(request, plan);
    planMeshes(request, plan);
    // Slices are never approximated.
    if (request.takesShortcuts && request.skipsEmptySpace && !plan.hasBackdrops()) planRayGaps(plan);
    return plan;
}

void RayPlanner::planTissue(const VolumeRequest& request, RayPlan& plan) {
    const VolumeProperty& presentation = request.presentation;
    const bool isBand = presentation.mode == RenderMode::Band;
    plan.showsTissue = presentation.mode != RenderMode::Iso;
    const Histogram& histogram = request.volume->histogram();
    const Vec2 range(histogram.minimum(), histogram.maximum());
    // Without tissue the table only sets the scale of gradients, and so spans all values.
    const TransferFunction function = !plan.showsTissue ? TransferFunction({{range[0]}, {range[1]}})
                                      : isBand          ? presentation.band.function()
                                                        : presentation.function;
    Tables& tables = tables_.of({function, presentation.tint, range}, [&] {
        return Tables{std::make_shared<TransferTable>(function, range[0], range[1], presentation.tint),
                      function.gradientOpacity.empty() ? nullptr : std::make_shared<GradientTable>(function), nullptr};
    });
    plan.table = tables.table;
    plan.gradientFactors = tables.gradientFactors;
    if (presentation.sampling.classification == Classification::PreIntegrated && plan.showsTissue) {
        if (!tables.sums) tables.sums = std::make_shared<TransferSums>(*plan.table);
        plan.sums = tables.sums;
    }
    plan.hasStyles = !plan.table->styles.empty();
    planSurfacesAndRegions(presentation, function, plan);

    const Rescale& rescale = plan.volume->rescale();
    plan.entryFromStored = {static_cast<float>(rescale.slope * plan.table->entriesPerValue),
                            static_cast<float>(plan.table->entryOf(rescale.intercept) + 0.5)};
    const auto firstVisible =
        std::ranges::find_if(plan.table->entries, [](const auto& e) { return e.extinctionPerMm > 0; });
    const auto lastClear = static_cast<float>(firstVisible - plan.table->entries.begin()) - 1;
    const float stored = plan.entryFromStored.inputOf(lastClear);
    plan.storedBelowVisible = lastClear < 0 ? -std::numeric_limits<float>::max() : stored - 1e-6F * std::abs(stored);
    const double unitsPerValue = plan.table->entriesPerValue * presentation.opacityUnitMm;
    plan.patientFromVoxelGradient =
        glm::transpose(plan.voxelsFromMm) * static_cast<float>(plan.gradientVolume->rescale().slope * unitsPerValue);
    plan.voxelGradientFromPatient = glm::inverse(Mat3(plan.patientFromVoxelGradient));
    if (plan.volume->voxels().size().x == 1) plan.patientFromVoxelGradient[0] = glm::vec3(0);
    plan.triangularFromVoxelGradient = triangularLike(plan.patientFromVoxelGradient);
    plan.valuesPerGradientUnit = static_cast<float>(1 / unitsPerValue);
    const double fullColourRadiusMm = 3 * plan.curvatureReachMm;
    plan.curvatureFromBend =
        static_cast<float>(plan.gradientVolume->rescale().slope * unitsPerValue * fullColourRadiusMm /
                           (2 * plan.curvatureReachMm * plan.curvatureReachMm));
}

void RayPlanner::planMeshes(const VolumeRequest& request, RayPlan& plan) {
    if (std::ranges::none_of(request.surfaces, &Surface::isSolid)) {
        plan.meshes = request.inlay;
        meshes_ = {};
        return;
    }
    plan.meshes =
        meshes_.of({request.surfaces, request.camera, request.size, request.presentation.lighting, request.clip},
                   [&] { return std::make_shared<const Frame>(drawSolidMeshes(request)); });
    if (!request.inlay) return;
    Frame nearest = *plan.meshes;
    for (std::size_t index = 0; index < nearest.depthMm.size(); ++index) {
        if (request.inlay->depthMm[index] >= nearest.depthMm[index]) continue;
        nearest.depthMm[index] = request.inlay->depthMm[index];
        nearest.image.pixels[index] = request.inlay->image.pixels[index];
    }
    plan.meshes = std::make_shared<const Frame>(std::move(nearest));
}

}  // namespace trivox
