#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "volume/rescale.h"
#include "volume/voxels.h"

namespace trivox {

/// The distribution of a volume's finite values, in its own units. Integer voxels get one bin per number.
class Histogram {
public:
    /// Integer voxels within `storedPadding` count for the minimum and maximum only.
    Histogram(const Voxels& voxels, const Rescale& rescale, const std::optional<Vec2>& storedPadding = {});

    double minimum() const { return minimum_; }
    double maximum() const { return maximum_; }
    double binWidth() const { return binWidth_; }
    std::uint64_t total() const { return countBelow_.back(); }

    double mean() const { return mean_; }
    /// Divides by the count.
    double standardDeviation() const { return standardDeviation_; }

    /// How many voxels lie between two values; a bin that is partly covered counts in proportion.
    double countBetween(double low, double high) const;
    /// The value below which `fraction` of the voxels lie.
    double percentile(double fraction) const;
    /// The same among the voxels that stand out from the background: those above the lowest 2% of the range.
    double foregroundPercentile(double fraction) const;

private:
    double countUpTo(double value) const;

    double minimum_ = 0;
    double maximum_ = 0;
    double mean_ = 0;
    double standardDeviation_ = 0;
    double binWidth_ = 1;                    ///< Bin `b` is centred on `minimum_ + b * binWidth_`.
    std::vector<std::uint64_t> countBelow_;  ///< Per bin, then the total.
};

}  // namespace trivox
