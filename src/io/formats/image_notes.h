#pragma once

#include <string_view>

#include "study/display_set.h"

namespace trivox {

/// Side, view and scale in one short line, for formats that have no fields for them: "Trivox side=L;view=CC". Empty
/// when there is nothing to say.
std::string notesOf(const DisplaySet& displaySet);
/// Other text is ignored.
void applyNotes(std::string_view notes, DisplaySet& displaySet);

}  // namespace trivox
