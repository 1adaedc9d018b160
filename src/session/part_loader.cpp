#include "session/part_loader.h"

#include "scene/model/series.h"
#include "session/session.h"
#include "workflows/open.h"

namespace trivox {

PartLoader::PartLoader(Session& session, Post post)
    : session_(session),
      tasks_(
          std::move(post), [] {},
          [&session](const std::string& message) { session.notify(Notice::Kind::Error, message); }) {}

void PartLoader::follow() {
    std::set<DisplaySetPtr> parts;
    for (const LoadedSeries& series : session_.scene().series) {
        if (series.partOffset) parts.insert(series.displaySet);
    }
    for (const DisplaySetPtr& gone : started_) {
        if (!parts.contains(gone)) tasks_.cancel(gone->uid);
    }
    const std::set<DisplaySetPtr> before = std::exchange(started_, parts);
    for (const DisplaySetPtr& displaySet : parts) {
        if (!before.contains(displaySet)) start(displaySet);
    }
}

void PartLoader::start(const DisplaySetPtr& displaySet) {
    tasks_.start(displaySet->uid, [this, displaySet, store = session_.volumeStore()](Job& job) {
        const auto delivery = [this, displaySet](const LoadedFrame& loaded) {
            loaded.volume->histogram();  // Here rather than on the session's thread.
            return [this, displaySet, loaded] { deliver(displaySet, loaded); };
        };
        return delivery(store.load(displaySet, 0, job, [&](const LoadedFrame& part) { tasks_.post(delivery(part)); }));
    });
}

void PartLoader::deliver(const DisplaySetPtr& displaySet, const LoadedFrame& loaded) {
    const auto isSmaller = [&](const LoadedSeries& own) {
        return own.displaySet == displaySet && own.partOffset &&
               (!loaded.partOffset || (own.volume && own.volume->voxels().size().z < loaded.volume->voxels().size().z));
    };
    if (std::ranges::none_of(session_.scene().series, isSmaller)) return;
    if (!loaded.warnings.empty()) session_.showWarnings(loaded.warnings);
    const Layer grown = layerOf(displaySet, 0, loaded);
    // Neither undo nor a cancelled drag may bring the smaller part back.
    session_.document.applyToHistory([&](Scene& scene) {
        const auto grow = [&](LoadedSeries& own) {
            if (isSmaller(own)) own.takeFrameOf(grown);
        };
        std::ranges::for_each(scene.series, grow);
        forEachLayer(scene, grow);
    });
}

}  // namespace trivox
