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
        : plan_(plan), field_(field), reader_(plan, field, rays), peak_{all(storedOfGrey(plan, 0))} {}

    HWY_INLINE Floats passedLevel() const {
        const Floats level =
            hn::IfThenElse(brightness() < all(1), mapped(plan_.levelFromStored, peak_.stored), all(kFar));
        return hn::Min(level, all(kVisibleCeiling - 1));
    }

    HWY_INLINE Mask accumulate(StepRun& run, Mask isLive) {
        reader_.read(run, isLive);
        const Mask rises = hn::And(hn::And(isLive, brightness() < all(1)), run.highestStored() > peak_.stored);
        const bool mayShow = reader_.mayShow(run, hn::Or(rises, hn::And(isLive, composite_.isOpen())));
        if (!mayShow && !any(rises)) return isLive;
        std::array<Floats, kStepsPerRun + 1> ends{};
        if (plan_.sums) run.readEnds(field_, ends);
        for (int index = 0; index < kStepsPerRun; ++index) {
            const Step step = run.step(index);
            const Mask isActive = hn::And(step.isActive, isLive);
            raisePeak(isActive, run.stored[index], step.depthMm);
            if (const Mask counts = hn::And(isActive, composite_.isOpen()); mayShow && any(counts)) {
                const Tissue tissue =
                    reader_.tissueOf(run, index, counts, {ends[index], ends[index + 1]}, composite_.transmittance);
                composite_.add(tissue.extinctionPerMm > all(0), tissue.colour,
                               transmittanceOf(plan_, tissue.extinctionPerMm, step.lengthMm), step.depthMm);
            }
            isLive = hn::And(isLive, hn::Or(composite_.isOpen(), brightness() < all(1)));
        }
        return isLive;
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

    HWY_INLINE void raisePeak(Mask isActive, Floats stored, Floats depthMm) {
        const Floats before = brightness();
        peak_.raise(hn::And(isActive, before < all(1)), stored, depthMm);
        const Floats thinning = (brightness() - before) * all(std::min(1 + plan_.midaBlend, 1.0F));
        composite_.colour = scaled(composite_.colour, all(1) - thinning);
        composite_.heaviest = composite_.heaviest * (all(1) - thinning);
        composite_.transmittance = lerp(composite_.transmittance, all(1), thinning);
    }

    const RayPlan& plan_;
    const Field& field_;
    TissueReader reader_;
    Composite composite_;
    Peak peak_;
};

template <>
TileMarcher marcherOf<Kernel::Mida>() {
    return marchTileWith<Mida>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
