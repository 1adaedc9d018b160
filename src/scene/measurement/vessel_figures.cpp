#include "scene/measurement/vessel_figures.h"

#include "scene/measurement/measured.h"
#include "scene/model/series.h"

namespace trivox {

LumenProfilePtr lumenProfileOf(const Scene& scene, const Annotation& curve, Wait wait) {
    if (!curve.lumen || !curve.isWhole() || !curve.displaySet->hasSpacing) return nullptr;
    static FigureStore<std::tuple<ObjectKey, std::vector<PatientPoint>, LumenEdits>, LumenProfilePtr, 64> store;
    const VolumePtr volume = layerAsMeasured(curve, seriesOf(scene, curve.displaySet)).volume;
    const auto make = [volume, points = curve.points, edits = *curve.lumen] {
        return std::make_shared<const LumenProfile>(LumenProfile::of(*volume, Curve(points), edits));
    };
    return store.of({{volume}, curve.points, *curve.lumen}, wait, make).value_or(nullptr);
}

Graph lumenGraphOf(const LumenProfile& profile) {
    Graph graph{"Lumen", "mm", "diameter, mm", {}, false, true};
    for (const LumenSection& section : profile.sections)
        graph.points.emplace_back(section.alongMm, section.diameterMm());
    return graph;
}

}  // namespace trivox
