#include "interaction/text/study_text.h"

#include <algorithm>
#include <chrono>

#include "core/text.h"
#include "interaction/text/value_text.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/model/series.h"

namespace trivox {

std::string registrationText(const Scene& scene, const LoadedSeries& series) {
    if (series.placement.kind == RegistrationKind::Centred && offsetMmOf(scene, series.displaySet) != Vec3(0))
        return "";
    if (!series.placement.warp.isNone()) return "Registered deformably";
    return std::array{"",           "Aligned by coordinates",       "Not aligned",    "Aligned by landmark",
                      "Registered", "Registered by a DICOM object", "Aligned by hand"}[static_cast<std::size_t>(
        series.placement.kind)];
}

std::string linkText(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    const ViewportId first =
        scene.inUse([&](const Viewport& other) { return other.base().displaySet == scene.mainLayer().displaySet; });
    if (own.base().displaySet == scene.mainLayer().displaySet || !canSync(own, scene.viewport(first), Sync::Position)) {
        const bool isOffset =
            offsetMmOf(scene, own.base().displaySet) != Vec3(0) && isSyncOn(scene, view, Sync::Position);
        return isOffset ? "Offset by hand" : "";
    }
    if (own.isVolume() && !sharesCrosshair(scene, view)) return "Not aligned with the slices";
    if (!canSwitchSync(scene, view, Sync::Position)) return "";
    if (!isSyncOn(scene, view, Sync::Position)) return "Scrolls alone";
    const Vec3 offsetMm = offsetMmOf(scene, own.base().displaySet);
    if (offsetMm == Vec3(0)) return "";
    if (own.base().placement.kind == RegistrationKind::Centred) return "Linked by hand";
    return "Offset " + lengthText(*own.base().displaySet, glm::length(offsetMm));
}

std::string priorText(const Scene& scene, const LoadedSeries& layer) {
    const auto own = dayOf(layer.displaySet->identity.studyDate);
    auto latest = own;
    for (const LoadedSeries& other : scene.series) {
        if (other.displaySet->studyUid != layer.displaySet->studyUid &&
            matchPatients(other.displaySet->identity, layer.displaySet->identity) == PatientMatch::Same)
            latest = std::max(latest, dayOf(other.displaySet->identity.studyDate));
    }
    if (!own || latest == own) return "";
    return "PRIOR " + (scene.display.showsIdentity ? layer.displaySet->identity.studyDate
                                                   : "by " + counted((*latest - *own).count(), "day"));
}

bool mixesPatients(const Scene& scene) {
    std::vector<ViewportId> all(scene.viewports.size());
    std::ranges::transform(scene.viewports, all.begin(), &Viewport::id);
    return mixesPatients(layersIn(scene, all));
}

bool mixesPatients(const std::vector<const Layer*>& shown) {
    return std::ranges::any_of(shown, [&](const Layer* a) {
        return std::ranges::any_of(shown, [&](const Layer* b) {
            return a->displaySet != b->displaySet && areOfDifferentPatients(*a->displaySet, *b->displaySet);
        });
    });
}

std::string withoutPatient(const std::string& text, const Identity& identity) {
    std::string birthDigits = identity.birthDate;
    std::erase(birthDigits, '-');
    std::string secrets =
        caseFolded(joined({identity.patientName, identity.patientId, identity.birthDate, birthDigits}, " "));
    std::ranges::replace_if(
        secrets, [](char letter) { return letter == '^' || letter == '='; }, ' ');
    std::string masked;
    for (const std::string_view line : split(text, '\n')) {
        for (const std::string_view word : split(line, ' ')) {
            const bool isSecret =
                std::ranges::any_of(split(secrets, ' '), [folded = caseFolded(word)](std::string_view secret) {
                    return secret.size() > 2 ? folded.find(secret) != std::string::npos
                                             : !secret.empty() && folded == secret;
                });
            masked.append(isSecret ? "[…]" : word).push_back(' ');
        }
        masked.back() = '\n';
    }
    masked.pop_back();
    return masked;
}

std::string techniqueText(const DisplaySet& displaySet, int frame) {
    const Acquisition& made = displaySet.acquisition;
    const FrameValues values = displaySet.frames.empty() ? FrameValues{} : displaySet.frames[frame].values;
    const auto part = [](const char* before, const std::optional<double>& value, const char* after = "") {
        return value ? before + formatNumber(*value, 3) + after : "";
    };
    const std::optional<double> inversionMs = values.inversionTimeMs ? values.inversionTimeMs : made.inversionMs;
    return joined({part("", made.kvp, " kVp"), made.kernel, part("TR ", made.repetitionMs),
                   part("TE ", values.echoTimeMs ? values.echoTimeMs : made.echoMs),
                   inversionMs > 0 ? part("TI ", inversionMs) : "",
                   displaySet.frameCount == 1 ? part("b ", values.bValue) : ""});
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
