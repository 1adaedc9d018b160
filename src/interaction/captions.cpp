#include "interaction/captions.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"

namespace trivox {
namespace {

const Colour kWarningColour(1.0, 0.72, 0.25);
const Vec2 kSmallestForAllText(330, 250);

char letterOf(int axis, double coordinate) {
    return (coordinate < 0 ? "RAF" : "LPH")[axis];
}

std::string joined(std::initializer_list<std::string> parts, const char* separator = "  ") {
    std::string text;
    for (const std::string& part : parts) {
        if (!part.empty()) text += (text.empty() ? "" : separator) + part;
    }
    return text;
}

struct LengthUnit {
    const char* name;
    double mm;
};

LengthUnit unitOf(const Series& series) {
    const double voxelMm = series.geometry.grid().smallestSpacingMm();
    if (!series.hasSpacing) return {"px", 1};
    return voxelMm < 2e-5 ? LengthUnit{"nm", 1e-6} : (voxelMm < 0.02 ? LengthUnit{"µm", 1e-3} : LengthUnit{"mm", 1});
}

}  // namespace

std::string lengthText(const Series& series, double lengthMm) {
    return formatNumber(lengthMm / unitOf(series).mm, 3) + " " + unitOf(series).name;
}

std::string frameText(const Layer& layer) {
    const Series& series = *layer.series;
    if (series.frameCount == 1) return "";
    return joined({fmt::format("Frame {} of {}", layer.frame + 1, series.frameCount),
                   series.frames.empty() ? "" : series.frames[layer.frame].label});
}

std::string orientationLetters(const Vec3& direction) {
    constexpr double kLeastComponent = 0.2;
    std::string letters;
    for (Vec3 rest = direction; std::abs(rest[dominantAxis(rest)]) >= kLeastComponent; rest[dominantAxis(rest)] = 0) {
        letters += letterOf(dominantAxis(rest), rest[dominantAxis(rest)]);
    }
    return letters;
}

std::string positionText(const Series& series, const PatientPoint& point) {
    const char* unit = unitOf(series).name;
    const Vec3 p = point.vec() / unitOf(series).mm;
    if (!series.hasOrientation) return fmt::format("x {:.1f}  y {:.1f}  z {:.1f} {}", p.x, p.y, p.z, unit);
    return fmt::format("{} {:.1f}  {} {:.1f}  {} {:.1f} {}", letterOf(0, p.x), std::abs(p.x), letterOf(1, p.y),
                       std::abs(p.y), letterOf(2, p.z), std::abs(p.z), unit);
}

std::string valueText(const Layer& layer, const PatientPoint& point) {
    const auto voxel = layer.volume->geometry().nearestVoxel(point);
    if (!voxel) return "";
    if (const auto& rgb = layer.volume->colourChannels(); !rgb.empty())
        return fmt::format("RGB {} {} {}", rgb[0]->valueAt(*voxel), rgb[1]->valueAt(*voxel), rgb[2]->valueAt(*voxel));
    const double value = layer.volume->valueAt(*voxel);
    const std::string text = joined({formatNumber(value, 6), layer.series->unitsOf(layer.frame)}, " ");
    return layer.series->suvBwFactor ? fmt::format("SUV {:.2f}  {}", value * *layer.series->suvBwFactor, text) : text;
}

std::string windowText(const Window& window) {
    return fmt::format("W {}  L {}", formatNumber(window.width, 4), formatNumber(window.level, 4));
}

std::string readableName(const std::string& dicomName) {
    std::string name;
    for (const std::string_view spelling : split(dicomName, '=')) {
        const std::vector<std::string_view> parts = split(spelling, '^');
        std::string rest;
        for (std::size_t index = 1; index < parts.size(); ++index)
            rest = joined({rest, std::string(parts[index])}, " ");
        name = joined({name, joined({std::string(parts[0]), rest}, ", ")});
    }
    return name;
}

Captions::Captions(const Scene& scene, std::size_t view, const Vec2& size, const std::string& title,
                   const Colour& titleColour)
    : level_(scene.display.text), size_(size) {
    if (level_ == TextLevel::All && (size.x < kSmallestForAllText.x || size.y < kSmallestForAllText.y))
        level_ = TextLevel::Minimal;
    addEssential(TopLeft, title, titleColour);
    if (!corners_[TopLeft].empty()) corners_[TopLeft][0].isBold = true;

    const Series& series = *scene.layerOf(view).series;
    if (scene.display.showsIdentity) {
        const Identity& identity = series.identity;
        add(TopLeft, readableName(identity.patientName));
        add(TopLeft, identity.patientId);
        add(TopLeft, joined({identity.birthDate, identity.sex}));
        add(TopRight, identity.institution);
        add(TopRight, identity.studyDate);
    }
    add(TopRight, series.studyDescription);
    if (series.isSynthetic) addEssential(TopRight, "Synthetic", kWarningColour);
    if (series.isLossy) addWarning("Lossy compression");
    if (!series.spacingCaveat.empty()) addWarning(series.spacingCaveat);
    addEssential(BottomRight, frameText(scene.layerOf(view)));
    if (scene.display.showsIdentity || !series.isNamedAfterFile) add(BottomRight, series.description);
    const Index3 voxels = scene.layerOf(view).volume->geometry().size();
    add(BottomRight, joined({series.modality, fmt::format("{}×{}×{}", voxels.x, voxels.y, voxels.z)}));
}

void Captions::add(Corner corner, const std::string& text) {
    if (level_ == TextLevel::All) addEssential(corner, text);
}

void Captions::addEssential(Corner corner, const std::string& text, const Colour& colour) {
    if (level_ != TextLevel::None && !text.empty()) corners_[corner].push_back({.text = text, .colour = colour});
}

void Captions::addWarning(const std::string& text) {
    corners_[TopRight].push_back({.text = text, .colour = kWarningColour});
}

void Captions::drawInto(Overlay& overlay) const {
    constexpr double kMargin = 7;
    constexpr double kLineHeight = 15;
    constexpr double kRoomForLetter = 14;
    for (int corner = 0; corner < 4; ++corner) {
        const Vec2 anchor(corner & 1, corner >> 1);
        const double height = kLineHeight * static_cast<double>(corners_[corner].size());
        Vec2 position(std::lerp(kMargin, size_.x - kMargin, anchor.x),
                      std::lerp(kMargin - 2, size_.y - kMargin + 2 - height, anchor.y));
        for (Label label : corners_[corner]) {
            label.position = position;
            label.anchor = {anchor.x, 0};
            label.maxWidth = size_.x / 2 - kMargin - kRoomForLetter;
            overlay.emplace_back(std::move(label));
            position.y += kLineHeight;
        }
    }
}

}  // namespace trivox
