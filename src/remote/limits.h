#pragma once

#include <chrono>
#include <cstddef>

namespace trivox::remote {

inline constexpr int kMaxClients = 8;
inline constexpr std::size_t kMaxConnections = 128;
inline constexpr std::size_t kMaxConnectionsPerHost = 48;
inline constexpr std::size_t kMaxRequestHeadBytes = 12 << 10;
inline constexpr std::size_t kMaxMessageBytes = 4096;
inline constexpr std::size_t kMaxWaitingBytes = 64 << 20;  ///< For one client.
/// A second's worth may come at once.
inline constexpr double kMaxMessagesPerSecond = 1000;
inline constexpr int kMaxFrameSide = 2560;
inline constexpr std::chrono::seconds kLongestSilence{15};

}  // namespace trivox::remote
