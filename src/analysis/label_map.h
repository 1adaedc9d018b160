#pragma once

#include <memory>
#include <vector>

#include "study/display_set.h"

namespace trivox {

inline constexpr std::size_t kMaxLabels = 2000;

/// The labels of a series, numbered without gaps.
struct LabelMap {
    struct Entry {
        std::int64_t value = 0;
        int sheet = 0;
        std::uint64_t voxels = 0;
        double volumeMl = 0;
        PatientPoint inside;  ///< One of its voxels, near its middle.
    };

    std::vector<Entry> entries;
    /// Each voxel holds 1 + the index of its entry, or 0. Labels that overlap lie on different sheets.
    std::vector<VolumePtr> sheets;

    /// `frames` become the sheets. Throws FileError when they hold no labels, fractions, or too many; and Cancelled.
    static LabelMap of(const Path& source, const std::vector<VolumePtr>& frames, Job& job);
};

}  // namespace trivox
