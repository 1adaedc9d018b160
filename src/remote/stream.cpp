#include "remote/stream.h"

#include "interaction/overlays/view_overlay.h"
#include "render/passes/stereo.h"

namespace trivox::remote {
namespace {

constexpr std::chrono::milliseconds kRest{120};
/// Up to here the next picture is rendered while the last is under way.
constexpr std::chrono::milliseconds kLongestOverlap{50};

}  // namespace

void Stream::want(Shot shot, Clock::time_point now) {
    Shot* latest = shots_.latest();
    if (latest != nullptr && latest->request == shot.request && latest->isSeeThrough == shot.isSeeThrough) {
        unsubmitted_.reset();
        *latest = std::move(shot);
        isSceneNew_ = true;
        return;
    }
    if (!unsubmitted_ || unsubmitted_->request != shot.request) changedAt_ = now;
    unsubmitted_ = std::move(shot);
}

void Stream::stop() {
    unsubmitted_.reset();
    shots_ = {};
    frame_.reset();
}

std::optional<Request> Stream::takeRequest(Clock::time_point now) {
    if (!unsubmitted_) return std::nullopt;
    if (underWaySince_ && now - *underWaySince_ > kLongestOverlap) {
        // By the time that it could go, this one would be old.
        if (sent_ == Sent::Nothing) sent_ = Sent::Moving;
        return std::nullopt;
    }
    return shots_.add(*std::exchange(unsubmitted_, std::nullopt)).request;
}

void Stream::receive(const RenderService::Delivery& delivery) {
    if (!shots_.deliver(delivery.request)) return;
    frame_ = delivery.frame;
    isRenderFinal_ = delivery.isFinal;
    isConverging_ = delivery.convergence > 0;
    sent_ = Sent::Nothing;
}

std::optional<std::string> Stream::takeMessage(Clock::time_point now, const LinkQuality& link) {
    if (underWaySince_ || !frame_) return std::nullopt;
    const bool isStill = (isSettled() || isConverging_) && now - changedAt_ >= kRest;
    const bool hasPicture = sent_ == Sent::Nothing || (sent_ == Sent::Moving && isStill);
    if (!std::exchange(isSceneNew_, false) && !hasPicture) return std::nullopt;

    const Shot& shot = *shots_.delivered();
    FrameHeader header{view_, shot.input, isStill && isSettled()};
    if (shot.isForHeadset) {
        const auto& request = std::get<VolumeRequest>(shot.request);
        header.quads = quadsOf(request, frame_->image.size);
        header.eyeFraction = eyeSizeOf(request.stereo, frame_->image.size).vec().x / frame_->image.size.width;
        header.hasOpacity = shot.isSeeThrough;
    } else {
        header.overlay = viewOverlay(*shot.scene, shot.viewport, shot.sizePoints, frame_.get());
    }
    if (std::exchange(sentOverlay_, header.overlay) == header.overlay && !hasPicture) return std::nullopt;
    if (hasPicture) sent_ = isStill ? Sent::Still : Sent::Moving;
    isMovingUnderWay_ = hasPicture && !isStill;
    std::string message =
        frameMessageOf(header, hasPicture ? link.encode(frame_->image, isStill, header.hasOpacity) : "");
    underWaySince_ = Clock::now();
    return message;
}

void Stream::noteShown(Clock::time_point now, LinkQuality& link) {
    const auto since = std::exchange(underWaySince_, std::nullopt);
    if (since && isMovingUnderWay_) link.learn(std::chrono::duration<double, std::milli>(now - *since).count());
}

std::optional<Stream::Clock::time_point> Stream::dueAt() const {
    const bool awaitsRest = frame_ && !underWaySince_ && sent_ == Sent::Moving && (isSettled() || isConverging_);
    return awaitsRest ? std::optional(changedAt_ + kRest) : std::nullopt;
}

}  // namespace trivox::remote
