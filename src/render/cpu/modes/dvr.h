// Highway includes this file once per instruction set.
#if defined(TRIVOX_DVR_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_DVR_H
#undef TRIVOX_DVR_H
#else
#define TRIVOX_DVR_H
#endif

#include "render/cpu/modes/mode.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Direct volume rendering: front-to-back compositing through the transfer function.
class Dvr {
public:
    HWY_INLINE Dvr(const RayPlan& plan, const Sampler& sampler) : plan_(plan), sampler_(sampler) {}

    HWY_INLINE bool canSkip() const { return plan_.clearances != nullptr; }

    HWY_INLINE bool isBusy() const { return isBusy_; }

    HWY_INLINE Floats clearCells(Ints cell) const {
        return toFloats(LaneAddresses(cell).words(plan_.clearances->data()) & allInts(255));
    }

    /// Returns the lanes that belong in the phase.
    HWY_INLINE Mask beginPhase(bool isTail) {
        leastTransmittance_ = isTail ? RayPlan::kLeastTransmittance : RayPlan::kTailTransmittance;
        const Mask isInTail = transmittance_ < all(RayPlan::kTailTransmittance);
        return isTail ? hn::And(isInTail, isUnfinished()) : hn::Not(isInTail);
    }
    HWY_INLINE Mask isUnfinished() const { return transmittance_ >= all(RayPlan::kLeastTransmittance); }
    HWY_INLINE Floats reachedMm() const { return reachedMm_; }

    struct Material {
        Floats extinctionPerMm;
        Floats transmittance;  ///< Of the step.
        Ints colourBits;
    };

    HWY_INLINE Material classify(const Step& step, const Sample& sample) const {
        const Ints entry =
            truncated(clamp(mapped(plan_.entryFromStored, sample.stored), all(0), all(TransferTable::kEntries - 1)));
        const auto words = LaneAddresses(entry).wordPair(plan_.table->entries.data());
        const Floats extinction = hn::BitCast(kFloats, words[0]);
        return {extinction, exp2OfNegated(hn::Max(extinction * (step.lengthMm * all(plan_.opacityUnitsPerMm)), all(0))),
                words[1]};
    }

    HWY_INLINE Mask accumulate(const Step& step, const Sample& sample, const Material& material) {
        const Mask isVisible = hn::And(step.isActive, material.extinctionPerMm > all(0));
        isBusy_ = any(isVisible);
        if (isBusy_) {
            const Mask isProminent = hn::And(
                isVisible, transmittance_ * material.extinctionPerMm >= all(RayPlan::kProminentExtinctionPerMm));
            const Floats remaining = hn::IfThenElse(isVisible, transmittance_ * material.transmittance, transmittance_);
            const Floats weight = transmittance_ - remaining;
            transmittance_ = remaining;
            reachedMm_ = hn::IfThenElse(isVisible, hn::MulAdd(step.lengthMm, all(0.5F), step.depthMm), reachedMm_);
            colour_ = mulAdd(lit(colourOf(material.colourBits), sample, step.direction, isProminent), weight, colour_);
            depthMm_ = hn::IfThenElse(weight > heaviest_, step.depthMm, depthMm_);
            heaviest_ = hn::Max(heaviest_, weight);
        }
        return transmittance_ >= all(leastTransmittance_);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        // A ray that ended early would have gone on in much the same colour.
        const Floats opacity = all(1) - transmittance_;
        const Floats3 colour =
            select(transmittance_ < all(RayPlan::kLeastTransmittance), scaled(colour_, all(1) / opacity),
                   mulAdd(backdrop.colour, transmittance_, colour_));
        return {colour, hn::IfThenElse(backdrop.isPlane, all(1), opacity),
                hn::IfThenElse(hn::And(backdrop.isPlane, opacity < all(0.5F)), backdrop.depthMm, depthMm_)};
    }

private:
    HWY_INLINE static Floats3 colourOf(Ints bits) {
        const Ints ten = allInts(1023);
        return scaled(
            {toFloats(bits & ten), toFloats(hn::ShiftRight<10>(bits) & ten), toFloats(hn::ShiftRight<20>(bits))},
            all(1.0F / 1023));
    }

    HWY_INLINE Floats highlightOf(Floats facing) const {
        // Kept off zero: powers of small numbers would turn denormal, which is slow.
        Floats square = hn::Max(facing, all(plan_.dimmestHighlight));
        if (HWY_LIKELY(plan_.lighting.shininess == 20)) {
            const Floats fourth = (square * square) * (square * square);
            return (fourth * fourth) * (fourth * fourth) * (fourth * all(plan_.reflectance[2]));
        }
        Floats highlight = all(plan_.reflectance[2]);
        for (int power = plan_.lighting.shininess; power > 1; power >>= 1, square = square * square) {
            if ((power & 1) != 0) highlight = highlight * square;
        }
        return highlight * square;
    }

    HWY_INLINE Floats3 lit(const Floats3& colour, const Sample& sample, const Floats3& direction,
                           Mask isProminent) const {
        if (!plan_.lighting.isOn) return colour;
        const Mask isSmooth = hn::And(isProminent, sampler_.isInterior(sample));
        Floats3 gradient = sampler_.cellGradient(sample);
        if (any(isSmooth)) gradient = select(isSmooth, sampler_.centralGradient(sample, isSmooth), gradient);
        gradient = transformed(plan_.patientFromVoxelGradient, gradient);

        // The light is at the viewer, so the half vector is the light's direction too.
        const Floats squared = dot(gradient, gradient);
        const Mask hasNormal = squared > all(RayPlan::kFlatGradient * RayPlan::kFlatGradient);
        const Floats facing =
            hn::Min(hn::Abs(dot(gradient, direction)) * hn::ApproximateReciprocalSqrt(squared), all(1));
        const Floats highlight = hn::IfThenElseZero(hasNormal, highlightOf(facing));
        const Floats brightness =
            hn::MulAdd(hn::IfThenElse(hasNormal, facing, all(1)), all(plan_.reflectance[1]), all(plan_.reflectance[0]));
        return mulAdd(colour, brightness, {highlight, highlight, highlight});
    }

    const RayPlan& plan_;
    const Sampler& sampler_;
    Floats3 colour_ = all3(glm::vec3(0));  ///< Premultiplied.
    Floats transmittance_ = all(1);
    Floats heaviest_ = all(0);
    Floats reachedMm_ = all(-kFar);  ///< The end of the last step that counted.
    float leastTransmittance_ = RayPlan::kTailTransmittance;
    bool isBusy_ = false;
    Floats depthMm_ = all(kFar);
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
