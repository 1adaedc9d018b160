#pragma once

#include "render/paths/film.h"
#include "scene/presentation/appearance.h"

namespace trivox {

/// The plain means.
HdrBuffer resolved(const Film& film);

/// From linear light to a display value: a toe, a shoulder that never clips, and the display's gamma.
double filmicOf(double light);

/// Lays the negative over `picture`, after exposure and tone mapping.
void toneMap(const HdrBuffer& hdrBuffer, const Tone& tone, Image& picture);

}  // namespace trivox
