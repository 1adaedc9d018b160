#include "views/viewport/anatomy_keeper.h"

#include "scene/model/anatomy.h"

namespace trivox::views {
namespace {

class AnatomyKeeper {
public:
    explicit AnatomyKeeper(Session& session) : session_(session) {}

    void operator()() {
        if (!running_.expired()) return;
        const VolumePtr endedVolume = std::exchange(startedVolume_, {}).lock();
        for (const ViewportId view : session_.scene().visibleViewports()) {
            const Layer& layer = session_.scene().layerOf(view);
            if (!session_.scene().viewport(view).isVolume()) continue;
            for (const AnatomyUse& use : anatomyUsesOf(layer)) {
                if (foundPart(layer.volume, use.part)) continue;
                return layer.volume == endedVolume && use.part == startedPart_ ? giveUp(endedVolume)
                                                                               : start(layer.volume, use.part);
            }
        }
    }

private:
    void start(const VolumePtr& volume, AnatomyUse::Part part) {
        const auto token = std::make_shared<bool>();
        running_ = token;
        startedVolume_ = volume;
        startedPart_ = part;
        session_.tasks.start("anatomy", [=](Job& job) {
            findPart(volume, part, job);
            return [token] {};
        });
    }

    void giveUp(const VolumePtr& volume) const {
        session_.document.applyToHistory([&](Scene& scene) {
            for (Viewport& viewport : scene.viewports) {
                Layer& layer = viewport.base();
                if (layer.volume != volume) continue;
                if (startedPart_ == AnatomyUse::Part::Table) layer.hidesTable = false;
                std::erase_if(layer.volumeProperty.anatomy,
                              [&](const AnatomyUse& use) { return use.part == startedPart_; });
            }
        });
    }

    Session& session_;
    std::weak_ptr<const Volume> startedVolume_;
    AnatomyUse::Part startedPart_ = AnatomyUse::Part::Table;
    std::weak_ptr<bool> running_;  ///< It lives for as long as the work and its completion do.
};

}  // namespace

void keepAnatomyReady(Session& session) {
    session.onRefresh(AnatomyKeeper(session));
}

void dropUnreadyAnatomy(Request& request) {
    if (auto* wanted = std::get_if<VolumeRequest>(&request))
        std::erase_if(wanted->anatomy, [&](const AnatomyUse& use) { return !foundPart(wanted->volume, use.part); });
}

}  // namespace trivox::views
