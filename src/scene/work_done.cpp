#include "scene/work_done.h"

#include "core/text.h"

namespace trivox {

WorkDone WorkDone::in(const Scene& scene) {
    WorkDone work{scene.annotations, {}, {}, {}, {}, {}};
    for (const Layer& layer : scene.layers) {
        if (layer.removed) work.masks.insert(layer.removed);
        for (const Surface& surface : layer.surfaces) work.meshes.insert(surface.mesh);
        if (layer.volumeLook.hasEditedFunction()) work.functions.push_back(layer.volumeLook.function);
        if (layer.alignment.kind >= Alignment::Kind::Landmark) work.registrations.push_back(layer.alignment);
        if (layer.typedWeightKg) work.weightsKg.push_back(*layer.typedWeightKg);
    }
    return work;
}

std::string WorkDone::summary() const {
    std::string text =
        joined({annotations.empty() ? "" : counted(annotations.size(), "measurement"), masks.empty() ? "" : "cuts",
                meshes.empty() ? "" : counted(meshes.size(), "surface"), registrations.empty() ? "" : "a registration",
                functions.empty() ? "" : "an edited transfer function", weightsKg.empty() ? "" : "a typed weight"},
               ", ");
    if (const std::size_t last = text.rfind(", "); last != std::string::npos) text.replace(last, 2, " and ");
    return text;
}

bool WorkDone::isWithin(const WorkDone& saved) const {
    const auto isPart = [&](auto WorkDone::*kind) {
        return std::ranges::all_of(this->*kind,
                                   [&](const auto& one) { return std::ranges::count(saved.*kind, one) > 0; });
    };
    return (annotations.empty() || annotations == saved.annotations) && isPart(&WorkDone::masks) &&
           isPart(&WorkDone::meshes) && isPart(&WorkDone::functions) && isPart(&WorkDone::registrations) &&
           isPart(&WorkDone::weightsKg);
}

bool holdsWork(const Scene& scene, const Layer& layer) {
    const auto liesOnIt = [&](const Layer& other) { return other.fusion.onto == layer.displaySet; };
    return layer.removed || !layer.surfaces.empty() || layer.volumeLook.hasEditedFunction() || layer.typedWeightKg ||
           std::ranges::count(scene.annotations, layer.displaySet, &Annotation::displaySet) > 0 ||
           std::ranges::any_of(scene.absent.layers, liesOnIt);
}

}  // namespace trivox
