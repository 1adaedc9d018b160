#pragma once

#include <chrono>

#include "remote/link_quality.h"
#include "remote/messages.h"
#include "render/service/render_service.h"
#include "render/service/shot_queue.h"

namespace trivox::remote {

/// The pictures of one view for one client. One frame is under way at a time, and at most one waits: the newest.
class Stream {
public:
    using Clock = std::chrono::steady_clock;

    /// A picture, and what goes with it.
    struct Shot {
        Request request;
        std::shared_ptr<const Scene> scene;
        ViewportId viewport = kNoViewport;
        Vec2 sizePoints{1};  ///< For the overlay, which a headset does without.
        double input = 0;
        bool isForHeadset = false;
        bool isSeeThrough = false;
    };

    explicit Stream(std::size_t view) : view_(view) {}

    void want(Shot shot, Clock::time_point now);
    /// Forgets everything but the frame under way.
    void stop();
    /// What to render now. Nothing is rendered for a client that has fallen behind.
    std::optional<Request> takeRequest(Clock::time_point now);
    void receive(const RenderService::Delivery& delivery);
    /// What to send now.
    std::optional<std::string> takeMessage(Clock::time_point now, const LinkQuality& link);
    void noteShown(Clock::time_point now, LinkQuality& link);
    /// When `takeMessage` may have something without anything else happening.
    std::optional<Clock::time_point> dueAt() const;

private:
    enum class Sent { Nothing, Moving, Still };

    bool isSettled() const { return isRenderFinal_ && !unsubmitted_ && !shots_.isWaiting(); }

    std::size_t view_;
    std::optional<Shot> unsubmitted_;
    ShotQueue<Shot> shots_;
    std::shared_ptr<const Frame> frame_;
    bool isRenderFinal_ = false;
    bool isConverging_ = false;
    Sent sent_ = Sent::Nothing;  ///< Of `frame_`.
    bool isSceneNew_ = false;
    Overlay sentOverlay_;
    Clock::time_point changedAt_;
    std::optional<Clock::time_point> underWaySince_;
    bool isMovingUnderWay_ = false;
};

}  // namespace trivox::remote
