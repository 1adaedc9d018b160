#pragma once

#include "scene/model/scene.h"

// Places, lengths and values as the user reads them.

namespace trivox {

struct LengthUnit {
    const char* name;
    double mm;
};

/// Millimetres, smaller ones for a microscopic volume, or pixels when the size is unknown.
LengthUnit lengthUnitOf(const DisplaySet& displaySet);

/// The patient's sides that a unit direction leads to, the nearest first: "L", or "LP" on an oblique.
std::string orientationLetters(const Vec3& direction);
/// The same in a series. A radiograph only names the sides that its rows and columns lead to; empty where unknown.
std::string lettersTowards(const DisplaySet& displaySet, const Vec3& direction);

/// "R 12.5  A 30.0  H 4.0 mm"
std::string positionText(const DisplaySet& displaySet, const PatientPoint& point);
/// The acquired value at `point` with its units; empty outside the volume.
std::string valueText(const Layer& layer, const PatientPoint& point);
/// The same with the values and labels of what is fused onto the layer.
std::string valuesText(const Scene& scene, ViewportId view, const PatientPoint& point);
/// With its unit.
std::string lengthText(const DisplaySet& displaySet, double lengthMm);
/// "Frame 2 of 3  TE 7.4 ms"; empty for a series of one frame.
std::string frameText(const Layer& layer);
/// "W 400  L 40", or "SUV 0 to 5".
std::string windowText(const Layer& layer, const Window& window);
/// "MIP 15 mm"; empty for a thin slice.
std::string slabText(const DisplaySet& displaySet, const Slab& slab);

}  // namespace trivox
