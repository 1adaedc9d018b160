#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/space.h"

namespace trivox {

/// Where a frame stands on the axes that are not space, as far as its files say.
struct FrameValues {
    std::optional<double> timeS;
    std::optional<double> bValue;  ///< s/mm².
    std::optional<double> echoTimeMs;
    std::optional<double> inversionTimeMs;
    std::optional<double> phasePercent;  ///< Of the cardiac or respiratory cycle.
    std::optional<Vec3> gradientDirection;
    std::string component;  ///< Magnitude, real, imaginary, or phase or map.
    std::string dixonType;  ///< Water, fat, in phase or opposed phase.

    bool operator==(const FrameValues&) const = default;
};

struct FrameAxis {
    std::optional<double> FrameValues::*value;
    const char* key;  ///< In JSON.
    const char* prefix;
    const char* unit;
    const char* label;  ///< On a graph.
};

inline constexpr std::array<FrameAxis, 5> kFrameAxes{
    {{&FrameValues::echoTimeMs, "echo_time_ms", "TE ", " ms", "TE, ms"},
     {&FrameValues::inversionTimeMs, "inversion_time_ms", "TI ", " ms", "TI, ms"},
     {&FrameValues::bValue, "b_value", "b ", "", "b, s/mm²"},
     {&FrameValues::phasePercent, "phase_percent", "", "%", "phase, %"},
     {&FrameValues::timeS, "time_s", "", " s", "time, s"}}};

/// Names each frame by what sets it apart from the others.
std::vector<std::string> labelsOf(const std::vector<FrameValues>& frames);

}  // namespace trivox
