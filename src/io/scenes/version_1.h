#pragma once

#include "io/json_document.h"

namespace trivox {

// The only code that knows the shape of version 1: three slice views, a 3D view and extras, over a list of layers that
// they shared. Both throw FileError.

Json sceneFromVersion1(const JsonNode& root);
Json settingsFromVersion1(const JsonNode& root);

}  // namespace trivox
