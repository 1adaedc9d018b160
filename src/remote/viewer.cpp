#include "remote/viewer.h"
#include "render/plan/scene_request.h"
#include "session/session.h"

namespace trivox::remote {

Viewer::Viewer(const Connection& connection, RenderService& service, RenderService::Slot firstSlot)
    : connection_(connection), service_(service), firstSlot_(firstSlot), thread_([this] { run(); }) {}

Viewer::~Viewer() {
    tell([&] { isStopping_ = true; });
    thread_.join();
    for (int view = 0; view < std::ssize(streams_); ++view) service_.drop(firstSlot_ + view);
}

void Viewer::tell(const std::function<void()>& change) {
    const std::scoped_lock lock(mutex_);
    change();
    hasNews_ = true;
    changed_.notify_one();
}

void Viewer::show(std::shared_ptr<const Scene> scene, Presets presets, std::optional<double> input) {
    tell([&] {
        subject_ = {std::move(scene), std::move(presets), subject_.viewState,
                    std::max(subject_.input, input.value_or(0))};
        news_.hasSubject = true;
    });
}

void Viewer::takeViewState(const ClientViewState& viewState, std::optional<double> input) {
    tell([&] {
        subject_.viewState = viewState;
        subject_.input = std::max(subject_.input, input.value_or(0));
        news_.hasSubject = true;
    });
}

void Viewer::receive(const RenderService::Delivery& delivery) {
    tell([&] { news_.deliveries.at(delivery.slot - firstSlot_) = delivery; });
}

void Viewer::noteShown(std::size_t view) {
    tell([&] { news_.shownAt.at(view) = Stream::Clock::now(); });
}

void Viewer::answerPing() {
    tell([&] { news_.hasPing = true; });
}

void Viewer::run() {
    std::unique_lock lock(mutex_);
    while (true) {
        auto dueAt = Stream::Clock::now() + std::chrono::hours(1);
        for (const Stream& stream : streams_) dueAt = std::min(dueAt, stream.dueAt().value_or(dueAt));
        changed_.wait_until(lock, dueAt, [&] { return std::exchange(hasNews_, false); });
        if (isStopping_) return;
        const News news = std::exchange(news_, {});
        const Subject subject = subject_;
        lock.unlock();
        try {
            if (news.hasSubject && subject.scene) follow(subject);
            act(news);
        } catch (const std::bad_alloc&) {
            connection_.sendText(errorMessageOf("The workstation has not enough memory for this picture."));
            for (Stream& stream : streams_) stream.stop();
        }
        lock.lock();
    }
}

void Viewer::follow(const Subject& subject) {
    const Scene& scene = *subject.scene;
    const ClientViewState& viewState = subject.viewState;
    const bool hasHeadset = !viewState.headset.eyes.empty();
    for (std::size_t view = 0; view < kSharedViews; ++view) {
        const PixelSize size = viewState.sizes[view];
        const ViewportId viewport = sharedViewsOf(scene)[view];
        if (hasHeadset && view == kShared3dView && scene.viewport(viewport).isVolume()) {
            const VolumeRequest request =
                requestForHeadset(std::get<VolumeRequest>(requestFor(scene, viewport, {2, 2})), viewState.headset);
            streams_[view].want(
                {request, subject.scene, viewport, {}, subject.input, true, viewState.headset.isSeeThrough},
                Stream::Clock::now());
        } else if (!hasHeadset && !size.isEmpty()) {
            streams_[view].want({requestFor(scene, viewport, size), subject.scene, viewport,
                                 size.vec() / viewState.pixelsPerPoint, subject.input},
                                Stream::Clock::now());
        } else {
            streams_[view].stop();
            service_.drop(firstSlot_ + static_cast<int>(view));
        }
    }
    const std::string state = stateMessageOf(scene, *subject.presets);
    if (std::exchange(sentState_, state) != state) connection_.sendText(state);
}

void Viewer::act(const News& news) {
    if (news.hasPing) connection_.sendText(R"({"type":"pong"})");
    for (std::size_t view = 0; view < kSharedViews; ++view) {
        Stream& stream = streams_[view];
        if (news.shownAt[view]) stream.noteShown(*news.shownAt[view], link_);
        if (const auto& delivery = news.deliveries[view]) {
            // The renderer's own words may name a file.
            if (!delivery->frame) connection_.sendText(errorMessageOf("The workstation cannot draw this picture."));
            stream.receive(*delivery);
        }
        if (auto request = stream.takeRequest(Stream::Clock::now()))
            service_.submit(firstSlot_ + static_cast<int>(view), std::move(*request));
        if (auto message = stream.takeMessage(Stream::Clock::now(), link_)) connection_.sendBinary(std::move(*message));
    }
}

}  // namespace trivox::remote
