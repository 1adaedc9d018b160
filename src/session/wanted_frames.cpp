#include <map>
#include <set>

#include "session/session.h"
#include "workflows/open.h"

namespace trivox {
namespace {

struct WantedFrame {
    DisplaySetPtr displaySet;
    int frame = 0;

    auto operator<=>(const WantedFrame&) const = default;
};

/// Those that have since asked for a further frame get this one meanwhile, so that fast scrolling shows something.
void deliver(Session& session, const WantedFrame& wanted, const std::set<ViewportId>& askers,
             const LoadedFrame& loaded) {
    if (!loaded.warnings.empty()) session.notify(Notice::Kind::Warning, loaded.warnings[0]);
    session.document.apply("Frame", [&](Scene& scene) {
        for (Viewport& viewport : scene.viewports) {
            for (Layer& layer : viewport.layers) {
                if (layer.displaySet == wanted.displaySet && layer.wantedFrame && askers.contains(viewport.id))
                    showFrame(layer, wanted.frame, loaded);
            }
        }
    });
}

}  // namespace

void Session::loadWantedFrames() {
    // A frame may move its viewport, and so make a linked one want another.
    for (std::size_t round = 0; round < 2; ++round) {
        std::map<WantedFrame, std::set<ViewportId>> all;
        for (const Viewport& viewport : scene().viewports) {
            for (const Layer& layer : viewport.layers) {
                if (layer.wantedFrame) all[{layer.displaySet, *layer.wantedFrame}].insert(viewport.id);
            }
        }
        for (const auto& [wanted, askers] : all) {
            // One at a time for each series, so that frames arrive in order.
            const std::string& kind = wanted.displaySet->uid;
            if (frameTasks_.isRunning(kind)) continue;
            if (const auto kept = volumeStore().find(wanted.displaySet, wanted.frame)) {
                deliver(*this, wanted, askers, *kept);
                continue;
            }
            frameTasks_.start(kind, [this, wanted = wanted, askers = askers, store = volumeStore()](Job& job) {
                const LoadedFrame loaded = store.load(wanted.displaySet, wanted.frame, job);
                loaded.volume->histogram();  // Here rather than on the session's thread.
                return [this, wanted, askers, loaded] { deliver(*this, wanted, askers, loaded); };
            });
        }
    }
}

}  // namespace trivox
