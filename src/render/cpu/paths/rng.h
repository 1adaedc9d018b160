#pragma once

#include <numbers>

#include "render/blue_noise.h"
#include "render/cpu/gather.h"
#include "render/paths/sampler.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

using WordTag = hn::RebindToUnsigned<IntTag>;
using Words = hn::Vec<WordTag>;
inline constexpr WordTag kWords;

/// Independent random numbers, for the choices of which a ray has no fixed count.
struct Rng {
    Words state;

    /// Mixed as by `hashOf`.
    HWY_INLINE static Rng of(Ints pixel, std::uint32_t key) {
        Words bits = hn::BitCast(kWords, pixel) * hn::Set(kWords, 0x9E3779B1) + hn::Set(kWords, key);
        bits = (bits ^ hn::ShiftRight<16>(bits)) * hn::Set(kWords, 0x85EBCA6B);
        bits = (bits ^ hn::ShiftRight<13>(bits)) * hn::Set(kWords, 0xC2B2AE35);
        return {bits ^ hn::ShiftRight<16>(bits)};
    }

    /// Above 0, and up to 1.
    HWY_INLINE Floats roll() {
        state = state * hn::Set(kWords, 0x2C9277B5) + hn::Set(kWords, 0x3C6EF35F);
        return hn::MulAdd(toFloats(hn::BitCast(kInts, hn::ShiftRight<8>(state))), all(0x1p-24F), all(0x1p-24F));
    }

    /// How much optical depth lies before the next collision: -log2 of a roll, by the series of the area tangent.
    HWY_INLINE Floats rollDepth() {
        const Ints bits = hn::BitCast(kInts, roll());
        const Floats mantissa = hn::BitCast(kFloats, (bits & allInts(0x7FFFFF)) | allInts(0x3F800000));
        const Floats ratio = (mantissa - all(1)) / (mantissa + all(1));
        const Floats square = ratio * ratio;
        constexpr float kFirst = 2 * std::numbers::log2e_v<float>;
        const Floats displaySet =
            hn::MulAdd(hn::MulAdd(hn::MulAdd(square, all(kFirst / 7), all(kFirst / 5)), square, all(kFirst / 3)),
                       square, all(kFirst));
        return hn::NegMulAdd(ratio, displaySet, toFloats(allInts(127) - hn::ShiftRight<23>(bits)));
    }
};

/// One set of draws.h, for the pixel of each lane: from 0 up to, but without, 1.
HWY_INLINE std::array<Floats, 4> drawnAt(Ints column, Ints row, const glm::vec4* draws, int set) {
    const Ints wrap = allInts(kBlueNoiseSide - 1);
    const Ints shifts = LaneAddresses(((row + allInts(set * kShiftPerSet.y)) & wrap) * allInts(kBlueNoiseSide) +
                                      ((column + allInts(set * kShiftPerSet.x)) & wrap))
                            .words(drawShifts().data());
    const auto shifted = [&](Ints shift, int index) TRIVOX_INLINED {
        const Floats total = hn::MulAdd(toFloats(shift & allInts(255)), all(1.0F / 256), all(draws[set][index]));
        return total - toFloats(truncated(total));
    };
    return {shifted(shifts, 0), shifted(hn::ShiftRight<8>(shifts), 1), shifted(hn::ShiftRight<16>(shifts), 2),
            shifted(hn::ShiftRight<24>(shifts), 3)};
}

struct Floats2 {
    Floats x, y;
};

/// Once round the circle, as `turn` goes from 0 to 1. From the series of the sine and cosine of half the angle.
HWY_INLINE Floats2 onCircle(Floats turn, Floats radius) {
    const Floats half = (turn - all(0.5F)) * all(std::numbers::pi_v<float>);
    const Floats square = half * half;
    Floats sine = all(1);
    Floats cosine = all(1);
    for (const float order : {8.0F, 6.0F, 4.0F, 2.0F}) {
        sine = hn::NegMulAdd(sine * square, all(1 / (order * (order + 1))), all(1));
        cosine = hn::NegMulAdd(cosine * square, all(1 / (order * (order - 1))), all(1));
    }
    sine = sine * half;
    return {(cosine * cosine - sine * sine) * radius, (sine + sine) * cosine * radius};
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
