#pragma once

#include "study/display_set.h"

namespace trivox {

/// Throws FileError when `path` is one of the series' files, or a pattern such as f%03d.png that would name one.
void refuseToOverwrite(const Path& path, const DisplaySet& source);

}  // namespace trivox
