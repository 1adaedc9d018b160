#include "volume/filter.h"

#include <algorithm>
#include <numeric>

#include "volume/volume.h"

namespace trivox {
namespace {

template <class T>
T finiteOr(T voxel, T fallback) {
    if constexpr (std::is_floating_point_v<T>) return std::isfinite(voxel) ? voxel : fallback;
    return voxel;
}

std::vector<float> gaussianWeights(double sigmaVoxels) {
    const int reach = static_cast<int>(std::ceil(3 * sigmaVoxels));
    std::vector<float> weights(2 * reach + 1);
    for (int offset = -reach; offset <= reach; ++offset)
        weights[offset + reach] = static_cast<float>(std::exp(-offset * offset / (2 * sigmaVoxels * sigmaVoxels)));
    const float sum = std::reduce(weights.begin(), weights.end());
    for (float& weight : weights) weight /= sum;
    return weights;
}

template <class T>
void addRow(const T* __restrict row, int width, float weight, T fallback, float* __restrict sums) {
    for (int i = 0; i < width; ++i) sums[i] += weight * static_cast<float>(finiteOr(row[i], fallback));
}

template <class In, class Out>
void blurSlice(const Voxels& from, int k, const std::vector<float>& weights, In fallback, float gain, Voxels& into) {
    const Index3 size = from.size();
    const int reach = static_cast<int>(weights.size()) / 2;
    std::vector<float> slice(voxelCount({size.x, size.y, 1}));
    const auto rowOfSlice = [&](int j) { return &slice[static_cast<std::size_t>(j) * size.x]; };
    for (int j = 0; j < size.y; ++j) {
        for (int tap = -reach; tap <= reach; ++tap) {
            addRow(from.row<In>(j, std::clamp(k + tap, 0, size.z - 1)), size.x, gain * weights[tap + reach], fallback,
                   rowOfSlice(j));
        }
    }
    std::vector<float> padded;
    std::vector<float> blurred;
    for (int j = 0; j < size.y; ++j) {
        padded.assign(size.x + 2 * reach, 0);
        for (int tap = -reach; tap <= reach; ++tap)
            addRow(rowOfSlice(std::clamp(j + tap, 0, size.y - 1)), size.x, weights[tap + reach], 0.0F, &padded[reach]);
        std::fill_n(padded.begin(), reach, padded[reach]);
        std::fill_n(padded.rbegin(), reach, padded[reach + size.x - 1]);
        blurred.assign(size.x, std::is_integral_v<Out> ? 0.5F : 0);
        for (int tap = 0; tap <= 2 * reach; ++tap) addRow(&padded[tap], size.x, weights[tap], 0.0F, blurred.data());
        std::ranges::transform(blurred, into.row<Out>(j, k), [](float value) { return static_cast<Out>(value); });
    }
}

/// Voxels that are filtered side by side.
constexpr int kRun = 64;

template <class T>
using Stretch = std::array<T, kRun>;

template <class T>
void order(Stretch<T>& __restrict low, Stretch<T>& __restrict high) {
    for (int i = 0; i < kRun; ++i) {
        const T a = low[i];
        const T b = high[i];
        low[i] = a < b ? a : b;
        high[i] = a < b ? b : a;
    }
}

/// Forgetful selection: among any 15 of the 27, neither the least nor the greatest is the median. Both are dropped and
/// the next is taken in, until one is left.
template <class T>
const Stretch<T>& medianOf(std::array<Stretch<T>, 27>& runs) {
    for (int first = 0, next = 15; next <= 27; ++first, ++next) {
        constexpr int kLast = 14;
        const int half = (kLast - first + 1) / 2;
        for (int n = 0; n < half; ++n) order(runs[first + n], runs[kLast - n]);
        for (int n = first + 1; n <= kLast - half; ++n) order(runs[first], runs[n]);
        for (int n = first + half; n < kLast; ++n) order(runs[n], runs[kLast]);
        if (next < 27) runs[kLast] = runs[next];
    }
    return runs[13];
}

template <class T>
void takeMediansOfSlice(const Voxels& from, int k, T fallback, Voxels& into) {
    const Index3 size = from.size();
    std::array<std::vector<T>, 9> rows;
    rows.fill(std::vector<T>(size.x + kRun + 2));
    std::array<Stretch<T>, 27> runs;
    for (int j = 0; j < size.y; ++j) {
        for (int n = 0; n < 9; ++n) {
            const T* row =
                from.row<T>(std::clamp(j + n % 3 - 1, 0, size.y - 1), std::clamp(k + n / 3 - 1, 0, size.z - 1));
            std::transform(row, row + size.x, &rows[n][1], [=](T voxel) { return finiteOr(voxel, fallback); });
            rows[n][0] = rows[n][1];
            rows[n][size.x + 1] = rows[n][size.x];
        }
        for (int i = 0; i < size.x; i += kRun) {
            for (int n = 0; n < 27; ++n) std::copy_n(&rows[n / 3][i + n % 3], kRun, runs[n].begin());
            std::copy_n(medianOf(runs).begin(), std::min(kRun, size.x - i), into.row<T>(j, k) + i);
        }
    }
}

}  // namespace

VolumePtr applyFilter(const Volume& volume, const Filter& filter, Job& job) {
    const Voxels& from = volume.voxels();
    const bool isMedian = filter.kind == Filter::Kind::Median;
    // Blurred bytes would show their steps in the lighting.
    const bool widens = !isMedian && from.type() == VoxelType::UInt8;
    const float gain = widens ? 256 : 1;
    const std::vector<float> weights = gaussianWeights(filter.sigmaVoxels);
    Voxels into(widens ? VoxelType::UInt16 : from.type(), from.size());
    job.beginStage("Smoothing for 3D", from.size().z);
    withVoxelType(from.type(), [&]<class T>(T) {
        using Blurred = std::conditional_t<std::is_integral_v<T>, std::uint16_t, float>;
        const auto fallback = static_cast<T>(volume.storedFallback());
        parallelFor(from.size().z, [&](int k) {
            isMedian ? takeMediansOfSlice<T>(from, k, fallback, into)
                     : blurSlice<T, Blurred>(from, k, weights, fallback, gain, into);
            job.advance();
        });
    });
    return std::make_shared<const Volume>(std::move(into), volume.geometry(),
                                          Rescale{volume.rescale().slope / gain, volume.rescale().intercept});
}

}  // namespace trivox
