#pragma once

#include "render/cpu/compositing.h"
#include "render/matcaps.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Lights, matcaps, silhouettes, curvature and depth cueing, for one packet of rays.
class Shading {
public:
    HWY_INLINE Shading(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : plan_(plan), field_(field), towardsEye_(scaled(rays.direction(), all(-1))) {
        for (std::size_t index = 0; index < plan.lights.size(); ++index) {
            const glm::vec3& seen = plan.lights[index].direction;
            towardsLights_[index] =
                normalised(mulAdd(towardsEye_, all(seen.z), all3(plan.right * seen.x + plan.up * seen.y)));
            halfways_[index] = normalised(sum(towardsLights_[index], towardsEye_));
        }
    }

    /// `gradient` is read only if the plan needs normals.
    HWY_NOINLINE HWY_FLATTEN Floats3 shaded(Floats3 colour, Ints style, const Floats3& voxel, const Floats3& gradient,
                                            Floats depthMm) const {
        if (plan_.needsNormals()) {
            const Lighting& lighting = plan_.lighting;
            const Mask hasNormal = dot(gradient, gradient) > all(RayPlan::kFlatGradient * RayPlan::kFlatGradient);
            Floats3 normal = select(hasNormal, normalised(gradient), towardsEye_);
            const Floats facing = dot(normal, towardsEye_);
            normal = scaled(normal, hn::IfThenElse(facing < all(0), all(-1), all(1)));
            if (lighting.curvature > 0) {
                colour = lerp(colour, curvatureColour(voxel, normal, gradient),
                              hn::IfThenElseZero(hasNormal, all(static_cast<float>(lighting.curvature))));
            }
            if (lighting.isOn) {
                const Mask isStyled = hn::RebindMask(kFloats, style > allInts(0));
                const Floats3 underLights = lit(colour, normal, hasNormal);
                colour = any(isStyled) ? select(isStyled, styled(colour, style, normal), underLights) : underLights;
            }
            const glm::vec2 rim = RayPlan::kSilhouetteFacing;
            const Floats edge = saturate((all(rim[1]) - hn::Abs(facing)) * all(1 / (rim[1] - rim[0])));
            colour = scaled(colour, all(1) - edge * all(static_cast<float>(lighting.silhouette)));
        }
        return lerp(colour, all3(plan_.background), fadeAt(plan_, depthMm));
    }

private:
    HWY_INLINE Floats3 lit(const Floats3& colour, const Floats3& normal, Mask hasNormal) const {
        Floats3 total = scaled(colour, all(plan_.reflectance[0]));
        for (std::size_t index = 0; index < plan_.lights.size(); ++index) {
            const Floats diffuse = hn::Max(dot(normal, towardsLights_[index]), all(0)) * all(plan_.reflectance[1]);
            const Floats highlight = hn::IfThenElseZero(hasNormal, highlightOf(plan_, dot(normal, halfways_[index])));
            total = sum(total, product(all3(plan_.lights[index].colour),
                                       mulAdd(colour, diffuse, {highlight, highlight, highlight})));
        }
        return total;
    }

    HWY_INLINE Floats3 styled(const Floats3& colour, Ints style, const Floats3& normal) const {
        const auto texelOf = [&](const glm::vec3& axis) HWY_ATTR {
            const Floats place =
                hn::MulAdd(dot(normal, all3(axis)), all((kMatcapSide - 1) / 2.0F), all(kMatcapSide / 2.0F));
            return hn::Min(hn::Max(truncated(place), allInts(0)), allInts(kMatcapSide - 1));
        };
        const Ints row = hn::Max(style - allInts(1), allInts(0)) * allInts(kMatcapSide) + texelOf(plan_.up);
        const Ints texel = LaneAddresses(row * allInts(kMatcapSide) + texelOf(plan_.right)).words(matcaps().data());
        const Floats white = toFloats(hn::ShiftRight<24>(texel) & allInts(255)) * all(1.0F / 255);
        return mulAdd(product(colour, unpacked3<8>(texel)), all(1 / kMatcapUnit), {white, white, white});
    }

    /// Along two tangents, the field falls away from a ridge and rises out of a hollow. Over the gradient, the sum of
    /// the two second differences is twice the mean curvature.
    HWY_INLINE Floats3 curvatureColour(const Floats3& voxel, const Floats3& normal, const Floats3& gradient) const {
        const Floats3 helper = select(hn::Abs(normal.z) < all(0.9F), all3({0, 0, 1}), all3({1, 0, 0}));
        const Floats3 first = normalised(cross(normal, helper));
        Floats bend = field_.smoothedAt(voxel) * all(4);
        for (const Floats3& tangent : {first, cross(normal, first)}) {
            const Floats3 aside = transformed(plan_.voxelsFromMm, tangent);
            for (const float sign : {-1.0F, 1.0F})
                bend = bend - field_.smoothedAt(mulAdd(aside, all(sign * plan_.curvatureReachMm), voxel));
        }
        const Floats share =
            bend * all(plan_.curvatureFromBend) / hn::Sqrt(hn::Max(dot(gradient, gradient), all(1e-30F)));
        return lerp(all3(RayPlan::kFlatColour),
                    select(share > all(0), all3(RayPlan::kConvexColour), all3(RayPlan::kConcaveColour)),
                    hn::Min(hn::Abs(share), all(1)));
    }

    const RayPlan& plan_;
    const Field& field_;
    Floats3 towardsEye_;
    std::array<Floats3, kMaxLights> towardsLights_;
    std::array<Floats3, kMaxLights> halfways_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
