#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "remote/stream.h"
#include "remote/web_server.h"

namespace trivox::remote {

/// Keeps one client's pictures and controls up to date, on a thread of its own.
/// Every member may be called from any thread, and returns at once.
class Viewer {
public:
    /// It uses kSharedViews slots from `firstSlot` on.
    Viewer(const Connection& connection, RenderService& service, RenderService::Slot firstSlot);
    ~Viewer();
    Viewer(const Viewer&) = delete;
    Viewer& operator=(const Viewer&) = delete;

    /// `input` is the number of the client's last message that the scene or the wish follows.
    void show(std::shared_ptr<const Scene> scene, Presets presets, std::optional<double> input);
    void takeViewState(const ClientViewState& viewState, std::optional<double> input);
    void receive(const RenderService::Delivery& delivery);
    void noteShown(std::size_t view);
    void answerPing();

private:
    struct Subject {
        std::shared_ptr<const Scene> scene;
        Presets presets;
        ClientViewState viewState;
        double input = 0;
    };

    struct News {
        bool hasSubject = false;
        bool hasPing = false;
        std::array<std::optional<RenderService::Delivery>, kSharedViews> deliveries;
        std::array<std::optional<Stream::Clock::time_point>, kSharedViews> shownAt;
    };

    void tell(const std::function<void()>& change);
    void run();
    void follow(const Subject& subject);
    void act(const News& news);

    Connection connection_;
    RenderService& service_;
    RenderService::Slot firstSlot_;

    std::mutex mutex_;
    std::condition_variable changed_;
    bool hasNews_ = false;
    bool isStopping_ = false;
    Subject subject_;
    News news_;

    // These belong to the thread.
    std::array<Stream, kSharedViews> streams_{Stream(0), Stream(1), Stream(2), Stream(3)};
    LinkQuality link_;
    std::string sentState_;

    std::thread thread_;
};

}  // namespace trivox::remote
