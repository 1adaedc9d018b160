#include "volume/histogram.h"

#include <algorithm>
#include <limits>
#include <mutex>
#include <numeric>

#include "core/job.h"

namespace trivox {
namespace {

constexpr int kBins = 65536;

/// Gives each worker an equal share of the rows, as `visit(result, row)`, and returns the workers' results.
template <class T, class Result, class Visit>
std::vector<Result> foldRows(const Voxels& voxels, const Result& start, const Visit& visit) {
    const Index3 size = voxels.size();
    const std::int64_t rows = std::int64_t{size.y} * size.z;
    const int shares = workerCount();
    std::vector<Result> results(shares);
    parallelFor(shares, [&](int share) {
        Result result = start;
        for (std::int64_t row = rows * share / shares; row < rows * (share + 1) / shares; ++row) {
            visit(result, voxels.row<T>(static_cast<int>(row % size.y), static_cast<int>(row / size.y)));
        }
        results[share] = std::move(result);
    });
    return results;
}

struct FloatRange {
    float low = std::numeric_limits<float>::infinity();
    float high = -std::numeric_limits<float>::infinity();
};

FloatRange finiteRange(const Voxels& voxels) {
    const int width = voxels.size().x;
    const auto widen = [width](FloatRange& range, const float* row) {
        for (int i = 0; i < width; ++i) {
            if (std::isfinite(row[i])) range = {std::min(range.low, row[i]), std::max(range.high, row[i])};
        }
    };
    FloatRange range;
    for (const FloatRange& part : foldRows<float>(voxels, range, widen)) {
        range = {std::min(range.low, part.low), std::max(range.high, part.high)};
    }
    return range.low <= range.high ? range : FloatRange{0, 0};
}

template <class T>
std::vector<std::uint64_t> countBins(const Voxels& voxels, double firstStored, double storedPerBin) {
    const int width = voxels.size().x;
    const double binsPerStored = 1 / storedPerBin;
    // Two tallies, for even and odd voxels: runs of one value would otherwise wait on a single counter.
    const auto count = [=](std::vector<std::uint32_t>& tally, const T* row) {
        for (int i = 0; i < width; ++i) {
            if constexpr (std::is_integral_v<T>) {
                ++tally[2 * row[i] + (i & 1)];
            } else if (std::isfinite(row[i])) {
                const auto halfBins = static_cast<std::size_t>(2 * (row[i] - firstStored) * binsPerStored);
                ++tally[2 * ((halfBins + 1) / 2) + (i & 1)];
            }
        }
    };
    std::vector<std::uint64_t> counts(kBins);
    for (const auto& tally : foldRows<T>(voxels, std::vector<std::uint32_t>(std::size_t{2} * kBins), count)) {
        for (std::size_t entry = 0; entry < tally.size(); ++entry) counts[entry / 2] += tally[entry];
    }
    return counts;
}

}  // namespace

Histogram::Histogram(const Voxels& voxels, const Rescale& rescale, const std::optional<Vec2>& storedPadding) {
    const bool isFloat = voxels.type() == VoxelType::Float32;
    const FloatRange range = isFloat ? finiteRange(voxels) : FloatRange{0, kBins - 1};
    const double storedPerBin = range.high > range.low ? (double{range.high} - range.low) / (kBins - 1) : 1;
    std::vector<std::uint64_t> counts =
        withVoxelType(voxels.type(), [&]<class T>(T) { return countBins<T>(voxels, range.low, storedPerBin); });

    int first = 0;
    int last = kBins - 1;
    while (last > 0 && counts[last] == 0) --last;
    while (first < last && counts[first] == 0) ++first;
    minimum_ = rescale.valueOf(isFloat ? double{range.low} : first);
    maximum_ = rescale.valueOf(isFloat ? double{range.high} : last);
    binWidth_ = storedPerBin * rescale.slope;
    if (storedPadding && !isFloat && (storedPadding->x > first || storedPadding->y < last)) {
        for (int bin = first; bin <= last; ++bin)
            counts[bin] *= bin >= storedPadding->x && bin <= storedPadding->y ? 0 : 1;
    }
    countBelow_.assign(1, 0);
    std::partial_sum(counts.begin() + first, counts.begin() + last + 1, std::back_inserter(countBelow_));

    const auto meanOver = [&](const auto& termOf) {
        double sum = 0;
        for (int bin = first; bin <= last; ++bin) sum += static_cast<double>(counts[bin]) * termOf(bin - first);
        return sum / std::max(static_cast<double>(total()), 1.0);
    };
    const double meanBin = meanOver([](double bin) { return bin; });
    mean_ = minimum_ + meanBin * binWidth_;
    standardDeviation_ = std::sqrt(meanOver([&](double bin) { return (bin - meanBin) * (bin - meanBin); })) * binWidth_;
}

double Histogram::countUpTo(double value) const {
    const double bins = static_cast<double>(countBelow_.size() - 1);
    const double position = std::clamp((value - minimum_) / binWidth_ + 0.5, 0.0, bins);
    const auto bin = static_cast<std::size_t>(std::min(position, bins - 1));
    return std::lerp(static_cast<double>(countBelow_[bin]), static_cast<double>(countBelow_[bin + 1]),
                     position - static_cast<double>(bin));
}

double Histogram::countBetween(double low, double high) const {
    return countUpTo(high) - countUpTo(low);
}

double Histogram::percentile(double fraction) const {
    const auto rank = static_cast<std::uint64_t>(std::clamp(fraction, 0.0, 1.0) * static_cast<double>(total()));
    const auto bin = std::ranges::upper_bound(countBelow_, rank) - countBelow_.begin() - 1;
    return std::min(minimum_ + static_cast<double>(bin) * binWidth_, maximum_);
}

double Histogram::foregroundPercentile(double fraction) const {
    if (total() == 0) return minimum_;
    const double threshold = minimum_ + 0.02 * (percentile(0.999) - minimum_) + binWidth_ / 2;
    const double background = countUpTo(threshold) / static_cast<double>(total());
    return percentile(std::lerp(background, 1.0, fraction));
}

}  // namespace trivox
