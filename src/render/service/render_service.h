#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "core/job.h"
#include "render/renderer.h"
#include "render/service/preview_quality.h"

namespace trivox {

/// Renders on a thread of its own, so that input never waits. Each slot (a view, a thumbnail) has at most one request
/// waiting: the newest. Slices go first, even in the middle of other work; then 3D previews, which always finish;
/// then their refinement, which a newer request cancels; then background work. Last, cinematic pictures
/// converge, by turns and in ever longer passes, each of which is delivered.
class RenderService {
public:
    using Slot = int;
    using RendererFactory = std::function<std::unique_ptr<Renderer>()>;

    struct Delivery {
        Slot slot = 0;
        Request request;                     ///< As it was submitted.
        std::shared_ptr<const Frame> frame;  ///< Null when rendering failed.
        bool isFinal = true;                 ///< False for a preview, whose refinement will follow.
        std::string rendererName;
        std::string error;
        /// Of a cinematic picture that is not final, the share of its samples that it has.
        std::optional<double> convergence = {};
    };

    /// Both functions are called on the service's thread.
    RenderService(RendererFactory makeRenderer, std::function<void(Delivery)> deliver,
                  double previewBudgetMs = PreviewQuality::kBudgetMs);
    ~RenderService();
    RenderService(const RenderService&) = delete;
    RenderService& operator=(const RenderService&) = delete;

    /// Later requests go to a new renderer.
    void switchRenderer(RendererFactory makeRenderer);
    void submit(Slot slot, Request request);
    /// At full quality, when nothing else waits.
    void submitInBackground(Slot slot, Request request);
    /// Forgets what a slot has asked for, and its films.
    void drop(Slot slot);
    /// Leaves cinematic pictures as they are, each with a last delivery.
    void stopConverging();
    /// Blocks a worker thread until the frame is there. Throws what rendering throws, and Cancelled.
    Frame renderAndWait(const Request& request, Job& job);

private:
    using Clock = std::chrono::steady_clock;
    using Lock = std::unique_lock<std::mutex>;
    class Control;

    /// A slot's cinematic picture. It is kept when it has converged, for a change of exposure.
    struct Exposure {
        VolumeRequest request;
        std::shared_ptr<ProgressiveRenderer> progressive;
        bool isRelit = false;  ///< It differs from the one before in nothing that a ray-cast preview would show.
        int samples = 0;
        double msPerSample = 0;
        bool isShown = false;  ///< As this request wants it, with those samples.
        bool isStopped = false;

        bool isFinal() const { return isShown && (isStopped || samples >= request.presentation.cinematic.samples); }
    };

    void run();
    void runNext(Lock& lock);
    void renderSlices(Lock& lock);
    void renderPreview(Lock& lock);
    void renderRefinement(Lock& lock);
    bool resumeExposure(Slot slot, const VolumeRequest& request);
    std::optional<Slot> nextExposure(bool isShown) const;
    void expose(Lock& lock, Slot slot);
    /// Renders and delivers with the lock released. Returns the time it took, or nothing unless it finished.
    std::optional<double> renderFor(Lock& lock, Slot slot, const Request& submitted, const Request& actual,
                                    RenderControl& control);
    std::optional<double> renderFor(Lock& lock, Delivery delivery, const Request& actual, RenderControl& control);
    Renderer& renderer();
    void signalChange();

    std::function<void(Delivery)> deliver_;
    double previewBudgetMs_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<bool> hasNews_ = false;  ///< Something arrived since the queues were last looked at.
    bool isStopping_ = false;
    RendererFactory nextFactory_;
    std::map<Slot, Request> slices_;
    std::map<Slot, Request> previews_;
    std::map<Slot, Request> refinements_;
    std::map<Slot, Request> background_;
    std::map<Slot, Exposure> exposures_;
    std::deque<std::function<void()>> waitedFor_;
    Clock::time_point refineAt_;

    // These belong to the thread.
    RendererFactory factory_;
    std::unique_ptr<Renderer> renderer_;
    std::map<Slot, PreviewQuality> qualities_;
    Slot lastPreviewed_ = 0;
    Slot lastExposed_ = 0;

    std::thread thread_;
};

}  // namespace trivox
