#include "study/calibration.h"

#include <algorithm>

#include "core/text.h"

namespace trivox {
namespace {

bool isSameSpacing(const std::optional<Vec2>& a, const std::optional<Vec2>& b) {
    return a && b && glm::length(*a / *b - 1.0) < 1e-3;
}

}  // namespace

bool UltrasoundRegion::contains(const Vec2& pixel) const {
    return pixel == glm::clamp(pixel, first - 0.5, last + 0.5);
}

std::string Calibration::caption() const {
    if (scale == Scale::Calibrated) return "Scale calibrated to the patient";
    if (scale == Scale::Corrected && magnification) return "Scale corrected for ×" + formatNumber(*magnification, 3);
    const auto hasSpacing = [](const UltrasoundRegion& region) { return region.spacingMm.has_value(); };
    if (!commonSpacingMm()) return std::ranges::any_of(regions, hasSpacing) ? "Scale by region" : caveat();
    return std::ranges::all_of(regions, hasSpacing) ? caveat() : "Scale of the 2D region only";
}

std::string Calibration::caveat() const {
    if (scale == Scale::Detector) return "Scale at the detector";
    return scale == Scale::Corrected ? "Scale corrected for magnification" : "";
}

std::string Calibration::warning() const {
    if (scale == Scale::Detector)
        return "Distances are those at the detector; the anatomy is smaller by an unknown magnification.";
    return scale == Scale::Corrected
               ? "Distances are corrected for an estimated magnification, and hold at one depth only."
               : "";
}

std::optional<Vec2> Calibration::spacingMmAt(std::span<const Vec2> pixels) const {
    const auto holdsAll = [&](const UltrasoundRegion& region) {
        return std::ranges::all_of(pixels, [&](const Vec2& pixel) { return region.contains(pixel); });
    };
    // Where regions overlap, that of high priority is on top; of equals the smaller, which is an inset.
    const auto rankOf = [](const UltrasoundRegion& region) {
        const Vec2 sides = region.last - region.first;
        return std::pair(region.hasPriority, -sides.x * sides.y);
    };
    const UltrasoundRegion* chosen = nullptr;
    for (const UltrasoundRegion& region : regions) {
        if (holdsAll(region) && (chosen == nullptr || rankOf(region) > rankOf(*chosen))) chosen = &region;
    }
    if (chosen == nullptr) return std::nullopt;
    for (const UltrasoundRegion& region : regions) {
        const bool coversOne = std::ranges::any_of(pixels, [&](const Vec2& pixel) { return region.contains(pixel); });
        if (coversOne && rankOf(region) > rankOf(*chosen) && !isSameSpacing(region.spacingMm, chosen->spacingMm))
            return std::nullopt;
    }
    return chosen->spacingMm;
}

std::optional<Vec2> Calibration::commonSpacingMm() const {
    std::optional<Vec2> common;
    for (const UltrasoundRegion& region : regions) {
        if (common && region.spacingMm && !isSameSpacing(common, region.spacingMm)) return std::nullopt;
        if (!common) common = region.spacingMm;
    }
    return common;
}

}  // namespace trivox
