#include "workflows/hangings.h"

#include <algorithm>
#include <future>

#include "core/text.h"
#include "scene/hanging/hanging.h"
#include "scene/model/registrations.h"
#include "study/objects.h"
#include "workflows/documents/documents.h"
#include "workflows/first_look.h"

namespace trivox {
namespace {

/// Of equals, the first. Null when there is none.
const Protocol* bestProtocolOf(const Protocols& protocols, const std::function<bool(const Protocol&)>& counts) {
    const Protocol* best = nullptr;
    for (const Protocol& own : protocols.all) {
        if ((best == nullptr || own.priority > best->priority) && counts(own)) best = &own;
    }
    return best;
}

LayerSet loadPick(const FramePick& pick, const Catalogue& catalogue, const VolumeStore& store, bool mayBePart,
                  Job& job) {
    if (isDocument(*pick.displaySet)) return loadWithSegments({}, openDocument(*pick.displaySet), store, job);
    return withFirstLook(
        withAllWarnings(loadWithSegments(catalogue, pick.displaySet, store, job, pick.frame, mayBePart)));
}

}  // namespace

PlannedHanging PlannedHanging::of(const Catalogue& catalogue, const Protocols& protocols, const Hanging& wish,
                                  std::span<const Monitor> monitors) {
    const Reading reading = Reading::of(catalogue, wish.study);
    const Protocol* protocol = wish.protocol.empty()
                                   ? bestProtocolOf(protocols, [&](const Protocol& own) { return fits(own, reading); })
                                   : protocols.named(wish.protocol);
    if (protocol == nullptr && !wish.protocol.empty())
        throw FileError(wish.protocol, "there is no such protocol", "List them with trivox-cli protocols.");
    if (protocol == nullptr || reading.current.empty())
        throw FileError("The study", "it has nothing that a viewport could show", "Open it together with its images.");

    std::vector<double> aspects;
    for (const Monitor& monitor : monitors) aspects.push_back(monitor.size.vec().x / monitor.size.vec().y);
    PlannedHanging planned{{reading.current[0].displaySet, protocol->name}, {}};
    Hanging& hanging = planned.hanging;
    hanging.priorCount = static_cast<int>(reading.priors.size());
    hanging.prior = std::max(std::min(wish.prior, hanging.priorCount - 1), 0);
    const std::vector<PlannedStage> stages = planStages(*protocol, reading, hanging.prior, aspects);
    if (stages.empty() || !stages[0].source)
        throw FileError(protocol->name, "the protocol finds nothing to show in this study", "Choose another protocol.");
    for (const PlannedStage& stage : stages) hanging.stageNames.push_back(stage.name);

    // Another prior or monitor may bring other stages, so a stage is known by its name first.
    const auto named = std::ranges::find(hanging.stageNames,
                                         wish.stage < std::ssize(wish.stageNames) ? wish.stageNames[wish.stage] : "");
    const bool isElsewhere = named != hanging.stageNames.end() && hanging.stageNames != wish.stageNames;
    hanging.stage = static_cast<int>(isElsewhere ? named - hanging.stageNames.begin()
                                                 : std::min<std::ptrdiff_t>(wish.stage, std::ssize(stages) - 1));
    const auto showsPrior = [](const PlannedStage& stage) {
        return std::ranges::any_of(stage.cells,
                                   [](const PlannedCell& cell) { return cell.wish.isPrior && cell.base.displaySet; });
    };
    const auto withPrior = std::ranges::find_if(stages, showsPrior);
    if (wish.showsPrior && !showsPrior(stages[hanging.stage]) && withPrior != stages.end())
        hanging.stage = static_cast<int>(withPrior - stages.begin());
    planned.stage = stages[hanging.stage];
    hanging.showsPrior = showsPrior(planned.stage);
    hanging.sourceStage = planned.stage.source;
    return planned;
}

LoadedHanging LoadedHanging::of(const PlannedHanging& planned, const Catalogue& catalogue, const VolumeStore& store,
                                Job& job, bool mayHoldParts) {
    // Side by side, since a file of one image keeps only one core busy.
    const auto mayBePart = [&](const FramePick& pick) {
        return mayHoldParts && std::ranges::all_of(planned.stage.cells, [&](const PlannedCell& cell) {
                   return cell.base != pick || cell.wish.kind == ViewportKind::Stack;
               });
    };
    std::map<FramePick, std::shared_future<LayerSet>> loads;
    for (const PlannedCell& cell : planned.stage.cells) {
        for (const FramePick& pick : {cell.base, cell.fused}) {
            if (pick.displaySet && !loads.contains(pick))
                loads[pick] = std::async(std::launch::async,
                                         [&, pick] { return loadPick(pick, catalogue, store, mayBePart(pick), job); });
        }
    }
    LoadedHanging loaded{planned};
    const auto warn = [&](const std::string& text) {
        if (std::ranges::count(loaded.warnings, text) == 0) loaded.warnings.push_back(text);
    };
    std::optional<FileError> firstError;
    bool showsStudy = false;
    for (const PlannedCell& cell : planned.stage.cells) {
        std::vector<Layer>& layers = loaded.layers.emplace_back();
        try {
            if (!cell.base.displaySet) continue;
            const LayerSet& base = loads[cell.base].get();
            layers = base.fused;
            layers.insert(layers.begin(), base.base);
            std::ranges::for_each(base.warnings, warn);
            showsStudy = showsStudy || !cell.wish.isPrior;
            if (!cell.fused.displaySet) continue;
            layers.insert(layers.begin() + 1, loads[cell.fused].get().base);
            std::ranges::for_each(loads[cell.fused].get().warnings, warn);
        } catch (const FileError& error) {
            if (!firstError) firstError = error;
            warn(error.what());
        }
    }
    if (!showsStudy && firstError) throw FileError(*firstError);
    return loaded;
}

void LoadedHanging::showIn(Scene& scene, const Catalogue& catalogue) const {
    hangStage(scene, stage, layers);
    applyStoredRegistrations(scene, catalogue);
    scene.hanging = hanging;
}

bool wouldShowPrior(const Protocols& protocols, const Reading& reading) {
    const Protocol* best = bestProtocolOf(protocols, [&](const Protocol& own) { return isMeantFor(own, reading); });
    return best != nullptr && wantsPrior(*best);
}

bool mayBePriorOf(const Reading& reading, const Identity& identity, const std::string& time,
                  std::string_view modalities, const std::string& bodyPart) {
    return std::ranges::any_of(reading.current, [&](const Candidate& own) {
        const DisplaySet& now = *own.displaySet;
        const auto isAlike = [&](std::string_view modality) {
            return modality.empty() || modalityFamilyOf(modality) == modalityFamilyOf(now.modality);
        };
        return !identity.studyDate.empty() &&
               identity.studyDate + time.substr(0, 5) <
                   now.identity.studyDate + now.acquisition.studyTime.substr(0, 5) &&
               matchPatients(identity, now.identity) == PatientMatch::Same &&
               std::ranges::any_of(split(modalities, ' '), isAlike) && areRelatedBodyParts(own["body-part"], bodyPart);
    });
}

}  // namespace trivox
