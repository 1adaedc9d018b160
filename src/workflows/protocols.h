#pragma once

#include "scene/hanging/protocol.h"

namespace trivox {

/// The user's hanging protocols, and then the built-in ones that none of those has the name of.
struct Protocols {
    std::vector<Protocol> all;
    std::map<std::string, Path> ownFiles = {};  ///< By name.
    std::vector<std::string> faults = {};       ///< Of files that were left out.

    static Path userFolder();
    /// An empty path gives the built-in ones alone.
    static Protocols in(const Path& folder);

    /// In any letter case. Null when there is none.
    const Protocol* named(std::string_view name) const;
    /// In place of the user's protocol of that name, if there is one. Throws FileError.
    void save(const Path& folder, const Protocol& protocol) const;
};

}  // namespace trivox
