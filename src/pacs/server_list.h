#pragma once

#include <vector>

#include "core/job.h"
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
    /// Without secrets, but for those that still wait for a keyring. Throws FileError.
    void write(const Path& path) const;
    /// The same, after the keyring has been given the secrets that are to be kept, and lost those that no longer are.
    /// Returns the names of the servers whose new secret no keyring took. Also throws Cancelled.
    std::vector<std::string> save(const Path& path, Job& job) const;

    /// Null when none has this name.
    const Server* named(const std::string& name) const;

    bool operator==(const ServerList&) const = default;
};

}  // namespace trivox::pacs
