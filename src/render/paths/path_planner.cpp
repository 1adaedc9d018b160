#include "render/paths/path_planner.h"

#include "render/paths/majorants.h"
#include "scene/presentation/defaults.h"

namespace trivox {
namespace {

void planMedium(const VolumeRequest& request, PathPlan& plan) {
    constexpr double kMostDepthPerVoxel = 3;
    // Of the volume's range per voxel, at the default share of surfaces.
    constexpr double kSurfaceGradient = 0.02;
    const RayPlan& rays = plan.rays;
    const LightingRig& rig = request.presentation.rig;
    const double voxelMm = rays.volume->geometry().grid().meanSpacingMm();
    plan.voxelMm = static_cast<float>(voxelMm);

    plan.mostExtinctionPerMm = static_cast<float>(kMostDepthPerVoxel / voxelMm);
    const double odds = rig.surfaces / std::max(1 - rig.surfaces, 1e-3);
    plan.surfacePerGradient = static_cast<float>(odds * rays.valuesPerGradientUnit * voxelMm /
                                                 (kSurfaceGradient * robustRange(request.volume->histogram()).width));
    plan.anisotropy = static_cast<float>(rig.anisotropy);
    plan.bounces = rig.bounces;
    plan.bounds = rays.box;
    plan.bounds.insert(plan.bounds.end(), rays.clip.begin(), rays.clip.end());
    for (const HalfSpace& half : rays.hole) {
        const glm::vec3 normal = glm::vec3(half) * glm::inverse(rays.voxelsFromMm);
        plan.voxelHole.emplace_back(normal, half.w - glm::dot(normal, rays.eyeVoxel));
    }
}

Lamp lampAt(const Vec3& centre, const Vec3& normal, double radiusMm, const Colour& radiance) {
    const Vec3 across = glm::normalize(glm::cross(normal, std::abs(normal.z) < 0.9 ? Vec3(0, 0, 1) : Vec3(1, 0, 0)));
    return {centre, normal, across * radiusMm, glm::cross(normal, across) * radiusMm, radiance};
}

/// How far an eye inside the volume sees: the median over some rays.
double sightMmOf(const PathPlan& plan) {
    constexpr int kRaysAcross = 7;
    const RayPlan& rays = plan.rays;
    const Voxels& voxels = rays.volume->voxels();
    std::vector<float> depthsMm;
    for (int ray = 0; ray < kRaysAcross * kRaysAcross; ++ray) {
        const glm::vec2 pixel =
            ((Vec2(ray % kRaysAcross, ray / kRaysAcross) + 0.5) / (1.0 * kRaysAcross) - 0.5) * rays.size.vec();
        const glm::vec3 voxelsPerMm =
            rays.voxelsFromMm * glm::normalize(rays.forward + rays.perColumn * pixel.x + rays.perRow * pixel.y);
        float& depthMm = depthsMm.emplace_back(0);
        for (float optical = 0; optical < 1;) {
            depthMm += plan.voxelMm;
            const Index3 voxel(glm::round(rays.eyeVoxel + voxelsPerMm * depthMm));
            if (voxel != glm::clamp(voxel, Index3(0), voxels.size() - 1)) break;
            const float entry =
                std::fmin(std::fmax(rays.entryFromStored.outputOf(static_cast<float>(voxels.at(voxel))), 0.0F),
                          TransferTable::kEntries - 1.0F);
            optical += rays.table->entries[static_cast<std::size_t>(entry)].extinctionPerMm * rays.opacityUnitsPerMm *
                       plan.voxelMm;
        }
    }
    std::ranges::sort(depthsMm);
    return depthsMm[depthsMm.size() / 2];
}

/// At an intensity of 1, white that faces a lamp from the volume's middle has a radiance of 1.
void planLights(const VolumeRequest& request, PathPlan& plan) {
    const LightingRig& rig = request.presentation.rig;
    const Camera& camera = request.camera;
    const Grid& grid = plan.rays.volume->geometry().grid();
    const Mat3 patientFromView(camera.screenRight(), camera.screenUp(), -camera.forward());
    const double halfAngle = glm::radians(rig.lightDegrees / 2);
    const double sightMm = plan.rays.isEyeInside ? sightMmOf(plan) : 0;
    for (const Light& light : rig.lights) {
        const Colour colour = light.colour * light.intensity;
        if (colour == Colour(0)) continue;
        const Vec3 towards = patientFromView * light.direction();
        if (plan.rays.isEyeInside) {
            // No light would get in from outside, so the lamps ride on the eye, as an endoscope's do.
            const double radiusMm = plan.voxelMm / 2;
            plan.lamps.push_back(lampAt(towards * (2 * radiusMm), camera.forward(), radiusMm,
                                        colour * std::pow(0.5 * sightMm / radiusMm, 2)));
        } else {
            const double distanceMm = 4 * grid.radiusMm();
            plan.lamps.push_back(lampAt(grid.centre() - camera.eye + towards * distanceMm, -towards,
                                        distanceMm * std::tan(halfAngle), colour / std::pow(std::sin(halfAngle), 2)));
        }
    }
    const double turn = glm::radians(rig.skyTurnDegrees);
    plan.skyFromPatient = Mat3(std::cos(turn), 0, std::sin(turn), 0, 1, 0, -std::sin(turn), 0, std::cos(turn)) *
                          glm::transpose(patientFromView);
    plan.skyIntensity = static_cast<float>(rig.skyIntensity);
}

void planLens(const VolumeRequest& request, PathPlan& plan) {
    constexpr double kWidestRadiusPerDistance = 0.05;
    const Cinematic& cinematic = request.presentation.cinematic;
    const Camera& camera = request.camera;
    const double focusMm = glm::dot(cinematic.focus.value_or(camera.lookAt) - camera.eye, camera.forward());
    plan.focusMm = static_cast<float>(focusMm > plan.voxelMm ? focusMm : camera.distanceMm());
    plan.lensRadiusMm = static_cast<float>(cinematic.aperture * kWidestRadiusPerDistance * plan.focusMm);
    plan.middleMm = (plan.rays.depthRangeMm[0] + plan.rays.depthRangeMm[1]) / 2;
}

}  // namespace

PathPlan PathPlanner::plan(const VolumeRequest& request, RayPlanner& rayPlanner) {
    const VolumeProperty& presentation = request.presentation;
    VolumeRequest unskipped = request;
    unskipped.skipsEmptySpace = false;
    unskipped.surfaces.clear();
    unskipped.presentation.sampling.classification = Classification::Post;
    PathPlan plan;
    plan.rays = rayPlanner.plan(unskipped);
    plan.seed = presentation.cinematic.seed;
    planMedium(request, plan);
    planLights(request, plan);
    planLens(request, plan);
    plan.majorants = majorants_.of(
        {plan.rays.cells, plan.rays.table, plan.rays.opacityUnitsPerMm, plan.rays.guestExtinctions},
        [&] { return std::make_shared<const std::vector<std::uint16_t>>(majorantMap(plan, presentation.function)); });
    const auto& panorama = presentation.cinematic.panorama;
    plan.sky = skies_.of({presentation.rig.environmentPreset, panorama}, [&] {
        return panorama ? std::make_shared<const Sky>(*panorama)
                        : std::make_shared<const Sky>(presentation.rig.environmentPreset);
    });
    return plan;
}

}  // namespace trivox
