#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"
#include "render/cpu/tissue.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Maximum intensity difference accumulation (Bruckner and Gröller, 2009): compositing in which each new maximum thins
/// out what is in front of it, by as much as it rises in the projection window.
class Mida {
public:
    HWY_INLINE Mida(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : plan_(plan), field_(field), rays_(rays), reader_(plan, field, rays), peak_{all(storedOfGrey(plan, 0))} {}

    HWY_INLINE Floats passedLevel() const {
        const Floats level =
            hn::IfThenElse(brightness() < all(1), mapped(plan_.levelFromStored, peak_.stored), all(kFar));
        return hn::Min(level, all(kVisibleCeiling - 1));
    }

    HWY_NOINLINE HWY_FLATTEN Mask accumulate(const Step& step) {
        const Sample sample = field_.sampleAt(step.voxel);
        const Floats before = brightness();
        peak_.raise(hn::And(step.isActive, before < all(1)), sample.stored, step.depthMm);
        const Floats thinning = (brightness() - before) * all(std::min(1 + plan_.midaBlend, 1.0F));
        composite_.colour = scaled(composite_.colour, all(1) - thinning);
        composite_.heaviest = composite_.heaviest * (all(1) - thinning);
        composite_.transmittance = lerp(composite_.transmittance, all(1), thinning);

        const Mask counts = hn::And(step.isActive, composite_.isOpen());
        if (any(counts)) {
            if (plan_.sums) ends_.moveTo(step, field_, rays_);
            const Tissue tissue = reader_.tissueOf(step, counts, sample, ends_, composite_.transmittance);
            composite_.add(tissue.extinctionPerMm > all(0), tissue.colour,
                           transmittanceOf(plan_, tissue.extinctionPerMm, step.lengthMm), step.depthMm);
        }
        return hn::Or(composite_.isOpen(), brightness() < all(1));
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const {
        Result result = composite_.over(backdrop);
        if (plan_.midaBlend <= 0) return result;
        const Result mip = projected(plan_, brightness(), peak_.depthMm, backdrop);
        result.colour = lerp(result.colour, mip.colour, all(plan_.midaBlend));
        return plan_.midaBlend < 0.5F ? result : Result{result.colour, mip.opacity, mip.depthMm};
    }

private:
    HWY_INLINE Floats brightness() const { return saturate(mapped(plan_.greyFromStored, peak_.stored)); }

    const RayPlan& plan_;
    const Field& field_;
    const RayPacket& rays_;
    TissueReader reader_;
    StepEnds ends_;
    Composite composite_;
    Peak peak_;
};

template <>
TileMarcher marcherOf<Kernel::Mida>(const RayPlan& /*plan*/) {
    return marchTileWith<Mida>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
