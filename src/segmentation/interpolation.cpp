#include "segmentation/interpolation.h"

#include <numbers>

#include "segmentation/voxel_array.h"

namespace trivox {
namespace {

/// A drawn slice, with a free border.
class SliceShape {
public:
    SliceShape(const glm::ivec2& size, const Vec2& pixelMm, const auto& isInside) : size_(size), pixelMm_(pixelMm) {
        std::vector<bool> inside;
        for (int y = 0; y < size.y; ++y) {
            for (int x = 0; x < size.x; ++x) {
                inside.push_back(isInside(x, y));
                if (inside.back()) centre += Vec2(x, y);
            }
        }
        const auto count = static_cast<double>(std::count(inside.begin(), inside.end(), true));
        centre /= count;
        radiusMm = std::sqrt(count * pixelMm.x * pixelMm.y / std::numbers::pi);
        distancesMm_ = distancesTo(inside, true);
        const std::vector<float> depthsMm = distancesTo(inside, false);
        for (std::size_t index = 0; index < inside.size(); ++index) distancesMm_[index] -= depthsMm[index];
    }

    /// Negative inside.
    double distanceMmAt(const Vec2& place) const {
        const Vec2 nearest = glm::clamp(place, Vec2(0), Vec2(size_ - 1));
        const glm::ivec2 low = glm::min(glm::ivec2(nearest), size_ - 2);
        const Vec2 share = nearest - Vec2(low);
        const auto along = [&](int y) {
            const float* pair = &distancesMm_[static_cast<std::size_t>(y) * size_.x + low.x];
            return std::lerp<double>(pair[0], pair[1], share.x);
        };
        return std::lerp(along(low.y), along(low.y + 1), share.y) + glm::length((place - nearest) * pixelMm_);
    }

    Vec2 centre{0};
    double radiusMm = 0;

private:
    /// Two sweeps hand on the way to the nearest pixel of that kind (Danielsson, 1980).
    std::vector<float> distancesTo(const std::vector<bool>& inside, bool kind) const {
        std::vector<glm::vec2> ways(inside.size());
        for (std::size_t index = 0; index < inside.size(); ++index)
            ways[index] = glm::vec2(inside[index] == kind ? 0 : 1e6);
        const auto take = [&](int x, int y, int dx, int dy) {
            if (x + dx < 0 || x + dx >= size_.x || y + dy < 0 || y + dy >= size_.y) return;
            glm::vec2& own = ways[static_cast<std::size_t>(y) * size_.x + x];
            const glm::vec2 other = (&own)[dy * size_.x + dx] + glm::vec2(Vec2(dx, dy) * pixelMm_);
            if (glm::dot(other, other) < glm::dot(own, own)) own = other;
        };
        for (const int from : {-1, 1}) {
            for (int y = from < 0 ? 0 : size_.y - 1; y >= 0 && y < size_.y; y -= from) {
                for (int x = 0; x < size_.x; ++x) take(x, y, 0, from), take(x, y, -1, 0);
                for (int x = size_.x - 1; x >= 0; --x) take(x, y, 1, 0);
            }
        }
        std::vector<float> distancesMm(ways.size());
        std::ranges::transform(ways, distancesMm.begin(), [](const glm::vec2& way) { return glm::length(way); });
        return distancesMm;
    }

    glm::ivec2 size_;
    Vec2 pixelMm_;
    std::vector<float> distancesMm_;
};

std::vector<int> drawnSlicesOf(const Region& region, int axis) {
    std::vector<bool> isDrawn(region.size()[axis]);
    region.forEachVoxel([&](const Index3& voxel) { isDrawn[voxel[axis]] = true; });
    std::vector<int> slices;
    for (int slice = 0; slice < region.size()[axis]; ++slice) {
        if (isDrawn[slice]) slices.push_back(slice);
    }
    return slices;
}

}  // namespace

Region interpolatedBetweenSlices(const Region& region, const Geometry& geometry, Job& job) {
    if (region.isEmpty()) return region;
    const VoxelBox box = region.bounds().grownBy(Index3(1));
    const std::array drawn{drawnSlicesOf(region, 0), drawnSlicesOf(region, 1), drawnSlicesOf(region, 2)};
    const Vec3 drawnCounts(drawn[0].size(), drawn[1].size(), drawn[2].size());
    const int axis = dominantAxis(1.0 - drawnCounts / Vec3(box.size() - 2));
    const glm::ivec2 flat(axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
    const glm::ivec2 size(box.size()[flat.x], box.size()[flat.y]);
    const Vec2 pixelMm(geometry.spacingMm()[flat.x], geometry.spacingMm()[flat.y]);
    const auto voxelAt = [&](int x, int y, int slice) {
        Index3 voxel = box.low;
        voxel[flat.x] += x;
        voxel[flat.y] += y;
        voxel[axis] = slice;
        return voxel;
    };
    const auto depthMmOf = [&](int slice) {
        return glm::dot(geometry.patientFromVoxel(VoxelPoint::at(voxelAt(0, 0, slice))).vec(),
                        geometry.grid().normalOf(axis));
    };
    VoxelArray<std::uint8_t> filled(box.size());
    job.beginStage("Interpolating", drawn[axis].size());
    parallelFor(static_cast<int>(drawn[axis].size()) - 1, [&](int gap) {
        job.advance();
        const int first = drawn[axis][gap];
        const int last = drawn[axis][gap + 1];
        if (last == first + 1) return;
        const auto shapeOf = [&](int slice) {
            return SliceShape(size, pixelMm, [&](int x, int y) { return region.contains(voxelAt(x, y, slice)); });
        };
        const SliceShape from = shapeOf(first);
        const SliceShape to = shapeOf(last);
        // Shapes that hardly overlap would vanish half way, so they are also slid onto each other.
        const double apart = glm::length((to.centre - from.centre) * pixelMm) / std::max(from.radiusMm, to.radiusMm);
        const Vec2 slide = (to.centre - from.centre) * std::min(2 * apart, 1.0);
        for (int slice = first + 1; slice < last; ++slice) {
            const double share = (depthMmOf(slice) - depthMmOf(first)) / (depthMmOf(last) - depthMmOf(first));
            for (int y = 0; y < size.y; ++y) {
                for (int x = 0; x < size.x; ++x) {
                    const Vec2 place(x, y);
                    filled[voxelAt(x, y, slice) - box.low] =
                        std::lerp(from.distanceMmAt(place - slide * share),
                                  to.distanceMmAt(place + slide * (1 - share)), share) < 0
                            ? 1
                            : 0;
                }
            }
        }
    });
    return region | filled.equalTo(1).shifted(box.low, region.size());
}

}  // namespace trivox
