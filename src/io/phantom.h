#pragma once

#include "study/display_set.h"

namespace trivox {

/// A built-in synthetic sample, made from a recipe in data/.
struct PhantomInfo {
    Path path;  ///< `phantom:NAME`
    std::string description;
};

inline constexpr const char* kDefaultPhantom = "phantom:head";

std::vector<PhantomInfo> builtInPhantoms();
bool isPhantomPath(const Path& path);
/// One volume, or the series of a study and its prior. Throws FileError for an unknown name.
std::vector<DisplaySet> readPhantom(const Path& path);

}  // namespace trivox
