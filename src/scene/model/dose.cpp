#include "scene/model/dose.h"

#include "core/text.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"

namespace trivox {

std::vector<IsodoseLine> isodoseLinesOf(const Layer& layer) {
    const Isodoses& isodoses = layer.fusion.isodoses;
    const double highest = layer.volume->histogram().maximum();
    std::vector<IsodoseLine> lines;
    if (!isDose(*layer.displaySet) || !isodoses.areShown || !(highest > 0)) return lines;
    const auto add = [&](double dose, const std::string& label) {
        if (dose <= highest) lines.push_back({dose, colourAt(ColourMap::Rainbow, 0.2 + 0.8 * dose / highest), label});
    };
    if (isodoses.referenceGy) {
        for (const double percent : {10, 30, 50, 70, 80, 90, 95, 100, 107})
            add(*isodoses.referenceGy * percent / 100, formatNumber(percent) + "%");
    } else {
        const double step = roundStepAbove(highest / 8);
        for (int line = 1; line <= 8; ++line)
            add(line * step, joined({formatNumber(line * step), layer.displaySet->units}, " "));
    }
    return lines;
}

const Layer* doseOnShow(const Scene& scene) {
    const std::vector<Layer>& layers = scene.active().layers;
    const auto found = std::ranges::find_if(layers, [](const Layer& own) { return isDose(*own.displaySet); });
    return found != layers.end() ? &*found : nullptr;
}

std::vector<SegmentDvh> dvhsOf(const Scene& scene, Job& job) {
    const Layer& dose = *doseOnShow(scene);
    std::vector<std::pair<const Segment*, Rigid>> wanted;
    for (const LoadedSeries* series : segmentedSeriesIn(scene, scene.activeViewport)) {
        for (const Segment* segment : segmentsIn(scene, scene.activeViewport, *series)) {
            if (segment->isShown && !segment->isCut) wanted.emplace_back(segment, motionBetween(*series, dose));
        }
    }
    std::vector<SegmentDvh> all(wanted.size());
    job.beginStage("Sampling the dose", all.size());
    parallelFor(static_cast<int>(all.size()), [&](int index) {
        const auto& [segment, motion] = wanted[index];
        all[index] = {segment->name, segment->colour, dvhOf(*segment, *dose.volume, motion, job)};
        job.advance();
    });
    return all;
}

}  // namespace trivox
