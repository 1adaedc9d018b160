#pragma once

#include <numbers>

#include "render/cpu/modes/mode.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Front-to-back compositing.
struct Composite {
    Floats3 colour;  ///< Premultiplied.
    Floats transmittance;
    Floats heaviest;
    Floats depthMm;  ///< Of what gave the most.

    // Written out, since an implicit constructor would not be compiled for the instruction set.
    HWY_INLINE Composite() : colour(all3(glm::vec3(0))), transmittance(all(1)), heaviest(all(0)), depthMm(all(kFar)) {}

    /// Lays something that lets `passed` through behind what is there.
    HWY_INLINE void add(Mask counts, const Floats3& added, Floats passed, Floats atMm) {
        colour = mulAdd(added, weigh(counts, passed, atMm), colour);
    }

    /// The same but for its colour. Returns its share of the pixel.
    HWY_INLINE Floats weigh(Mask counts, Floats passed, Floats atMm) {
        const Floats remaining = hn::IfThenElse(counts, transmittance * passed, transmittance);
        const Floats weight = transmittance - remaining;
        transmittance = remaining;
        depthMm = hn::IfThenElse(weight > heaviest, atMm, depthMm);
        heaviest = hn::Max(heaviest, weight);
        return weight;
    }

    HWY_INLINE Mask isOpen() const { return transmittance >= all(RayPlan::kLeastTransmittance); }

    HWY_INLINE Result over(const Backdrop& backdrop) const {
        // A ray that ended early would have gone on in much the same colour.
        const Floats opacity = all(1) - transmittance;
        return {select(isOpen(), mulAdd(backdrop.colour, transmittance, colour), scaled(colour, all(1) / opacity)),
                hn::IfThenElse(backdrop.isSolid, all(1), opacity),
                hn::IfThenElse(hn::And(backdrop.isSolid, opacity < all(0.5F)), backdrop.depthMm, depthMm)};
    }
};

/// Within 0.0007 of the exponential, and ever closer for thinner layers.
HWY_INLINE Floats transmittanceOf(const RayPlan& plan, Floats extinctionPerMm, Floats lengthMm) {
    const Floats x = extinctionPerMm * lengthMm * all(plan.opacityUnitsPerMm * std::numbers::ln2_v<float> / 4);
    const Floats quarter = hn::MulAdd(hn::MulAdd(hn::MulAdd(x, all(0.2F), all(0.495F)), x, all(1)), x, all(1));
    return all(1) / ((quarter * quarter) * (quarter * quarter));
}

/// The specular term, for the cosine between the normal and the half vector.
HWY_INLINE Floats highlightOf(const RayPlan& plan, Floats cosine) {
    // Kept off zero: powers of small numbers would turn denormal, which is slow.
    Floats square = hn::Max(cosine, all(plan.dimmestHighlight));
    if (HWY_LIKELY(plan.lighting.shininess == 20)) {
        const Floats fourth = (square * square) * (square * square);
        return (fourth * fourth) * (fourth * fourth) * (fourth * all(plan.reflectance[2]));
    }
    Floats highlight = all(plan.reflectance[2]);
    for (int power = plan.lighting.shininess; power > 1; power >>= 1, square = square * square) {
        if ((power & 1) != 0) highlight = highlight * square;
    }
    return highlight * square;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
