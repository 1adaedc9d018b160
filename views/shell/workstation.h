#pragma once

#include <map>

#include "render/service/render_service.h"
#include "session/session.h"
#include "views/shell/figure_worker.h"
#include "workflows/backend.h"

namespace trivox::views {

/// A newly rendered picture, as it reaches the screen.
struct PaintedFrame {
    std::optional<ViewportId> view;  ///< None for the slice that is shown while a study loads.
    double resolutionFraction = 1;   ///< Of the view's, along one axis.
};

/// The session of a window: it renders for the screen, and asks before work is lost.
class Workstation final : public Session {
public:
    using FrameListener = std::function<void(const RenderService::Delivery&)>;

    /// `forcedBackend` overrides the setting for this run.
    explicit Workstation(std::optional<Backend> forcedBackend);
    /// Tasks may be waiting on the render service.
    ~Workstation() override { tasks.stop(); }
    Workstation(const Workstation&) = delete;
    Workstation& operator=(const Workstation&) = delete;

    void confirmLeaving(const std::function<void()>& leave) override;
    void copyText(const std::string& text) override;

    /// A slot of the render service whose frames go to `listener`, on the window's thread.
    RenderService::Slot claimSlot(FrameListener listener);
    RenderService& renderService() { return renderService_; }
    Backend backend() const { return backend_; }
    void chooseBackend(Backend backend);
    /// Changes whenever pictures must be rendered again although their requests are the same.
    int rendererGeneration() const { return rendererGeneration_; }
    const std::string& rendererName() const { return rendererName_; }

    FigureWorker figures{[this] { refreshSoon(); },
                         [this](const std::string& error) { notify(Notice::Kind::Error, error); }};
    bool showsPanels = true;
    ViewportId pointedView = kNoViewport;  ///< The pointer has moved in it since the last key or click.
    bool showsStart = false;               ///< Until a study that is no sample is open.
    /// How far each cinematic picture has come that is still converging.
    std::map<RenderService::Slot, double> convergences;
    std::function<void(const PaintedFrame&)> onPainted;  ///< For the benchmark; may be empty.

private:
    void receive(const RenderService::Delivery& delivery);
    void showShaderError(const VolumeRequest& request, const std::string& error);

    std::deque<FrameListener> frameListeners_;
    std::string shaderNotice_;
    Backend backend_;
    int rendererGeneration_ = 0;
    std::string rendererName_;
    BackgroundTasks deliveries_;  ///< Only posts.
    RenderService renderService_;
};

}  // namespace trivox::views
