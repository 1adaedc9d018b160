#pragma once

#include "study/display_set.h"

namespace trivox {

/// A built-in synthetic volume, made from a recipe in data/.
struct PhantomInfo {
    Path path;  ///< `phantom:NAME`
    std::string description;
};

inline constexpr const char* kDefaultPhantom = "phantom:head";

std::vector<PhantomInfo> builtInPhantoms();
bool isPhantomPath(const Path& path);
/// Throws FileError for an unknown name.
DisplaySet readPhantom(const Path& path);

}  // namespace trivox
