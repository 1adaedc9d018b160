#include "session/joining.h"

#include "interaction/edits/async_edits.h"
#include "interaction/edits/registration_edits.h"
#include "io/scan.h"
#include "scene/layout/volume_views.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "workflows/segment_files.h"

namespace trivox {
namespace {

void registerIfPrior(Session& session, const DisplaySetPtr& displaySet) {
    const Scene& scene = session.scene();
    const LoadedSeries& added = seriesOf(scene, displaySet);
    const DisplaySetPtr& fixed = added.placement.fixed;
    if (added.placement.kind == RegistrationKind::Centred && displaySet->modality == fixed->modality &&
        matchPatients(fixed->identity, displaySet->identity) == PatientMatch::Same)
        session.interactor.runAsync(registrationEdit(seriesOf(scene, fixed), added, Registering::AsFits));
}

}  // namespace

Joiner::Joiner(Session& session, JoinOptions options)
    : session_(&session),
      options_(std::move(options)),
      store_(session.volumeStore()),
      showsPet_(
          std::ranges::any_of(session.scene().fusions, [](const FusedPair& pair) { return isEmission(*pair.fused); })) {
    const Scene& scene = session.scene();
    if (scene.isEmpty()) return;
    if (options_.onto == kNoViewport) options_.onto = layeredViewOf(scene);
    base_ = scene.layerOf(options_.onto);
}

BackgroundTasks::Completion Joiner::prepare(const Catalogue& catalogue, const DisplaySetPtr& displaySet,
                                            Job& job) const {
    if (options_.how == Joining::Labels && base_.displaySet) return joining(readSegments(displaySet, base_, job));
    const LayerSet layerSet =
        loadLayerSet(options_.how == Joining::Compared ? catalogue : Catalogue{}, displaySet, showsPet_, store_, job);
    return
        [self = *this, layerSet = withAllWarnings(layerSet)] { self.session_->attempt([&] { self.join(layerSet); }); };
}

BackgroundTasks::Completion Joiner::prepare(const Catalogue& catalogue, Job& job) const {
    const bool areLabels = options_.how == Joining::Labels && base_.displaySet;
    const BackgroundTasks::Completion join = areLabels ? joining(readSegments(catalogue, base_, job))
                                                       : prepare(catalogue, firstDisplaySetOf(catalogue), job);
    // A file for each organ would swamp the list.
    const bool isListed = !areLabels || catalogue.displaySets.size() < 2;
    return [=, session = session_] {
        if (isListed) addToList(*session, catalogue);
        join();
    };
}

BackgroundTasks::Completion Joiner::joining(const ReadSegments& read) const {
    return [read, session = session_, base = base_.displaySet] {
        session->attempt([&] {
            if (!holdsSeries(session->scene(), base))
                throw FileError("The segments", "the series that they were to join is no longer on show",
                                "Add them again.");
            session->showWarnings(read.warnings);
            session->document.endGesture();
            session->document.apply("Add segments", [&](Scene& scene) {
                changeSegments(scene, base,
                               [&](Segmentation& all) { selectSegment(scene, base, addSegments(all, read.segments)); });
            });
        });
    };
}

void Joiner::join(const LayerSet& layerSet) const {
    Session& session = *session_;
    const DisplaySetPtr& displaySet = layerSet.base.displaySet;
    const Viewport* onto = session.scene().find(options_.onto);
    if (onto == nullptr || (options_.how == Joining::Fused && onto->base().displaySet != base_.displaySet))
        throw FileError(displaySet->source, "the series that it was to join is no longer on show", "Add it again.");
    session.showWarnings(layerSet.warnings);
    session.document.endGesture();
    const char* label = std::array{"Fuse", "", "Compare", "Add a 3D view"}[static_cast<std::size_t>(options_.how)];
    session.document.apply(label, [&](Scene& scene) {
        if (options_.how == Joining::Fused) fuse(scene, options_.onto, layerSet.base);

        if (options_.how == Joining::Compared) showLayersBeside(scene, layerSet);
        if (options_.how == Joining::In3dView) addVolumeView(scene, layerSet.base);
        applyStoredRegistrations(scene, *session.catalogue);
    });
    if (options_.how == Joining::Compared && options_.registersPriors) registerIfPrior(session, displaySet);
    if (options_.then) options_.then(displaySet);
}

bool isListed(const Session& session, const DisplaySetPtr& displaySet) {
    return std::ranges::count(session.catalogue->displaySets, displaySet) +
               std::ranges::count(session.catalogue->objects, displaySet) >
           0;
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
    session.tasks.start(
        "open", [paths, areLabels = options.how == Joining::Labels, joiner = Joiner(session, options)](Job& job) {
            return joiner.prepare(areLabels ? listSegmentPaths(paths, job) : scanPaths(paths, job), job);
        });
}

}  // namespace trivox
