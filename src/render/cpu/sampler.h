#pragma once

#include "render/cpu/gather.h"
#include "render/cpu/word_blend.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Two voxels that are neighbours along x.
struct Pair {
    Floats low;
    Floats rise;  ///< To the other one.

    HWY_INLINE Floats at(Floats fraction) const { return hn::MulAdd(rise, fraction, low); }
};

/// Where a point lies among the voxels, in each lane.
struct Place {
    Floats3 corner;    ///< The voxel with the lowest indices, of the eight round the point.
    Floats3 fraction;  ///< From there to the point.
    LaneAddresses at;  ///< Of that voxel.
};

/// The eight voxels round a point in each lane.
struct Sample {
    Floats3 fraction;
    Pair y0z0, y1z0, y0z1, y1z1;
    Floats stored;  ///< The trilinear interpolation.
};

/// Reads stored numbers at voxel coordinates. Past the outermost voxel centres, the edge's values go on.
class Sampler {
public:
    explicit Sampler(const Volume& volume)
        : first_(volume.voxels().row<std::byte>(0, 0)),
          type_(volume.voxels().type()),
          fallback_(static_cast<float>(volume.storedFallback())),
          lastVoxel_(volume.voxels().size() - 1),
          last_(lastVoxel_),
          lastCorner_(glm::max(last_ - 1.0F, 0.0F)),
          rowStride_(last_.y > 0 ? static_cast<std::ptrdiff_t>(volume.voxels().rowStride()) : 0),
          sliceStride_(last_.z > 0 ? static_cast<std::ptrdiff_t>(volume.voxels().sliceStride()) : 0) {}

    /// Calls `function` with a zero of the voxels' type, so that a loop within it need not ask again.
    template <class Function>
    HWY_INLINE decltype(auto) withType(const Function& function) const {
        if (HWY_LIKELY(type_ == VoxelType::UInt16)) return function(std::uint16_t{});
        if (type_ == VoxelType::UInt8) return function(std::uint8_t{});
        return function(float{});
    }

    HWY_INLINE Floats3 clamped(const Floats3& p) const { return clampedTo(p, last_); }
    /// Short of the last voxel by more than rounding moves a point between two such ones.
    HWY_INLINE Floats3 wellInside(const Floats3& p) const { return clampedTo(p, last_ * (1 - 1e-6F)); }

    HWY_INLINE Mask isWellInside(const Floats3& p) const {
        const Floats3 moved = mulAdd(p, all(-1), wellInside(p));
        return dot(moved, moved) == all(0);
    }

    /// Between the outermost voxel centres, or within a lone slice.
    HWY_INLINE Mask contains(const Floats3& p) const {
        const auto within = [](Floats at, float last) TRIVOX_INLINED {
            return hn::Abs(at - all(last / 2)) <= all(last > 0 ? last / 2 + 1e-3F : 0.5F);
        };
        return hn::And(within(p.x, last_.x), hn::And(within(p.y, last_.y), within(p.z, last_.z)));
    }

    HWY_INLINE Floats nearest(const Floats3& point) const {
        const Floats3 p = clamped(point);
        const LaneAddresses at(indexOf({p.x + all(0.5F), p.y + all(0.5F), p.z + all(0.5F)}));
        return withType([&]<class T>(T) TRIVOX_INLINED { return pairsAt<T, 1>(at, {0})[0].low; });
    }

    HWY_INLINE Sample linear(const Floats3& point) const { return linear(placeOf(point)); }
    HWY_INLINE Sample linear(const Place& place) const {
        return withType([&]<class T>(T) TRIVOX_INLINED { return linear<T>(place.at, place.fraction); });
    }

    HWY_INLINE Place placeOf(const Floats3& point) const {
        const Floats3 p = clamped(point);
        const Floats3 corner = clampedTo({hn::Floor(p.x), hn::Floor(p.y), hn::Floor(p.z)}, lastCorner_);
        return {corner, {p.x - corner.x, p.y - corner.y, p.z - corner.z}, LaneAddresses(indexOf(corner))};
    }

    /// The same with less work, for a point between two that are well inside. Returns the fraction.
    HWY_INLINE Floats3 locateInside(const Floats3& p, LaneAddresses& at) const {
        at.set(indexOf(p));
        return {p.x - toFloats(truncated(p.x)), p.y - toFloats(truncated(p.y)), p.z - toFloats(truncated(p.z))};
    }

    template <class T>
    HWY_INLINE Sample linear(const LaneAddresses& at, const Floats3& f) const {
        const auto p = pairsAt<T, 4>(at, {0, rowStride_, sliceStride_, rowStride_ + sliceStride_});
        return {f,    p[0], p[1],
                p[2], p[3], lerp(lerp(p[0].at(f.x), p[1].at(f.x), f.y), lerp(p[2].at(f.x), p[3].at(f.x), f.y), f.z)};
    }

    /// The interpolation alone, to within a 30,000th of the difference between neighbours.
    template <class T>
    HWY_INLINE Floats storedAt(const LaneAddresses& at, const Floats3& f) const {
        if constexpr (std::is_integral_v<T>) {
            const WordBlend blend(f.x);
            const auto words = wordsAt<T, 4>(at, {0, rowStride_, sliceStride_, rowStride_ + sliceStride_});
            const auto row = [&](int n) TRIVOX_INLINED { return toFloats(blend.of<T>(words[n])); };
            return hn::MulAdd(lerp(lerp(row(0), row(1), f.y), lerp(row(2), row(3), f.y), f.z), all(WordBlend::kUnit),
                              all(WordBlend::kZero<T>));
        } else {
            return linear<T>(at, f).stored;
        }
    }

    /// For each voxel along x from `low` on, the highest number in the rows from `low` to `high`, or some more. No box
    /// has more voxels than `counts`, and the loops are as long for one as for the next, so that they can be foreseen.
    HWY_INLINE Floats highestAlongX(const glm::ivec3& low, const glm::ivec3& high, const glm::ivec3& counts) const {
        const int firstRow = std::min(low.y, lastVoxel_.y + 1 - counts.y);
        const int lastSlice = std::min(high.z, lastVoxel_.z);
        return withType([&]<class T>(T) TRIVOX_INLINED {
            const hn::Rebind<T, FloatTag> voxels;
            const auto startOf = [&](int z) TRIVOX_INLINED {
                return static_cast<const T*>(first_) + low.x + firstRow * rowStride_ +
                       std::min(z, lastSlice) * sliceStride_;
            };
            auto highest = hn::Set(voxels, std::is_integral_v<T> ? T{} : static_cast<T>(fallback_));
            for (int z = low.z; z < low.z + counts.z; z += 3) {
                const std::array starts{startOf(z), startOf(z + 1), startOf(z + 2)};
#pragma GCC unroll 1
                for (std::ptrdiff_t y = 0, row = 0; y < counts.y; ++y, row += rowStride_) {
                    // In this order, a NaN is passed over.
                    for (const T* start : starts) highest = hn::Max(hn::LoadU(voxels, start + row), highest);
                }
            }
            if constexpr (std::is_integral_v<T>) {
                return toFloats(hn::PromoteTo(kInts, highest));
            } else {
                return highest;
            }
        });
    }

    /// How far apart in memory two voxels are.
    HWY_INLINE std::ptrdiff_t offsetOf(const glm::vec3& move) const {
        const glm::ivec3 whole(glm::clamp(move, -last_, last_));
        return whole.x + whole.y * rowStride_ + whole.z * sliceStride_;
    }

    /// Asks the cache for the voxels that one lane would read if it were `offset` farther on. Rays cross a cache line
    /// per row, too irregularly for the processor to foresee.
    template <class T>
    HWY_INLINE void prefetch(const LaneAddresses& at, int lane, std::ptrdiff_t offset) const {
        const T* voxel = static_cast<const T*>(first_) + at.indexOf(lane) + offset;
        for (const std::ptrdiff_t row : {std::ptrdiff_t{0}, rowStride_, sliceStride_, rowStride_ + sliceStride_})
            __builtin_prefetch(voxel + row);
    }

    /// The exact gradient of the trilinear interpolation, per voxel. It jumps from one cell to the next, and means
    /// nothing along an x axis of one voxel.
    HWY_INLINE static Floats3 cellGradient(const Sample& s) {
        const Floats3& f = s.fraction;
        const Floats y0z0 = s.y0z0.at(f.x);
        const Floats y0z1 = s.y0z1.at(f.x);
        const Floats alongYLow = s.y1z0.at(f.x) - y0z0;
        const Floats alongYHigh = s.y1z1.at(f.x) - y0z1;
        const Floats alongX = lerp(lerp(s.y0z0.rise, s.y1z0.rise, f.y), lerp(s.y0z1.rise, s.y1z1.rise, f.y), f.z);
        return {alongX, lerp(alongYLow, alongYHigh, f.z),
                hn::MulAdd(alongYHigh, f.y, y0z1) - hn::MulAdd(alongYLow, f.y, y0z0)};
    }

    /// The lanes whose cell has another voxel on every side.
    HWY_INLINE Mask isInterior(const Place& place) const {
        const auto within = [](Floats corner, float last)
                                TRIVOX_INLINED { return hn::And(corner > all(0), corner < all(last)); };
        return hn::And(within(place.corner.x, lastCorner_.x),
                       hn::And(within(place.corner.y, lastCorner_.y), within(place.corner.z, lastCorner_.z)));
    }

    /// Central differences in the lanes that are prominent and away from the edge; `ofCell` in the others.
    HWY_INLINE Floats3 gradientAt(const Place& place, const Floats3& ofCell, Mask isProminent) const {
        const Mask isSmooth = hn::And(isProminent, isInterior(place));
        if (!any(isSmooth)) return ofCell;
        const LaneAddresses at(
            hn::IfThenElse(hn::RebindMask(kInts, isSmooth), place.at.indices(), indexOf(all3(glm::vec3(1)))));
        return select(isSmooth,
                      withType([&]<class T>(T) TRIVOX_INLINED { return centralGradient<T>(at, place.fraction); }),
                      ofCell);
    }

    /// The 4 × 4 × 4 voxels round a place's cell, as `visit(y, z, row)` for each row along x. Past the edge, the
    /// outermost voxels go on.
    template <class Visit>
    HWY_INLINE void forEachRowAround(const Place& place, const Visit& visit) const {
        const Floats3& corner = place.corner;
        const Mask hasBefore = corner.x > all(0);
        const Mask hasAfter = corner.x < all(lastCorner_.x);
#pragma GCC unroll 1
        for (int n = 0; n < 16; ++n) {
            const int y = n % 4;
            const int z = n / 4;
            const LaneAddresses at(indexOf(clamped(sum(corner, all3(glm::vec3(0, y - 1, z - 1))))));
            std::array<Floats, 4> row = withType([&]<class T>(T) TRIVOX_INLINED { return fourFrom<T>(at, 0); });
            if (last_.x == 0) row[2] = row[1];
            row[0] = hn::IfThenElse(hasBefore, row[0], row[1]);
            row[3] = hn::IfThenElse(hasAfter, row[3], row[2]);
            visit(y, z, row);
        }
    }

private:
    /// Wraps round past 2^31, and is then read as unsigned.
    HWY_INLINE Ints indexOf(const Floats3& voxel) const {
        const hn::RebindToUnsigned<IntTag> unsignedInts;
        const auto lanes = [&](Floats v) TRIVOX_INLINED { return hn::BitCast(unsignedInts, truncated(v)); };
        const auto stride = [&](std::ptrdiff_t v)
                                TRIVOX_INLINED { return hn::Set(unsignedInts, static_cast<std::uint32_t>(v)); };
        return hn::BitCast(
            kInts, lanes(voxel.x) + lanes(voxel.y) * stride(rowStride_) + lanes(voxel.z) * stride(sliceStride_));
    }

    HWY_INLINE Floats finite(Ints bits) const {
        const Floats voxels = hn::BitCast(kFloats, bits);
        return hn::IfThenElse(hn::IsFinite(voxels), voxels, all(fallback_));
    }

    /// The two integers that begin a word.
    template <class T>
    HWY_INLINE static std::array<Floats, 2> twoIn(Ints word) {
        const Ints mask = allInts(std::numeric_limits<T>::max());
        const auto bits = hn::BitCast(hn::RebindToUnsigned<IntTag>(), word);
        const Ints second = hn::BitCast(kInts, hn::ShiftRight<8 * sizeof(T)>(bits));
        return {toFloats(word & mask), toFloats(sizeof(T) == 1 ? second & mask : second)};
    }

    /// Along x, in the row that lies `offset` away: the voxel before each lane's, that one, and the two after it.
    template <class T>
    HWY_INLINE std::array<Floats, 4> fourFrom(const LaneAddresses& at, std::ptrdiff_t offset) const {
        const T* start = static_cast<const T*>(first_) + offset - 1;
        if constexpr (std::is_integral_v<T>) {
            std::array<Ints, 2> words;
            if constexpr (sizeof(T) == 2) {
                words = at.wordPair(start);
            } else {
                words[0] = at.words(start);
                words[1] = hn::ShiftRight<16>(words[0]);
            }
            const auto low = twoIn<T>(words[0]);
            const auto high = twoIn<T>(words[1]);
            return {low[0], low[1], high[0], high[1]};
        } else {
            const auto low = at.wordPair(start);
            const auto high = at.wordPair(start + 2);
            return {finite(low[0]), finite(low[1]), finite(high[0]), finite(high[1])};
        }
    }

    /// The words that begin some voxels away from each lane's.
    template <class T, std::size_t N>
    HWY_INLINE std::array<Ints, N> wordsAt(const LaneAddresses& at,
                                           const std::array<std::ptrdiff_t, N>& offsets) const {
        std::array<const T*, N> starts;
        for (std::size_t n = 0; n < N; ++n) starts[n] = static_cast<const T*>(first_) + offsets[n];
        return at.words(starts);
    }

    /// The pairs that begin there.
    template <class T, std::size_t N>
    HWY_INLINE std::array<Pair, N> pairsAt(const LaneAddresses& at,
                                           const std::array<std::ptrdiff_t, N>& offsets) const {
        std::array<Pair, N> pairs;
        if constexpr (std::is_integral_v<T>) {
            const auto words = wordsAt<T, N>(at, offsets);
            for (std::size_t n = 0; n < N; ++n) {
                const auto two = twoIn<T>(words[n]);
                pairs[n] = {two[0], two[1] - two[0]};
            }
        } else {
            for (std::size_t n = 0; n < N; ++n) {
                const auto words = at.wordPair(static_cast<const T*>(first_) + offsets[n]);
                pairs[n] = {finite(words[0]), finite(words[1]) - finite(words[0])};
            }
        }
        return pairs;
    }

    /// Half the difference of the trilinear samples one voxel to either side, in interior cells. It is continuous.
    template <class T>
    HWY_INLINE Floats3 centralGradient(const LaneAddresses& at, const Floats3& f) const {
        const std::ptrdiff_t row = rowStride_;
        const std::ptrdiff_t slice = sliceStride_;
        const WordBlend blend(f.x);
        const auto alongX = [&](const std::array<std::ptrdiff_t, 4>& offsets) TRIVOX_INLINED {
            std::array<Floats, 4> rows;
            if constexpr (std::is_integral_v<T>) {
                const auto words = wordsAt<T, 4>(at, offsets);
                for (int n = 0; n < 4; ++n) rows[n] = toFloats(blend.of<T>(words[n]));
            } else {
                const auto pairs = pairsAt<T, 4>(at, offsets);
                for (int n = 0; n < 4; ++n) rows[n] = pairs[n].at(f.x);
            }
            return rows;
        };
        std::array<Floats, 4> inner;
        std::array<Floats, 4> slopes;
#pragma GCC unroll 4
        for (int n = 0; n < 4; ++n) {
            const std::ptrdiff_t offset = (n & 1) * row + (n >> 1) * slice;
            const T* start = static_cast<const T*>(first_) + offset - 1;
            if constexpr (sizeof(T) == 1) {
                const Ints word = at.words(start);
                inner[n] = toFloats(blend.of<T, 1>(word));
                slopes[n] = toFloats(blend.of<T, 2>(word) - blend.of<T>(word));
            } else if constexpr (sizeof(T) == 2) {
                const auto [low, high] = at.wordPair(start);
                inner[n] = toFloats(blend.of<T>((hn::ShiftRight<16>(low) & allInts(65535)) | hn::ShiftLeft<16>(high)));
                slopes[n] = toFloats(blend.of<T>(high) - blend.of<T>(low));
            } else {
                const auto four = fourFrom<T>(at, offset);
                inner[n] = lerp(four[1], four[2], f.x);
                slopes[n] = lerp(four[2] - four[0], four[3] - four[1], f.x);
            }
        }
        const Floats x = lerp(lerp(slopes[0], slopes[1], f.y), lerp(slopes[2], slopes[3], f.y), f.z);
        const auto ys = alongX({-row, 2 * row, slice - row, slice + 2 * row});
        const Floats y =
            lerp(lerp(inner[1] - ys[0], ys[1] - inner[0], f.y), lerp(inner[3] - ys[2], ys[3] - inner[2], f.y), f.z);
        const auto zs = alongX({-slice, 2 * slice, row - slice, row + 2 * slice});
        const Floats z =
            lerp(lerp(inner[2] - zs[0], zs[1] - inner[0], f.z), lerp(inner[3] - zs[2], zs[3] - inner[1], f.z), f.y);
        return scaled({x, y, z}, all(std::is_integral_v<T> ? WordBlend::kUnit / 2 : 0.5F));
    }

    const void* first_;
    VoxelType type_;
    float fallback_;
    glm::ivec3 lastVoxel_;
    glm::vec3 last_;
    glm::vec3 lastCorner_;
    std::ptrdiff_t rowStride_;  ///< 0 along an axis of one voxel, which is then its own neighbour.
    std::ptrdiff_t sliceStride_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
