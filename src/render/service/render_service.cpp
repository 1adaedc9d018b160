#include "render/service/render_service.h"

#include <future>
#include <utility>

#include "render/paths/progressive_renderer.h"

namespace trivox {
namespace {

/// A drag that rests this long is refined.
constexpr std::chrono::milliseconds kRestBeforeRefining{70};
/// A converging picture is shown anew about this often, at the least.
constexpr double kLongestPassMs = 1500;

/// Of a cinematic picture. Without a share of its samples, it is the last one.
RenderService::Delivery cinematicDelivery(RenderService::Slot slot, const VolumeRequest& request,
                                          std::optional<double> share) {
    return {slot, request, nullptr, !share, {}, {}, share};
}

}  // namespace

/// Lets slices cut into a 3D picture, and gives it up when `isOutdated` says so.
class RenderService::Control final : public RenderControl {
public:
    Control(RenderService& service, std::function<bool()> isOutdated, Job* job = nullptr)
        : service_(service), isOutdated_(std::move(isOutdated)), job_(job) {}

    bool wantsPause() const override { return service_.hasNews_ || (job_ != nullptr && job_->isCancelled()); }

    void pause() override {
        if (job_ != nullptr) job_->throwIfCancelled();
        Lock lock(service_.mutex_);
        service_.hasNews_ = false;
        const auto started = Clock::now();
        service_.renderSlices(lock);
        paused += Clock::now() - started;
        hasGivenUp = service_.isStopping_ || isOutdated_();
        if (hasGivenUp) throw Cancelled();
    }

    void report(double share) override {
        if (job_ != nullptr) job_->reportShareOfStep(share);
    }

    ProgressiveRenderer* progressive() override { return films.get(); }

    std::chrono::duration<double, std::milli> paused{0};
    bool hasGivenUp = false;
    std::shared_ptr<ProgressiveRenderer> films;

private:
    RenderService& service_;
    std::function<bool()> isOutdated_;
    Job* job_;
};

RenderService::RenderService(RendererFactory makeRenderer, std::function<void(Delivery)> deliver,
                             double previewBudgetMs)
    : deliver_(std::move(deliver)),
      previewBudgetMs_(previewBudgetMs),
      factory_(std::move(makeRenderer)),
      thread_([this] { run(); }) {}

RenderService::~RenderService() {
    {
        const Lock lock(mutex_);
        isStopping_ = true;
        signalChange();
    }
    thread_.join();
}

void RenderService::signalChange() {
    hasNews_ = true;
    changed_.notify_one();
}

void RenderService::switchRenderer(RendererFactory makeRenderer) {
    const Lock lock(mutex_);
    nextFactory_ = std::move(makeRenderer);
    exposures_.clear();
    signalChange();
}

void RenderService::submit(Slot slot, Request request) {
    const Lock lock(mutex_);
    for (auto* queue : {&slices_, &previews_, &refinements_}) queue->erase(slot);
    auto& queue = std::holds_alternative<SliceRequest>(request) ? slices_ : previews_;
    const auto* volume = std::get_if<VolumeRequest>(&request);
    if (volume == nullptr || !isCinematic(*volume)) {
        exposures_.erase(slot);
    } else if (resumeExposure(slot, *volume)) {
        return signalChange();
    } else {
        const bool followsAlike = exposures_.contains(slot) && isRelit(exposures_.at(slot).request, *volume);
        exposures_.insert_or_assign(slot, Exposure{*volume, std::make_shared<ProgressiveRenderer>(), followsAlike});
    }
    queue.emplace(slot, std::move(request));
    signalChange();
}

bool RenderService::resumeExposure(Slot slot, const VolumeRequest& request) {
    const auto found = exposures_.find(slot);
    if (found == exposures_.end()) return false;
    Exposure& exposure = found->second;
    const int moreSamples = request.presentation.cinematic.samples - exposure.request.presentation.cinematic.samples;
    if (exposure.samples == 0 || moreSamples < 0 || !tracesSamePaths(exposure.request, request)) return false;
    exposure.request = request;
    exposure.isShown = false;
    exposure.isStopped = exposure.isStopped && moreSamples == 0;
    return true;
}

void RenderService::drop(Slot slot) {
    const Lock lock(mutex_);
    for (auto* queue : {&slices_, &previews_, &refinements_, &background_}) queue->erase(slot);
    if (exposures_.erase(slot) > 0) signalChange();
}

void RenderService::stopConverging() {
    const Lock lock(mutex_);
    for (auto& [slot, exposure] : exposures_) {
        if (exposure.isFinal()) continue;
        exposure.isStopped = true;
        exposure.isShown = false;
    }
    signalChange();
}

void RenderService::submitInBackground(Slot slot, Request request) {
    const Lock lock(mutex_);
    background_.insert_or_assign(slot, std::move(request));
    signalChange();
}

Frame RenderService::renderAndWait(const Request& request, Job& job) {
    std::packaged_task<Frame()> task([&] {
        job.throwIfCancelled();
        Control control(
            *this, [] { return false; }, &job);
        return renderer().render(request, control);
    });
    std::future<Frame> frame = task.get_future();
    {
        const Lock lock(mutex_);
        waitedFor_.emplace_back([shared = std::make_shared<decltype(task)>(std::move(task))] { (*shared)(); });
        signalChange();
    }
    return frame.get();
}

Renderer& RenderService::renderer() {
    if (!renderer_) renderer_ = factory_();
    return *renderer_;
}

void RenderService::run() {
    Lock lock(mutex_);
    while (!isStopping_) runNext(lock);
    waitedFor_.clear();
    renderer_.reset();
}

void RenderService::runNext(Lock& lock) {
    hasNews_ = false;
    if (nextFactory_) {
        factory_ = std::exchange(nextFactory_, nullptr);
        renderer_.reset();
        qualities_.clear();
    }
    renderSlices(lock);
    const bool isRested = Clock::now() >= refineAt_;
    // With samples, it only needs printing again, and is as urgent as a preview.
    const std::optional<Slot> unshown = nextExposure(false);
    if (!previews_.empty()) {
        renderPreview(lock);
    } else if (hasNews_) {
        return;
    } else if (unshown && (exposures_.at(*unshown).samples > 0 || (isRested && refinements_.empty()))) {
        expose(lock, *unshown);
    } else if (!isRested) {
        changed_.wait_until(lock, refineAt_);
    } else if (!refinements_.empty()) {
        renderRefinement(lock);
    } else if (!waitedFor_.empty()) {
        const std::function<void()> task = std::move(waitedFor_.front());
        waitedFor_.pop_front();
        lock.unlock();
        task();
        lock.lock();
    } else if (!background_.empty()) {
        const auto next = background_.extract(background_.begin());
        Control control(*this, [] { return false; });
        renderFor(lock, next.key(), next.mapped(), next.mapped(), control);
    } else if (const auto converging = nextExposure(true)) {
        expose(lock, *converging);
    } else {
        changed_.wait(lock);
    }
}

// One round only, so that a stream of slices cannot starve the 3D view.
void RenderService::renderSlices(Lock& lock) {
    if (nextFactory_) return;
    RenderControl uninterrupted;
    for (const auto& [slot, request] : std::exchange(slices_, {}))
        renderFor(lock, slot, request, request, uninterrupted);
}

void RenderService::renderPreview(Lock& lock) {
    if (nextFactory_) return;
    const auto inTurn = previews_.upper_bound(lastPreviewed_);
    auto next = previews_.extract(inTurn == previews_.end() ? previews_.begin() : inTurn);
    const Slot slot = lastPreviewed_ = next.key();
    const auto& full = std::get<VolumeRequest>(next.mapped());
    const bool isSketch = exposures_.contains(slot) && exposures_.at(slot).isRelit;
    PreviewQuality& quality = qualities_.try_emplace(slot, previewBudgetMs_).first->second;
    const VolumeRequest preview = isSketch ? sketchOf(full) : quality.reduced(rayCastInstead(full));
    Control control(*this, [] { return false; });
    const bool willConverge = isCinematic(full);
    const auto spentMs = willConverge ? renderFor(lock, cinematicDelivery(slot, full, 0.0), preview, control)
                                      : renderFor(lock, slot, full, preview, control);
    if (!spentMs) return;
    if (!isSketch) quality.learn(preview, *spentMs - control.paused.count());
    if (preview != full && !willConverge && !previews_.contains(slot) && !slices_.contains(slot))
        refinements_.insert(std::move(next));
    refineAt_ = Clock::now() + kRestBeforeRefining;
}

void RenderService::renderRefinement(Lock& lock) {
    const auto [slot, request] = *refinements_.begin();
    Control control(*this, [this] { return !previews_.empty() || nextFactory_; });
    renderFor(lock, slot, request, request, control);
    // When it gave way to another slot's preview, it is still wanted.
    const bool gaveWay = !previews_.empty() && !previews_.contains(slot);
    if (!gaveWay) refinements_.erase(slot);
}

std::optional<RenderService::Slot> RenderService::nextExposure(bool isShown) const {
    std::optional<Slot> next;
    for (const auto& [slot, exposure] : exposures_) {
        if (exposure.isShown != isShown || exposure.isFinal()) continue;
        if (!next || (*next <= lastExposed_ && slot > lastExposed_)) next = slot;
    }
    return next;
}

void RenderService::expose(Lock& lock, Slot slot) {
    if (nextFactory_) return;
    const Exposure before = exposures_.at(lastExposed_ = slot);
    const int wanted = before.request.presentation.cinematic.samples;
    const double affordable = std::min(kLongestPassMs / std::max(before.msPerSample, 1e-3), 1.0 * before.samples);
    const int added = before.isShown || before.samples == 0
                          ? std::clamp(static_cast<int>(affordable), 1, wanted - before.samples)
                          : 0;
    VolumeRequest pass = before.request;
    const int samples = pass.presentation.cinematic.samples = before.samples + added;
    const auto current = [&] {
        const auto found = exposures_.find(slot);
        return found != exposures_.end() && found->second.progressive == before.progressive ? &found->second : nullptr;
    };
    Control control(*this, [&] {
        if (added == 0) return false;
        if (current() == nullptr || !previews_.empty() || !refinements_.empty()) return true;
        return before.isShown && (nextExposure(false) || !waitedFor_.empty() || !background_.empty());
    });
    control.films = before.progressive;
    const bool isFinal = samples == wanted || before.isStopped;
    const auto share = isFinal ? std::nullopt : std::optional(1.0 * samples / wanted);
    const auto spentMs = renderFor(lock, cinematicDelivery(slot, before.request, share), pass, control);
    Exposure* after = current();
    if (after == nullptr || control.hasGivenUp) return;
    if (!spentMs) return void(exposures_.erase(slot));
    after->samples = samples;
    after->isShown = after->request == before.request && after->isStopped == before.isStopped;
    if (added > 0) after->msPerSample = *spentMs / added;
    if (added == 0) refineAt_ = Clock::now() + kRestBeforeRefining;
}

std::optional<double> RenderService::renderFor(Lock& lock, Slot slot, const Request& submitted, const Request& actual,
                                               RenderControl& control) {
    return renderFor(lock, {slot, submitted, nullptr, submitted == actual, {}, {}}, actual, control);
}

std::optional<double> RenderService::renderFor(Lock& lock, Delivery delivery, const Request& actual,
                                               RenderControl& control) {
    lock.unlock();
    std::optional<double> spentMs;
    try {
        const auto started = Clock::now();
        delivery.frame = std::make_shared<const Frame>(renderer().render(actual, control));
        spentMs = std::chrono::duration<double, std::milli>(Clock::now() - started).count();
        delivery.rendererName = renderer().name();
    } catch (const Cancelled&) {
        lock.lock();
        return std::nullopt;
    } catch (const std::bad_alloc&) {
        delivery.error = "there is not enough memory";
    } catch (const std::exception& error) {
        delivery.error = error.what();
    }
    deliver_(std::move(delivery));
    lock.lock();
    return spentMs;
}

}  // namespace trivox
