#include "interaction/captions.h"

#include <fmt/core.h>

#include <algorithm>

#include <chrono>
#include "core/text.h"
#include "scene/layers.h"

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

std::optional<std::chrono::sys_days> dayOf(const std::string& date) {
    const auto parts = parseNumbers(date, '-');
    if (!parts || parts->size() != 3 || date.size() != 10) return std::nullopt;
    const auto part = [&](int index) { return static_cast<int>(std::min((*parts)[index], 9999.0)); };
    const std::chrono::year_month_day day = std::chrono::year(part(0)) / part(1) / part(2);
    return day.ok() ? std::optional(std::chrono::sys_days(day)) : std::nullopt;
}

std::vector<const Layer*> shownLayersOf(const Scene& scene) {
    std::vector<const Layer*> shown;
    for (const View& view : scene.views) {
        shown.push_back(&scene.layers[view.layer]);
        std::ranges::copy(fusedOnto(scene, scene.layers[view.layer]), std::back_inserter(shown));
    }
    return shown;
}

}  // namespace

LengthUnit lengthUnitOf(const Series& series) {
    const double voxelMm = series.geometry.grid().smallestSpacingMm();
    if (!series.hasSpacing) return {"px", 1};
    return voxelMm < 2e-5 ? LengthUnit{"nm", 1e-6} : (voxelMm < 0.02 ? LengthUnit{"µm", 1e-3} : LengthUnit{"mm", 1});
}

std::string lengthText(const Series& series, double lengthMm) {
    return formatNumber(lengthMm / lengthUnitOf(series).mm, 3) + " " + lengthUnitOf(series).name;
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
    const char* unit = lengthUnitOf(series).name;
    const Vec3 p = point.vec() / lengthUnitOf(series).mm;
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
    const auto factor = suvFactorOf(layer);
    return factor ? fmt::format("SUV {:.2f}  {}", value * *factor, text) : text;
}

std::string valuesText(const Scene& scene, const Layer& layer, const PatientPoint& point) {
    std::string text = valueText(layer, point);
    for (const Layer* fused : fusedOnto(scene, layer)) {
        const PatientPoint own = motionBetween(layer, *fused)(point);
        if (!fused->labels.map) {
            const std::string value = valueText(*fused, own);
            text = joined({text, value.substr(0, value.find("  "))});
            continue;
        }
        for (const VolumePtr& sheet : fused->labels.map->sheets) {
            const auto voxel = sheet->geometry().nearestVoxel(own);
            const auto number = static_cast<std::size_t>(voxel ? sheet->valueAt(*voxel) : 0);
            if (number > 0) text = joined({text, fused->labels.looks[number - 1].name});
        }
    }
    return text;
}

std::string slabText(const Series& series, const Slab& slab) {
    if (slab.thicknessMm == 0) return "";
    return fmt::format("{} {}", kSlabModeLabels[static_cast<std::size_t>(slab.mode)],
                       lengthText(series, slab.thicknessMm));
}

std::string alignmentText(const Scene& scene, const Layer& layer) {
    if (!isAligned(scene, layer)) return "Not aligned with the slices";
    return std::array{"", "Aligned by coordinates", "Not aligned", "Aligned by landmark",
                      "Registered"}[static_cast<std::size_t>(layer.alignment.kind)];
}

std::string priorText(const Scene& scene, const Layer& layer) {
    const auto own = dayOf(layer.series->identity.studyDate);
    auto latest = own;
    for (const Layer* other : shownLayersOf(scene)) {
        if (!other->labels.map && other->series->studyUid != layer.series->studyUid)
            latest = std::max(latest, dayOf(other->series->identity.studyDate));
    }
    if (!own || latest == own || layer.labels.map) return "";
    return "PRIOR " + (scene.display.showsIdentity ? layer.series->identity.studyDate
                                                   : "by " + counted((*latest - *own).count(), "day"));
}

bool mixesPatients(const Scene& scene) {
    const std::vector<const Layer*> shown = shownLayersOf(scene);
    return std::ranges::any_of(shown, [&](const Layer* a) {
        return std::ranges::any_of(shown, [&](const Layer* b) {
            return a->series != b->series && areOfDifferentPatients(*a->series, *b->series);
        });
    });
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
    if (level_ == TextLevel::All && (size.x < kSmallestForAllText.x || size.y < kSmallestForAllText.y ||
                                     scene.views[view].hasRole(SliceRole::CrossSection)))
        level_ = TextLevel::Minimal;
    addEssential(TopLeft, title, titleColour);
    if (!corners_[TopLeft].empty()) corners_[TopLeft][0].isBold = true;

    addRelations(scene, view);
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
    if (series.isIncomplete) addWarning("INCOMPLETE");
    if (series.isLossy) addWarning("Lossy compression");
    if (!series.spacingCaveat.empty()) addWarning(series.spacingCaveat);
    addEssential(BottomRight, frameText(scene.layerOf(view)));
    if (scene.display.showsIdentity || !series.isNamedAfterFile) add(BottomRight, series.description);
    const Index3 voxels = scene.layerOf(view).volume->geometry().size();
    add(BottomRight, joined({series.modality, fmt::format("{}×{}×{}", voxels.x, voxels.y, voxels.z)}));
}

void Captions::addRelations(const Scene& scene, std::size_t view) {
    const Layer& layer = scene.layerOf(view);
    const auto addBold = [&](const std::string& text, const Colour& colour) {
        if (!text.empty()) corners_[TopRight].push_back({.text = text, .colour = colour, .isBold = true});
    };
    if (mixesPatients(scene))
        addBold(size_.x < kSmallestForAllText.x ? "2 PATIENTS" : "DIFFERENT PATIENTS", {1, 0.35, 0.3});
    const std::string prior = priorText(scene, layer);
    addBold(prior, kWarningColour);
    const Series& reference = *scene.layerOf(0).series;
    const bool isUndated = layer.series->identity.studyDate.empty() || reference.identity.studyDate.empty();
    if (scene.views[view].hasRole(SliceRole::Compared)) {
        if (prior.empty() && layer.series.get() != &reference &&
            (isUndated || layer.series->studyUid != reference.studyUid))
            addBold(isUndated ? "COMPARED, no date" : "OTHER STUDY", kWarningColour);
        if (!scene.links.scrolling) addWarning("Scrolls alone");
    }
    const auto addAlignment = [&](const Layer& own, const std::string& prefix) {
        const std::string text = alignmentText(scene, own);
        if (text.empty()) return;
        own.alignment.kind > Alignment::Kind::Centred ? addEssential(TopRight, prefix + text)
                                                      : addWarning(prefix + text);
    };
    addAlignment(layer, "");
    for (const Layer* fused : fusedOnto(scene, layer)) {
        if (scene.views[view].volume() != nullptr && !fused->fusion.isShownIn3d) continue;
        if (const std::string own = priorText(scene, *fused); !own.empty() && own != prior)
            addBold("+ " + own, kWarningColour);
        if (fused->alignment != layer.alignment && !fused->labels.map) addAlignment(*fused, "+ ");
        const bool showsName = scene.display.showsIdentity || !fused->series->isNamedAfterFile;
        add(BottomRight, "+ " + (showsName ? fused->series->description : (fused->labels.map ? "labels" : "volume")));
    }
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
