#pragma once

#include "io/json_document.h"
#include "study/display_set.h"

namespace trivox {

/// What its headers say, as `info --json` lists it.
Json descriptionOf(const DisplaySet& displaySet, bool withIdentity);

}  // namespace trivox
