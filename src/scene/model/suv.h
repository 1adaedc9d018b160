#pragma once

#include "scene/model/scene.h"

namespace trivox {

bool isEmission(const DisplaySet& displaySet);
/// With the typed weight, if there is one.
std::optional<double> suvFactorOf(const LoadedSeries& layer);
/// From a series' values to those that the user reads, and their units: SUV where there is one.
double shownScaleOf(const LoadedSeries& layer);
std::string shownUnitsOf(const LoadedSeries& layer);
/// Windows keep their SUVs; a series that had none opens at the usual ones.
void setTypedWeight(Scene& scene, const DisplaySetPtr& displaySet, const std::optional<double>& kg);

inline constexpr double kUsualTopSuv = 5;
/// Sets the slices' window, and the 3D projection's, from SUV 0 up. Without an SUV it does nothing.
void showSuvUpTo(Layer& layer, double suv);

}  // namespace trivox
