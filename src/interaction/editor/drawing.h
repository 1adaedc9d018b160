#pragma once

#include "analysis/gradients.h"
#include "interaction/editor/parts.h"

namespace trivox {

// The layers of the editor's picture, from the back.

void drawBackground(const Plot& plot, Overlay& overlay);
/// How many voxels each column of the plot stands for.
std::vector<double> columnCounts(const Plot& plot, const Histogram& histogram);
std::vector<double> columnCounts(const Plot& plot, const GradientSample& sample);
void drawCounts(const Plot& plot, std::vector<double> counts, bool isLogarithmic, Overlay& overlay);
/// The joint histogram of value and gradient magnitude.
Picture jointPicture(const Plot& plot, const GradientSample& sample, bool isLogarithmic);
void drawAxes(const Plot& plot, const std::string& units, Overlay& overlay);
void drawProperty(const Plot& plot, const VolumeProperty& presentation, Overlay& overlay);
void drawGrips(const std::vector<Grip>& grips, const std::optional<Part>& selected, Overlay& overlay);
void drawFooter(const Plot& plot, const std::string& text, Overlay& overlay);

Polygon rectangle(const Vec2& from, const Vec2& to, const Colour& fill, double opacity = 1);

}  // namespace trivox
