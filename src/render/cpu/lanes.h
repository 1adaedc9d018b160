#pragma once

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <cstring>

#include "render/plan/plan.h"

// For lambdas in the inner loops, which the compiler would otherwise leave as calls.
#define TRIVOX_INLINED HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// One lane per pixel or ray.
using FloatTag = hn::CappedTag<float, 16>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;

inline constexpr FloatTag kFloats;
inline constexpr IntTag kInts;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kFloats));
inline constexpr float kFar = 1e30F;

HWY_INLINE Floats all(float value) {
    return hn::Set(kFloats, value);
}
HWY_INLINE Ints allInts(std::int32_t value) {
    return hn::Set(kInts, value);
}
HWY_INLINE Mask everyLane() {
    return hn::FirstN(kFloats, kLanes);
}

HWY_INLINE bool any(Mask mask) {
    return !hn::AllFalse(kFloats, mask);
}
HWY_INLINE float lowestOf(Floats floats) {
    return hn::GetLane(hn::MinOfLanes(kFloats, floats));
}
HWY_INLINE float highestOf(Floats floats) {
    return hn::GetLane(hn::MaxOfLanes(kFloats, floats));
}
HWY_INLINE Floats toFloats(Ints ints) {
    return hn::ConvertTo(kFloats, ints);
}

/// For numbers that fit. Highway's own conversion spends three more instructions on those that do not.
HWY_INLINE Ints truncated(Floats floats) {
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
    return Ints{_mm512_cvttps_epi32(floats.raw)};
#elif HWY_TARGET == HWY_AVX2
    return Ints{_mm256_cvttps_epi32(floats.raw)};
#else
    return hn::ConvertTo(kInts, floats);
#endif
}

/// Moves the lanes of a mask to the front. Highway's own Compress copies its table to the stack at every call.
class Packing {
public:
    HWY_INLINE explicit Packing(Mask mask)
        : count(static_cast<int>(hn::CountTrue(kFloats, mask))), order_(orderOf(mask)) {}

    HWY_INLINE Floats of(Floats lanes) const {
        return hn::TableLookupLanes(lanes, hn::IndicesFromVec(kFloats, order_));
    }

    int count;

private:
    HWY_INLINE static Ints orderOf(Mask mask) {
        if constexpr (kLanes > 8) {
            return hn::Compress(hn::Iota(kInts, 0), hn::RebindMask(kInts, mask));
        } else {
            static constexpr auto kOrders = [] {
                std::array<std::array<std::uint8_t, 8>, 256> orders{};
                for (unsigned bits = 0; bits < orders.size(); ++bits) {
                    for (unsigned rest = bits, place = 0; rest != 0; rest &= rest - 1)
                        orders[bits][place++] = std::countr_zero(rest);
                }
                return orders;
            }();
            std::array<std::uint8_t, 8> bits{};
            hn::StoreMaskBits(kFloats, mask, bits.data());
            return hn::PromoteTo(kInts, hn::LoadU(hn::Rebind<std::uint8_t, IntTag>(), kOrders[bits[0]].data()));
        }
    }

    Ints order_;
};

HWY_INLINE Floats lerp(Floats from, Floats to, Floats fraction) {
    return hn::MulAdd(to - from, fraction, from);
}
HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) {
    return hn::Min(hn::Max(value, low), high);
}
HWY_INLINE Floats saturate(Floats value) {
    return clamp(value, all(0), all(1));
}
HWY_INLINE Floats mapped(const LinearMap& map, Floats stored) {
    return hn::MulAdd(stored, all(map.scale), all(map.offset));
}

/// 2^-x for x >= 0, to a relative error of 6e-5 that vanishes towards 0.
HWY_INLINE Floats exp2OfNegated(Floats x) {
    x = hn::Min(x, all(30));
    const Ints whole = truncated(x + all(0.5F));
    const Floats rest = toFloats(whole) - x;
    Floats power = hn::MulAdd(rest, all(0.00961813F), all(0.0555041F));
    power = hn::MulAdd(rest, power, all(0.2402265F));
    power = hn::MulAdd(rest, power, all(0.6931472F));
    power = hn::MulAdd(rest, power, all(1));
    return hn::BitCast(kFloats, hn::BitCast(kInts, power) - hn::ShiftLeft<23>(whole));
}

/// -log2(x) for x up to 1: the inverse of the above.
HWY_INLINE Floats negatedLog2(Floats x) {
    return hn::Neg(hn::Log2(kFloats, hn::Max(x, all(1e-30F))));
}

struct Floats3 {
    Floats x, y, z;
};

struct Ints3 {
    Ints x, y, z;
};

HWY_INLINE Ints3 truncated(const Floats3& v) {
    return {truncated(v.x), truncated(v.y), truncated(v.z)};
}
HWY_INLINE glm::ivec3 laneOf(const Ints3& v, int lane) {
    const auto of = [lane](const Ints& ints) TRIVOX_INLINED {
        std::int32_t number = 0;
        std::memcpy(&number, reinterpret_cast<const std::byte*>(&ints) + lane * sizeof number, sizeof number);
        return number;
    };
    return {of(v.x), of(v.y), of(v.z)};
}

/// Between 0 and `most`.
HWY_INLINE Floats3 clampedTo(const Floats3& p, const glm::vec3& most) {
    return {clamp(p.x, all(0), all(most.x)), clamp(p.y, all(0), all(most.y)), clamp(p.z, all(0), all(most.z))};
}

HWY_INLINE Floats3 all3(const glm::vec3& v) {
    return {all(v.x), all(v.y), all(v.z)};
}
HWY_INLINE Floats3 scaled(const Floats3& v, Floats factor) {
    return {v.x * factor, v.y * factor, v.z * factor};
}

/// `v * factor + base`
HWY_INLINE Floats3 mulAdd(const Floats3& v, Floats factor, const Floats3& base) {
    return {hn::MulAdd(v.x, factor, base.x), hn::MulAdd(v.y, factor, base.y), hn::MulAdd(v.z, factor, base.z)};
}

HWY_INLINE Floats dot(const Floats3& a, const Floats3& b) {
    return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}

HWY_INLINE Floats3 sum(const Floats3& a, const Floats3& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}
HWY_INLINE Floats3 product(const Floats3& a, const Floats3& b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}
HWY_INLINE Floats3 lerp(const Floats3& from, const Floats3& to, Floats fraction) {
    return {lerp(from.x, to.x, fraction), lerp(from.y, to.y, fraction), lerp(from.z, to.z, fraction)};
}
HWY_INLINE Floats3 cross(const Floats3& a, const Floats3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
/// Zero stays zero.
HWY_INLINE Floats3 normalised(const Floats3& v) {
    return scaled(v, all(1) / hn::Sqrt(hn::Max(dot(v, v), all(1e-30F))));
}

/// Three fields of `kBits` bits each, the lowest first.
template <int kBits>
HWY_INLINE Floats3 unpacked3(Ints bits) {
    const Ints mask = allInts((1 << kBits) - 1);
    return {toFloats(bits & mask), toFloats(hn::ShiftRight<kBits>(bits) & mask),
            toFloats(hn::ShiftRight<2 * kBits>(bits) & mask)};
}

HWY_INLINE Floats3 transformed(const glm::mat3& matrix, const Floats3& v) {
    return mulAdd(all3(matrix[0]), v.x, mulAdd(all3(matrix[1]), v.y, scaled(all3(matrix[2]), v.z)));
}

HWY_INLINE Floats3 select(Mask mask, const Floats3& yes, const Floats3& no) {
    return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y), hn::IfThenElse(mask, yes.z, no.z)};
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
