#include "views/viewport/flicker.h"

#include <wx/timer.h>
#include <wx/window.h>

namespace trivox::views {
namespace {

bool flickers(const Scene& scene) {
    return !scene.isEmpty() && std::ranges::any_of(scene.visibleViewports(), [&](ViewportId view) {
        return std::ranges::any_of(scene.viewport(view).layers, [](const Layer& layer) {
            return layer.fusion.isShown && layer.fusion.blend == Blend::Flicker;
        });
    });
}

}  // namespace

void keepFlickering(wxWindow* owner, Session& session) {
    // Under one flash a second stays well below the three that can set off a seizure.
    constexpr int kTurnMs = 600;
    const auto timer = std::make_shared<wxTimer>();
    timer->Bind(wxEVT_TIMER, [&session](wxTimerEvent&) {
        session.document.apply("Flicker", [](Scene& scene) { scene.flickersToFused = !scene.flickersToFused; });
    });
    // The handler is what keeps it alive.
    owner->Bind(wxEVT_DESTROY, [timer](wxWindowDestroyEvent& event) { event.Skip(); });
    session.onRefresh([&session, weak = std::weak_ptr(timer)] {
        const auto own = weak.lock();
        if (own && !own->IsRunning() && flickers(session.scene())) own->StartOnce(kTurnMs);
    });
}

}  // namespace trivox::views
