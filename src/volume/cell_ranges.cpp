#include "volume/cell_ranges.h"

#include <algorithm>
#include <limits>

#include "core/job.h"
#include "volume/geometry.h"
#include "volume/volume.h"

namespace trivox {
namespace {

/// Inclusive: samples near a cell's far face read the next cell's first voxel.
template <int kSide>
int lastVoxelOf(int cell, int size) {
    return std::min(kSide * cell + kSide, size - 1);
}

template <class T>
void widenByRow(const T* __restrict row, int width, T fallback, T* __restrict lows, T* __restrict highs) {
    for (int i = 0; i < width; ++i) {
        T voxel = row[i];
        if constexpr (std::is_floating_point_v<T>) voxel = std::isfinite(voxel) ? voxel : fallback;
        lows[i] = std::min(lows[i], voxel);
        highs[i] = std::max(highs[i], voxel);
    }
}

template <int kSide, class T>
void fillLayer(const Voxels& voxels, T fallback, int cellZ, CellRanges& cells) {
    const Index3 size = voxels.size();
    std::vector<T> lows;
    std::vector<T> highs;
    std::size_t index = static_cast<std::size_t>(cellZ) * cells.size.x * cells.size.y;
    for (int cellY = 0; cellY < cells.size.y; ++cellY) {
        lows.assign(size.x, std::numeric_limits<T>::max());
        highs.assign(size.x, std::numeric_limits<T>::lowest());
        for (int k = kSide * cellZ; k <= lastVoxelOf<kSide>(cellZ, size.z); ++k) {
            for (int j = kSide * cellY; j <= lastVoxelOf<kSide>(cellY, size.y); ++j) {
                widenByRow(voxels.row<T>(j, k), size.x, fallback, lows.data(), highs.data());
            }
        }
        for (int cellX = 0; cellX < cells.size.x; ++cellX, ++index) {
            T low = std::numeric_limits<T>::max();
            T high = std::numeric_limits<T>::lowest();
            for (int i = kSide * cellX; i <= lastVoxelOf<kSide>(cellX, size.x); ++i) {
                low = std::min(low, lows[i]);
                high = std::max(high, highs[i]);
            }
            if constexpr (std::is_integral_v<T>) {
                cells.lowest[index] = low;
                cells.highest[index] = high;
            } else {
                const auto level = [](double x) { return static_cast<std::uint16_t>(std::clamp(x, 0.0, 65535.0)); };
                cells.lowest[index] = level(std::floor(cells.storedFromLevel.storedOf(low)));
                cells.highest[index] = level(std::ceil(cells.storedFromLevel.storedOf(high)));
            }
        }
    }
}

template <int kSide>
CellRanges rangesOf(const Voxels& voxels, const Rescale& storedFromLevel, double storedFallback) {
    CellRanges cells{(voxels.size() - 1) / kSide + 1, storedFromLevel, {}, {}};
    cells.lowest.resize(voxelCount(cells.size));
    cells.highest.resize(cells.lowest.size());
    withVoxelType(voxels.type(), [&]<class T>(T) {
        parallelFor(cells.size.z,
                    [&](int cellZ) { fillLayer<kSide, T>(voxels, static_cast<T>(storedFallback), cellZ, cells); });
    });
    return cells;
}

}  // namespace

CellRanges CellRanges::of(const Voxels& voxels, double storedMinimum, double storedMaximum) {
    const Rescale spread{storedMaximum > storedMinimum ? (storedMaximum - storedMinimum) / 65535 : 1, storedMinimum};
    return rangesOf<kVoxelsPerCell>(voxels, voxels.type() == VoxelType::Float32 ? spread : Rescale{}, storedMinimum);
}

CellRanges voxelRangesOf(const Volume& volume) {
    return rangesOf<1>(volume.voxels(), volume.cellRanges().storedFromLevel, volume.storedFallback());
}

}  // namespace trivox
