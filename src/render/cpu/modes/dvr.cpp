#include "render/cpu/compositing.h"
#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Direct volume rendering at its plainest and fastest: trilinear, post-classified and lit from the eye.
class Dvr {
public:
    HWY_INLINE Dvr(const RayPlan& plan, const Field& /*field*/, const RayPacket& rays)
        : plan_(plan),

          alongRay_(transformed(glm::transpose(plan.patientFromVoxelGradient), rays.direction())) {}

    HWY_INLINE bool isBusy() const { return isBusy_; }

    HWY_INLINE bool isFaint(float ceiling, Mask isLive) const {
        if (plan_.longStepOpacities.empty()) return false;
        const float last = static_cast<float>(plan_.longStepOpacities.size() - 1);
        const float place = std::min(last, std::max(0.0F, plan_.longStepEntryFromLevel.outputOf(ceiling)));
        const Floats weight = composite_.transmittance * all(plan_.longStepOpacities[static_cast<std::size_t>(place)]);
        return !any(hn::And(isLive, weight > all(RayPlan::kFaintWeight)));
    }

    HWY_INLINE Mask accumulate(StepRun& run, Mask isLive) {
        Floats highest = run.stored[0];
        forEachStep([&](int index) TRIVOX_INLINED { highest = hn::Max(highest, run.stored[index]); });
        isBusy_ = any(hn::And(isLive, highest >= all(plan_.storedBelowVisible)));
        if (!isBusy_) return isLive;

        Samples samples;
        classify(run, samples);
        Floats mostProminent = all(0);
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.prominences[index] =
                hn::IfThenElseZero(isLive, composite_.transmittance * samples.extinctionsPerMm[index]);
            mostProminent = hn::Max(mostProminent, samples.prominences[index]);
            samples.weights[index] = composite_.weigh(isLive, samples.transmittances[index], run.step(index).depthMm);
            isLive = hn::And(isLive, composite_.isOpen());
        });
        if (plan_.lighting.isOn) {
            if (any(mostProminent >= all(RayPlan::kProminentExtinctionPerMm)))
                smoothGradients(samples.prominences, run);
            light(run, samples);
        }
        forEachStep([&](int index) TRIVOX_INLINED {
            const Ints bits = samples.colourBits[index];
            const Floats3 fields{toFloats(bits & allInts(kFields.r)), toFloats(bits & allInts(kFields.g)),
                                 toFloats(bits & allInts(kFields.b))};
            fieldSums_ = mulAdd(fields, samples.weights[index], fieldSums_);
        });
        return isLive;
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        Composite whole = composite_;
        whole.colour = sum(product(fieldSums_, all3(1.0F / glm::vec3(kFields))), {highlight_, highlight_, highlight_});
        return whole.over(backdrop);
    }

private:
    /// Of a table entry's colour. They are summed where they stand, and scaled once, at the ray's end.
    static constexpr glm::ivec3 kFields{1023, 1023 << 10, 1023 << 20};

    struct Samples {
        Floats extinctionsPerMm[kStepsPerRun];
        Ints colourBits[kStepsPerRun];
        Floats transmittances[kStepsPerRun];
        Floats prominences[kStepsPerRun];
        Floats weights[kStepsPerRun];  ///< The shares of the pixel; once lit, times the brightness.
    };

    HWY_INLINE void classify(const StepRun& run, Samples& samples) const {
        LaneAddresses entries[kStepsPerRun];
        forEachStep([&](int index) TRIVOX_INLINED { entries[index].set(entryOf(plan_, run.stored[index])); });
        forEachStep([&](int index) TRIVOX_INLINED {
            const auto words = entries[index].wordPair(plan_.table->entries.data());
            samples.extinctionsPerMm[index] = hn::BitCast(kFloats, words[0]);
            samples.colourBits[index] = words[1];
        });
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.transmittances[index] =
                transmittanceOf(plan_, samples.extinctionsPerMm[index], run.step(index).lengthMm);
        });
    }

    HWY_INLINE static void smoothGradients(const Floats* prominences, StepRun& run) {
        forEachStep([&](int index) TRIVOX_INLINED {
            const Mask isProminent = prominences[index] >= all(RayPlan::kProminentExtinctionPerMm);
            if (any(isProminent)) run.smoothGradient(index, isProminent);
        });
    }

    /// The light is at the viewer, so the half vector is the light's direction too.
    HWY_INLINE void light(const StepRun& run, Samples& samples) {
        Floats facings[kStepsPerRun];
        Floats highlightWeights[kStepsPerRun];
        forEachStep([&](int index) TRIVOX_INLINED {
            const Floats3& g = run.gradients[index];
            const glm::mat3& m = plan_.triangularFromVoxelGradient;
            const Floats3 turned{hn::MulAdd(g.x, all(m[0][0]), hn::MulAdd(g.y, all(m[1][0]), g.z * all(m[2][0]))),
                                 hn::MulAdd(g.y, all(m[1][1]), g.z * all(m[2][1])), g.z * all(m[2][2])};
            const Floats squared = dot(turned, turned);
            const Mask hasNormal = squared > all(RayPlan::kFlatGradient * RayPlan::kFlatGradient);
            const Floats cosine = hn::Abs(dot(g, alongRay_)) * hn::ApproximateReciprocalSqrt(squared);
            facings[index] = hn::IfThenElse(hasNormal, hn::Min(cosine, all(1)), all(1));
            highlightWeights[index] = hn::IfThenElseZero(hasNormal, samples.weights[index]);
        });
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.weights[index] = samples.weights[index] *
                                     hn::MulAdd(facings[index], all(plan_.reflectance[1]), all(plan_.reflectance[0]));
        });
        forEachStep([&](int index) TRIVOX_INLINED {
            highlight_ = hn::MulAdd(highlightOf(plan_, facings[index]), highlightWeights[index], highlight_);
        });
    }

    const RayPlan& plan_;
    Floats3 alongRay_;  ///< Times a gradient per voxel, the slope along the ray.
    Composite composite_;
    Floats3 fieldSums_ = all3(glm::vec3(0));
    Floats highlight_ = all(0);
    bool isBusy_ = false;
};

template <>
TileMarcher marcherOf<Kernel::Dvr>(const RayPlan& /*plan*/) {
    return marchTileWith<Dvr>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
