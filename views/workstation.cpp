#include "views/workstation.h"

#include <algorithm>

#include "core/text.h"

namespace trivox::views {

Workstation::Workstation(std::optional<Backend> forcedBackend)
    : actions(sceneActions(document, interactor)),
      renderService_([] { return makeRenderer(Backend::Cpu); },
                     [this](const RenderService::Delivery& delivery) {
                         mailbox_.CallAfter([this, delivery] { receive(delivery); });
                     }),
      tasks([this] { refreshSoon(); }, [this](const std::string& message) { notify(Notice::Kind::Error, message); }) {
    document.onChange([this] {
        transferEditor.follow();
        refreshSoon();
    });
    interactor.runWork = [this](const Work& work) {
        tasks.start("", [this, work](Job& job) {
            return [this, label = work.label, outcome = work.run(job)] {
                // Or it would be part of a drag, and go when that is cancelled.
                document.endGesture();
                if (!outcome.warning.empty()) notify(Notice::Kind::Warning, outcome.warning);
                attempt([&] { document.apply(label, outcome.command); });
            };
        });
    };
    interactor.turnFrames = [this](int steps) {
        const Layer& layer = document.scene().activeLayer();
        cine.isPlaying = false;
        cine.wantedFrame =
            std::clamp(cine.wantedFrame.value_or(layer.frame) + steps, 0, layer.displaySet->frameCount - 1);
        refreshSoon();
    };
    try {
        settings_ = readSettings(settingsPath());
    } catch (const FileError& error) {
        canSaveSettings_ = false;
        notify(Notice::Kind::Error,
               std::string(error.what()) + " Until then the file is left alone, and settings are not saved.");
    }
    backend_ = forcedBackend.value_or(settings_.backend);
    renderService_.switchRenderer([backend = backend_] { return makeRenderer(backend); });
}

void Workstation::refreshSoon() {
    if (std::exchange(isRefreshDue_, true)) return;
    mailbox_.CallAfter([this] { refreshIfDue(); });
}

void Workstation::refreshIfDue() {
    if (!std::exchange(isRefreshDue_, false)) return;
    // A listener may add others.
    for (std::size_t done = 0; done < refreshListeners_.size();) refreshListeners_[done++]();
    volumes_.dropClosed();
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
    const VolumeLook& look = request.look.mode != RenderMode::Custom && request.lens && request.lens->look
                                 ? *request.lens->look
                                 : request.look;
    if (look.mode != RenderMode::Custom || !look.shader) return;
    const std::string text =
        error.empty() ? "" : printable(look.shader->path.string()) + ", " + error + ". Correct it and save it again.";
    const std::string before = std::exchange(shaderNotice_, text);
    if (text != before && (!text.empty() || notice_.text == before))
        notify(text.empty() ? Notice::Kind::None : Notice::Kind::Error, text);
}

void Workstation::chooseBackend(Backend backend) {
    backend_ = backend;
    ++rendererGeneration_;
    renderService_.switchRenderer([backend] { return makeRenderer(backend); });
    changeSettings([&](Settings& settings) { settings.backend = backend; });
}

void Workstation::changeSettings(const std::function<void(Settings&)>& change) {
    attempt([&] {
        // Another window may have saved since.
        if (canSaveSettings_) settings_ = readSettings(settingsPath());
        change(settings_);
        if (canSaveSettings_) writeSettings(settingsPath(), settings_);
    });
    applySettings();
}

Display Workstation::display() const {
    if (!document.scene().isEmpty()) return document.scene().display;
    return {.showsIdentity = settings_.showsIdentity, .isNeurological = settings_.isNeurological, .highlight = {}};
}

std::vector<Path> Workstation::shownRecentPaths() const {
    return display().showsIdentity ? settings_.recentPaths : std::vector<Path>{};
}

void Workstation::applySettings() {
    bindKeys(actions, settings_.keys);
    interactor.middleTool = settings_.middleTool;
    interactor.rightTool = settings_.rightTool;
    refreshSoon();
}

void Workstation::showPartialCatalogue(const std::weak_ptr<const Catalogue>& partial) {
    mailbox_.CallAfter([this, partial] {
        partialCatalogue_ = partial;
        refreshSoon();
    });
}

void Workstation::showFirstSlice(const std::weak_ptr<const Image>& slice) {
    mailbox_.CallAfter([this, slice] {
        firstSlice_ = slice;
        refreshSoon();
    });
}

std::function<bool()> Workstation::hasScene() const {
    return [this] { return !document.scene().isEmpty(); };
}

const Action& Workstation::action(std::string_view id) const {
    const auto found = std::ranges::find(actions, id, &Action::id);
    if (found == actions.end()) throw std::logic_error("no action " + std::string(id));
    return *found;
}

void Workstation::run(std::string_view id) {
    const Action& chosen = action(id);
    // In the middle of a drag, a command could pull away what is being dragged.
    const bool isSafe = !document.isInGesture() || id == "next-frame";
    if (isSafe && (!chosen.isEnabled || chosen.isEnabled())) attempt(chosen.run);
    refreshSoon();
}

void Workstation::notify(Notice::Kind kind, const std::string& text) {
    notice_ = {kind, text};
    refreshSoon();
}

void Workstation::attempt(const std::function<void()>& work) {
    try {
        work();
    } catch (const FileError& error) {
        notify(Notice::Kind::Error, error.what());
    }
}

void Workstation::setStatus(const std::string& text) {
    if (std::exchange(status_, text) != text) refreshSoon();
}

}  // namespace trivox::views
