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

    HWY_INLINE Floats clearCells(Ints cell) const {
        return toFloats(hn::GatherOffset(kInts, reinterpret_cast<const std::int32_t*>(plan_.clearances->data()), cell) & allInts(255));
    }

    HWY_INLINE Mask accumulate(const Step& step) {
        const Sample sample = sampler_.linear(step.voxel);
        const Ints entry = truncated(clamp(mapped(plan_.entryFromStored, sample.stored), all(0), all(TransferTable::kEntries - 1)));
        const Floats extinction = hn::IfThenElseZero(step.isActive, hn::GatherIndex(kFloats, plan_.table->extinctionPerMm.data(), entry));
        if (any(extinction > all(0))) {
            const Floats remaining = transmittance_ * exp2OfNegated(hn::Max(extinction * step.lengthMm, all(0)));
            const Floats weight = transmittance_ - remaining;
            transmittance_ = remaining;
            colour_ = mulAdd(lit(colourOf(entry), sample, step.direction, extinction), weight, colour_);
            depthMm_ = hn::IfThenElse(weight > heaviest_, step.depthMm, depthMm_);
            heaviest_ = hn::Max(heaviest_, weight);
        }
        return transmittance_ >= all(RayPlan::kLeastTransmittance);
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        // A ray that ended early would have gone on in much the same colour.
        const Floats opacity = all(1) - transmittance_;
        const Floats3 colour = select(transmittance_ < all(RayPlan::kLeastTransmittance), scaled(colour_, all(1) / opacity),
                                      mulAdd(backdrop.colour, transmittance_, colour_));
        return {colour, hn::IfThenElse(backdrop.isPlane, all(1), opacity),
                hn::IfThenElse(hn::And(backdrop.isPlane, opacity < all(0.5F)), backdrop.depthMm, depthMm_)};
    }

private:
    HWY_INLINE Floats3 colourOf(Ints entry) const {
        const Ints bits = hn::GatherIndex(kInts, reinterpret_cast<const std::int32_t*>(plan_.table->colours.data()), entry);
        const Ints ten = allInts(1023);
        return scaled({toFloats(bits & ten), toFloats(hn::ShiftRight<10>(bits) & ten), toFloats(hn::ShiftRight<20>(bits))}, all(1.0F / 1023));
    }

    HWY_INLINE Floats3 lit(const Floats3& colour, const Sample& sample, const Floats3& direction, Floats extinction) const {
        const Lighting& light = plan_.lighting;
        if (!light.isOn) return colour;
        const Mask isDense = extinction >= all(RayPlan::kDenseExtinctionPerMm);
        Floats3 gradient = sampler_.cellGradient(sample);
        if (any(isDense)) gradient = select(isDense, sampler_.centralGradient(sample), gradient);
        gradient = transformed(plan_.patientFromVoxelGradient, gradient);

        // The light is at the viewer, so the half vector is the light's direction too.
        const Floats squared = dot(gradient, gradient);
        const Mask hasNormal = squared > all(RayPlan::kFlatGradient * RayPlan::kFlatGradient);
        const Floats facing = hn::Min(hn::Abs(dot(gradient, direction)) * hn::ApproximateReciprocalSqrt(squared), all(1));
        // Kept off zero: powers of tiny numbers would turn denormal, which is slow.
        Floats square = hn::IfThenElse(hasNormal, facing, all(0));
        Floats highlight = all(static_cast<float>(light.specular));
        for (int power = light.shininess; power > 0; power >>= 1) {
            square = hn::Max(square, all(1e-4F));
            if ((power & 1) != 0) highlight = highlight * square;
            square = square * square;
        }
        const Floats brightness = hn::MulAdd(hn::IfThenElse(hasNormal, facing, all(1)), all(static_cast<float>(light.diffuse)), all(static_cast<float>(light.ambient)));
        return mulAdd(colour, brightness, {highlight, highlight, highlight});
    }

    const RayPlan& plan_;
    const Sampler& sampler_;
    Floats3 colour_ = all3(glm::vec3(0));  ///< Premultiplied.
    Floats transmittance_ = all(1);
    Floats heaviest_ = all(0);
    Floats depthMm_ = all(kFar);
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
