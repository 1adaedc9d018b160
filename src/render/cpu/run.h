#pragma once

#include "render/cpu/field.h"
#include "render/cpu/ray_packet.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Steps are skipped or taken this many at a time.
inline constexpr int kStepsPerRun = 4;

/// One stage of the work on a run. A step is a long chain of dependent instructions, and the processor overlaps several
/// only when short pieces of them stand side by side.
template <class Stage>
HWY_INLINE void forEachStep(const Stage& stage) {
#pragma GCC unroll 8
    for (int index = 0; index < kStepsPerRun; ++index) stage(index);
}

/// One stretch of each ray, sampled at its middle.
struct Step {
    Mask isActive;
    Floats3 voxel;
    Floats depthMm;
    Floats lengthMm;
    Span span;  ///< It ends exactly where the next begins.
};

/// What a mode wants to have read for it.
enum class Reading { Values, ValuesAndGradients };

/// A packet's rays within a span, and the run of steps that they are at. Steps are numbered from the eye, so that
/// neither clipping nor skipping moves a sample. Every sample lies inside the plan's box, also in lanes that are not
/// active.
class StepRun {
public:
    HWY_INLINE StepRun(const RayPlan& plan, const Sampler& sampler, const RayPacket& rays, const Span& span,
                       bool reachesOutside)
        : plan_(plan), sampler_(sampler), reachesOutside_(reachesOutside), stepMm_(plan.stepMm) {
        const Mask isFilled = span.isFilled();
        const float nearestMm = lowestOf(hn::IfThenElse(isFilled, span.nearMm, all(kFar)));
        const float farthestMm = highestOf(hn::IfThenElse(isFilled, span.farMm, all(-kFar)));
        firstNumber = std::floor((nearestMm / stepMm_ - (plan.isJittered ? 1.0F : 0.0F)) / kStepsPerRun);
        lastNumber = std::floor(farthestMm / stepMm_ / kStepsPerRun);
        // Empty lanes get a tidy span, since their depths may be too large to calculate with.
        nearMm_ = hn::IfThenElse(isFilled, span.nearMm, all(nearestMm));
        lengthMm_ = hn::IfThenElseZero(isFilled, span.farMm - span.nearMm);
        startMm_ = hn::MulSub(rays.phase(), all(stepMm_), nearMm_);
        const auto voxelAt = [&](Floats depthMm) TRIVOX_INLINED {
            return reachesOutside ? rays.voxelAt(depthMm) : sampler.wellInside(rays.voxelAt(depthMm));
        };
        nearVoxel_ = voxelAt(nearMm_);
        const Floats3 across = mulAdd(nearVoxel_, all(-1), voxelAt(nearMm_ + lengthMm_));
        halfVoxelsPerMm_ = scaled(across, all(0.5F) / hn::Max(lengthMm_, all(1e-20F)));
        const Floats3 ahead = scaled(halfVoxelsPerMm_, all(2 * kStepsAhead * stepMm_));
        aheadOffset_ = sampler.offsetOf({hn::GetLane(ahead.x), hn::GetLane(ahead.y), hn::GetLane(ahead.z)});
    }

    /// With a `stride` above 1, its steps are that much longer, and cover the next runs too.
    HWY_INLINE void moveTo(float number, float stride = 1) {
        const auto startOf = [&](float run)
                                 TRIVOX_INLINED { return hn::MulAdd(all(run), all(kStepsPerRun * stepMm_), startMm_); };
        number_ = number;
        stride_ = stride;
        Floats edgeMm = startOf(number);
        forEachStep([&](int index) TRIVOX_INLINED {
            edgesMm_[index] = clamp(edgeMm, all(0), lengthMm_);
            edgeMm = edgeMm + all(stride * stepMm_);
        });
        edgesMm_[kStepsPerRun] = clamp(startOf(number + stride), all(0), lengthMm_);
    }

    /// Trilinear samples, as if nothing were removed.
    template <Reading kReading>
    HWY_NOINLINE HWY_FLATTEN void read() {
        LaneAddresses addresses[kStepsPerRun];
        Floats3 fractions[kStepsPerRun];
        forEachStep([&](int index) TRIVOX_INLINED {
            fractions[index] = sampler_.locateInside(sampledVoxelOf(index), addresses[index]);
        });
        sampler_.withType([&]<class T>(T) TRIVOX_INLINED {
            forEachStep([&](int index) TRIVOX_INLINED {
                if (index % 2 == 0) sampler_.prefetch<T>(addresses[index], index == 0 ? 0 : kLanes - 1, aheadOffset_);
                if constexpr (kReading == Reading::Values) {
                    stored[index] = sampler_.storedAt<T>(addresses[index], fractions[index]);
                } else {
                    const Sample sample = sampler_.linear<T>(addresses[index], fractions[index]);
                    stored[index] = sample.stored;
                    gradients[index] = Sampler::cellGradient(sample);
                }
            });
        });
    }

    /// Makes those what the plan wants: by its interpolation, and without what it removes.
    HWY_NOINLINE void finishReading(const Field& field) {
        if (plan_.sampling.interpolation != Interpolation::Linear) {
            for (int index = 0; index < kStepsPerRun; ++index) stored[index] = field.sampleAt(voxelOf(index)).stored;
        } else if (plan_.removesSome()) {
            applyMask(field);
        }
    }

    /// The same for the ends of the steps.
    HWY_NOINLINE HWY_FLATTEN void readEnds(const Field& field, std::array<Floats, kStepsPerRun + 1>& ends) const {
        const auto endOf = [&](int index) TRIVOX_INLINED {
            return mulAdd(halfVoxelsPerMm_, edgesMm_[index] + edgesMm_[index], nearVoxel_);
        };
        if (plan_.sampling.interpolation != Interpolation::Linear) {
            for (int index = 0; index <= kStepsPerRun; ++index) ends[index] = field.sampleAt(endOf(index)).stored;
            return;
        }
        LaneAddresses addresses[kStepsPerRun + 1];
        Floats3 fractions[kStepsPerRun + 1];
        for (int index = 0; index <= kStepsPerRun; ++index)
            fractions[index] = sampler_.locateInside(sampler_.wellInside(endOf(index)), addresses[index]);
        sampler_.withType([&]<class T>(T) TRIVOX_INLINED {
            for (int index = 0; index <= kStepsPerRun; ++index)
                ends[index] = sampler_.storedAt<T>(addresses[index], fractions[index]);
        });
        Ints labels = allInts(0);
        if (!plan_.removesSome() ||
            (!reachesOutside_ && isEvenIn(plan_.mask, labels) && hn::AllTrue(kInts, labels == allInts(0))))
            return;
        for (int index = 0; index <= kStepsPerRun; ++index)
            ends[index] = field.unlessRemoved(endOf(index), ends[index]);
    }

    /// Puts central differences in place of some lanes' gradients.
    HWY_NOINLINE HWY_FLATTEN void smoothGradient(int index, Mask lanes) {
        const Floats3 voxel = sampledVoxelOf(index);
        Place place;
        place.corner = {hn::Floor(voxel.x), hn::Floor(voxel.y), hn::Floor(voxel.z)};
        place.fraction = sampler_.locateInside(voxel, place.at);
        gradients[index] = sampler_.gradientAt(place, gradients[index], lanes);
    }

    /// Whether each lane has one label in all steps and in the one before them; those are then in `labels`.
    HWY_INLINE bool isEvenIn(const PlannedField& field, Ints& labels) const {
        const float reachMm = (kStepsPerRun * stride_ + 1) * stepMm_ / 2;
        const Floats middlesMm = edgesMm_[0] + edgesMm_[kStepsPerRun] - all(stepMm_);
        return reachMm * field.mostVoxelsPerMm <= LabelField::kEvenReach &&
               LabelReader(field).areEvenAt(mulAdd(halfVoxelsPerMm_, middlesMm, nearVoxel_), labels);
    }

    /// Takes what the plan removes out of `stored`. Returns whether a border of it may be near.
    HWY_NOINLINE HWY_FLATTEN bool applyMask(const Field& field) {
        const bool staysInside = !reachesOutside_ || isWellInside();
        if (staysInside && !plan_.mask) return false;
        if (Ints labels = allInts(0); staysInside && isEvenIn(plan_.mask, labels)) {
            forEachStep([&](int index) TRIVOX_INLINED {
                stored[index] = hn::IfThenElse(areEqual(labels, allInts(0)), stored[index], all(plan_.storedOfRemoved));
            });
            return false;
        }
        for (int index = 0; index < kStepsPerRun; ++index)
            stored[index] = field.unlessRemoved(voxelOf(index), stored[index]);
        return true;
    }

    HWY_INLINE Floats highestStored() const {
        Floats highest = stored[0];
        forEachStep([&](int index) TRIVOX_INLINED { highest = hn::Max(highest, stored[index]); });
        return highest;
    }

    /// Whether some lane's span has only just begun.
    HWY_INLINE bool isAtStart() const { return any(hn::And(edgesMm_[0]<all(stepMm_), edgesMm_[kStepsPerRun]> all(0))); }

    HWY_INLINE Step step(int index) const {
        const Floats fromMm = edgesMm_[index];
        const Floats toMm = edgesMm_[index + 1];
        return {fromMm < toMm,
                voxelOf(index),
                hn::MulAdd(fromMm + toMm, all(0.5F), nearMm_),
                toMm - fromMm,
                {nearMm_ + fromMm, nearMm_ + toMm}};
    }

    /// The middle of some steps in a row.
    HWY_INLINE Floats3 middleOf(int first, int count) const {
        return mulAdd(halfVoxelsPerMm_, edgesMm_[first] + edgesMm_[first + count], nearVoxel_);
    }
    HWY_INLINE float number() const { return number_; }
    HWY_INLINE float stride() const { return stride_; }

    Floats stored[kStepsPerRun];
    Floats3 gradients[kStepsPerRun];  ///< Of the trilinear cells, per voxel.
    bool mayHoldGuests = false;
    float ceiling = kFar;  ///< Of its cells.
    /// Of the runs that meet the span.
    float firstNumber;
    float lastNumber;

private:
    /// About as many as pass while memory answers.
    static constexpr float kStepsAhead = 16;

    HWY_INLINE Floats3 voxelOf(int index) const { return middleOf(index, 1); }

    /// With the step before it.
    HWY_INLINE bool isWellInside() const {
        const auto holdsAt = [&](Floats alongMm) TRIVOX_INLINED {
            return sampler_.isWellInside(mulAdd(halfVoxelsPerMm_, alongMm + alongMm, nearVoxel_));
        };
        return hn::AllTrue(kFloats, hn::And(holdsAt(edgesMm_[0] - all(stepMm_)), holdsAt(edgesMm_[kStepsPerRun])));
    }

    HWY_INLINE Floats3 sampledVoxelOf(int index) const {
        return HWY_UNLIKELY(reachesOutside_) ? sampler_.wellInside(voxelOf(index)) : voxelOf(index);
    }

    const RayPlan& plan_;
    const Sampler sampler_;
    bool reachesOutside_;  ///< Of the volume itself.
    float number_ = 0;
    float stride_ = 1;
    float stepMm_;
    std::ptrdiff_t aheadOffset_;
    Floats nearMm_;
    Floats3 nearVoxel_;
    Floats3 halfVoxelsPerMm_;
    // These count from `nearMm_`.
    Floats lengthMm_;
    Floats startMm_;  ///< Of run 0.
    Floats edgesMm_[kStepsPerRun + 1];
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
