#include "workflows/open.h"

#include "io/presets/preset_file.h"
#include "scene/defaults.h"

namespace trivox {

Layer layerOf(const SeriesPtr& series, int frame, const VolumePtr& volume) {
    Layer layer;
    layer.series = series;
    layer.frame = frame;
    layer.volume = volume;
    layer.sliceLook.window = ownWindow(*series, *volume);
    layer.sliceLook.isInverted = series->isShownInverted;
    layer.volumeLook.projectionWindow = defaultProjectionWindow(*series, *volume);
    layer.volumeLook.stepMm = defaultStepMm(layer.grid());
    applyPreset(layer, *findBuiltInPreset(defaultPresetId(*series, *volume)));
    return layer;
}

}  // namespace trivox
