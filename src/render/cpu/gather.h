#pragma once

#include <array>
#include <cstring>

#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Per lane, an index below 2^32 into an array.
///
/// Plain loads stand in for the gather instructions. They find several neighbours from one address, reach past 2 GiB,
/// and are faster on AMD processors and on Intel ones with the Gather Data Sampling fix.
class LaneAddresses {
public:
    LaneAddresses() = default;
    HWY_INLINE explicit LaneAddresses(Ints index) { set(index); }

    HWY_INLINE void set(Ints index) {
        hn::Store(index, kInts, indices_);
        // Reading the lanes back from memory is cheaper than the shuffles that the compiler would put here.
        asm("" : "+m"(indices_));
    }

    HWY_INLINE Ints indices() const { return hn::Load(kInts, indices_); }
    HWY_INLINE std::size_t indexOf(int lane) const { return static_cast<std::uint32_t>(indices_[lane]); }

    /// For each of `starts`, the four bytes at each lane's element of the array that begins there.
    template <class T, std::size_t N>
    HWY_INLINE std::array<Ints, N> words(const std::array<const T*, N>& starts) const {
        std::array<Ints, N> result;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
        __m256i low[N];
        eightLanes(starts, 0, low);
#if HWY_TARGET == HWY_AVX2
        for (std::size_t n = 0; n < N; ++n) result[n] = Ints{low[n]};
#else
        __m256i high[N];
        eightLanes(starts, 8, high);
        for (std::size_t n = 0; n < N; ++n)
            result[n] = hn::Combine(kInts, hn::Vec256<std::int32_t>{high[n]}, hn::Vec256<std::int32_t>{low[n]});
#endif
#else
        for (std::size_t n = 0; n < N; ++n) {
            HWY_ALIGN std::int32_t lanes[kLanes];
            for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = wordAt(starts[n] + indexOf(lane));
            result[n] = hn::Load(kInts, lanes);
        }
#endif
        return result;
    }

    template <class T>
    HWY_INLINE Ints words(const T* start) const {
        return words(std::array{start})[0];
    }

    /// The eight bytes at each lane's element, as the first four and the second four.
    template <class T>
    HWY_INLINE std::array<Ints, 2> wordPair(const T* start) const {
#if HWY_ARCH_X86 && HWY_TARGET < HWY_AVX2
        __m512i halves[2];
        for (int half = 0; half < 2; ++half) eightLongLanes(start, 8 * half, halves[half]);
        const Ints even = hn::ShiftLeft<1>(hn::Iota(kInts, 0));
        return {Ints{_mm512_permutex2var_epi32(halves[0], even.raw, halves[1])},
                Ints{_mm512_permutex2var_epi32(halves[0], (even + allInts(1)).raw, halves[1])}};
#elif HWY_TARGET == HWY_AVX2
        // The shuffles work within each half of a vector.
        const __m256 first = fourLongLanes(start, {0, 1, 4, 5});
        const __m256 second = fourLongLanes(start, {2, 3, 6, 7});
        return {Ints{_mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88))},
                Ints{_mm256_castps_si256(_mm256_shuffle_ps(first, second, 0xDD))}};
#else
        return words(std::array{start, reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(start) + 4)});
#endif
    }

private:
#if HWY_ARCH_X86 && HWY_TARGET < HWY_AVX2
    template <class T, int kLane = 0>
    HWY_INLINE void eightLongLanes(const T* start, int firstLane, __m512i& into) const {
        std::int64_t word = 0;
        std::memcpy(&word, start + indexOf(firstLane + kLane), sizeof word);
        into = kLane == 0 ? _mm512_set1_epi64(word) : _mm512_mask_set1_epi64(into, 1 << kLane, word);
        if constexpr (kLane < 7) eightLongLanes<T, kLane + 1>(start, firstLane, into);
    }
#elif HWY_TARGET == HWY_AVX2
    template <class T>
    HWY_INLINE __m256 fourLongLanes(const T* start, const std::array<int, 4>& lanes) const {
        const auto everywhere = [&](int lane) TRIVOX_INLINED {
            std::int64_t word = 0;
            std::memcpy(&word, start + indexOf(lane), sizeof word);
            return _mm256_set1_epi64x(word);
        };
        return _mm256_castsi256_ps(
            _mm256_blend_epi32(_mm256_blend_epi32(everywhere(lanes[0]), everywhere(lanes[1]), 0x0C),
                               _mm256_blend_epi32(everywhere(lanes[2]), everywhere(lanes[3]), 0xC0), 0xF0));
    }
#endif

    HWY_INLINE static std::int32_t wordAt(const void* address) {
        std::int32_t word = 0;
        std::memcpy(&word, address, sizeof word);
        return word;
    }

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    template <class T, std::size_t N, int kLane = 0>
    HWY_INLINE void eightLanes(const std::array<const T*, N>& starts, int firstLane, __m256i* into) const {
        const std::size_t index = indexOf(firstLane + kLane);
        for (std::size_t n = 0; n < N; ++n) {
            const std::int32_t word = wordAt(starts[n] + index);
#if HWY_TARGET == HWY_AVX2
            into[n] =
                kLane == 0 ? _mm256_set1_epi32(word) : _mm256_blend_epi32(into[n], _mm256_set1_epi32(word), 1 << kLane);
#else
            into[n] = kLane == 0 ? _mm256_set1_epi32(word) : _mm256_mask_set1_epi32(into[n], 1 << kLane, word);
#endif
        }
        if constexpr (kLane < 7) eightLanes<T, N, kLane + 1>(starts, firstLane, into);
    }
#endif

    HWY_ALIGN std::int32_t indices_[kLanes];
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
