#pragma once

#include <optional>

#include "transfer/transfer_function.h"
#include "volume/volume.h"

namespace trivox {

/// The values of the acquired voxels near a path in a plane: within `radiusMm` of it, and in that plane.
std::vector<double> valuesAlong(const Volume& volume, const std::vector<PatientPoint>& path, const Vec3& planeNormal,
                                double radiusMm);

/// A trapezoid over the tissue that most of `values` belong to, so that a stroke may stray. Nothing when there are
/// none. `wholeRange` is the volume's, and keeps the widget from having no width.
std::optional<TransferWidget> widgetFor(std::vector<double> values, const Window& wholeRange);

/// The boundaries, first and last included, of the `count` runs of values within `range` that are most alike in
/// themselves (k-means, solved exactly). Counts enter by their square root, so that a rare tissue gets a run too.
std::vector<double> clusterBoundaries(const Histogram& histogram, const Window& range, int count);

/// One widget for each cluster above the background, the more opaque the brighter.
TransferFunction proposeFunction(const Histogram& histogram, bool isCt);

}  // namespace trivox
