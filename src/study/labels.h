#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/space.h"

namespace trivox {

/// A coded concept (PS3.16).
struct Code {
    std::string value, scheme, meaning;

    bool operator==(const Code&) const = default;
};

enum class SegmentAlgorithm { Manual, SemiAutomatic, Automatic };
inline constexpr std::array<std::string_view, 3> kSegmentAlgorithmNames{"manual", "semiautomatic", "automatic"};

/// What a segment is, and how it came about.
struct SegmentCoding {
    Code category = {}, type = {};  ///< Empty when unknown.
    /// How a label map came about is seldom known, and DICOM has no word for that.
    SegmentAlgorithm algorithm = SegmentAlgorithm::SemiAutomatic;
    std::string algorithmName = {};

    bool operator==(const SegmentCoding&) const = default;
};

inline constexpr std::size_t kMaxSegments = 2000;

/// What a label map's file says about one of its labels.
struct LabelInfo {
    std::int64_t value = 0;
    int frame = 0;  ///< Labels that overlap lie in different frames.
    std::string name;
    std::optional<Vec3> colour = {};
    SegmentCoding coding = {};
};

}  // namespace trivox
