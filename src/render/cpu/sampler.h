// Highway includes this file once per instruction set.
#if defined(TRIVOX_SAMPLER_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_SAMPLER_H
#undef TRIVOX_SAMPLER_H
#else
#define TRIVOX_SAMPLER_H
#endif

#include "render/cpu/gather.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Two voxels that are neighbours along x.
struct Pair {
    Floats low;
    Floats rise;  ///< To the other one.

    HWY_INLINE Floats at(Floats fraction) const { return hn::MulAdd(rise, fraction, low); }
};

/// The eight voxels round a point in each lane.
struct Sample {
    Floats3 corner;    ///< The voxel with the lowest indices.
    Floats3 fraction;  ///< From there to the point.
    Ints index;        ///< Of that voxel in memory.
    Pair y0z0, y1z0, y0z1, y1z1;
    Floats stored;  ///< The trilinear interpolation.
};

/// Reads stored numbers at voxel coordinates. Past the outermost voxel centres, the edge's values go on.
class Sampler {
public:
    explicit Sampler(const Volume& volume)
        : first_(volume.voxels().row<std::byte>(0, 0)),
          type_(volume.voxels().type()),
          outgrowsCache_(volume.voxels().byteCount() > (16 << 20)),
          fallback_(static_cast<float>(volume.storedFallback())),
          last_(volume.voxels().size() - 1),
          lastCorner_(glm::max(last_ - 1.0F, 0.0F)),
          rowStride_(last_.y > 0 ? static_cast<std::ptrdiff_t>(volume.voxels().rowStride()) : 0),
          sliceStride_(last_.z > 0 ? static_cast<std::ptrdiff_t>(volume.voxels().sliceStride()) : 0) {}

    HWY_INLINE Floats3 clamped(const Floats3& p) const {
        return {clamp(p.x, all(0), all(last_.x)), clamp(p.y, all(0), all(last_.y)), clamp(p.z, all(0), all(last_.z))};
    }

    HWY_INLINE Floats nearest(const Floats3& point) const {
        const Floats3 p = clamped(point);
        return pairsAt<1>(LaneAddresses(indexOf({p.x + all(0.5F), p.y + all(0.5F), p.z + all(0.5F)})), {0})[0].low;
    }

    HWY_INLINE Sample linear(const Floats3& point) const {
        Sample sample;
        locate(point, sample);
        fetch(sample);
        return sample;
    }

    /// The two halves of `linear`.
    HWY_INLINE void locate(const Floats3& point, Sample& s) const {
        const Floats3 p = clamped(point);
        s.corner = {hn::Min(hn::Floor(p.x), all(lastCorner_.x)), hn::Min(hn::Floor(p.y), all(lastCorner_.y)),
                    hn::Min(hn::Floor(p.z), all(lastCorner_.z))};
        s.fraction = {p.x - s.corner.x, p.y - s.corner.y, p.z - s.corner.z};
        s.index = indexOf(s.corner);
    }

    HWY_INLINE void fetch(Sample& s) const {
        const auto pairs = pairsAt<4>(LaneAddresses(s.index), {0, rowStride_, sliceStride_, rowStride_ + sliceStride_});
        s.y0z0 = pairs[0];
        s.y1z0 = pairs[1];
        s.y0z1 = pairs[2];
        s.y1z1 = pairs[3];
        const Floats3& f = s.fraction;
        s.stored = lerp(lerp(s.y0z0.at(f.x), s.y1z0.at(f.x), f.y), lerp(s.y0z1.at(f.x), s.y1z1.at(f.x), f.y), f.z);
    }

    HWY_INLINE bool outgrowsCache() const { return outgrowsCache_; }

    /// Asks the cache for the voxels that the first lane will reach if it goes on from `from` through `to` for as
    /// many strides again. Rays cross a cache line per row, too irregularly for the processor to foresee.
    HWY_INLINE void prefetchAhead(const Floats3& from, const Floats3& to, float strides) const {
        prefetch(lerp(from, to, all(strides)));
    }

    /// Asks the cache for the voxels round the first and the last lane's point.
    HWY_INLINE void prefetch(const Floats3& point) const {
        HWY_ALIGN std::int32_t indices[kLanes];
        hn::Store(indexOf(clamped(point)), kInts, indices);
        const std::size_t bytes = bytesPerVoxel(type_);
        for (const int lane : {0, kLanes - 1}) {
            const auto* voxel =
                static_cast<const std::byte*>(first_) + static_cast<std::uint32_t>(indices[lane]) * bytes;
            for (const std::ptrdiff_t offset : {std::ptrdiff_t{0}, rowStride_, sliceStride_, rowStride_ + sliceStride_})
                __builtin_prefetch(voxel + offset * bytes);
        }
    }

    /// The exact gradient of the trilinear interpolation, per voxel. It jumps from one cell to the next.
    HWY_INLINE Floats3 cellGradient(const Sample& s) const {
        const Floats3& f = s.fraction;
        return {last_.x > 0 ? acrossYz(s.y0z0, s.y1z0, s.y0z1, s.y1z1, f).rise : all(0),
                lerp(s.y1z0.at(f.x) - s.y0z0.at(f.x), s.y1z1.at(f.x) - s.y0z1.at(f.x), f.z),
                lerp(s.y0z1.at(f.x) - s.y0z0.at(f.x), s.y1z1.at(f.x) - s.y1z0.at(f.x), f.y)};
    }

    /// The lanes whose cell has another voxel on every side.
    HWY_INLINE Mask isInterior(const Sample& s) const {
        const auto within = [](Floats corner, float last)
                                HWY_ATTR { return hn::And(corner > all(0), corner < all(last)); };
        return hn::And(within(s.corner.x, lastCorner_.x),
                       hn::And(within(s.corner.y, lastCorner_.y), within(s.corner.z, lastCorner_.z)));
    }

    /// Half the difference of the trilinear samples one voxel to either side. It is continuous. `wanted` holds at least
    /// one lane, and only interior ones.
    HWY_INLINE Floats3 centralGradient(const Sample& s, Mask wanted) const {
        const Floats3& f = s.fraction;
        const std::ptrdiff_t row = rowStride_;
        const std::ptrdiff_t slice = sliceStride_;
        const LaneAddresses at(
            hn::IfThenElse(hn::RebindMask(kInts, wanted), s.index, indexOf({all(1), all(1), all(1)})));
        const auto difference = [](Floats before, Floats low, Floats high, Floats after, Floats fraction)
                                    HWY_ATTR { return lerp(high - before, after - low, fraction) * all(0.5F); };
        const auto across = [&](const Pair& low, const Pair& high, Floats fraction)
                                HWY_ATTR { return lerp(low.at(f.x), high.at(f.x), fraction); };

        const std::array rows{std::ptrdiff_t{0}, row, slice, row + slice};
        std::array<Pair, 4> lows;
        std::array<Pair, 4> highs;
        if (type_ == VoxelType::UInt16) {
            for (std::size_t n = 0; n < 4; ++n) {
                const auto words = at.wordPair(static_cast<const std::uint16_t*>(first_) + rows[n] - 1);
                lows[n] = unpacked<16>(words[0]);
                highs[n] = unpacked<16>(words[1]);
            }
        } else if (type_ == VoxelType::UInt8) {
            const auto* first = static_cast<const std::uint8_t*>(first_) - 1;
            const auto words = at.words(std::array{first, first + rows[1], first + rows[2], first + rows[3]});
            for (std::size_t n = 0; n < 4; ++n) {
                lows[n] = unpacked<8>(words[n] & allInts(65535));
                highs[n] = unpacked<8>(hn::ShiftRight<16>(words[n]) & allInts(65535));
            }
        } else {
            lows = pairsAt<4>(at, {-1, rows[1] - 1, rows[2] - 1, rows[3] - 1});
            highs = pairsAt<4>(at, {1, rows[1] + 1, rows[2] + 1, rows[3] + 1});
        }
        const Pair before = acrossYz(lows[0], lows[1], lows[2], lows[3], f);
        const Pair after = acrossYz(highs[0], highs[1], highs[2], highs[3], f);
        const Floats alongX = difference(before.low, before.low + before.rise, after.low, after.low + after.rise, f.x);
        const auto y = pairsAt<4>(at, {-row, slice - row, 2 * row, slice + 2 * row});
        const Floats alongY = difference(across(y[0], y[1], f.z), across(s.y0z0, s.y0z1, f.z),
                                         across(s.y1z0, s.y1z1, f.z), across(y[2], y[3], f.z), f.y);
        const auto z = pairsAt<4>(at, {-slice, row - slice, 2 * slice, row + 2 * slice});
        return {alongX, alongY,
                difference(across(z[0], z[1], f.y), across(s.y0z0, s.y1z0, f.y), across(s.y0z1, s.y1z1, f.y),
                           across(z[2], z[3], f.y), f.z)};
    }

    /// Central differences in the lanes that are prominent and away from the edge; the cell's gradient in the others.
    HWY_INLINE Floats3 gradientOf(const Sample& s, Mask isProminent) const {
        const Mask isSmooth = hn::And(isProminent, isInterior(s));
        const Floats3 gradient = cellGradient(s);
        return any(isSmooth) ? select(isSmooth, centralGradient(s, isSmooth), gradient) : gradient;
    }

    /// The 4 × 4 × 4 voxels round a sample's cell, as `visit(y, z, row)` for each row along x. Past the edge, the
    /// outermost voxels go on.
    template <class Visit>
    HWY_INLINE void forEachRowAround(const Sample& s, const Visit& visit) const {
        const Mask hasBefore = s.corner.x > all(0);
        const Mask hasAfter = s.corner.x < all(lastCorner_.x);
#pragma GCC unroll 1
        for (int n = 0; n < 16; ++n) {
            const int y = n % 4;
            const int z = n / 4;
            const Floats3 start = clamped(
                {s.corner.x, s.corner.y + all(static_cast<float>(y - 1)), s.corner.z + all(static_cast<float>(z - 1))});
            std::array<Floats, 4> row = fourFrom(LaneAddresses(indexOf(start)));
            if (last_.x == 0) row[2] = row[1];
            row[0] = hn::IfThenElse(hasBefore, row[0], row[1]);
            row[3] = hn::IfThenElse(hasAfter, row[3], row[2]);
            visit(y, z, row);
        }
    }

private:
    HWY_INLINE static Pair acrossYz(const Pair& y0z0, const Pair& y1z0, const Pair& y0z1, const Pair& y1z1,
                                    const Floats3& f) {
        return {lerp(lerp(y0z0.low, y1z0.low, f.y), lerp(y0z1.low, y1z1.low, f.y), f.z),
                lerp(lerp(y0z0.rise, y1z0.rise, f.y), lerp(y0z1.rise, y1z1.rise, f.y), f.z)};
    }

    /// Wraps round past 2^31, and is then read as unsigned.
    HWY_INLINE Ints indexOf(const Floats3& voxel) const {
        const hn::RebindToUnsigned<IntTag> unsignedInts;
        const auto lanes = [&](Floats v) HWY_ATTR { return hn::BitCast(unsignedInts, truncated(v)); };
        const auto stride = [&](std::ptrdiff_t v)
                                HWY_ATTR { return hn::Set(unsignedInts, static_cast<std::uint32_t>(v)); };
        return hn::BitCast(
            kInts, lanes(voxel.x) + lanes(voxel.y) * stride(rowStride_) + lanes(voxel.z) * stride(sliceStride_));
    }

    HWY_INLINE Floats finite(Ints bits) const {
        const Floats voxels = hn::BitCast(kFloats, bits);
        return hn::IfThenElse(hn::IsFinite(voxels), voxels, all(fallback_));
    }

    template <int kBits>
    HWY_INLINE static Pair unpacked(Ints word) {
        const auto high = hn::ShiftRight<kBits>(hn::BitCast(hn::RebindToUnsigned<IntTag>(), word));
        const Ints low = word & allInts((1 << kBits) - 1);
        return {toFloats(low), toFloats(hn::BitCast(kInts, high) - low)};
    }

    /// The voxel before each lane's along x, that one, and the two after it.
    HWY_INLINE std::array<Floats, 4> fourFrom(const LaneAddresses& at) const {
        if (type_ == VoxelType::Float32) {
            const auto low = at.wordPair(static_cast<const float*>(first_) - 1);
            const auto high = at.wordPair(static_cast<const float*>(first_) + 1);
            return {finite(low[0]), finite(low[1]), finite(high[0]), finite(high[1])};
        }
        const auto pairs = pairsAt<2>(at, {-1, 1});
        return {pairs[0].low, pairs[0].low + pairs[0].rise, pairs[1].low, pairs[1].low + pairs[1].rise};
    }

    /// The pairs that begin some voxels away from each lane's.
    template <std::size_t N>
    HWY_INLINE std::array<Pair, N> pairsAt(const LaneAddresses& at,
                                           const std::array<std::ptrdiff_t, N>& offsets) const {
        const auto wordsOf = [&]<class T>(const T* first) HWY_ATTR {
            std::array<const T*, N> starts;
            for (std::size_t n = 0; n < N; ++n) starts[n] = first + offsets[n];
            return at.words(starts);
        };
        std::array<Pair, N> pairs;
        if (type_ == VoxelType::UInt16) {
            const auto words = wordsOf(static_cast<const std::uint16_t*>(first_));
            for (std::size_t n = 0; n < N; ++n) pairs[n] = unpacked<16>(words[n]);
        } else if (type_ == VoxelType::UInt8) {
            const auto words = wordsOf(static_cast<const std::uint8_t*>(first_));
            for (std::size_t n = 0; n < N; ++n) pairs[n] = unpacked<8>(words[n] & allInts(65535));
        } else {
            for (std::size_t n = 0; n < N; ++n) {
                const auto words = at.wordPair(static_cast<const float*>(first_) + offsets[n]);
                pairs[n] = {finite(words[0]), finite(words[1]) - finite(words[0])};
            }
        }
        return pairs;
    }

    const void* first_;
    VoxelType type_;
    bool outgrowsCache_;
    float fallback_;
    glm::vec3 last_;
    glm::vec3 lastCorner_;
    std::ptrdiff_t rowStride_;  ///< 0 along an axis of one voxel, which is then its own neighbour.
    std::ptrdiff_t sliceStride_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
