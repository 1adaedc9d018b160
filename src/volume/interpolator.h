#pragma once

#include <optional>

#include "volume/uneven_sampler.h"

namespace trivox {

/// Trilinear values, in the volume's units, at any points. The volume must outlive it.
class Interpolator {
public:
    explicit Interpolator(const Volume& volume)
        : volume_(volume),
          uneven_(volume),
          gridFromPatient_(volume.geometry().grid().patientFromVoxel.inverse()),
          last_(volume.voxels().size() - 1),
          fallback_(volume.storedFallback()) {}

    /// Nothing outside the volume.
    std::optional<double> at(const PatientPoint& point) const {
        const Vec3 p = gridFromPatient_(point).vec();
        if (!volume_.geometry().isRegular()) {
            const UnevenSampler::Depth depth = uneven_.depthAt(p.z);
            if (!uneven_.contains(p, depth)) return std::nullopt;
            return volume_.rescale().valueOf(uneven_.linear(p, depth));
        }
        if (p != glm::clamp(p, Vec3(-0.5), Vec3(last_) + 0.5)) return std::nullopt;
        return volume_.rescale().valueOf(
            withVoxelType(volume_.voxels().type(), [&]<class T>(T) { return storedAt<T>(p); }));
    }

private:
    template <class T>
    double storedAt(Vec3 p) const {
        p = glm::clamp(p, Vec3(0), Vec3(last_));
        const Index3 low(p);
        const Index3 high = glm::min(low + 1, last_);
        const Vec3 f = p - Vec3(low);
        const auto finite = [&](T stored) -> double {
            return std::is_integral_v<T> || std::isfinite(stored) ? stored : fallback_;
        };
        const auto along = [&](int j, int k) {
            const T* row = volume_.voxels().row<T>(j, k);
            return glm::mix(finite(row[low.x]), finite(row[high.x]), f.x);
        };
        return glm::mix(glm::mix(along(low.y, low.z), along(high.y, low.z), f.y),
                        glm::mix(along(low.y, high.z), along(high.y, high.z), f.y), f.z);
    }

    const Volume& volume_;
    UnevenSampler uneven_;
    Affine<VoxelPoint, PatientPoint> gridFromPatient_;
    Index3 last_;
    double fallback_;
};

}  // namespace trivox
