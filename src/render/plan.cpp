#include "render/plan.h"

#include <algorithm>

namespace trivox {
namespace {

/// Keeps a ray within the 65,535 loop rounds that some GL drivers allow, and a frame within reason.
constexpr double kMaxStepsPerRay = 20'000;
constexpr double kMaxSlabSamples = 20'000;

LinearMap greyMapOf(const Window& window, bool isInverted, const Rescale& rescale) {
    const double scale = rescale.slope / window.width;
    const double offset = (rescale.intercept - window.low()) / window.width;
    return {static_cast<float>(isInverted ? -scale : scale), static_cast<float>(isInverted ? 1 - offset : offset)};
}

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
    plan.eyeVoxel = voxelFromPatient(camera.eye).vec();
    plan.voxelsFromMm = voxelFromPatient.linear;
    plan.forward = camera.forward();
    plan.isOrthographic = camera.isOrthographic;
    const double perPixel =
        2 * camera.tanHalfFov() / request.size.height * (camera.isOrthographic ? camera.distanceMm() : 1);
    plan.perColumn = camera.screenRight() * perPixel;
    plan.perRow = -camera.screenUp() * perPixel;

    // Between the outermost voxel centres, where interpolation has data on both sides; a lone slice keeps its
    // thickness.
    const Vec3 inset = 0.5 * Vec3(glm::greaterThan(grid.size, Index3(1))) / Vec3(grid.size);
    plan.box = halfSpacesOf(CropBox{inset, 1.0 - inset}.faces(grid), camera.eye);
    plan.clip = halfSpacesOf(request.clip.halfSpaces, camera.eye);
    if (request.clip.wedge) plan.hole = halfSpacesOf(*request.clip.wedge, camera.eye, -1);
    plan.slicePlanes = halfSpacesOf(request.slicePlanes, camera.eye);
    // Steps are counted from the eye in floats, which must still tell one step from the next.
    const double farthestMm = glm::length(grid.centre() - camera.eye) + grid.radiusMm();
    plan.stepMm =
        static_cast<float>(std::max({request.look.stepMm, 2 * grid.radiusMm() / kMaxStepsPerRay, farthestMm * 1e-6}));
    const double centreMm =
        camera.isOrthographic ? glm::dot(grid.centre() - camera.eye, camera.forward()) : farthestMm - grid.radiusMm();
    plan.depthRangeMm = {centreMm - grid.radiusMm(), centreMm + grid.radiusMm()};
    if (!camera.isOrthographic) plan.depthRangeMm[0] = std::max(plan.depthRangeMm[0], 0.0F);
    const Mat3 rows = glm::transpose(voxelFromPatient.linear);
    // Never so short that adding it to a depth changes nothing.
    const double cellMm =
        CellRanges::kVoxelsPerCell / std::max({glm::length(rows[0]), glm::length(rows[1]), glm::length(rows[2])});
    plan.leastCellMm = cellMm > 1e-5 * farthestMm ? static_cast<float>(cellMm) : 0;
    plan.isJittered = request.look.isJittered;
}

}  // namespace

SlicePlan::SlicePlan(const SliceRequest& request)
    : slabMode(request.slab.mode),
      isNearest(request.look.interpolation == Interpolation::Nearest),
      greyFromStored(greyMapOf(request.look.window, request.look.isInverted, request.volume->rescale())) {
    const Grid& grid = request.volume->geometry().grid();
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    const SliceFrame& frame = request.frame;
    const double thicknessMm =
        std::min(request.slab.thicknessMm, 2 * (grid.radiusMm() + glm::length(frame.centre - grid.centre())));
    const double gaps = std::min(std::ceil(thicknessMm / grid.smallestSpacingMm()), kMaxSlabSamples);
    curve = request.look.curve;
    if (curve) {
        greyFromStored = greyMapOf({request.look.window.width * curve->span, request.look.window.level}, false,
                                   request.volume->rescale());
        if (request.look.isInverted) greyFromCurve = {-1, 1};
    }
    sampleCount = static_cast<int>(gaps) + 1;
    firstSample = voxelFromPatient(frame.pointAt({0.5, 0.5}) - frame.axes.normal() * (thicknessMm / 2)).vec();
    perColumn = voxelFromPatient.linear * frame.axes.right * frame.pixelMm;
    perRow = voxelFromPatient.linear * frame.axes.down * frame.pixelMm;
    perSample = voxelFromPatient.linear * frame.axes.normal() * (thicknessMm / std::max(gaps, 1.0));
}

RayPlan RayPlanner::plan(const VolumeRequest& request) {
    RayPlan plan;
    plan.volume = request.volume->onRegularGrid();
    if (volume_.lock() != plan.volume) {
        *this = {};
        volume_ = plan.volume;
    }
    plan.size = request.size;
    plan.mode = request.look.mode;
    plan.background = request.background;
    plan.planeGreyFromStored =
        greyMapOf(request.slicePlaneLook.window, request.slicePlaneLook.isInverted, plan.volume->rescale());
    plan.arePlanesNearest = request.slicePlaneLook.interpolation == Interpolation::Nearest;
    if (request.skipsEmptySpace) plan.cellCount = plan.volume->cellRanges().size;
    planRays(request, plan);
    if (plan.mode == RenderMode::Dvr) {
        planCompositing(request, plan);
    } else {
        planProjection(request, plan);
    }
    return plan;
}

void RayPlanner::planCompositing(const VolumeRequest& request, RayPlan& plan) {
    const Volume& volume = *plan.volume;
    if (!table_ || function_ != request.look.function) {
        function_ = request.look.function;
        table_ = std::make_shared<TransferTable>(function_, request.volume->histogram().minimum(),
                                                 request.volume->histogram().maximum());
    }
    plan.table = table_;
    const double entriesPerStored = volume.rescale().slope * table_->entriesPerValue;
    plan.entryFromStored = {static_cast<float>(entriesPerStored),
                            static_cast<float>(table_->entryOf(volume.rescale().intercept) + 0.5)};
    plan.opacityUnitsPerMm = static_cast<float>(1 / request.look.opacityUnitMm);
    plan.lighting = request.look.lighting;
    plan.reflectance = Vec3(plan.lighting.ambient, plan.lighting.diffuse, plan.lighting.specular);
    plan.dimmestHighlight = std::pow(1e-4F, 1 / static_cast<float>(plan.lighting.shininess));
    plan.patientFromVoxelGradient =
        glm::transpose(plan.voxelsFromMm) * plan.entryFromStored.scale / plan.opacityUnitsPerMm;

    if (!request.skipsEmptySpace) return;
    if (mappedTable_ != table_) {
        VisibleLevels levels = visibleLevelsOf(volume, *table_);
        if (!clearances_ || levels != mappedLevels_) {
            clearances_ = std::make_shared<std::vector<std::uint8_t>>(clearanceMap(volume.cellRanges(), levels));
        }
        mappedLevels_ = std::move(levels);
        mappedTable_ = table_;
    }
    plan.clearances = clearances_;
}

void RayPlanner::planProjection(const VolumeRequest& request, RayPlan& plan) {
    plan.greyFromStored = greyMapOf(request.look.projectionWindow, false, plan.volume->rescale());
    plan.isProjectionInverted = request.look.isProjectionInverted;
    if (!request.skipsEmptySpace) return;
    const CellRanges& cells = plan.volume->cellRanges();
    if (!peaks_) peaks_ = std::make_shared<std::vector<std::uint32_t>>(peakMap(cells));
    plan.peaks = peaks_;
    plan.levelFromStored = {static_cast<float>(1 / cells.storedFromLevel.slope),
                            static_cast<float>(cells.storedFromLevel.storedOf(0))};
}

}  // namespace trivox
