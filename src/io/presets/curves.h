#pragma once

#include <functional>

#include "core/error.h"
#include "io/presets/colour_spaces.h"
#include "transfer/transfer_function.h"

namespace trivox {

// Other programs keep colour and opacity as two curves, whose pieces need not be straight.

struct CurveNode {
    double x = 0;
    Vec3 y{0};  ///< An opacity fills all three.
    // The way to the next node, as in VTK.
    double midpoint = 0.5;  ///< The share of the way at which half of the change is done.
    double sharpness = 0;   ///< From straight at 0 to a step at 1.
};

/// In rising order of x. A repeated x makes a step.
using PresetCurve = std::vector<CurveNode>;

/// Appends nodes up to and with `to`, until straight pieces between them come within about 0.002 of `yAt`.
void appendFitted(PresetCurve& curve, const CurveNode& to, const std::function<Vec3(double x)>& yAt);
/// With straight pieces alone.
PresetCurve straightened(const PresetCurve& curve, ColourSpace space = ColourSpace::Rgb);
/// From straight opacities over `unitMm` to straight ones over 1 mm.
PresetCurve perMillimetre(const PresetCurve& opacities, double unitMm);
/// Its ends become `range`'s.
PresetCurve stretched(PresetCurve curve, const Window& range);
/// Clear over the first third of `colours`, where the background usually lies, and then rising to opaque.
PresetCurve rampUnder(const PresetCurve& colours);

/// Both must be straight, and hold a node.
TransferFunction functionOf(const PresetCurve& colours, const PresetCurve& opacities);

}  // namespace trivox
