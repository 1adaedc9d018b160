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
        {"kHasGuests", plan.hasGuests()},
        {"kHasHole", !plan.hole.empty()},
        {"kHasHull", hasHull},
        {"kHasLabels", static_cast<bool>(plan.labels)},
        {"kHasMask", static_cast<bool>(plan.mask)},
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
        {"kReachesOutside", plan.reachesOutside},
        {"kShowsTissue", plan.showsTissue}};
    std::string text;
    for (const auto& [name, isSet] : flags) text += fmt::format("const bool {} = {};\n", name, isSet);
    return text + fmt::format("const int kLightCount = {};\nconst int kRegionCount = {};\n", plan.lights.size(),
                              plan.regions.size());
}

/// Samplers cannot be picked by a number that varies.
std::string glowText(const RayPlan& plan) {
    std::string uniforms;
    std::string sum;
    for (std::size_t index = 0; index < plan.fused.size(); ++index) {
        uniforms += fmt::format(
            "uniform sampler3D uFusedVolume{0};\nuniform FusedPlace uFused{0};\nuniform isampler3D "
            "uFusedMask{0}Bricks;\n"
            "uniform usampler2D uFusedMask{0}Words;\nuniform FieldPlace uFusedMask{0};\n",
            index);
        sum += fmt::format(" + glowOf(uFusedVolume{0}, uFused{0}, voxel)", index);
        if (plan.fused[index].mask)
            sum += fmt::format(
                " * float(labelOf(cornersIn(uFusedMask{0}Bricks, uFusedMask{0}Words, uFusedMask{0}, voxel)) == 0)",
                index);
    }
    return uniforms + "vec4 glowAt(vec3 voxel) { return vec4(0.0)" + sum + "; }\n";
}

std::string commonText(const RayPlan& plan) {
    const std::string text =
        choicesOf(plan) + joinedFiles({"sampling.glsl", "labels.glsl", "rays.glsl", "field.glsl", "modes/mode.glsl"});
    return plan.table
               ? text + joinedFiles({"guests.glsl"}) + glowText(plan) + joinedFiles({"shading.glsl", "tissue.glsl"})
               : text;
}

std::string pathConstants() {
    std::string text = declarationOf("kLuminance", kLuminance) +
                       fmt::format("const ivec2 kShiftPerSet = ivec2({}, {});\n", kShiftPerSet.x, kShiftPerSet.y);
    text += declarationsOf<int>({{"kMajorantBias", kMajorantBias},
                                 {"kMajorantShift", kMajorantShift},
                                 {"kMostDrawSets", PathPlan::setsFor(LightingRig::kMostBounces)},
                                 {"kSkyPicks", Sky::kPicks},
                                 {"kSkySide", Sky::kSide}});
    text += declarationsOf<double>({{"kBorderVoxels", PathPlan::kBorderVoxels},
                                    {"kBrightest", PathPlan::kBrightest},
                                    {"kCutDimming", PathPlan::kCutDimming},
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
