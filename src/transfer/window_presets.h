#pragma once

#include <array>
#include <string_view>

#include "core/window.h"

namespace trivox {

struct WindowPreset {
    std::string_view name;
    Window window;  ///< In Hounsfield units.
};

/// In the order of the keys 1 to 9.
inline constexpr std::array<WindowPreset, 9> kCtWindows{{
    {"Brain", {80, 40}},
    {"Subdural", {200, 75}},
    {"Stroke", {40, 40}},
    {"Soft tissue", {400, 40}},
    {"Mediastinum", {350, 50}},
    {"Liver", {150, 30}},
    {"Lung", {1500, -600}},
    {"Bone", {1800, 400}},
    {"Angio", {600, 200}},
}};

}  // namespace trivox
