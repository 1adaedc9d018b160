#pragma once

#include <array>
#include <string_view>

#include "core/image.h"

namespace trivox {

/// What a window's ramp from 0 to 1 is shown in.
enum class ColourMap { Grey, Hot, Rainbow, Red, Green, Blue };
inline constexpr std::array<std::string_view, 6> kColourMapNames{"grey", "hot", "rainbow", "red", "green", "blue"};

/// All begin with black, which is what lies outside a volume too.
Colour colourAt(ColourMap map, double share);

}  // namespace trivox
