#pragma once

#include <algorithm>
#include <chrono>
#include <string>

#include <utility>
#include <vector>
#include "remote/limits.h"

namespace trivox::remote {

/// Follows the WebSocket frames that a client sends (RFC 6455, 5.2), in pieces of any size. It objects as soon as a
/// header announces too much; civetweb would allocate up to 2 GB first.
class MessageGuard {
public:
    using Clock = std::chrono::steady_clock;

    bool admits(std::string_view bytes, Clock::time_point now) {
        const double seconds = std::chrono::duration<double>(now - std::exchange(countedAt_, now)).count();
        credit_ = std::min(credit_ + seconds * kMaxMessagesPerSecond, kMaxMessagesPerSecond);
        for (const unsigned char byte : bytes) {
            if (payloadLeft_ > 0) {
                --payloadLeft_;
                continue;
            }
            header_.push_back(byte);
            if (header_.size() < 2) continue;
            const std::size_t shortLength = header_[1] & 0x7F;
            if (shortLength == 127 || (header_[1] & 0x80) == 0) return false;
            if (shortLength == 126 && header_.size() < 4) continue;
            const std::size_t length = shortLength == 126 ? header_[2] << 8 | header_[3] : shortLength;
            if (length > kMaxMessageBytes || --credit_ < 0) return false;
            constexpr std::size_t kMaskBytes = 4;
            payloadLeft_ = kMaskBytes + length;
            header_.clear();
        }
        return true;
    }

private:
    std::vector<unsigned char> header_;
    std::size_t payloadLeft_ = 0;
    double credit_ = kMaxMessagesPerSecond;
    Clock::time_point countedAt_;
};

}  // namespace trivox::remote
