#pragma once

#include "render/cpu/paths/scattering.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Light that would reach a point if nothing were in the way.
struct Arrival {
    Floats3 direction;  ///< Towards the light.
    Floats distanceMm;
    Floats3 radiance;
    Floats density;  ///< With which this light's draw gives the direction, per solid angle.
};

HWY_INLINE Arrival lampArrival(const Lamp& lamp, const Floats3& direction, Floats distanceMm, Mask meets) {
    const Floats facing = hn::Neg(dot(direction, all3(lamp.normal)));
    meets = hn::And(meets, facing > all(1e-6F));
    return {
        direction, distanceMm, scaled(all3(lamp.radiance), hn::IfThenElseZero(meets, all(1))),
        hn::IfThenElse(
            meets, distanceMm * distanceMm / (facing * all(std::numbers::pi_v<float> * lamp.squaredRadius())), all(1))};
}

/// `onDisc` lies within the unit circle.
HWY_INLINE Arrival drawnFrom(const Lamp& lamp, const Floats3& pointMm, const Floats2& onDisc) {
    const Floats3 way = mulAdd(all3(lamp.across), onDisc.x,
                               mulAdd(all3(lamp.up), onDisc.y, mulAdd(pointMm, all(-1), all3(lamp.centre))));
    const Floats distanceMm = hn::Sqrt(hn::Max(dot(way, way), all(1e-36F)));
    return lampArrival(lamp, scaled(way, all(1) / distanceMm), distanceMm, everyLane());
}

HWY_INLINE Arrival seenOf(const Lamp& lamp, const Floats3& pointMm, const Floats3& direction) {
    const Floats3 fromCentre = sum(pointMm, all3(-lamp.centre));
    const Floats distanceMm =
        hn::Neg(dot(fromCentre, all3(lamp.normal))) / hn::Min(dot(direction, all3(lamp.normal)), all(-1e-6F));
    const Floats3 aside = mulAdd(direction, distanceMm, fromCentre);
    return lampArrival(lamp, direction, distanceMm,
                       hn::And(distanceMm > all(0), dot(aside, aside) <= all(lamp.squaredRadius())));
}

HWY_INLINE Floats taxicabLengthOf(const Floats3& v) {
    return hn::Abs(v.x) + hn::Abs(v.y) + hn::Abs(v.z);
}

/// `inSky` is the same direction in the sky's axes.
HWY_INLINE Arrival skyArrival(const PathPlan& plan, const Floats3& direction, const Floats3& inSky, Ints texel) {
    const LaneAddresses at(hn::ShiftLeft<2>(texel));
    const auto first = at.wordPair(&plan.sky->texels[0].x);
    const auto second = at.wordPair(&plan.sky->texels[0].z);
    const Floats3 radiance{hn::BitCast(kFloats, first[0]), hn::BitCast(kFloats, first[1]),
                           hn::BitCast(kFloats, second[0])};
    const Floats length = taxicabLengthOf(inSky);
    return {direction, all(kFar), scaled(radiance, all(plan.skyIntensity)),
            hn::BitCast(kFloats, second[1]) / (length * length * length)};
}

HWY_INLINE Arrival drawnFromSky(const PathPlan& plan, Floats first, Floats second) {
    const Ints pick = truncated(first * all(Sky::kPicks)) & allInts(Sky::kPicks - 1);
    const Ints texel = LaneAddresses(pick).words(plan.sky->picks.data()) & allInts(65535);
    const Floats2 texels{
        toFloats(texel & allInts(Sky::kSide - 1)) + hn::MulSub(first, all(Sky::kPicks), toFloats(pick)),
        toFloats(hn::ShiftRight<std::countr_zero(unsigned{Sky::kSide})>(texel)) + second};
    const Floats2 place{hn::MulSub(texels.x, all(2.0F / Sky::kSide), all(1)),
                        hn::MulSub(texels.y, all(2.0F / Sky::kSide), all(1))};
    const Floats z = all(1) - hn::Abs(place.x) - hn::Abs(place.y);
    const Floats below = hn::Min(z, all(0));
    const Floats3 inSky = normalised(
        {hn::CopySign(hn::Abs(place.x) + below, place.x), hn::CopySign(hn::Abs(place.y) + below, place.y), z});
    return skyArrival(plan, transformed(glm::transpose(plan.skyFromPatient), inSky), inSky, texel);
}

HWY_INLINE Arrival seenOfSky(const PathPlan& plan, const Floats3& direction) {
    const Floats3 inSky = transformed(plan.skyFromPatient, direction);
    const Floats3 onOctahedron = scaled(inSky, all(1) / taxicabLengthOf(inSky));
    // Its lower half lies in the square's corners.
    const auto texelOf = [&](Floats along) TRIVOX_INLINED {
        const Floats place = hn::CopySign(hn::Abs(along) - hn::Min(onOctahedron.z, all(0)), along);
        return truncated(
            clamp(hn::MulAdd(place, all(Sky::kSide / 2.0F), all(Sky::kSide / 2.0F)), all(0), all(Sky::kSide - 1)));
    };
    return skyArrival(plan, direction, inSky, texelOf(onOctahedron.y) * allInts(Sky::kSide) + texelOf(onOctahedron.x));
}

/// The power heuristic: how much a way of finding light counts, beside another that could have found the same.
HWY_INLINE Floats shareAgainst(Floats density, Floats otherDensity) {
    const Floats ratio = otherDensity / hn::Max(density, all(1e-15F));
    return all(1) / hn::MulAdd(ratio, ratio, all(1));
}

/// What a shadow ray is sent for.
struct DirectLight {
    Floats3 direction;
    Floats distanceMm;
    Floats3 light;
};

/// Draws from every light, and keeps one draw by how much it would give. The choice then adds no noise where nothing is
/// in the way.
HWY_INLINE DirectLight directLightAt(const PathPlan& plan, const Floats3& pointMm, const Scattering& scattering,
                                     Floats first, Floats second, Floats choice) {
    DirectLight kept{all3({0, 0, 1}), all(0), all3(glm::vec3(0))};
    Floats total = all(0);
    const auto offer = [&](const Arrival& arrival) TRIVOX_INLINED {
        const Scattering::Share share = scattering.towards(arrival.direction);
        const Floats3 light = scaled(product(share.value, arrival.radiance),
                                     shareAgainst(arrival.density, share.density) / arrival.density);
        const Floats weight = luminanceOf(light);
        total = total + weight;
        const Floats chance = weight / hn::Max(total, all(1e-20F));
        const Mask isTaken = choice < chance;
        kept = {select(isTaken, arrival.direction, kept.direction),
                hn::IfThenElse(isTaken, arrival.distanceMm, kept.distanceMm), select(isTaken, light, kept.light)};
        // Stretched, so that it can choose again.
        choice = hn::IfThenElse(isTaken, choice, choice - chance) / hn::IfThenElse(isTaken, chance, all(1) - chance);
    };
    const Floats2 onDisc = onCircle(second, hn::Sqrt(first));
    for (const Lamp& lamp : plan.lamps) offer(drawnFrom(lamp, pointMm, onDisc));
    if (plan.skyIntensity > 0) offer(drawnFromSky(plan, first, second));
    kept.light = scaled(kept.light, total / hn::Max(luminanceOf(kept.light), all(1e-20F)));
    return kept;
}

/// What a scattered ray finds within `clearMm`, given the density that it was drawn with.
HWY_INLINE Floats3 lightAlong(const PathPlan& plan, const Floats3& pointMm, const Floats3& direction, Floats density,
                              Floats clearMm) {
    Floats3 total = all3(glm::vec3(0));
    const auto add = [&](const Arrival& arrival) TRIVOX_INLINED {
        total =
            mulAdd(arrival.radiance,
                   hn::IfThenElseZero(arrival.distanceMm <= clearMm, shareAgainst(density, arrival.density)), total);
    };
    for (const Lamp& lamp : plan.lamps) add(seenOf(lamp, pointMm, direction));
    if (plan.skyIntensity > 0) add(seenOfSky(plan, direction));
    return total;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
