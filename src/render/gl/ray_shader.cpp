#include "render/gl/ray_shader.h"

#include <fmt/core.h>

#include "render/gl/constants.h"
#include "render/gl/program.h"
#include "render/paths/majorants.h"
#include "render/paths/sampler.h"

namespace trivox::gl {
namespace {

std::string choicesOf(const RayPlan& plan) {
    const Sampling& sampling = plan.sampling;
    const Lighting& lighting = plan.lighting;
    const bool isNearest = sampling.interpolation == Interpolation::Nearest;
    const bool hasHull = sampling.technique == Technique::TwoPass;
    const std::map<std::string, bool> flags{
        {"kCanSkip", (plan.distanceMap || plan.peaks) && !hasHull},
        {"kHasBackdrops", plan.hasBackdrops()},
        {"kHasCurvature", lighting.curvature > 0},
        {"kHasDepthCue", lighting.depthCue > 0},
        {"kHasGradientFactors", plan.gradientFactors != nullptr},
        {"kHasGradientReach", sampling.gradient == GradientMethod::Central && sampling.gradientVoxels != 1},
        {"kHasHole", !plan.hole.empty()},
        {"kHasHull", hasHull},
        {"kHasSilhouette", lighting.silhouette > 0},
        {"kHasStyles", plan.hasStyles},
        {"kHasSurfaces", !plan.surfaces.empty()},
        {"kHasTableStyles", plan.table && !plan.table->styles.empty()},
        {"kIsCubic", sampling.interpolation == Interpolation::Cubic},
        {"kIsGaussian", sampling.gradient == GradientMethod::Gaussian},
        {"kIsHeadlight", plan.lights.size() == 1 && plan.lights[0].direction == glm::vec3(0, 0, 1)},
        {"kIsLit", lighting.isOn},
        {"kIsMinimum", plan.kernel == Kernel::Minip},
        {"kIsNearest", isNearest},
        {"kIsPreClassified", sampling.classification == Classification::Pre && !isNearest},
        {"kIsPreIntegrated", plan.sums != nullptr},
        {"kIsSobel", sampling.gradient == GradientMethod::Sobel},
        {"kNeedsNormals", plan.needsNormals()},
        {"kShowsTissue", plan.showsTissue}};
    std::string text;
    for (const auto& [name, isSet] : flags) text += fmt::format("const bool {} = {};\n", name, isSet);
    return text + fmt::format("const int kLightCount = {};\nconst int kRegionCount = {};\n", plan.lights.size(),
                              plan.regions.size());
}

std::string commonText(const RayPlan& plan) {
    const std::string text =
        choicesOf(plan) + joinedFiles({"sampling.glsl", "rays.glsl", "field.glsl", "modes/mode.glsl"});
    return plan.table ? text + joinedFiles({"shading.glsl", "tissue.glsl"}) : text;
}

std::string pathConstants() {
    std::string text = declarationOf("kLuminance", kLuminance) +
                       fmt::format("const ivec2 kShiftPerSet = ivec2({}, {});\n", kShiftPerSet.x, kShiftPerSet.y);
    text += declarationsOf<int>({{"kMajorantBias", kMajorantBias},
                                 {"kMajorantShift", kMajorantShift},
                                 {"kMostDrawSets", PathPlan::setsFor(LightingRig::kMostBounces)},
                                 {"kSkyPicks", Sky::kPicks},
                                 {"kSkySide", Sky::kSide}});
    text += declarationsOf<double>({{"kBrightest", PathPlan::kBrightest},
                                    {"kFaceVoxels", PathPlan::kFaceVoxels},
                                    {"kFullEmission", PathPlan::kFullEmission},
                                    {"kLeastFaceDepth", PathPlan::kLeastFaceDepth},
                                    {"kLeastLaterRoughness", PathPlan::kLeastLaterRoughness},
                                    {"kLeastRoughness", PathPlan::kLeastRoughness},
                                    {"kLiftVoxels", PathPlan::kLiftVoxels},
                                    {"kOvershootVoxels", PathPlan::kOvershootVoxels},
                                    {"kShadowRoulette", PathPlan::kShadowRoulette},
                                    {"kSurvival", PathPlan::kSurvival}});
    return text;
}

}  // namespace

std::string modeText(const RayPlan& plan) {
    return commonText(plan) +
           joinedFiles(
               {fmt::format("modes/{}.glsl", infoOf(plan.kernel == Kernel::Minip ? Kernel::Mip : plan.kernel).id)});
}

std::string pathText(const RayPlan& plan) {
    return commonText(plan) + pathConstants() +
           joinedFiles({"paths/rng.glsl", "paths/scattering.glsl", "paths/lights.glsl", "paths/medium.glsl",
                        "paths/path.frag"});
}

bool isBoundByClearances(const RayPlan& plan) {
    return plan.distanceMap && plan.kernel != Kernel::Mida;
}

}  // namespace trivox::gl
