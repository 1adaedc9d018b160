#include "render/cpu/compositing.h"
#include "render/cpu/faces.h"
#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Direct volume rendering at its plainest and fastest: trilinear, post-classified and lit from the eye.
class Dvr {
public:
    HWY_INLINE Dvr(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : plan_(plan),
          field_(field),
          faces_(plan, field, rays),

          alongRay_(transformed(glm::transpose(plan.patientFromVoxelGradient), rays.direction())) {}

    HWY_INLINE bool isBusy() const { return isBusy_; }

    HWY_INLINE int mostStride(float ceiling, Mask isLive) const {
        if (plan_.stepOpacities.empty()) return 1;
        const float last = static_cast<float>(plan_.stepOpacities.size() - 1);
        const float place = std::min(last, std::max(0.0F, plan_.stepOpacityFromLevel.outputOf(ceiling)));
        const Floats weight = composite_.transmittance * all(plan_.stepOpacities[static_cast<std::size_t>(place)]);
        int stride = 1;
        while (stride < RayPlan::kMostStride &&
               !any(hn::And(isLive, weight * all(static_cast<float>(stride + 1)) > all(RayPlan::kFaintWeight))))
            ++stride;
        return stride;
    }

    HWY_INLINE Mask accumulate(StepRun& run, Mask isLive) {
        run.read<Reading::ValuesAndGradients>();
        const bool hasSegments = HWY_UNLIKELY(run.mayHoldGuests) && plan_.labels;
        const bool glows = HWY_UNLIKELY(run.mayHoldGuests) && !plan_.fused.empty();
        isBusy_ = hasSegments || isAnyVisible(run, isLive);
        const bool isNearCut = isBusy_ && HWY_UNLIKELY(plan_.removesSome()) && run.applyMask(field_);
        if (!isBusy_ || (HWY_UNLIKELY(plan_.removesSome()) && !hasSegments && !isAnyVisible(run, isLive)))
            return glows ? addGlowsAlone(run, isLive) : isLive;

        Samples samples;
        classify(run, samples);
        forEachStep([&](int index) TRIVOX_INLINED { samples.prominences[index] = samples.extinctionsPerMm[index]; });
        if (HWY_UNLIKELY(hasSegments || (plan_.lighting.isOn && (isNearCut || run.isAtStart() || faces_.isOnAny()))))
            addSegmentsAndFaces(run, isLive, samples);
        if (glows) addGlows(run, isLive, samples);
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.transmittances[index] =
                transmittanceOf(plan_, samples.extinctionsPerMm[index], run.step(index).lengthMm);
        });
        Floats mostProminent = all(0);
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.prominences[index] =
                hn::IfThenElseZero(isLive, composite_.transmittance * samples.prominences[index]);
            mostProminent = hn::Max(mostProminent, samples.prominences[index]);
            samples.weights[index] = composite_.weigh(isLive, samples.transmittances[index], run.step(index).depthMm);
            isLive = hn::And(isLive, composite_.isOpen());
        });
        if (glows) shareWithGlows(samples);
        if (plan_.lighting.isOn) {
            if (HWY_UNLIKELY(plan_.sampling.gradient == GradientMethod::Gaussian)) {
                takeFilteredGradients(samples.prominences, run);
            } else if (any(mostProminent >= all(RayPlan::kProminentExtinctionPerMm))) {
                smoothGradients(samples.prominences, run);
            }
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

    /// Where the volume itself is clear, nothing needs to be classified or lit.
    HWY_NOINLINE HWY_FLATTEN Mask addGlowsAlone(StepRun& run, Mask isLive) {
        isBusy_ = false;
        Glow glows[kStepsPerRun];
        if (readGlows(run, isLive, glows) || run.stride() == 1) return compositeGlows(run, glows, isLive);
        const float first = run.number();
        const int count = static_cast<int>(run.stride());
        for (int part = 0; part < count && any(isLive); ++part) {
            run.moveTo(first + static_cast<float>(part));
            readEachGlow(run, 1, glows);
            isLive = compositeGlows(run, glows, isLive);
        }
        return isLive;
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        Composite whole = composite_;
        whole.colour = sum(product(fieldSums_, all3(1.0F / glm::vec3(kFields))),
                           sum(glowSum_, {highlight_, highlight_, highlight_}));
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
        Glow glows[kStepsPerRun];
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
    }

    HWY_INLINE bool isAnyVisible(const StepRun& run, Mask isLive) const {
        return any(hn::And(isLive, run.highestStored() >= all(plan_.storedBelowVisible)));
    }

    HWY_NOINLINE HWY_FLATTEN void addSegmentsAndFaces(StepRun& run, Mask isLive, Samples& samples) {
        Ints labels = allInts(0);
        const bool isEven = !plan_.labels || run.isEvenIn(plan_.labels, labels);
#pragma GCC unroll 1
        for (int index = 0; index < kStepsPerRun; ++index) {
            if (!any(isLive)) return;
            Step step = run.step(index);
            step.isActive = hn::And(step.isActive, isLive);
            if (!isEven) labels = field_.guests.labelsAt(step.voxel);
            Floats& extinction = samples.extinctionsPerMm[index];
            const Mask isSolid =
                field_.guests.replaceEntries(labels, run.stored[index], extinction, samples.colourBits[index]);
            if (!plan_.lighting.isOn) continue;
            const Mask isOnFace = faces_.follow(step, extinction, labels, isSolid);
            run.gradients[index] =
                select(isOnFace, transformed(plan_.voxelGradientFromPatient, faces_.normal), run.gradients[index]);
            samples.prominences[index] = hn::IfThenZeroElse(isOnFace, extinction);
            // What lies behind an opaque step is never seen.
            isLive = hn::AndNot(extinction * step.lengthMm * all(plan_.opacityUnitsPerMm) > all(12), isLive);
        }
    }

    HWY_INLINE void readEachGlow(const StepRun& run, int sharing, Glow* glows) const {
        if (sharing == kStepsPerRun) {
            std::fill_n(glows, kStepsPerRun, field_.guests.glowAt(run.middleOf(0, kStepsPerRun)));
            return;
        }
        Floats3 voxels[kStepsPerRun];
        forEachStep([&](int index) TRIVOX_INLINED { voxels[index] = run.middleOf(index, 1); });
        field_.guests.glowsAt<kStepsPerRun>(voxels, glows);
    }

    /// Returns whether they change gently. Long steps into a steep one would draw rings.
    HWY_NOINLINE HWY_FLATTEN bool readGlows(const StepRun& run, Mask isLive, Glow* glows) {
        constexpr float kMostGentleChange = 0.4F;
        const int sharing = kStepsPerRun * run.stride() <= static_cast<float>(plan_.stepsPerGlow) ? kStepsPerRun : 1;
        readEachGlow(run, sharing, glows);
        Floats change = all(0);
        for (int index = 0; index < kStepsPerRun; index += sharing)
            change = hn::Max(change, hn::Abs(glows[index].extinctionPerMm -
                                             std::exchange(lastGlowPerMm_, glows[index].extinctionPerMm)));
        const float apartMm = static_cast<float>(sharing) * run.stride() * plan_.stepMm;
        if (!any(hn::And(isLive, change * composite_.transmittance * all(apartMm * plan_.opacityUnitsPerMm) >
                                     all(kMostGentleChange))))
            return true;
        if (sharing > 1) readEachGlow(run, 1, glows);
        return false;
    }

    HWY_INLINE void addGlows(const StepRun& run, Mask isLive, Samples& samples) {
        readGlows(run, isLive, samples.glows);
        forEachStep([&](int index) TRIVOX_INLINED {
            samples.extinctionsPerMm[index] = samples.extinctionsPerMm[index] + samples.glows[index].extinctionPerMm;
        });
    }

    HWY_INLINE Mask compositeGlows(const StepRun& run, const Glow* glows, Mask isLive) {
        forEachStep([&](int index) TRIVOX_INLINED {
            const Step step = run.step(index);
            const Floats extinction = glows[index].extinctionPerMm;
            sumGlow(glows[index],
                    composite_.weigh(isLive, transmittanceOf(plan_, extinction, step.lengthMm), step.depthMm),
                    extinction);
            isLive = hn::And(isLive, composite_.isOpen());
        });
        return isLive;
    }

    /// Returns the part of a step's weight for each unit of its extinction.
    HWY_INLINE Floats sumGlow(const Glow& glow, Floats weight, Floats extinctionPerMm) {
        const Floats perExtinction = weight / hn::Max(extinctionPerMm, all(1e-30F));
        glowSum_ = mulAdd(glow.colour, perExtinction, glowSum_);
        return perExtinction;
    }

    HWY_NOINLINE HWY_FLATTEN void shareWithGlows(Samples& samples) {
        for (int index = 0; index < kStepsPerRun; ++index) {
            const Floats perExtinction =
                sumGlow(samples.glows[index], samples.weights[index], samples.extinctionsPerMm[index]);
            samples.weights[index] =
                hn::NegMulAdd(samples.glows[index].extinctionPerMm, perExtinction, samples.weights[index]);
        }
    }

    HWY_INLINE static void smoothGradients(const Floats* prominences, StepRun& run) {
        forEachStep([&](int index) TRIVOX_INLINED {
            const Mask isProminent = prominences[index] >= all(RayPlan::kProminentExtinctionPerMm);
            if (any(isProminent)) run.smoothGradient(index, isProminent);
        });
    }

    HWY_NOINLINE HWY_FLATTEN void takeFilteredGradients(const Floats* prominences, StepRun& run) const {
        for (int index = 0; index < kStepsPerRun; ++index) {
            const Mask shows = prominences[index] > all(0);
            if (!any(shows)) continue;
            const Floats3 gradient = field_.gradientAt(run.step(index).voxel, shows);
            run.gradients[index] =
                select(shows, transformed(plan_.voxelGradientFromPatient, gradient), run.gradients[index]);
        }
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
    const Field& field_;
    Faces faces_;
    Floats3 alongRay_;  ///< Times a gradient per voxel, the slope along the ray.
    Composite composite_;
    Floats3 fieldSums_ = all3(glm::vec3(0));
    Floats3 glowSum_ = all3(glm::vec3(0));
    Floats lastGlowPerMm_ = all(0);
    Floats highlight_ = all(0);
    bool isBusy_ = false;
};

template <>
TileMarcher marcherOf<Kernel::Dvr>() {
    return marchTileWith<Dvr>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
