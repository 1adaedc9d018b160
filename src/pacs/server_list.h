#pragma once

#include <vector>

#include "pacs/server.h"

namespace trivox::pacs {

inline constexpr std::size_t kMaxServers = 100;
inline constexpr double kLeastStoreGb = 0.001;
inline constexpr double kMostStoreGb = 100'000;

/// The saved servers. The file is its owner's alone, and apart from the settings, which people pass around.
struct ServerList {
    std::vector<Server> servers;
    std::string chosen;  ///< The name of the one that was used last.
    double storeGb = 20;

    static Path usualPath();
    /// Empty when there is no such file. Throws FileError.
    static ServerList read(const Path& path);
    /// Without the secrets that are not to be kept. Throws FileError.
    void write(const Path& path) const;

    /// Null when none has this name.
    const Server* named(const std::string& name) const;

    bool operator==(const ServerList&) const = default;
};

}  // namespace trivox::pacs
