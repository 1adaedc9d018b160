#include "views/shell/workstation.h"

#include <wx/clipbrd.h>
#include <algorithm>

#include "core/text.h"
#include "views/actions/saved_work.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

Workstation::Workstation(std::optional<Backend> forcedBackend)
    : Session({postToWindow, settingsPath(), VolumeStore(FrameCache(0), VolumeStore::kWindowBudgetBytes),
               library::StudyList::usualFolder(), Protocols::userFolder()}),
      backend_(forcedBackend.value_or(settings().backend)),
      deliveries_(postToWindow, [] {}, {}),
      renderService_([backend = backend_, card = settings().graphicsCard] { return makeRenderer(backend, card); },
                     [this](const RenderService::Delivery& delivery) {
                         deliveries_.post([this, delivery] { receive(delivery); });
                     }) {
    choosesFirstLooks = showsParts = true;
}

void Workstation::confirmLeaving(const std::function<void()>& leave) {
    askBeforeLeaving(*this, leave);
}

void Workstation::copyText(const std::string& text) {
    const wxClipboardLocker clipboard;
    if (!clipboard || !wxTheClipboard->SetData(new wxTextDataObject(toWx(text))))
        return notify(Notice::Kind::Error, "The clipboard cannot be opened. Try again.");
    setStatus("Copied: " + text);
}

RenderService::Slot Workstation::claimSlot(FrameListener listener) {
    frameListeners_.push_back(std::move(listener));
    return static_cast<RenderService::Slot>(frameListeners_.size()) - 1;
}

void Workstation::receive(const RenderService::Delivery& delivery) {
    if (!delivery.frame) {
        notify(Notice::Kind::Error,
               "The picture cannot be drawn: " + delivery.error + ". Choose another renderer in the 3D menu.");
    } else if (rendererName_ != delivery.rendererName) {
        rendererName_ = delivery.rendererName;
        refreshSoon();
    }
    if (const auto* request = std::get_if<VolumeRequest>(&delivery.request); request != nullptr && delivery.frame)
        showShaderError(*request, delivery.frame->shaderError);
    if (delivery.convergence && delivery.frame) {
        convergences[delivery.slot] = *delivery.convergence;
        refreshSoon();
    } else if (convergences.erase(delivery.slot) > 0) {
        refreshSoon();
    }
    frameListeners_.at(delivery.slot)(delivery);
}

void Workstation::showShaderError(const VolumeRequest& request, const std::string& error) {
    const VolumeProperty& presentation =
        request.presentation.mode != RenderMode::Custom && request.lens && request.lens->presentation
            ? *request.lens->presentation
            : request.presentation;
    if (presentation.mode != RenderMode::Custom || !presentation.shader) return;
    const std::string text = error.empty() ? ""
                                           : printable(presentation.shader->path.string()) + ", " + error +
                                                 ". Correct it and save it again.";
    const std::string before = std::exchange(shaderNotice_, text);
    if (text != before && (!text.empty() || notice().text == before))
        notify(text.empty() ? Notice::Kind::None : Notice::Kind::Error, text);
}

void Workstation::chooseBackend(Backend backend) {
    backend_ = backend;
    ++rendererGeneration_;
    renderService_.switchRenderer([backend, card = settings().graphicsCard] { return makeRenderer(backend, card); });
    changeSettings([&](Settings& settings) { settings.backend = backend; });
}

}  // namespace trivox::views
