#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "core/job.h"

namespace trivox {

class Volume;

struct Filter {
    /// The median is that of 3 × 3 × 3 voxels.
    enum class Kind { None, Gaussian, Median };
    static constexpr std::array<std::string_view, 3> kKindNames{"none", "gaussian", "median"};
    static constexpr double kLeastSigmaVoxels = 0.3;
    static constexpr double kMostSigmaVoxels = 4;

    Kind kind = Kind::None;
    double sigmaVoxels = 1;  ///< Of the Gaussian.

    bool operator==(const Filter&) const = default;
};

/// Past the volume's edge, the outermost voxels go on. Throws Cancelled.
std::shared_ptr<const Volume> applyFilter(const Volume& volume, const Filter& filter, Job& job);

}  // namespace trivox
