#pragma once

#include "render/cpu/guests.h"
#include "render/cpu/sampler.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

using FourWeights = std::array<Floats, 4>;

HWY_INLINE Floats weighted(const FourWeights& weights, const std::array<Floats, 4>& values) {
    return hn::MulAdd(weights[0], values[0], weights[1] * values[1]) +
           hn::MulAdd(weights[2], values[2], weights[3] * values[3]);
}

/// Catmull-Rom, held between the lowest and highest voxel of its cell. It thus neither rings nor leaves the ranges that
/// empty space is skipped by.
inline HWY_NOINLINE Floats cubicAt(const Sampler& sampler, const Place& place) {
    const auto weightsOf = [](Floats t) HWY_ATTR {
        const Floats s = all(1) - t;
        const Floats bow = all(-0.5F) * t * s;
        return FourWeights{bow * s, s + bow * (all(3) * t - all(2)), t + bow * (all(3) * s - all(2)), bow * t};
    };
    const FourWeights x = weightsOf(place.fraction.x);
    const FourWeights y = weightsOf(place.fraction.y);
    const FourWeights z = weightsOf(place.fraction.z);
    Floats total = all(0);
    Floats lowest = all(3e38F);
    Floats highest = all(-3e38F);
    sampler.forEachRowAround(place, [&](int j, int k, const std::array<Floats, 4>& row) HWY_ATTR {
        total = hn::MulAdd(weighted(x, row), y[j] * z[k], total);
        if (j % 3 == 0 || k % 3 == 0) return;
        lowest = hn::Min(lowest, hn::Min(row[1], row[2]));
        highest = hn::Max(highest, hn::Max(row[1], row[2]));
    });
    return clamp(total, lowest, highest);
}

/// The volume as the plan wants it read: its interpolation, and its kind of gradient.
class Field {
public:
    explicit Field(const RayPlan& plan)
        : sampler(*plan.volume), mask(plan.mask), guests(plan), plan_(plan), smoothed_(*plan.gradientVolume) {}

    HWY_NOINLINE HWY_FLATTEN Sample sampleAt(const Floats3& voxel) const {
        const Place place = sampler.placeOf(voxel);
        Sample sample = sampler.linear(place);
        if (plan_.sampling.interpolation == Interpolation::Nearest) sample.stored = sampler.nearest(voxel);
        if (plan_.sampling.interpolation == Interpolation::Cubic) sample.stored = cubicAt(sampler, place);
        if (!plan_.removesSome()) return sample;
        const Mask isGone = isRemoved(voxel);
        sample.stored = hn::IfThenElse(isGone, all(plan_.storedOfRemoved), sample.stored);
        for (Pair* pair : {&sample.y0z0, &sample.y1z0, &sample.y0z1, &sample.y1z1})
            *pair = {hn::IfThenElse(isGone, sample.stored, pair->low), hn::IfThenZeroElse(isGone, pair->rise)};
        return sample;
    }

    /// By the mask, or since it lies outside.
    HWY_INLINE Mask isRemoved(const Floats3& voxel) const {
        const Mask isOutside = hn::Not(plan_.reachesOutside ? sampler.contains(voxel) : everyLane());
        return plan_.mask ? hn::Or(isOutside, mask.holdsAt(voxel)) : isOutside;
    }

    HWY_INLINE Floats unlessRemoved(const Floats3& voxel, Floats stored) const {
        return plan_.removesSome() ? hn::IfThenElse(isRemoved(voxel), all(plan_.storedOfRemoved), stored) : stored;
    }

    /// Trilinear, in the volume that gradients are taken from.
    HWY_NOINLINE HWY_FLATTEN Floats smoothedAt(const Floats3& voxel) const { return smoothed_.linear(voxel).stored; }

    /// In patient space. Under the default method, lanes that are not prominent get the gradient of their own cell.
    HWY_NOINLINE HWY_FLATTEN Floats3 gradientAt(const Floats3& voxel, Mask isProminent) const {
        const Sampling& sampling = plan_.sampling;
        Floats3 gradient;
        if (sampling.gradient == GradientMethod::Sobel) {
            gradient = sobelAt(voxel);
        } else if (sampling.gradient == GradientMethod::Central && sampling.gradientVoxels != 1) {
            gradient = differencesAt(smoothed_.clamped(voxel), static_cast<float>(sampling.gradientVoxels));
        } else {
            const bool isAlwaysSmooth = sampling.gradient == GradientMethod::Gaussian;
            const Place place = smoothed_.placeOf(voxel);
            gradient = smoothed_.gradientAt(place, Sampler::cellGradient(smoothed_.linear(place)),
                                            isAlwaysSmooth ? everyLane() : isProminent);
        }
        return transformed(plan_.patientFromVoxelGradient, gradient);
    }

    const Sampler sampler;
    const LabelReader mask;
    const Guests guests;

private:
    HWY_INLINE Floats3 differencesAt(const Floats3& p, float reach) const {
        const Floats3 low = smoothed_.clamped(sum(p, all3(glm::vec3(-reach))));
        const Floats3 high = smoothed_.clamped(sum(p, all3(glm::vec3(reach))));
        const auto slope = [&](const Floats3& from, const Floats3& to, Floats apart)
                               HWY_ATTR { return (smoothedAt(to) - smoothedAt(from)) / hn::Max(apart, all(1e-6F)); };
        return {slope({low.x, p.y, p.z}, {high.x, p.y, p.z}, high.x - low.x),
                slope({p.x, low.y, p.z}, {p.x, high.y, p.z}, high.y - low.y),
                slope({p.x, p.y, low.z}, {p.x, p.y, high.z}, high.z - low.z)};
    }

    /// The trilinear interpolation of the 3 × 3 × 3 Sobel operator, as one separable filter.
    HWY_INLINE Floats3 sobelAt(const Floats3& voxel) const {
        const Place place = smoothed_.placeOf(voxel);
        struct Weights {
            FourWeights blur, slope;
        };
        const auto weightsOf = [](Floats t) HWY_ATTR {
            const Floats low = (all(1) - t) * all(0.25F);
            const Floats high = t * all(0.25F);
            return Weights{{low, low + all(0.25F), high + all(0.25F), high},
                           {low * all(-2), high * all(-2), low * all(2), high * all(2)}};
        };
        const Weights x = weightsOf(place.fraction.x);
        const Weights y = weightsOf(place.fraction.y);
        const Weights z = weightsOf(place.fraction.z);
        // Taken from every voxel, so that an even field has no gradient, however the weights round.
        const Floats base = smoothed_.nearest(voxel);
        Floats3 gradient = all3(glm::vec3(0));
        smoothed_.forEachRowAround(place, [&](int j, int k, std::array<Floats, 4> row) HWY_ATTR {
            for (Floats& stored : row) stored = stored - base;
            const Floats blurred = weighted(x.blur, row);
            gradient = sum(gradient, {weighted(x.slope, row) * y.blur[j] * z.blur[k], blurred * y.slope[j] * z.blur[k],
                                      blurred * y.blur[j] * z.slope[k]});
        });
        return gradient;
    }

    const RayPlan& plan_;
    const Sampler smoothed_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
