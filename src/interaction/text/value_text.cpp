#include "interaction/text/value_text.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

char letterOf(int axis, double coordinate) {
    return (coordinate < 0 ? "RAF" : "LPH")[axis];
}

}  // namespace

LengthUnit lengthUnitOf(const DisplaySet& displaySet) {
    const double voxelMm = displaySet.geometry.grid().smallestSpacingMm();
    if (!displaySet.hasSpacing) return {"px", 1};
    return voxelMm < 2e-5 ? LengthUnit{"nm", 1e-6} : (voxelMm < 0.02 ? LengthUnit{"µm", 1e-3} : LengthUnit{"mm", 1});
}

std::string lengthText(const DisplaySet& displaySet, double lengthMm) {
    return formatNumber(lengthMm / lengthUnitOf(displaySet).mm, 3) + " " + lengthUnitOf(displaySet).name;
}

std::string frameText(const Layer& layer) {
    const DisplaySet& displaySet = *layer.displaySet;
    if (displaySet.frameCount == 1) return "";
    return joined({fmt::format("{} {} of {}", displaySet.kind == DisplaySetKind::Stack ? "Image" : "Frame",
                               layer.frame + 1, displaySet.frameCount),
                   displaySet.frames.empty() ? "" : displaySet.frames[layer.frame].label});
}

std::string orientationLetters(const Vec3& direction) {
    constexpr double kLeastComponent = 0.2;
    std::string letters;
    for (Vec3 rest = direction; std::abs(rest[dominantAxis(rest)]) >= kLeastComponent; rest[dominantAxis(rest)] = 0) {
        letters += letterOf(dominantAxis(rest), rest[dominantAxis(rest)]);
    }
    return letters;
}

std::string lettersTowards(const DisplaySet& displaySet, const Vec3& direction) {
    if (displaySet.hasOrientation) return orientationLetters(direction);
    const int axis = dominantAxis(direction);
    std::string letters = axis < 2 ? displaySet.edgeLetters[axis] : "";
    constexpr std::string_view kSides = "RLAPHF";
    for (char& letter : letters) letter = kSides[kSides.find(letter) ^ (direction[axis] < 0 ? 1 : 0)];
    return letters;
}

std::string positionText(const DisplaySet& displaySet, const PatientPoint& point) {
    const char* unit = lengthUnitOf(displaySet).name;
    const Vec3 p = point.vec() / lengthUnitOf(displaySet).mm;
    if (!displaySet.hasOrientation) return fmt::format("x {:.1f}  y {:.1f}  z {:.1f} {}", p.x, p.y, p.z, unit);
    return fmt::format("{} {:.1f}  {} {:.1f}  {} {:.1f} {}", letterOf(0, p.x), std::abs(p.x), letterOf(1, p.y),
                       std::abs(p.y), letterOf(2, p.z), std::abs(p.z), unit);
}

std::string valueText(const Layer& layer, const PatientPoint& point) {
    const auto voxel = layer.volume->geometry().nearestVoxel(point);
    if (!voxel) return "";
    if (const auto& rgb = layer.volume->colourChannels(); !rgb.empty())
        return fmt::format("RGB {} {} {}", rgb[0]->valueAt(*voxel), rgb[1]->valueAt(*voxel), rgb[2]->valueAt(*voxel));
    const double value = layer.volume->valueAt(*voxel);
    const std::string text = joined(
        {formatNumber(value, layer.volume->hasResiduals() ? 12 : 6), layer.displaySet->unitsOf(layer.frame)}, " ");
    const auto factor = suvFactorOf(layer);
    return factor ? fmt::format("SUV {:.2f}  {}", value * *factor, text) : text;
}

std::string valuesText(const Scene& scene, ViewportId view, const PatientPoint& point) {
    const Layer& layer = scene.layerOf(view);
    std::string text = valueText(layer, point);
    for (const Layer* fused : scene.viewport(view).fused()) {
        const std::string value = valueText(*fused, samePlaceIn(layer, *fused, point));
        text = joined({text, value.substr(0, value.find("  "))});
    }
    for (const LoadedSeries* series : segmentedSeriesIn(scene, view)) {
        for (const Segment* segment : segmentsIn(scene, view, *series)) {
            if (segment->isShown && segment->contains(motionBetween(layer, *series)(point)))
                text = joined({text, segment->name});
        }
    }
    return text;
}

std::string slabText(const DisplaySet& displaySet, const Slab& slab) {
    if (slab.thicknessMm == 0) return "";
    return fmt::format("{} {}", kSlabModeLabels[static_cast<std::size_t>(slab.mode)],
                       lengthText(displaySet, slab.thicknessMm));
}

std::string windowText(const Layer& layer, const Window& window) {
    if (const auto factor = suvFactorOf(layer)) {
        const auto suv = [&](double value) {
            return formatNumber(roundedToDigits(value * *factor, window.width * *factor, 3));
        };
        return fmt::format("SUV {} to {}", suv(window.low()), suv(window.high()));
    }
    return fmt::format("W {}  L {}", formatNumber(window.width, 4), formatNumber(window.level, 4));
}

}  // namespace trivox
