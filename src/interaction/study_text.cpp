#include "interaction/study_text.h"

#include <algorithm>
#include <chrono>

#include "core/text.h"
#include "scene/layers.h"

namespace trivox {
namespace {

std::optional<std::chrono::sys_days> dayOf(const std::string& date) {
    const auto parts = parseNumbers(date, '-');
    if (!parts || parts->size() != 3 || date.size() != 10) return std::nullopt;
    const auto part = [&](int index) { return static_cast<int>(std::min((*parts)[index], 9999.0)); };
    const std::chrono::year_month_day day = std::chrono::year(part(0)) / part(1) / part(2);
    return day.ok() ? std::optional(std::chrono::sys_days(day)) : std::nullopt;
}

std::vector<const Layer*> shownLayersOf(const Scene& scene) {
    std::vector<const Layer*> shown;
    for (const View& view : scene.views) {
        shown.push_back(&scene.layers[view.layer]);
        std::ranges::copy(fusedOnto(scene, scene.layers[view.layer]), std::back_inserter(shown));
    }
    return shown;
}

}  // namespace

std::string alignmentText(const Scene& scene, const Layer& layer) {
    if (!isAligned(scene, layer)) return "Not aligned with the slices";
    return std::array{"", "Aligned by coordinates", "Not aligned", "Aligned by landmark",
                      "Registered"}[static_cast<std::size_t>(layer.alignment.kind)];
}

std::string priorText(const Scene& scene, const Layer& layer) {
    const auto own = dayOf(layer.displaySet->identity.studyDate);
    auto latest = own;
    for (const Layer* other : shownLayersOf(scene)) {
        if (!other->labels.map && other->displaySet->studyUid != layer.displaySet->studyUid &&
            matchPatients(other->displaySet->identity, layer.displaySet->identity) == PatientMatch::Same)
            latest = std::max(latest, dayOf(other->displaySet->identity.studyDate));
    }
    if (!own || latest == own || layer.labels.map) return "";
    return "PRIOR " + (scene.display.showsIdentity ? layer.displaySet->identity.studyDate
                                                   : "by " + counted((*latest - *own).count(), "day"));
}

bool mixesPatients(const Scene& scene) {
    return mixesPatients(shownLayersOf(scene));
}

bool mixesPatients(const std::vector<const Layer*>& shown) {
    return std::ranges::any_of(shown, [&](const Layer* a) {
        return std::ranges::any_of(shown, [&](const Layer* b) {
            return a->displaySet != b->displaySet && areOfDifferentPatients(*a->displaySet, *b->displaySet);
        });
    });
}

std::string readableName(const std::string& dicomName) {
    std::string name;
    for (const std::string_view spelling : split(dicomName, '=')) {
        const std::vector<std::string_view> parts = split(spelling, '^');
        std::string rest;
        for (std::size_t index = 1; index < parts.size(); ++index)
            rest = joined({rest, std::string(parts[index])}, " ");
        name = joined({name, joined({std::string(parts[0]), rest}, ", ")});
    }
    return name;
}

std::string shownNameOf(const DisplaySet& displaySet, bool showsIdentity) {
    if (showsIdentity) return displaySet.description;
    return displaySet.number != 0 ? "Series " + std::to_string(displaySet.number)
                                  : (displaySet.studyUid.empty() ? "File" : "Series");
}

}  // namespace trivox
