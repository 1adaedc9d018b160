#include "analysis/self_similarity.h"

#include "analysis/lattice.h"
#include "volume/interpolator.h"

namespace trivox {
namespace {

/// Each round weighs a point and its neighbours 1, 2, 1 along each axis.
template <class T>
Dense<T> binomiallyBlurred(Dense<T> values, int rounds) {
    Dense<T> other(values.size);
    for (int pass = 0; pass < 3 * rounds; ++pass) {
        const int axis = pass % 3;
        const auto stride = static_cast<std::ptrdiff_t>(values.indexOf(unitStep(axis)));
        values.forEach([&](const Index3& at) {
            const T* own = &values[at];
            other[at] = 0.25F * (own[at[axis] > 0 ? -stride : 0] + own[at[axis] < values.size[axis] - 1 ? stride : 0]) +
                        0.5F * *own;
        });
        std::swap(values, other);
    }
    return values;
}

}  // namespace

Sampled sampledOn(const Volume& volume, const Grid& grid) {
    const Histogram& histogram = volume.histogram();
    // What a CT holds outside its round field of view is no darker than air.
    const bool hasAir = histogram.percentile(0.02) < -900 && histogram.maximum() > 0;
    const double low = hasAir ? -1000 : histogram.percentile(0.01);
    const double width = std::max(hasAir ? 1500 : histogram.foregroundPercentile(0.98) - low, 1e-30);
    const VolumePtr coarse = coarsened(volume, grid.smallestSpacingMm());
    const Interpolator values(*coarse);
    const auto voxelFromPatient = coarse->geometry().grid().patientFromVoxel.inverse();
    const Vec3 last(coarse->geometry().size() - 1);
    return Sampled::of(grid.size, [&](const Index3& at) {
        const Vec3 voxel = voxelFromPatient(grid.patientFromVoxel(VoxelPoint::at(at))).vec();
        const Vec3 inside = glm::clamp(voxel, Vec3(0), last);
        const double value = values.at(coarse->geometry().patientFromVoxel(VoxelPoint::at(inside))).value_or(low);
        return glm::vec2(std::isfinite(value) ? std::clamp((value - low) / width, 0.0, 1.5) : 0,
                         glm::length(voxel - inside) < 0.5 && (!hasAir || value > -1200) ? 1 : 0);
    });
}

Sampled halved(const Sampled& sampled) {
    const Sampled blurred = binomiallyBlurred(sampled, 2);
    return Sampled::of(sampled.size / 2 + 1, [&](const Index3& at) { return blurred.nearest(2 * at); });
}

Dense<Descriptor> descriptorsOf(const Sampled& sampled) {
    // Differences below this are noise.
    constexpr float kNoise = 0.02F;
    const Sampled around = binomiallyBlurred(sampled, 3);
    const auto squares = binomiallyBlurred(
        Dense<glm::vec4>::of(sampled.size,
                             [&](const Index3& at) {
                                 const glm::vec4 apart =
                                     glm::vec4(sampled.nearest(at + unitStep(0)).x, sampled.nearest(at + unitStep(1)).x,
                                               sampled.nearest(at + unitStep(2)).x, around[at].x) -
                                     sampled[at].x;
                                 return apart * apart;
                             }),
        1);
    return Dense<Descriptor>::of(sampled.size, [&](const Index3& at) {
        Descriptor made{};
        float mean = kNoise * kNoise;
        for (int axis = 0; axis < 3; ++axis) {
            mean += (made.parts[axis] = squares[at][axis]) / 6;
            mean += (made.parts[axis + 3] = squares.nearest(at - unitStep(axis))[axis]) / 6;
        }
        for (int n = 0; n < 6; ++n) made.parts[n] = mean / (mean + made.parts[n]);
        made.parts[Descriptor::kBrightness] =
            (sampled[at].x - around[at].x) / std::sqrt(squares[at].w + kNoise * kNoise);
        made.parts[Descriptor::kInside] = std::clamp(4 * std::min(around[at].y, sampled[at].y) - 3, 0.0F, 1.0F);
        return made;
    });
}

double brightnessCorrelationOf(const Dense<Descriptor>& a, const Dense<Descriptor>& b) {
    Vec3 sums(0);
    for (std::size_t n = 0; n < a.values.size(); ++n) {
        const double x = a.values[n].parts[Descriptor::kBrightness];
        const double y = b.values[n].parts[Descriptor::kBrightness];
        sums += Vec3(x * y, x * x, y * y) *
                static_cast<double>(a.values[n].parts[Descriptor::kInside] * b.values[n].parts[Descriptor::kInside]);
    }
    return sums.y * sums.z > 0 ? sums.x / std::sqrt(sums.y * sums.z) : 0;
}

}  // namespace trivox
