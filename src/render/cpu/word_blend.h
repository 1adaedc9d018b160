#pragma once

#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Interpolates between two integer voxels where they stand in a word: in two instructions, where floats take six.
/// Results count in units of kUnit from `kZero<T>`, and the fraction is rounded to that unit too.
class WordBlend {
public:
    static constexpr float kUnit = 1.0F / 16384;
    template <class T>
    static constexpr float kZero = sizeof(T) == 2 ? 32768 : 0;

    HWY_INLINE explicit WordBlend(Floats fraction) {
        const Ints second = truncated(hn::MulAdd(fraction, all(1 / kUnit), all(0.5F)));
        weights_ = hn::ShiftLeft<16>(second) + (allInts(1 / kUnit) - second);
    }

    /// Of a word's voxels `kFirst` and `kFirst + 1`.
    template <class T, int kFirst = 0>
    HWY_INLINE Ints of(Ints word) const {
        if constexpr (sizeof(T) == 2) {
            return weighted(word ^ allInts(static_cast<std::int32_t>(0x80008000)));
        } else {
            const Ints firstBytes = hn::ShiftLeft<2>(hn::Iota(kInts, 0) & allInts(3)) + allInts(kFirst);
            const Ints zeros = allInts(static_cast<std::int32_t>(0x80008000));
            return weighted(
                hn::TableLookupBytesOr0(word, firstBytes | hn::ShiftLeft<16>(firstBytes + allInts(1)) | zeros));
        }
    }

private:
    /// Of two signed halves.
    HWY_INLINE Ints weighted(Ints halves) const {
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
        return Ints{_mm512_madd_epi16(halves.raw, weights_.raw)};
#elif HWY_TARGET == HWY_AVX2
        return Ints{_mm256_madd_epi16(halves.raw, weights_.raw)};
#else
        return hn::ShiftRight<16>(hn::ShiftLeft<16>(halves)) * (weights_ & allInts(65535)) +
               hn::ShiftRight<16>(halves) * hn::ShiftRight<16>(weights_);
#endif
    }

    Ints weights_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
