#pragma once

#include <algorithm>

#include "core/job.h"
#include "volume/region.h"

namespace trivox {

/// A number for each voxel of a block, for methods that runs do not suit.
template <class T>
struct VoxelArray {
    VoxelArray() = default;
    explicit VoxelArray(const Index3& blockSize, T value = {})
        : size(blockSize), values(voxelCount(blockSize), value) {}

    std::size_t indexOf(const Index3& voxel) const {
        return (static_cast<std::size_t>(voxel.z) * size.y + voxel.y) * size.x + voxel.x;
    }
    T& operator[](const Index3& voxel) { return values[indexOf(voxel)]; }
    const T& operator[](const Index3& voxel) const { return values[indexOf(voxel)]; }

    void fill(const Region& region, T value) {
        region.forEachRun([&](const Region::Run& run, int j, int k) {
            std::fill_n(&(*this)[{run.first, j, k}], run.end - run.first, value);
        });
    }
    /// `holds` takes an index into `values`.
    Region where(const auto& holds) const {
        return Region(size, [&](int j, int k, Region::Runs& runs) {
            Region::addWhere(runs, 0, size.x, [&, first = indexOf({0, j, k})](int i) { return holds(first + i); });
        });
    }
    Region equalTo(T value) const {
        return where([&](std::size_t index) { return values[index] == value; });
    }

    Index3 size{0};
    std::vector<T> values;
};

/// Calls `visit(neighbour, axis)` for those of the six that lie in the block.
void forEachNeighbour(const Index3& voxel, const Index3& size, const auto& visit) {
    for (int axis = 0; axis < 3; ++axis) {
        for (const int side : {-1, 1}) {
            Index3 neighbour = voxel;
            neighbour[axis] += side;
            if (neighbour[axis] >= 0 && neighbour[axis] < size[axis]) visit(neighbour, axis);
        }
    }
}

/// Each voxel becomes `combine` of itself and its two neighbours along an axis. Past the edge, the outermost go on.
template <class T>
void filterAlong(VoxelArray<T>& array, int axis, const auto& combine) {
    const Index3 size = array.size;
    std::vector<T> filtered(array.values.size());
    parallelFor(size.z, [&](int k) {
        for (int j = 0; j < size.y; ++j) {
            const T* own = &array[{0, j, k}];
            T* into = &filtered[array.indexOf({0, j, k})];
            Index3 step(0);
            step[axis] = 1;
            if (axis == 0) {
                for (int i = 1; i + 1 < size.x; ++i) into[i] = combine(own[i - 1], own[i], own[i + 1]);
                for (const int i : {0, size.x - 1})
                    into[i] = combine(own[std::max(i - 1, 0)], own[i], own[std::min(i + 1, size.x - 1)]);
            } else {
                const T* before = &array[glm::max(Index3(0, j, k) - step, 0)];
                const T* after = &array[glm::min(Index3(0, j, k) + step, size - 1)];
                for (int i = 0; i < size.x; ++i) into[i] = combine(before[i], own[i], after[i]);
            }
        }
    });
    array.values = std::move(filtered);
}

/// By binomial filters, each of which adds half a voxel's square to the variance.
template <class T>
void blur(VoxelArray<T>& array, const Vec3& sigmaVoxels) {
    for (int axis = 0; axis < 3; ++axis) {
        for (auto left = std::min(std::lround(2 * sigmaVoxels[axis] * sigmaVoxels[axis]), 12L); left > 0; --left)
            filterAlong(array, axis, [](T a, T b, T c) { return static_cast<T>((a + 2 * b + c) / 4); });
    }
}

/// What is not finite becomes the volume's minimum.
inline VoxelArray<float> valuesIn(const Volume& volume, const VoxelBox& box) {
    VoxelArray<float> array(box.size());
    const double fallback = volume.rescale().valueOf(volume.storedFallback());
    parallelFor(array.size.z, [&](int k) {
        for (int j = 0; j < array.size.y; ++j) {
            for (int i = 0; i < array.size.x; ++i) {
                const double value = volume.valueAt(box.low + Index3(i, j, k));
                array[{i, j, k}] = static_cast<float>(std::isfinite(value) ? value : fallback);
            }
        }
    });
    return array;
}

/// Hands out voxels by their level, the lowest first, and among equals in the order of their arrival.
class LevelQueue {
public:
    /// No lower than the level of the last that was taken.
    void push(std::size_t level, const Index3& voxel) {
        level = std::max(level, level_);
        if (level >= buckets_.size()) buckets_.resize(level + 1);
        buckets_[level].emplace_back(voxel);
    }
    std::optional<Index3> pop() {
        for (; level_ < buckets_.size(); ++level_, next_ = 0) {
            if (next_ < buckets_[level_].size()) return buckets_[level_][next_++];
            Bucket().swap(buckets_[level_]);
        }
        return std::nullopt;
    }
    std::size_t level() const { return level_; }

private:
    using Bucket = std::vector<glm::u16vec3>;

    std::vector<Bucket> buckets_;
    std::size_t level_ = 0;
    std::size_t next_ = 0;
};

/// A watershed: labels other than 0 spread, always into the free voxel with the lowest level. `levelOf` takes a voxel,
/// and is negative for those that stay free. `reached` is told each voxel, and how high the flood then stood.
void flood(VoxelArray<std::uint8_t>& labels, const auto& levelOf, const auto& reached, Job& job) {
    LevelQueue queue;
    labels.where([&](std::size_t index) { return labels.values[index] != 0; }).forEachVoxel([&](const Index3& voxel) {
        queue.push(std::max<int>(levelOf(voxel), 0), voxel);
    });
    for (std::size_t count = 0; const auto voxel = queue.pop(); ++count) {
        if (count % 65536 == 0) job.throwIfCancelled();
        reached(*voxel, queue.level());
        forEachNeighbour(*voxel, labels.size, [&](const Index3& next, int) {
            const int level = labels[next] == 0 ? levelOf(next) : -1;
            if (level < 0) return;
            labels[next] = labels[*voxel];
            queue.push(level, next);
        });
    }
}

template <class T>
T quantileOf(std::vector<T> values, double fraction) {
    if (values.empty()) return {};
    const auto place = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

}  // namespace trivox
