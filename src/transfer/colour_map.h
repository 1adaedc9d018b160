#pragma once

#include <array>
#include <string_view>

#include "core/image.h"

namespace trivox {

/// What a window's ramp from 0 to 1 is shown in.
enum class ColourMap { Grey, Hot, Rainbow, Red, Green, Blue, Viridis, Inferno, Diverging, ColdHot };
inline constexpr std::array<std::string_view, 10> kColourMapNames{
    "grey", "hot", "rainbow", "red", "green", "blue", "viridis", "inferno", "diverging", "cold-hot"};

/// Its middle stands for no effect.
constexpr bool isDiverging(ColourMap map) {
    return map == ColourMap::Diverging || map == ColourMap::ColdHot;
}

/// Hides what is nearer to 0 than its level, with a hard edge.
struct Threshold {
    enum class Tails { Both, Upper, Lower };
    static constexpr std::array<std::string_view, 3> kTailNames{"both", "upper", "lower"};

    double level = 0;
    Tails tails = Tails::Both;

    bool operator==(const Threshold&) const = default;
};

/// The lightness of Viridis and Inferno rises evenly.
Colour colourAt(ColourMap map, double share);

}  // namespace trivox
