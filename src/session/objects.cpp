#include "session/objects.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/text.h"
#include "io/dicom/objects/presented_views.h"
#include "scene/layout/key_images.h"
#include "scene/layout/presented.h"
#include "scene/layout/viewports.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/presenting.h"
#include "session/hanging.h"
#include "session/session.h"
#include "study/objects.h"
#include "workflows/documents/documents.h"
#include "workflows/restored_findings.h"

namespace trivox {
namespace {

struct OpenedObject {
    std::vector<PointedImage> images;
    std::optional<Layer> pages;
    RestoredFindings findings;
    std::vector<std::string> warnings;
};

/// A state is one way of showing a series, however many of its images it names. `shown` is where to start in it.
void keepOnePerSeries(std::vector<dicom::PresentedView>& views, const std::optional<ImageReference>& shown) {
    const auto rankOf = [&](const dicom::PresentedView& view) {
        const std::vector<SliceSource> sources = view.place.displaySet->sourcesOf(view.place.frame);
        const ImageReference& image = sources.at(view.place.slice).image;
        const auto presented = view.state->images.find(image);
        const bool isMarked = presented != view.state->images.end() &&
                              !(presented->second.graphics.empty() && presented->second.texts.empty());
        return std::pair(!isMarked, image != shown);
    };
    std::vector<std::pair<std::pair<bool, bool>, dicom::PresentedView>> ranked;
    ranked.reserve(views.size());
    for (const dicom::PresentedView& view : views) ranked.emplace_back(rankOf(view), view);
    std::ranges::stable_sort(ranked, {}, [](const auto& own) { return own.first; });
    views.clear();
    std::set<DisplaySetPtr> seen;
    for (const auto& [rank, view] : ranked) {
        // Each image with marks is worth a stop.
        if (seen.insert(view.place.displaySet).second || !rank.first) views.push_back(view);
    }
}

OpenedObject loadObject(const Catalogue& catalogue, const DisplaySetPtr& object,
                        const std::optional<ImageReference>& shown, const VolumeStore& store, Job& job) {
    constexpr std::size_t kMostStops = 100;
    OpenedObject opened;
    job.beginStage("Reading the object", 0);
    if (isDocument(*object)) opened.pages = loadLayer(openDocument(*object), store, opened.warnings, job);
    opened.findings = RestoredFindings::of(catalogue, *object, store, job);
    std::ranges::copy(opened.findings.warnings, std::back_inserter(opened.warnings));
    std::vector<dicom::PresentedView> views = dicom::presentedViewsOf(catalogue, object, job);
    // They are shown as what they are.
    if (!opened.findings.annotations.empty() || !opened.findings.segments.empty()) views.clear();
    if (object->kind == DisplaySetKind::PresentationState) keepOnePerSeries(views, shown);
    if (views.size() > kMostStops) {
        opened.warnings.push_back(
            fmt::format("Of its {} places, the first {} have become key images.", views.size(), kMostStops));
        views.resize(kMostStops);
    }
    std::map<FramePick, Layer> layers;
    for (const dicom::PresentedView& view : views) {
        const FramePick pick{view.place.displaySet, view.place.frame};
        if (!layers.contains(pick)) layers[pick] = loadLayer(pick.displaySet, store, opened.warnings, job, pick.frame);
        // Slices that cannot be read are missing from what was loaded, and the others move up.
        const std::vector<SliceSource>& slices = *layers[pick].slices;
        const SliceSource wanted = pick.displaySet->sourcesOf(pick.frame).at(view.place.slice);
        const auto slice = std::ranges::find(slices, wanted.image, &SliceSource::image);
        if (slice != slices.end())
            opened.images.push_back({view.label, layers[pick], static_cast<int>(slice - slices.begin()), view.state});
    }
    return opened;
}

void showObject(Scene& scene, const OpenedObject& opened, bool isState) {
    opened.findings.addTo(scene);
    if (!opened.images.empty()) showPointedImage(scene, opened.images[0]);
    if (opened.images.size() > (isState ? 1 : 0)) scene.shownKeyImage = addPointedImages(scene, opened.images);
    if (opened.pages) showDocument(scene, *opened.pages);
}

/// Shows the series that it joins to the open one, if that is not there yet.
void openRegistration(Session& session, const DisplaySetPtr& object) {
    const Scene& scene = session.scene();
    const DisplaySet& open = *scene.layerOf(layeredViewOf(scene)).displaySet;
    Catalogue joined;
    std::ranges::copy_if(
        session.catalogue->displaySets, std::back_inserter(joined.displaySets),
        [&](const DisplaySetPtr& own) { return own->segments.empty() && registeredMotion(*object, *own, open); });
    if (joined.displaySets.empty())
        throw FileError(object->source, "it does not join the series on show to another",
                        "Show one of the series that it was made for.");
    const auto held =
        std::ranges::find_if(joined.displaySets, [&](const DisplaySetPtr& own) { return holdsSeries(scene, own); });
    const auto apply = [&session, object,
                        fixed = scene.layerOf(layeredViewOf(scene)).displaySet](const DisplaySetPtr& moving) {
        session.document.apply("Apply registration", [&](Scene& changed) {
            if (holdsSeries(changed, fixed))
                addRegistration(changed,
                                {moving, fixed, RegistrationKind::Stored, *registeredMotion(*object, *moving, *fixed)});
        });
    };
    held != joined.displaySets.end()
        ? apply(*held)
        : joinSeries(session, largestDisplaySet(joined), {Joining::Compared, kNoViewport, false, apply});
}

}  // namespace

void openObject(Session& session, const DisplaySetPtr& object) {
    const Scene& scene = session.scene();
    const std::string problem = problemsOfObjects(*session.catalogue)[object];
    if (!object->object.obstacle.empty() ||
        (!isDocument(*object) && displaySetsFor(*session.catalogue, *object).empty()))
        throw FileError(object->source,
                        problem.empty() ? "it names no image" : lowerCase(problem.substr(0, 1)) + problem.substr(1),
                        object->object.obstacle.empty() ? "Open it together with its images."
                                                        : "Open it in the program that made it.");
    if (scene.isEmpty() || isOfAnotherPatient(scene, object)) {
        const std::vector<DisplaySetPtr> images = displaySetsFor(*session.catalogue, *object);
        return hang(session, {images.empty() ? object : images[0], ""}, [&session, object] {
            if (!isOfAnotherPatient(session.scene(), object)) session.attempt([&] { openObject(session, object); });
        });
    }
    if (object->kind == DisplaySetKind::Registration) return openRegistration(session, object);
    if (object->kind == DisplaySetKind::StructureSet) return joinSeries(session, object, {Joining::Labels});

    const SliceSource* source = imageOnShow(scene, scene.activeViewport);
    const std::optional<ImageReference> shown = source != nullptr ? std::optional(source->image) : std::nullopt;
    session.tasks.start("object", [=, &session, catalogue = session.catalogue, store = session.volumeStore(),
                                   generation = session.document.generation()](Job& job) {
        OpenedObject opened = loadObject(*catalogue, object, shown, store, job);
        if (!problem.empty()) opened.warnings.insert(opened.warnings.begin(), problem + ".");
        if (opened.images.empty() && !opened.pages)
            throw FileError(object->source, "it points at no image that can be shown",
                            "Open it together with its images.");
        return [=, &session] {
            if (generation != session.document.generation()) return;
            session.cancelGestures();
            session.showWarnings(opened.warnings);
            session.attempt([&] {
                session.document.apply("Open " + std::string(object->kindName()), [&](Scene& changed) {
                    showObject(changed, opened, object->kind == DisplaySetKind::PresentationState);
                });
            });
        };
    });
}

}  // namespace trivox
