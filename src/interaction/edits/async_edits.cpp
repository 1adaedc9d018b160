#include "interaction/edits/async_edits.h"

#include <fmt/format.h>

#include "analysis/vessel.h"
#include "core/text.h"

#include "scene/layout/curved.h"
#include "scene/model/cutting.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

AsyncEdit::Outcome removing(const DisplaySetPtr& displaySet, CutKind kind, Region region) {
    return {[displaySet, kind, shared = std::make_shared<const Region>(std::move(region))](Scene& scene) {
        removeRegion(scene, displaySet, kind, *shared);
    }};
}

AsyncEdit::Outcome bringingBack(const Layer& layer, const PatientPoint& point, Job& job) {
    const Region kept = ~*layer.mask();
    const auto found = std::make_shared<const Structure>(structureIn(layer, point, &kept, job));
    return {[displaySet = layer.displaySet, found](Scene& scene) { restoreRegion(scene, displaySet, found->region); }};
}

}  // namespace

AsyncEdit refusal(const std::string& reason) {
    return {"", [reason](Job&) { return AsyncEdit::Outcome{[](Scene&) {}, reason}; }};
}

AsyncEdit scalpelEdit(const Scene& scene, ViewportId view, const Projection& projection,
                      const std::vector<Vec2>& outline, bool removesInside) {
    const Layer& base = scene.layerOf(view);
    std::vector<std::pair<DisplaySetPtr, Grid>> targets{{base.displaySet, base.grid()}};
    for (const Layer* fused : scene.viewport(view).fused()) {
        if (fused->fusion.isShownIn3d)
            targets.emplace_back(fused->displaySet, fused->grid().movedBy(motionBetween(*fused, base)));
    }
    return {"Cut", [=](Job& job) -> AsyncEdit::Outcome {
                std::vector<SceneEdit> cuts;
                cuts.reserve(targets.size());
                for (const auto& [displaySet, grid] : targets)
                    cuts.push_back(removing(displaySet, CutKind::Scalpel,
                                            outlinedRegion(grid, projection, outline, removesInside, job))
                                       .edit);
                return {[cuts](Scene& changed) {
                    for (const SceneEdit& cut : cuts) cut(changed);
                }};
            }};
}

AsyncEdit tableEdit(const Scene& scene) {
    return {"Remove table", [layer = scene.volumeLayer()](Job& job) {
                return removing(layer.displaySet, CutKind::Table, tableRegion(layer, job));
            }};
}

AsyncEdit structureEdit(const Scene& scene, const PatientPoint& point, bool removesIt) {
    return {
        removesIt ? "Remove structure" : "Keep structure", [=, layer = scene.volumeLayer()](Job& job) {
            const RegionPtr mask = layer.mask();
            const auto voxel = Geometry(layer.grid()).nearestVoxel(point);
            if (!removesIt && mask && voxel && mask->contains(*voxel)) return bringingBack(layer, point, job);
            Structure found = structureIn(layer, point, mask.get(), job);
            if (removesIt) return removing(layer.displaySet, CutKind::Structure, std::move(found.region));
            return AsyncEdit::Outcome{
                removing(layer.displaySet, CutKind::Structure, ~found.region).edit,
                fmt::format("Kept the connected component from {} up, with its blurred edge. Fainter parts, such as a "
                            "false lumen, are cut too: "
                            "click one in a slice to bring it back.",
                            joined({formatNumber(found.level * shownScaleOf(layer), 3), shownUnitsOf(layer)}, " "))};
        }};
}

AsyncEdit vesselEdit(const Scene& scene, const Annotation& ends) {
    return {"Follow vessel", [ends, volume = seriesOf(scene, ends.displaySet).volume](Job& job) -> AsyncEdit::Outcome {
                const VesselPath path = followVessel(*volume, ends.points.front(), ends.points.back(), job);
                Annotation curve = ends;
                curve.points = path.points;
                if (curve.displaySet->hasSpacing) curve.lumen.emplace();
                const auto add = [curve](Scene& changed) {
                    if (!holdsSeries(changed, curve.displaySet)) return;
                    changed.addAnnotation(curve);
                    showCurve(changed, changed.selectedAnnotation);
                };
                if (path.strayMm < 3) return {add};
                return {add, fmt::format("For about {:.0f} mm the path runs outside the bright vessel. Check it there.",
                                         path.strayMm)};
            }};
}

}  // namespace trivox
