#pragma once

#include "render/cpu/paths/rng.h"
#include "render/paths/path_plan.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

HWY_INLINE Floats luminanceOf(const Floats3& colour) {
    return dot(colour, all3(kLuminance));
}

/// What a path meets where it scatters.
struct Spot {
    Floats3 albedo;
    Floats3 normal;  ///< Of unit length, and on the side that the path comes from.
    Floats surface;  ///< The share that scatters as a surface.
    Floats roughness;
    Floats specular;
};

/// A mix of three lobes, each of which sums to 1, so that no light is lost but by the albedo. A surface reflects
/// its Fresnel share from GGX facets, and the rest evenly; all else follows Henyey and Greenstein. What the facets send
/// below the horizon goes on into the tissue.
class Scattering {
public:
    struct Share {
        Floats3 value;   ///< Per solid angle, with the cosine.
        Floats density;  ///< With which `draw` gives this direction.
    };

    /// `back` points to where the path came from.
    HWY_INLINE Scattering(const Spot& spot, const Floats3& back, float anisotropy)
        : albedo_(spot.albedo),
          normal_(spot.normal),
          back_(back),
          anisotropy_(anisotropy),
          alpha_(spot.roughness * spot.roughness) {
        const Floats facing = saturate(dot(normal_, back));
        const Floats grazing = (all(1) - facing) * (all(1) - facing);
        const Floats fresnel = spot.specular * hn::MulAdd((all(1) - spot.roughness) * all(0.92F),
                                                          grazing * grazing * (all(1) - facing), all(0.08F));
        gloss_ = spot.surface * fresnel;
        matte_ = spot.surface - gloss_;
        haze_ = all(1) - spot.surface;
        glossChance_ = gloss_ / hn::MulAdd(all(1) - gloss_, luminanceOf(albedo_), gloss_ + all(1e-20F));
        facetFactor_ =
            alpha_ * alpha_ * all(0.5F / kPi) / (facing + hn::Sqrt(lerp(facing * facing, all(1), alpha_ * alpha_)));
        perRest_ = (all(1) - glossChance_) / hn::Max(all(1) - gloss_, all(1e-20F));
    }

    HWY_INLINE Share towards(const Floats3& direction) const {
        const float g = anisotropy_;
        const Floats spread = hn::MulAdd(dot(direction, back_), all(2 * g), all(1 + g * g));
        const Floats rest = hn::MulAdd(hn::Max(dot(direction, normal_), all(0)), matte_ * all(1 / kPi),
                                       haze_ * all((1 - g * g) / (4 * kPi)) / (spread * hn::Sqrt(spread)));
        const Floats3 half = sum(direction, back_);
        const Floats height = dot(half, normal_);
        const Floats slope =
            lerp(all(1), alpha_ * alpha_, hn::Min(height * height / hn::Max(dot(half, half), all(1e-20F)), all(1)));
        const Floats facets = hn::IfThenElseZero(height > all(0), facetFactor_ / (slope * slope));
        const Floats gloss = gloss_ * facets;
        return {mulAdd(albedo_, rest, {gloss, gloss, gloss}), hn::MulAdd(glossChance_, facets, perRest_ * rest)};
    }

    /// From three numbers between 0 and 1. Each lobe is a cap of a sphere about its axis, bent into shape.
    HWY_INLINE Floats3 draw(Floats height, Floats turn, Floats choice) const {
        const Mask isGloss = choice < glossChance_;
        const Mask isHaze = hn::AndNot(isGloss, choice >= hn::MulAdd(perRest_, matte_, glossChance_));
        const Floats3 seen = normalised(narrowed(back_));
        const Floats glossZ = lerp(all(1), hn::Neg(dot(seen, normal_)), height);
        const Floats z =
            hn::IfThenElse(isGloss, glossZ, hn::IfThenElse(isHaze, hazeCosine(height), hn::Sqrt(all(1) - height)));
        const Floats3 onCap = aboutAxis(select(isHaze, scaled(back_, all(-1)), normal_), z, turn);
        const Floats3 facet = normalised(narrowed(sum(onCap, seen)));
        return normalised(select(isGloss, mulAdd(facet, all(2) * dot(facet, back_), scaled(back_, all(-1))), onCap));
    }

private:
    static constexpr float kPi = std::numbers::pi_v<float>;

    /// Scaled by alpha, across the normal.
    HWY_INLINE Floats3 narrowed(const Floats3& v) const {
        return mulAdd(normal_, (all(1) - alpha_) * dot(v, normal_), scaled(v, alpha_));
    }

    /// The usual inverse, multiplied out so that it holds at an anisotropy of 0 too.
    HWY_INLINE Floats hazeCosine(Floats share) const {
        const Floats g = all(anisotropy_);
        const Floats even = hn::MulSub(share, all(2), all(1));
        const Floats inverse = all(1) / hn::MulAdd(g, even, all(1));
        return hn::MulAdd(g * (all(1) - g * g) * all(0.5F), (all(1) - even * even) * inverse * inverse,
                          (even + g) * inverse);
    }

    HWY_INLINE static Floats3 aboutAxis(const Floats3& axis, Floats z, Floats turn) {
        const Floats2 aside = onCircle(turn, hn::Sqrt(hn::Max(all(1) - z * z, all(0))));
        const Floats3 across =
            normalised(cross(axis, select(hn::Abs(axis.z) < all(0.9F), all3({0, 0, 1}), all3({1, 0, 0}))));
        return mulAdd(across, aside.x, mulAdd(cross(axis, across), aside.y, scaled(axis, z)));
    }

    Floats3 albedo_, normal_, back_;
    float anisotropy_;
    Floats alpha_;
    Floats gloss_, matte_, haze_;
    Floats glossChance_;
    Floats perRest_;      ///< From the share of the other two lobes to their chance.
    Floats facetFactor_;  ///< What the density of reflections from visible facets has in all directions alike.
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
