#pragma once

#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "io/dicom/clock.h"
#include "study/frame_values.h"

namespace trivox::dicom {

/// What tells apart the images at one position, in the order in which it sorts them.
enum class Key {
    // Dimension indices, but for those of space.
    Dimension1,
    Dimension2,
    Dimension3,
    // Contrast.
    Derived,
    Component,
    Dixon,
    EchoMs,
    InversionMs,
    BValue,
    // Time.
    TimePoint,
    PhasePercent,
    TriggerMs,
    ReferenceS,
    AcquiredAt,
    // These have no order of their own, and so come after time.
    Direction,
    EchoNumber,
    FlipAngle,
    Units,
    Variant,
    Reconstruction,
    ContentAt,
    // Numbers.
    StackId,
    Acquisition,
    Instance,
    FrameInFile,
    Count
};

class FrameKeys {
public:
    /// Less than any number, so that it sorts.
    static constexpr double kUnknown = -std::numeric_limits<double>::infinity();

    FrameKeys() { values_.fill(kUnknown); }

    double operator[](Key key) const { return values_[static_cast<std::size_t>(key)]; }
    std::optional<double> known(Key key) const {
        return (*this)[key] == kUnknown ? std::nullopt : std::optional((*this)[key]);
    }
    void set(Key key, const std::optional<double>& value) {
        values_[static_cast<std::size_t>(key)] = value.value_or(kUnknown);
    }
    auto operator<=>(const FrameKeys& other) const { return values_ <=> other.values_; }

    std::optional<Vec3> gradientDirection;
    double durationS = 0;

private:
    std::array<double, static_cast<std::size_t>(Key::Count)> values_{};
};

/// Reads the keys of the frames of one file.
class FrameKeyReader {
public:
    explicit FrameKeyReader(const Attributes& data);

    FrameKeys keysOf(const FunctionalGroups& groups, int frame, const std::string& units) const;

private:
    void addDimensions(const FunctionalGroups& groups, int frame, FrameKeys& keys) const;
    void addTimes(const FunctionalGroups& groups, int frame, FrameKeys& keys) const;

    ScannerClock clock_;
    bool isMr_;
    std::vector<std::size_t> dimensions_;              ///< Which of the Dimension Index Values count.
    std::vector<std::vector<double>> nuclearVectors_;  ///< The same in a nuclear medicine image, for every frame.
    std::vector<double> clipTimesMs_;
};

/// Those of each frame, given the keys of one image of each.
std::vector<FrameValues> frameValuesOf(const std::vector<FrameKeys>& frames);

}  // namespace trivox::dicom
