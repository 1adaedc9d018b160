#pragma once

#include <algorithm>
#include <optional>

#include "scene/presentation/slice_frame.h"

namespace trivox {

inline constexpr double kMaxSlabSamples = 20'000;

/// Combines what `sampleAt(index)` gives, which is nothing outside the volume. Nothing if all samples are outside.
template <class SampleAt>
std::optional<double> projectSlab(SlabMode mode, int sampleCount, const SampleAt& sampleAt) {
    double combined = 0;
    int count = 0;
    for (int index = 0; index < sampleCount; ++index) {
        const std::optional<double> sample = sampleAt(index);
        if (!sample) continue;
        if (count++ == 0 || mode == SlabMode::Mean) {
            combined += *sample;
        } else {
            combined = mode == SlabMode::Maximum ? std::max(combined, *sample) : std::min(combined, *sample);
        }
    }
    if (count == 0) return std::nullopt;
    return mode == SlabMode::Mean ? combined / count : combined;
}

}  // namespace trivox
