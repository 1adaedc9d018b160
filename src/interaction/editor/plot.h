#pragma once

#include <algorithm>

#include "core/window.h"
#include "render/overlay.h"

namespace trivox {

enum class EditorPage {
    Values,     ///< Opacity over value.
    Gradients,  ///< A factor on opacity, over gradient magnitude.
    Joint,      ///< Gradient magnitude over value.
};

/// Where the numbers of one page of the editor lie, in logical pixels.
///
/// Opacity runs upwards on a square-root scale, since the faint opacities that make tissue translucent would
/// otherwise all lie on the axis.
struct Plot {
    static constexpr double kLeft = 32;
    static constexpr double kTop = 9;
    static constexpr double kStripHeight = 12;
    static constexpr double kFooterHeight = 15;

    EditorPage page = EditorPage::Values;
    Vec2 size{300, 160};
    Window across;
    double top = 1;  ///< The number at the upper edge.

    double width() const { return std::max(size.x - kLeft - 9, 1.0); }
    double right() const { return kLeft + width(); }
    double bottom() const { return std::max(size.y - 24 - kStripHeight - kFooterHeight, kTop + 1); }
    double stripTop() const { return bottom() + 6; }
    double stripBottom() const { return stripTop() + kStripHeight; }
    bool contains(const Vec2& p) const { return p.x >= kLeft && p.x <= right() && p.y >= kTop && p.y <= bottom(); }

    double xOf(double number) const { return kLeft + (number - across.low()) / across.width * width(); }
    double acrossAt(double x) const { return across.low() + (x - kLeft) / width() * across.width; }
    double yOf(double number) const {
        return std::lerp(bottom(), kTop, page == EditorPage::Values ? std::sqrt(number) : number / top);
    }
    double upAt(double y) const {
        const double height = std::clamp((bottom() - y) / (bottom() - kTop), 0.0, 1.0);
        return page == EditorPage::Values ? height * height : height * top;
    }
    Vec2 positionOf(double acrossNumber, double upNumber) const { return {xOf(acrossNumber), yOf(upNumber)}; }

    /// The numbers at a position, or at the nearest one inside. They are round, and as fine as a pixel allows.
    Vec2 roundNumbersAt(const Vec2& p) const {
        const Vec2 unit = glm::pow(Vec2(10), glm::floor(Vec2(std::log10(across.width / width()), std::log10(top) - 4)));
        return glm::round(Vec2(acrossAt(std::clamp(p.x, kLeft, right())), upAt(p.y)) / unit) * unit;
    }

    bool operator==(const Plot&) const = default;
};

}  // namespace trivox
