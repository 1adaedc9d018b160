#include "session/joining.h"

#include "interaction/edits/async_edits.h"
#include "io/scan.h"
#include "scene/layout/volume_views.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "workflows/label_sets.h"

namespace trivox {
namespace {

void registerIfPrior(Session& session, const DisplaySetPtr& displaySet) {
    const Scene& scene = session.scene();
    const LoadedSeries& added = seriesOf(scene, displaySet);
    const DisplaySetPtr& fixed = added.placement.fixed;
    if (added.placement.kind == RegistrationKind::Centred && displaySet->modality == fixed->modality &&
        matchPatients(fixed->identity, displaySet->identity) == PatientMatch::Same)
        session.interactor.runAsync(registrationEdit(seriesOf(scene, fixed), added));
}

}  // namespace

Joiner::Joiner(Session& session, JoinOptions options)
    : session_(&session),
      options_(std::move(options)),
      store_(session.volumeStore()),
      showsPet_(std::ranges::any_of(
          session.scene().fusions, [](const FusedPair& pair) { return !pair.isLabelMap && isEmission(*pair.fused); })) {
    const Scene& scene = session.scene();
    if (scene.isEmpty()) return;
    if (options_.onto == kNoViewport) options_.onto = layeredViewOf(scene);
    const Layer& layer = scene.layerOf(options_.onto);
    base_ = layer.displaySet;
    if (layer.slices) slices_ = *layer.slices;
}

BackgroundTasks::Completion Joiner::prepare(const Catalogue& catalogue, const DisplaySetPtr& displaySet,
                                            Job& job) const {
    const LayerSet layerSet = options_.how == Joining::Labels
                                  ? LayerSet{loadLabelLayer(displaySet, store_, job)}
                                  : loadLayerSet(options_.how == Joining::Compared ? catalogue : Catalogue{},
                                                 displaySet, showsPet_, store_, job);
    return
        [self = *this, layerSet = withAllWarnings(layerSet)] { self.session_->attempt([&] { self.join(layerSet); }); };
}

BackgroundTasks::Completion Joiner::prepare(const Catalogue& catalogue, Job& job) const {
    const DisplaySetPtr displaySet = options_.how == Joining::Labels && base_
                                         ? labelSetFor(catalogue, *base_, slices_, job)
                                         : firstDisplaySetOf(catalogue);
    return [session = session_, catalogue, join = prepare(catalogue, displaySet, job)] {
        addToList(*session, catalogue);
        join();
    };
}

void Joiner::join(const LayerSet& layerSet) const {
    Session& session = *session_;
    const DisplaySetPtr& displaySet = layerSet.base.displaySet;
    const Viewport* onto = session.scene().find(options_.onto);
    if (onto == nullptr || (options_.how <= Joining::Labels && onto->base().displaySet != base_))
        throw FileError(displaySet->source, "the series that it was to join is no longer on show", "Add it again.");
    session.showWarnings(layerSet.warnings);
    session.document.endGesture();
    const char* label =
        std::array{"Fuse", "Add labels", "Compare", "Add a 3D view"}[static_cast<std::size_t>(options_.how)];
    session.document.apply(label, [&](Scene& scene) {
        if (options_.how == Joining::Fused) fuse(scene, options_.onto, layerSet.base);
        if (options_.how == Joining::Labels) addLabels(scene, options_.onto, layerSet.base);
        if (options_.how == Joining::Compared) showLayersBeside(scene, layerSet);
        if (options_.how == Joining::In3dView) addVolumeView(scene, layerSet.base);
        applyStoredRegistrations(scene, *session.catalogue);
    });
    if (options_.how == Joining::Compared && options_.registersPriors) registerIfPrior(session, displaySet);
    if (options_.then) options_.then(displaySet);
}

bool isListed(const Session& session, const DisplaySetPtr& displaySet) {
    return std::ranges::count(session.catalogue->displaySets, displaySet) > 0;
}

ViewportId layeredViewOf(const Scene& scene) {
    const ViewportId plane = scene.planeInUse();
    return plane != kNoViewport ? plane : scene.activeViewport;
}

void joinSeries(Session& session, const DisplaySetPtr& displaySet, const JoinOptions& options) {
    if (!isListed(session, displaySet)) return;
    session.tasks.start(
        "", [&session, displaySet, catalogue = session.catalogue, joiner = Joiner(session, options)](Job& job) {
            return [&session, displaySet, join = joiner.prepare(*catalogue, displaySet, job)] {
                if (isListed(session, displaySet)) join();
            };
        });
}

void joinCatalogue(Session& session, const Catalogue& catalogue, const JoinOptions& options) {
    session.tasks.start(
        "open", [catalogue, joiner = Joiner(session, options)](Job& job) { return joiner.prepare(catalogue, job); });
}

void joinPaths(Session& session, const std::vector<Path>& paths, const JoinOptions& options) {
    if (paths.empty()) return;
    session.tasks.start("open", [paths, joiner = Joiner(session, options)](Job& job) {
        return joiner.prepare(scanPaths(paths, job), job);
    });
}

}  // namespace trivox
