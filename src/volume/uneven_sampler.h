#pragma once

#include <algorithm>

#include "volume/volume.h"

namespace trivox {

/// Interpolates stored numbers between slices that each have their own position. Coordinates are those of the
/// display grid, and are clamped to the volume.
class UnevenSampler {
public:
    /// Between which slices a grid depth lies.
    struct Depth {
        int below = 0;
        double fraction = 0;  ///< From 0 to 1, towards the slice above.
        bool isInside = false;
    };

    explicit UnevenSampler(const Volume& volume)
        : voxels_(volume.voxels()), geometry_(volume.geometry()), fallback_(volume.storedFallback()) {}

    Depth depthAt(double gridZ) const {
        const double slice = geometry_.sliceAt(gridZ);
        const double count = voxels_.size().z;
        const double below = std::clamp(std::floor(slice), 0.0, count - 2);
        return {static_cast<int>(below), std::clamp(slice - below, 0.0, 1.0), slice >= -0.5 && slice <= count - 0.5};
    }

    bool contains(const Vec2& onGrid, const Depth& depth) const {
        const Vec2 p = inSlice(onGrid, nearestSlice(depth));
        return depth.isInside && p.x >= -0.5 && p.y >= -0.5 && p.x <= voxels_.size().x - 0.5 &&
               p.y <= voxels_.size().y - 0.5;
    }

    double linear(const Vec2& onGrid, const Depth& depth) const {
        return glm::mix(bilinear(onGrid, depth.below), bilinear(onGrid, depth.below + 1), depth.fraction);
    }

    double nearest(const Vec2& onGrid, const Depth& depth) const {
        const int slice = nearestSlice(depth);
        const glm::ivec2 voxel(clamped(inSlice(onGrid, slice)) + 0.5);
        return finiteAt(voxel.x, voxel.y, slice);
    }

private:
    static int nearestSlice(const Depth& depth) { return depth.below + (depth.fraction < 0.5 ? 0 : 1); }
    Vec2 inSlice(const Vec2& onGrid, int slice) const { return onGrid - Vec2(geometry_.sliceOriginsOnGrid()[slice]); }
    Vec2 clamped(const Vec2& p) const { return glm::clamp(p, Vec2(0), Vec2(voxels_.size()) - 1.0); }

    double finiteAt(int i, int j, int k) const {
        const double stored = voxels_.at({i, j, k});
        return std::isfinite(stored) ? stored : fallback_;
    }

    double bilinear(const Vec2& onGrid, int slice) const {
        const Vec2 p = clamped(inSlice(onGrid, slice));
        const glm::ivec2 low(p);
        const glm::ivec2 high = glm::min(low + 1, glm::ivec2(voxels_.size()) - 1);
        const Vec2 f = p - Vec2(low);
        return glm::mix(glm::mix(finiteAt(low.x, low.y, slice), finiteAt(high.x, low.y, slice), f.x),
                        glm::mix(finiteAt(low.x, high.y, slice), finiteAt(high.x, high.y, slice), f.x), f.y);
    }

    const Voxels& voxels_;
    const Geometry& geometry_;
    double fallback_;
};

}  // namespace trivox
