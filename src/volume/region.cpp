#include "volume/region.h"

#include <algorithm>
#include <cstring>

#include "core/job.h"

namespace trivox {

Region::Region(const Index3& size, const std::function<void(int, int, Runs&)>& fillRow) : size_(size), slices_(size.z) {
    parallelFor(size.z, [&](int k) {
        Slice slice{{}, {0}};
        Runs added;
        for (int j = 0; j < size.y; ++j) {
            added.clear();
            fillRow(j, k, added);
            for (const Run& run : added) {
                if (slice.runs.size() > slice.rowStarts.back() && run.first <= slice.runs.back().end) {
                    slice.runs.back().end = std::max(slice.runs.back().end, run.end);
                } else if (run.first < run.end) {
                    slice.runs.push_back(run);
                }
            }
            slice.rowStarts.push_back(slice.runs.size());
        }
        if (!slice.runs.empty()) slices_[k] = slice;
    });
}

Region Region::ofValues(const Volume& volume, double lowest, double highest) {
    const Voxels& voxels = volume.voxels();
    return {voxels.size(), [&](int j, int k, Runs& runs) {
                withVoxelType(voxels.type(), [&]<class T>(T) {
                    const T* row = voxels.row<T>(j, k);
                    addWhere(runs, 0, voxels.size().x, [&](int i) {
                        const double value = volume.rescale().valueOf(row[i]);
                        return value >= lowest && value <= highest;
                    });
                });
            }};
}

std::span<const Region::Run> Region::row(int j, int k) const {
    const Slice& slice = slices_[k];
    if (slice.runs.empty()) return {};
    return std::span(slice.runs).subspan(slice.rowStarts[j], slice.rowStarts[j + 1] - slice.rowStarts[j]);
}

std::uint64_t Region::count() const {
    std::uint64_t count = 0;
    forEachRun([&](const Run& run, int, int) { count += run.end - run.first; });
    return count;
}

bool Region::contains(const Index3& voxel) const {
    return voxel == glm::clamp(voxel, Index3(0), size_ - 1) &&
           std::ranges::any_of(row(voxel.y, voxel.z),
                               [&](const Run& run) { return voxel.x >= run.first && voxel.x < run.end; });
}

Region Region::operator|(const Region& other) const {
    return {size_, [&](int j, int k, Runs& runs) {
                std::ranges::merge(row(j, k), other.row(j, k), std::back_inserter(runs), {}, &Run::first, &Run::first);
            }};
}

Region Region::operator~() const {
    return {size_, [&](int j, int k, Runs& runs) {
                std::uint16_t from = 0;
                for (const Run& run : row(j, k)) {
                    runs.push_back({from, run.first});
                    from = run.end;
                }
                runs.push_back({from, static_cast<std::uint16_t>(size_.x)});
            }};
}

Region Region::dilated(const Index3& reach) const {
    const auto spread = [this](const Region& from, const Index3& by) {
        return Region(size_, [&](int j, int k, Runs& runs) {
            for (int z = std::max(k - by.z, 0); z <= std::min(k + by.z, size_.z - 1); ++z) {
                for (int y = std::max(j - by.y, 0); y <= std::min(j + by.y, size_.y - 1); ++y) {
                    for (const Run& run : from.row(y, z))
                        runs.push_back({static_cast<std::uint16_t>(std::max(run.first - by.x, 0)),
                                        static_cast<std::uint16_t>(std::min(run.end + by.x, size_.x))});
                }
            }
            std::ranges::sort(runs, {}, &Run::first);
        });
    };
    return spread(spread(spread(*this, {reach.x, 0, 0}), {0, reach.y, 0}), {0, 0, reach.z});
}

VolumePtr withRegionFilled(const Volume& volume, const Region& removed, double value) {
    const Index3 size = volume.voxels().size();
    Voxels voxels(volume.voxels().type(), size);
    withVoxelType(voxels.type(), [&]<class T>(T) {
        const double stored = volume.rescale().storedOf(value);
        const auto filler = static_cast<T>(
            std::is_integral_v<T> ? std::clamp<double>(std::round(stored), 0, std::numeric_limits<T>::max()) : stored);
        parallelFor(size.z, [&](int k) {
            for (int j = 0; j < size.y; ++j) {
                T* row = voxels.row<T>(j, k);
                std::memcpy(row, volume.voxels().row<T>(j, k), size.x * sizeof(T));
                for (const Region::Run& run : removed.row(j, k)) std::fill(row + run.first, row + run.end, filler);
            }
        });
    });
    return std::make_shared<const Volume>(std::move(voxels), volume.geometry(), volume.rescale(),
                                          volume.storedPadding());
}

}  // namespace trivox
