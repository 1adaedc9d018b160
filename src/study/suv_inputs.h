#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace trivox {

/// Why a PET series has no SUV.
struct SuvObstacle {
    std::string reason;
    bool isWeight = false;  ///< A typed weight would remove it.
};

/// What a PET series' SUV is worked out from.
struct SuvInputs {
    /// From a mouse to the heaviest patient.
    static constexpr double kLeastKg = 0.005, kMostKg = 700;
    static constexpr double kLeastCm = 20, kMostCm = 280;

    std::optional<double> weightKg, doseBq, halfLifeS, uptakeS;
    std::string decayCorrection;
    std::vector<std::string> assumptions;  ///< Sentences, for what the files leave open.
    /// The factor for another weight, or the file's own.
    std::function<std::variant<double, SuvObstacle>(std::optional<double> weightKg)> factorFor;
    std::optional<double> heightCm = {};
};

}  // namespace trivox
