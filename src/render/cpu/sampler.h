// Highway includes this file once per instruction set.
#if defined(TRIVOX_SAMPLER_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_SAMPLER_H
#undef TRIVOX_SAMPLER_H
#else
#define TRIVOX_SAMPLER_H
#endif

#include <cstring>

#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Two voxels that are neighbours along x.
struct Pair {
    Floats low, high;

    HWY_INLINE Floats at(Floats fraction) const { return lerp(low, high, fraction); }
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
          shift_(std::countr_zero(bytesPerVoxel(volume.voxels().type()))),
          isHuge_(volume.voxels().byteCount() > INT32_MAX - 64),
          fallback_(static_cast<float>(volume.storedFallback())),
          last_(volume.voxels().size() - 1),
          lastCorner_(glm::max(last_ - 1.0F, 0.0F)),
          rowStride_(last_.y > 0 ? static_cast<std::int32_t>(volume.voxels().rowStride()) : 0),
          sliceStride_(last_.z > 0 ? static_cast<std::int32_t>(volume.voxels().sliceStride()) : 0) {}

    HWY_INLINE Mask contains(const Floats3& p) const {
        const auto within = [](Floats v, float last) HWY_ATTR { return hn::And(v >= all(-0.5F), v <= all(last + 0.5F)); };
        return hn::And(within(p.x, last_.x), hn::And(within(p.y, last_.y), within(p.z, last_.z)));
    }

    HWY_INLINE Floats3 clamped(const Floats3& p) const {
        return {clamp(p.x, all(0), all(last_.x)), clamp(p.y, all(0), all(last_.y)), clamp(p.z, all(0), all(last_.z))};
    }

    HWY_INLINE Floats nearest(const Floats3& point) const {
        const Floats3 p = clamped(point);
        return pairAt(indexOf({p.x + all(0.5F), p.y + all(0.5F), p.z + all(0.5F)})).low;
    }

    HWY_INLINE Sample linear(const Floats3& point) const {
        const Floats3 p = clamped(point);
        Sample s;
        s.corner = {hn::Min(hn::Floor(p.x), all(lastCorner_.x)), hn::Min(hn::Floor(p.y), all(lastCorner_.y)), hn::Min(hn::Floor(p.z), all(lastCorner_.z))};
        s.fraction = {p.x - s.corner.x, p.y - s.corner.y, p.z - s.corner.z};
        s.index = indexOf(s.corner);
        s.y0z0 = pairAt(s.index);
        s.y1z0 = pairAt(s.index + allInts(rowStride_));
        s.y0z1 = pairAt(s.index + allInts(sliceStride_));
        s.y1z1 = pairAt(s.index + allInts(rowStride_) + allInts(sliceStride_));
        const Floats3& f = s.fraction;
        s.stored = lerp(lerp(s.y0z0.at(f.x), s.y1z0.at(f.x), f.y), lerp(s.y0z1.at(f.x), s.y1z1.at(f.x), f.y), f.z);
        return s;
    }

    /// The exact gradient of the trilinear interpolation, per voxel. It jumps from one cell to the next.
    HWY_INLINE Floats3 cellGradient(const Sample& s) const {
        const Floats3& f = s.fraction;
        const Pair x = acrossYz(s);
        return {last_.x > 0 ? x.high - x.low : all(0),
                lerp(s.y1z0.at(f.x) - s.y0z0.at(f.x), s.y1z1.at(f.x) - s.y0z1.at(f.x), f.z),
                lerp(s.y0z1.at(f.x) - s.y0z0.at(f.x), s.y1z1.at(f.x) - s.y1z0.at(f.x), f.y)};
    }

    /// Half the difference of the trilinear samples one voxel to either side. It is continuous.
    HWY_INLINE Floats3 centralGradient(const Sample& s) const {
        const Floats3& f = s.fraction;
        const Ints row = allInts(rowStride_);
        const Ints slice = allInts(sliceStride_);
        const auto strideIf = [](Mask mask, Ints stride) HWY_ATTR { return hn::IfThenElseZero(hn::RebindMask(kInts, mask), stride); };
        const auto hasBefore = [](Floats corner) HWY_ATTR { return corner > all(0); };
        const auto hasAfter = [](Floats corner, float lastCorner) HWY_ATTR { return corner < all(lastCorner); };
        const auto difference = [](Floats before, Floats low, Floats high, Floats after, Floats fraction) HWY_ATTR {
            return lerp(high - before, after - low, fraction) * all(0.5F);
        };
        const auto faceX = [&](Ints i) HWY_ATTR {
            return lerp(lerp(pairAt(i).low, pairAt(i + row).low, f.y), lerp(pairAt(i + slice).low, pairAt(i + row + slice).low, f.y), f.z);
        };
        const auto faceY = [&](Ints i) HWY_ATTR { return lerp(pairAt(i).at(f.x), pairAt(i + slice).at(f.x), f.z); };
        const auto faceZ = [&](Ints i) HWY_ATTR { return lerp(pairAt(i).at(f.x), pairAt(i + row).at(f.x), f.y); };

        const Pair x = acrossYz(s);
        const Ints one = allInts(1);
        const Floats alongX = difference(faceX(s.index - strideIf(hasBefore(s.corner.x), one)), x.low, x.high,
                                         faceX(s.index + one + strideIf(hasAfter(s.corner.x, lastCorner_.x), one)), f.x);
        return {last_.x > 0 ? alongX : all(0),
                difference(faceY(s.index - strideIf(hasBefore(s.corner.y), row)), lerp(s.y0z0.at(f.x), s.y0z1.at(f.x), f.z),
                           lerp(s.y1z0.at(f.x), s.y1z1.at(f.x), f.z), faceY(s.index + row + strideIf(hasAfter(s.corner.y, lastCorner_.y), row)), f.y),
                difference(faceZ(s.index - strideIf(hasBefore(s.corner.z), slice)), lerp(s.y0z0.at(f.x), s.y1z0.at(f.x), f.y),
                           lerp(s.y0z1.at(f.x), s.y1z1.at(f.x), f.y), faceZ(s.index + slice + strideIf(hasAfter(s.corner.z, lastCorner_.z), slice)), f.z)};
    }

private:
    HWY_INLINE static Pair acrossYz(const Sample& s) {
        const Floats3& f = s.fraction;
        return {lerp(lerp(s.y0z0.low, s.y1z0.low, f.y), lerp(s.y0z1.low, s.y1z1.low, f.y), f.z),
                lerp(lerp(s.y0z0.high, s.y1z0.high, f.y), lerp(s.y0z1.high, s.y1z1.high, f.y), f.z)};
    }

    /// Wraps round past 2^31, and is then read as unsigned.
    HWY_INLINE Ints indexOf(const Floats3& voxel) const {
        const hn::RebindToUnsigned<IntTag> unsignedInts;
        const auto lanes = [&](Floats v) HWY_ATTR { return hn::BitCast(unsignedInts, truncated(v)); };
        const auto stride = [&](std::int32_t v) HWY_ATTR { return hn::Set(unsignedInts, static_cast<std::uint32_t>(v)); };
        return hn::BitCast(kInts, lanes(voxel.x) + lanes(voxel.y) * stride(rowStride_) + lanes(voxel.z) * stride(sliceStride_));
    }

    /// The four bytes that start at each voxel.
    HWY_INLINE Ints wordsAt(Ints index) const {
        if (HWY_UNLIKELY(isHuge_)) return wordsOneByOne(index);
        return hn::GatherOffset(kInts, reinterpret_cast<const std::int32_t*>(first_), hn::ShiftLeftSame(index, shift_));
    }

    /// Gathers reach only 2 GiB.
    HWY_INLINE Ints wordsOneByOne(Ints index) const {
        HWY_ALIGN std::int32_t lanes[kLanes];
        hn::Store(index, kInts, lanes);
        for (std::int32_t& lane : lanes) std::memcpy(&lane, first_ + (std::size_t{static_cast<std::uint32_t>(lane)} << shift_), sizeof lane);
        return hn::Load(kInts, lanes);
    }

    HWY_INLINE Floats floatsAt(Ints index) const {
        const Floats voxels = hn::BitCast(kFloats, wordsAt(index));
        return hn::IfThenElse(hn::IsFinite(voxels), voxels, all(fallback_));
    }

    HWY_INLINE Pair pairAt(Ints index) const {
        if (HWY_UNLIKELY(shift_ == 2)) return {floatsAt(index), floatsAt(index + allInts(1))};
        const Ints words = wordsAt(index);
        const int bits = 8 << shift_;
        const Ints mask = allInts((1 << bits) - 1);
        return {toFloats(words & mask), toFloats(hn::ShiftRightSame(words, bits) & mask)};
    }

    const std::byte* first_;
    int shift_;  ///< From voxels to bytes.
    bool isHuge_;
    float fallback_;
    glm::vec3 last_;
    glm::vec3 lastCorner_;
    std::int32_t rowStride_;  ///< 0 along an axis of one voxel, which is then its own neighbour.
    std::int32_t sliceStride_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
