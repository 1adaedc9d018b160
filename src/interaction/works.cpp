#include "interaction/works.h"

#include <fmt/format.h>

#include "analysis/registration.h"
#include "analysis/vessel.h"
#include "core/text.h"
#include "scene/curved.h"
#include "scene/cutting.h"
#include "scene/layers.h"

namespace trivox {
namespace {

Work::Outcome removing(const DisplaySetPtr& displaySet, Region region) {
    return {[displaySet, shared = std::make_shared<const Region>(std::move(region))](Scene& scene) {
        removeRegion(scene, displaySet, *shared);
    }};
}

Work::Outcome bringingBack(const Layer& layer, const PatientPoint& point, Job& job) {
    const Region kept = ~*layer.mask();
    const auto found = std::make_shared<const Structure>(structureIn(layer, point, &kept, job));
    return {[displaySet = layer.displaySet, found](Scene& scene) { restoreRegion(scene, displaySet, found->region); }};
}

bool holds(const Scene& scene, const DisplaySetPtr& displaySet) {
    return std::ranges::count(scene.layers, displaySet, &Layer::displaySet) > 0;
}

}  // namespace

Work refusal(const std::string& reason) {
    return {"", [reason](Job&) { return Work::Outcome{[](Scene&) {}, reason}; }};
}

Work scalpelWork(const Scene& scene, const Projection& projection, const std::vector<Vec2>& outline,
                 bool removesInside) {
    const Layer& base = scene.volumeLayer();
    std::vector<std::pair<DisplaySetPtr, Grid>> targets{{base.displaySet, base.grid()}};
    for (const Layer* fused : fusedOnto(scene, base)) {
        if (fused->fusion.isShownIn3d)
            targets.emplace_back(fused->displaySet, fused->grid().movedBy(motionBetween(*fused, base)));
    }
    return {"Cut", [=](Job& job) -> Work::Outcome {
                std::vector<Command> cuts;
                cuts.reserve(targets.size());
                for (const auto& [displaySet, grid] : targets)
                    cuts.push_back(
                        removing(displaySet, outlinedRegion(grid, projection, outline, removesInside, job)).command);
                return {[cuts](Scene& changed) {
                    for (const Command& cut : cuts) cut(changed);
                }};
            }};
}

Work tableWork(const Scene& scene) {
    return {"Remove table",
            [layer = scene.volumeLayer()](Job& job) { return removing(layer.displaySet, tableRegion(layer, job)); }};
}

Work structureWork(const Scene& scene, const PatientPoint& point, bool removesIt) {
    return {
        removesIt ? "Remove structure" : "Keep structure", [=, layer = scene.volumeLayer()](Job& job) {
            const RegionPtr mask = layer.mask();
            const auto voxel = Geometry(layer.grid()).nearestVoxel(point);
            if (!removesIt && mask && voxel && mask->contains(*voxel)) return bringingBack(layer, point, job);
            Structure found = structureIn(layer, point, mask.get(), job);
            if (removesIt) return removing(layer.displaySet, std::move(found.region));
            return Work::Outcome{
                removing(layer.displaySet, ~found.region).command,
                fmt::format("Kept what hangs together from {} up, with its blurred edge. Fainter parts, such as a "
                            "false lumen, are cut too: "
                            "click one in a slice to bring it back.",
                            joined({formatNumber(found.level * shownScaleOf(layer), 3), shownUnitsOf(layer)}, " "))};
        }};
}

Work vesselWork(const Scene& scene, const Annotation& ends) {
    return {"Follow vessel",
            [ends, volume = layerOfDisplaySet(scene, ends.displaySet).volume](Job& job) -> Work::Outcome {
                const VesselPath path = followVessel(*volume, ends.points.front(), ends.points.back(), job);
                Annotation curve = ends;
                curve.points = path.points;
                const auto add = [curve](Scene& changed) {
                    if (!holds(changed, curve.displaySet)) return;
                    changed.addAnnotation(curve);
                    showCurve(changed, changed.selectedAnnotation);
                };
                if (path.strayMm < 3) return {add};
                return {add, fmt::format("For about {:.0f} mm the path runs outside the bright vessel. Check it there.",
                                         path.strayMm)};
            }};
}

Work registrationWork(const Layer& fixed, const Layer& moving) {
    return {
        "Register", [fixed, moving](Job& job) -> Work::Outcome {
            const auto found = registerRigidly(*fixed.volume, *moving.volume, motionBetween(moving, fixed), job);
            if (!found)
                throw std::runtime_error(
                    "The series have too little in common to be registered. Align them by a landmark.");
            const auto align = [fixed = fixed.displaySet, moving = moving.displaySet,
                                motion = found->fixedFromMoving](Scene& scene) {
                if (!holds(scene, fixed) || !holds(scene, moving)) return;
                alignDisplaySet(
                    scene, moving,
                    {Alignment::Kind::Registered, layerOfDisplaySet(scene, fixed).alignment.sceneFromPatient * motion});
                scene.links.scrolling = true;
            };
            return {align, found->isDoubtful()
                               ? "The registered series agree poorly. Check the result, or align them by a landmark."
                               : ""};
        }};
}

}  // namespace trivox
