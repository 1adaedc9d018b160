#pragma once

#include "render/cpu/kernels.h"
#include "render/cpu/pixels.h"

// A magnified slice along the voxels' own axes. Trilinear interpolation then comes apart: through the slice once per
// voxel, across it once per row of voxels, and only down it for every pixel.
HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

HWY_INLINE Ints greyPixelsOf(const SlicePlan& plan, Mask isInside, Floats stored) {
    Floats grey = saturate(mapped(plan.greyFromStored, stored));
    if (plan.curve) {
        const Ints entry =
            truncated(hn::MulAdd(grey, all(GreyCurve::kEntries - 1), all(0.5F))) & allInts(GreyCurve::kEntries - 1);
        grey = mapped(plan.greyFromCurve, hn::GatherIndex(kFloats, plan.curve->greys.data(), entry));
    }
    grey = hn::IfThenElseZero(isInside, grey);
    return packedPixels({grey, grey, grey}, all(1));
}

/// The voxels' axes across, down and through such a slice; nothing for any other.
inline std::optional<Index3> magnifiedAxesOf(const SlicePlan& plan, const SliceTarget& target) {
    if (plan.sampleCount > 1 || plan.isNearest || target.pixels == nullptr) return std::nullopt;
    const int across = dominantAxis(plan.perColumn);
    const int down = dominantAxis(plan.perRow);
    Vec3 drift = glm::abs(plan.perColumn) * (1.0 * target.size.width);
    drift[across] = 0;
    Vec3 driftDown = glm::abs(plan.perRow) * (1.0 * target.size.height);
    driftDown[down] = 0;
    // Less than floats would be off by.
    if (across == down || glm::length(drift + driftDown) > 3e-5 || glm::length(plan.perRow) > 1 ||
        glm::length(plan.perColumn) > 0.999)
        return std::nullopt;
    return Index3(across, down, 3 - across - down);
}

/// Where a coordinate lies between two voxels of an axis.
struct Between {
    int low = 0, high = 0;
    float fraction = 0;
    bool isInside = false;

    static Between of(double place, int voxels) {
        const double clamped = std::clamp(place, 0.0, voxels - 1.0);
        const int low = static_cast<int>(clamped);
        return {low, std::min(low + 1, voxels - 1), static_cast<float>(clamped - low),
                std::abs(place - clamped) <= 0.5};
    }
};

/// Rows of voxels, interpolated to the columns of the picture.
class AlignedRows {
public:
    AlignedRows(const Volume& volume, const SlicePlan& plan, const Index3& axes, int width)
        : volume_(volume),
          axes_(axes),
          depth_(Between::of(plan.firstSample[axes.z], volume.voxels().size()[axes.z])),
          lows_(width + kLanes),
          fractions_(width + kLanes) {
        for (int x = 0; x < width; ++x) {
            const Between own =
                Between::of(plan.firstSample[axes.x] + x * plan.perColumn[axes.x], volume.voxels().size()[axes.x]);
            lows_[x] = own.low;
            fractions_[x] = own.fraction;
            if (own.isInside && depth_.isInside) columns = {std::min(columns[0], x), x + 1};
        }
        std::fill(lows_.begin() + width, lows_.end(), lows_[width - 1]);
        for (std::vector<float>& row : rows_) row.resize(width + kLanes);
        voxels_.resize(volume.voxels().size()[axes.x] + 1 + kLanes);
    }

    /// It lasts while only its neighbours are asked for.
    const float* rowAt(int index) {
        std::vector<float>& row = rows_[index % 2];
        if (std::exchange(held_[index % 2], index) == index) return row.data();
        withVoxelType(volume_.voxels().type(), [&]<class T>(T) HWY_ATTR { readVoxels<T>(index); });
        // The pixels of a vector lie within as many voxels.
        for (int x = columns[0]; x < columns[1]; x += kLanes) {
            const int first = std::min(lows_[x], lows_[x + kLanes - 1]);
            const auto order = hn::IndicesFromVec(kFloats, hn::LoadU(kInts, &lows_[x]) - allInts(first));
            hn::StoreU(lerp(hn::TableLookupLanes(hn::LoadU(kFloats, &voxels_[first]), order),
                            hn::TableLookupLanes(hn::LoadU(kFloats, &voxels_[first + 1]), order),
                            hn::LoadU(kFloats, &fractions_[x])),
                       kFloats, &row[x]);
        }
        return row.data();
    }

    glm::ivec2 columns{INT32_MAX, 0};  ///< From the first that lies in the volume, to past the last.

private:
    template <class T>
    void readVoxels(int index) {
        const Voxels& all = volume_.voxels();
        const std::array<std::size_t, 3> strides{1, all.rowStride(), all.sliceStride()};
        const T* start = all.row<T>(0, 0) + index * strides[axes_.y];
        const auto storedAt = [fallback = static_cast<float>(volume_.storedFallback())](T stored) {
            return std::is_integral_v<T> || std::isfinite(stored) ? static_cast<float>(stored) : fallback;
        };
        const auto [first, last] = std::minmax(lows_[columns[0]], lows_[columns[1] - 1]);
        for (int voxel = first; voxel <= std::min(last + 1, all.size()[axes_.x] - 1); ++voxel) {
            const T* own = start + voxel * strides[axes_.x];
            const float front = storedAt(own[depth_.low * strides[axes_.z]]);
            voxels_[voxel] = front + (storedAt(own[depth_.high * strides[axes_.z]]) - front) * depth_.fraction;
        }
    }

    const Volume& volume_;
    Index3 axes_;
    Between depth_;
    std::vector<int> lows_;
    std::vector<float> fractions_, voxels_;
    std::array<std::vector<float>, 2> rows_;
    std::array<int, 2> held_{-1, -1};
};

inline HWY_NOINLINE void resliceAlignedBand(const Volume& volume, const SlicePlan& plan, const Index3& axes, int top,
                                            const SliceTarget& target) {
    AlignedRows rows(volume, plan, axes, target.size.width);
    const int end = rows.columns[1];
    for (int y = top; y < std::min(top + kBandRows, target.size.height); ++y) {
        auto* pixels = reinterpret_cast<std::int32_t*>(target.pixels) + static_cast<std::size_t>(y) * target.size.width;
        const Between place =
            Between::of(plan.firstSample[axes.y] + y * plan.perRow[axes.y], volume.voxels().size()[axes.y]);
        const int first = place.isInside ? std::min(rows.columns[0], end) : end;
        std::fill(pixels, pixels + first, 0xFF000000);
        std::fill(pixels + end, pixels + target.size.width, 0xFF000000);
        if (first == end) continue;
        const float* low = rows.rowAt(place.low);
        const float* high = rows.rowAt(place.high);
        for (int x = first; x < end; x += kLanes) {
            const Ints greys =
                greyPixelsOf(plan, everyLane(),
                             lerp(hn::LoadU(kFloats, low + x), hn::LoadU(kFloats, high + x), all(place.fraction)));
            if (x + kLanes <= end) {
                hn::StoreU(greys, kInts, pixels + x);
                continue;
            }
            HWY_ALIGN std::int32_t rest[kLanes];
            hn::Store(greys, kInts, rest);
            std::copy(rest, rest + (end - x), pixels + x);
        }
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
