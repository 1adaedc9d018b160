#pragma once

#include "workflows/layer_set.h"

namespace trivox {

/// Gives a volume the preset and the window that suit what it shows, hides a CT's table, and frames what is left.
LayerSet withFirstLook(LayerSet layerSet);

}  // namespace trivox
