#pragma once

#include <algorithm>

namespace trivox {

/// Maps values linearly to grey: black at `level - width / 2`, white at `level + width / 2`.
struct Window {
    double width = 1;  ///< Positive.
    double level = 0.5;

    static Window between(double low, double high) { return {high > low ? high - low : 1, (low + high) / 2}; }

    double low() const { return level - width / 2; }
    double high() const { return level + width / 2; }
    double greyOf(double value) const { return std::clamp((value - low()) / width, 0.0, 1.0); }
    bool contains(double value) const { return value >= low() && value <= high(); }
    /// For values that become `value * scale + offset`; `scale` must be positive.
    Window remapped(double scale, double offset) const { return {width * scale, level * scale + offset}; }
    bool operator==(const Window&) const = default;
};

}  // namespace trivox
