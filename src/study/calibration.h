#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/space.h"

namespace trivox {

/// Where the millimetres of an image hold (PS3.3 10.7.1).
enum class Scale {
    Patient,     ///< By its nature, as in a slice.
    Calibrated,  ///< A projection that its file calibrates to the patient.
    Corrected,   ///< The detector's, over an estimated magnification.
    Detector,
};
inline constexpr std::array<std::string_view, 4> kScaleNames{"patient", "calibrated", "corrected", "detector"};

/// A part of an ultrasound image with a scale of its own (PS3.3 C.8.5.5).
struct UltrasoundRegion {
    Vec2 first{0}, last{0};         ///< Pixels, both inside.
    std::optional<Vec2> spacingMm;  ///< None unless both its axes are lengths.
    bool hasPriority = true;

    bool contains(const Vec2& pixel) const;
};

struct Calibration {
    Scale scale = Scale::Patient;
    std::optional<double> magnification;
    std::vector<UltrasoundRegion> regions;

    /// For the viewport; empty when there is nothing to say.
    std::string caption() const;
    /// A few words, when distances are not plainly the patient's.
    std::string caveat() const;
    /// The same as a sentence.
    std::string warning() const;
    /// The pixel size of the region that all these pixels lie in. None when they span regions, or lie outside those
    /// that measure lengths.
    std::optional<Vec2> spacingMmAt(std::span<const Vec2> pixels) const;
    /// The one pixel size of all regions that measure lengths, if they agree.
    std::optional<Vec2> commonSpacingMm() const;
};

}  // namespace trivox
