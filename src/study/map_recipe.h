#pragma once

#include <array>
#include <string_view>

namespace trivox {

/// How a map is calculated from the frames of a series.
struct MapRecipe {
    enum class Kind { Adc, HighB, Subtraction, Enhancement, WashIn, WashOut, TimeToPeak };
    static constexpr std::array<std::string_view, 7> kKindNames{"adc",     "high-b",   "subtraction", "enhancement",
                                                                "wash-in", "wash-out", "time-to-peak"};
    static constexpr std::array kKindLabels{"ADC",     "Calculated high b", "Subtraction", "Percent enhancement",
                                            "Wash-in", "Wash-out",          "Time to peak"};
    static constexpr double kMostBValue = 10'000;

    Kind kind = Kind::Adc;
    int frame = 1;  ///< That the first is subtracted from.
    double bValue = 1400;
    bool correctsMotion = false;  ///< Later frames are warped onto the first.

    bool isOfDiffusion() const { return kind <= Kind::HighB; }
    bool isOfOneFrame() const { return kind == Kind::Subtraction || kind == Kind::Enhancement; }
    bool operator==(const MapRecipe&) const = default;
};

}  // namespace trivox
