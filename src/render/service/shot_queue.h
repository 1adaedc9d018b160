#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "render/plan/request.h"

namespace trivox {

/// Pairs what the render service delivers to one slot with what asked for it. A `Shot` is a `request`, and whatever
/// goes with its picture.
template <class Shot>
class ShotQueue {
public:
    Shot& add(Shot shot) { return waiting_.emplace_back(std::move(shot)); }
    bool isWaiting() const { return !waiting_.empty(); }
    /// The one that was asked for last; null before the first.
    Shot* latest() { return isWaiting() ? &waiting_.back() : (delivered_ ? &*delivered_ : nullptr); }
    const std::optional<Shot>& delivered() const { return delivered_; }

    /// Forgets the older ones, which the service has passed over. False for a picture that nobody wants any more.
    bool deliver(const Request& request) {
        const auto asked = std::ranges::find(waiting_.rbegin(), waiting_.rend(), request, &Shot::request);
        if (asked == waiting_.rend()) return delivered_ && delivered_->request == request;
        delivered_ = std::move(*asked);
        waiting_.erase(waiting_.begin(), asked.base());
        return true;
    }

private:
    std::deque<Shot> waiting_;
    std::optional<Shot> delivered_;
};

}  // namespace trivox
