#include "volume/region.h"

#include <algorithm>
#include <climits>
#include <cstring>

#include "core/job.h"

namespace trivox {

namespace {

bool areEqual(const Region::SlicePtr& a, const Region::SlicePtr& b) {
    return a == b || (a && b && *a == *b);
}

void addValuesBetween(const Volume& volume, const Region::Run& among, int j, int k, const Vec2& range,
                      Region::Runs& runs) {
    withVoxelType(volume.voxels().type(), [&]<class T>(T) {
        const T* row = volume.voxels().row<T>(j, k);
        const Rescale rescale = volume.rescale();
        if constexpr (std::is_integral_v<T>) {
            // The stored numbers are worked out through the rescale itself, so that a value on a limit is inside.
            const auto nearest = [&](double value) {
                return std::round(std::clamp(rescale.storedOf(value), -2.0, 7e4));
            };
            const int low =
                static_cast<int>(nearest(range[0])) + (rescale.valueOf(nearest(range[0])) < range[0] ? 1 : 0);
            const int high =
                static_cast<int>(nearest(range[1])) - (rescale.valueOf(nearest(range[1])) > range[1] ? 1 : 0);
            if (low > high) return;
            const auto width = static_cast<unsigned>(high - low);
            Region::addWhere(runs, among.first, among.end,
                             [&](int i) { return static_cast<unsigned>(row[i] - low) <= width; });
        } else {
            Region::addWhere(runs, among.first, among.end, [&](int i) {
                const double value = volume.hasResiduals() ? volume.valueAt({i, j, k}) : rescale.valueOf(row[i]);
                return value >= range[0] && value <= range[1];
            });
        }
    });
}

}  // namespace

VoxelBox boxAround(const Geometry& geometry, std::span<const PatientPoint> points, double reachMm) {
    const Grid& grid = geometry.grid();
    const auto gridFromPatient = grid.patientFromVoxel.inverse();
    const Mat3 rows = glm::transpose(gridFromPatient.linear);
    const Vec3 reach = Vec3(glm::length(rows[0]), glm::length(rows[1]), glm::length(rows[2])) * reachMm;
    Vec3 low(INFINITY);
    Vec3 high(-INFINITY);
    for (const PatientPoint& point : points) {
        low = glm::min(low, gridFromPatient(point).vec() - reach);
        high = glm::max(high, gridFromPatient(point).vec() + reach);
    }
    if (points.empty()) return {};
    Vec3 wobble(0);
    for (const Vec3& origin : geometry.sliceOriginsOnGrid())
        wobble = glm::max(wobble, glm::abs(Vec3(origin.x, origin.y, 0)));
    low.z = geometry.sliceAt(low.z);
    high.z = geometry.sliceAt(high.z);
    const Vec3 size(geometry.size());
    return {glm::clamp(glm::floor(low - wobble), Vec3(0), size),
            glm::clamp(glm::ceil(high + wobble) + 1.0, Vec3(0), size)};
}

std::array<PatientPoint, 8> cornersOf(const Geometry& geometry, const VoxelBox& box) {
    std::array<PatientPoint, 8> corners;
    for (int corner = 0; corner < 8; ++corner) {
        const Index3 isHigh(corner & 1, (corner >> 1) & 1, corner >> 2);
        corners[corner] = geometry.patientFromVoxel(VoxelPoint::at(Vec3(box.low + isHigh * box.size()) - 0.5));
    }
    return corners;
}

Region::SlicePtr Region::sliceOf(int k, int firstRow, int endRow, const RowFiller& fillRow) {
    Slice slice{firstRow, {0}, {}, 0, {kMaxVoxelsPerAxis, 0}};
    Runs added;
    for (int j = firstRow; j < endRow; ++j) {
        added.clear();
        fillRow(j, k, added);
        for (const Run& run : added) {
            if (slice.runs.size() > slice.rowStarts.back() && run.first <= slice.runs.back().end) {
                slice.runs.back().end = std::max(slice.runs.back().end, run.end);
            } else if (run.first < run.end) {
                slice.runs.push_back(run);
            }
        }
        if (slice.runs.empty()) ++slice.firstRow;
        if (!slice.runs.empty()) slice.rowStarts.push_back(slice.runs.size());
    }
    if (slice.runs.empty()) return nullptr;
    while (slice.rowStarts.end()[-2] == slice.runs.size()) slice.rowStarts.pop_back();
    for (const Run& run : slice.runs) {
        slice.count += run.end - run.first;
        slice.columns = {std::min(slice.columns.first, run.first), std::max(slice.columns.end, run.end)};
    }
    // A copy has no spare capacity.
    return std::make_shared<const Slice>(slice);
}

Region::Region(const Index3& size, const VoxelBox& box, const RowFiller& fillRow)
    : Region(bySlices(size, box, [&](int) { return std::cref(fillRow); })) {}

Region Region::bySlices(const Index3& size, const VoxelBox& box, const std::function<RowFiller(int)>& fillerOf) {
    Region region(size);
    const VoxelBox inside = box.within(size);
    if (inside.isEmpty()) return region;
    parallelFor(inside.size().z, [&](int index) {
        const int k = inside.low.z + index;
        if (const RowFiller fillRow = fillerOf(k)) region.slices_[k] = sliceOf(k, inside.low.y, inside.end.y, fillRow);
    });
    return region;
}

Region Region::ofBox(const Index3& size, const VoxelBox& box) {
    return {size, box, [inside = box.within(size)](int, int, Runs& runs) { add(runs, inside.low.x, inside.end.x); }};
}

Region Region::ofValues(const Volume& volume, double lowest, double highest) {
    const Run whole{0, static_cast<std::uint16_t>(volume.voxels().size().x)};
    return {volume.voxels().size(), [&](int j, int k, Runs& runs) {
                addValuesBetween(volume, whole, j, k, {lowest, highest}, runs);
            }};
}

Region Region::withValues(const Volume& volume, double lowest, double highest) const {
    return {size_, bounds(), [&](int j, int k, Runs& runs) {
                for (const Run& run : row(j, k)) addValuesBetween(volume, run, j, k, {lowest, highest}, runs);
            }};
}

std::uint64_t Region::count() const {
    std::uint64_t count = 0;
    for (const SlicePtr& slice : slices_) count += slice ? slice->count : 0;
    return count;
}

bool Region::isEmpty() const {
    return std::ranges::count(slices_, nullptr) == size_.z;
}

VoxelBox Region::bounds() const {
    VoxelBox box;
    for (int k = 0; k < size_.z; ++k) {
        if (const Slice* own = slices_[k].get())
            box = box | VoxelBox{{own->columns.first, own->firstRow, k}, {own->columns.end, own->endRow(), k + 1}};
    }
    return box;
}

bool Region::contains(const Index3& voxel) const {
    if (voxel.z < 0 || voxel.z >= size_.z) return false;
    const std::span<const Run> runs = row(voxel.y, voxel.z);
    const auto found = std::ranges::upper_bound(runs, voxel.x, {}, &Run::end);
    return found != runs.end() && found->first <= voxel.x;
}

bool Region::operator==(const Region& other) const {
    return size_ == other.size_ && std::ranges::equal(slices_, other.slices_, areEqual);
}

Region Region::combined(const Region& other, bool (*keeps)(bool, bool)) const {
    Region result(size_);
    std::vector<int> mixed;
    for (int k = 0; k < size_.z; ++k) {
        if (slices_[k] && other.slices_[k]) mixed.push_back(k);
        if (!other.slices_[k] && keeps(true, false)) result.slices_[k] = slices_[k];
        if (!slices_[k] && keeps(false, true)) result.slices_[k] = other.slices_[k];
    }
    const auto fillRow = [&](int j, int k, Runs& runs) {
        const std::array rows{row(j, k), other.row(j, k)};
        std::array<std::size_t, 2> passed{};  // Of the runs' starts and ends.
        const auto nextEdge = [&](int side) -> int {
            if (passed[side] == 2 * rows[side].size()) return INT_MAX;
            return passed[side] % 2 == 0 ? rows[side][passed[side] / 2].first : rows[side][passed[side] / 2].end;
        };
        for (int from = 0, edge = 0; (edge = std::min(nextEdge(0), nextEdge(1))) < INT_MAX; from = edge) {
            if (keeps(passed[0] % 2 == 1, passed[1] % 2 == 1)) add(runs, from, edge);
            for (const int side : {0, 1}) passed[side] += nextEdge(side) == edge ? 1 : 0;
        }
    };
    parallelFor(static_cast<int>(mixed.size()), [&](int index) {
        const int k = mixed[index];
        const SlicePtr made = sliceOf(k, std::min(slices_[k]->firstRow, other.slices_[k]->firstRow),
                                      std::max(slices_[k]->endRow(), other.slices_[k]->endRow()), fillRow);
        result.slices_[k] = areEqual(made, slices_[k]) ? slices_[k] : made;
    });
    return result;
}

Region Region::operator|(const Region& other) const {
    return combined(other, [](bool own, bool others) { return own || others; });
}

Region Region::operator&(const Region& other) const {
    return combined(other, [](bool own, bool others) { return own && others; });
}

Region Region::operator-(const Region& other) const {
    return combined(other, [](bool own, bool others) { return own && !others; });
}

Region Region::shifted(const Index3& offset, const Index3& size) const {
    const VoxelBox box = bounds();
    return {size, {box.low + offset, box.end + offset}, [&](int j, int k, Runs& runs) {
                for (const Run& run : row(j - offset.y, k - offset.z))
                    add(runs, std::max(run.first + offset.x, 0), std::min(run.end + offset.x, size.x));
            }};
}

Region resampled(const Region& region, const Geometry& from, const Geometry& to) {
    if (from == to) return region;
    if (region.isEmpty()) return Region(to.size());
    const Mat3 voxelsFromMm = glm::inverse(from.grid().patientFromVoxel.linear);
    const Vec3 stepMm = to.grid().patientFromVoxel.linear[0];
    const Vec3 step = voxelsFromMm * stepMm;
    const bool areRowsParallel = (std::abs(step.y) + std::abs(step.z)) * to.size().x < 1e-3;
    const VoxelBox box =
        boxAround(to, cornersOf(from, region.bounds()), from.isRegular() ? 0 : 0.1 * from.grid().radiusMm());
    return {to.size(), box, [&](int j, int k, Region::Runs& runs) {
                const PatientPoint first = to.patientFromVoxel({0, 1.0 * j, 1.0 * k});
                if (!areRowsParallel)
                    return Region::addWhere(runs, box.low.x, box.end.x, [&](int i) {
                        const auto voxel = from.nearestVoxel(first + stepMm * (1.0 * i));
                        return voxel && region.contains(*voxel);
                    });
                const double slice = std::floor(from.voxelFromPatient(first).z + 0.5);
                if (!(slice >= 0 && slice < from.size().z)) return;
                const Vec3 start = voxelsFromMm * (first - from.patientFromVoxel({0, 0, slice})) + 0.5;
                const auto columnAt = [&](int edge) {
                    const double place = (edge - start.x) / step.x;
                    return static_cast<int>(
                        std::clamp(step.x > 0 ? std::ceil(place) : std::floor(place) + 1, 0.0, 1.0 * to.size().x));
                };
                for (const Region::Run& run :
                     region.row(static_cast<int>(std::clamp(std::floor(start.y), -1.0, 1e6)), static_cast<int>(slice)))
                    Region::add(runs, columnAt(step.x > 0 ? run.first : run.end),
                                columnAt(step.x > 0 ? run.end : run.first));
                if (step.x < 0) std::ranges::reverse(runs);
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
        return Region(size_, from.bounds().grownBy(by), [&](int j, int k, Runs& runs) {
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
