#pragma once

#include "render/cpu/gather.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

HWY_INLINE Floats3 mapped(const VoxelMap& map, const Floats3& voxel) {
    return sum(transformed(map.linear, voxel), all3(map.offset));
}

HWY_INLINE Mask areEqual(Ints a, Ints b) {
    return hn::RebindMask(kFloats, a == b);
}

/// Reads a LabelField at the voxel coordinates of the plan's volume.
class LabelReader {
public:
    explicit LabelReader(const PlannedField& planned) : planned_(planned) {}

    /// Whether all lanes have one label each, up to LabelField::kEvenReach round them; those are then in `labels`.
    HWY_INLINE bool areEvenAt(const Floats3& voxel, Ints& labels) const {
        labels = hn::Not(bricksAt(truncated(placeOf(voxel))));
        return hn::AllFalse(kInts, labels < allInts(0));
    }

    HWY_NOINLINE HWY_FLATTEN Ints labelsAt(const Floats3& voxel) const {
        const Floats3 place = placeOf(voxel);
        const Ints bricks = bricksAt(truncated(place));
        if (hn::AllTrue(kInts, bricks < allInts(0))) return hn::Not(bricks);
        const Corners corners = cornersAt(place, bricks);
        std::array<Floats, 8> totals = corners.strengths;
        for (int a = 0; a < 8; ++a) {
            for (int b = 0; b < a; ++b) {
                const Mask isSame = areEqual(corners.labels[a], corners.labels[b]);
                totals[b] = totals[b] + hn::IfThenElseZero(isSame, corners.strengths[a]);
            }
        }
        // The first corner of each label has that label's whole sum.
        Ints best = corners.labels[0];
        for (int corner = 1; corner < 8; ++corner) {
            best = hn::IfThenElse(hn::RebindMask(kInts, totals[corner] > totals[0]), corners.labels[corner], best);
            totals[0] = hn::Max(totals[0], totals[corner]);
        }
        return best;
    }

    HWY_INLINE Mask holdsAt(const Floats3& voxel) const { return marginAt(placeOf(voxel), allInts(1)) > all(0); }

    /// Across the border of `labels`, in patient space, and of any length.
    HWY_NOINLINE HWY_FLATTEN Floats3 normalAt(const Floats3& voxel, Ints labels) const {
        const Floats3 middle = mapped(planned_.map, voxel);
        Floats3 gradient = all3(glm::vec3(0));
#pragma GCC unroll 1
        for (const glm::vec3& corner : {glm::vec3(1, 1, 1), {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}}) {
            const Floats3 place = clampedTo(sum(middle, all3(corner * LabelField::kNormalReach)), lastVoxel());
            gradient = mulAdd(all3(corner), marginAt(place, labels), gradient);
        }
        return transformed(planned_.patientFromGradient, gradient);
    }

private:
    struct Corners {
        std::array<Ints, 8> labels;
        std::array<Floats, 8> strengths;  ///< Margins, times their trilinear weights.
    };

    HWY_INLINE glm::vec3 lastVoxel() const { return planned_->grid.size - 1; }
    HWY_INLINE Floats3 placeOf(const Floats3& voxel) const {
        return clampedTo(mapped(planned_.map, voxel), lastVoxel());
    }

    HWY_INLINE Ints bricksAt(const Ints3& voxel) const {
        constexpr int kShift = LabelField::kBrickShift;
        const Index3& count = planned_->labels.size;
        return LaneAddresses(hn::ShiftRight<kShift>(voxel.x) + hn::ShiftRight<kShift>(voxel.y) * allInts(count.x) +
                             hn::ShiftRight<kShift>(voxel.z) * allInts(count.x * count.y))
            .words(planned_->bricks.data());
    }

    HWY_INLINE Corners cornersAt(const Floats3& place, Ints bricks) const {
        constexpr int kRow = LabelField::kStoredSide;
        const Ints3 voxel = truncated(place);
        const Ints within = allInts(LabelField::kBrickSide - 1);
        const std::uint16_t* start = planned_->words.data();
        const auto pairs = LaneAddresses(hn::Max(bricks, allInts(0)) + (voxel.x & within) +
                                         (voxel.y & within) * allInts(kRow) + (voxel.z & within) * allInts(kRow * kRow))
                               .words(std::array{start, start + kRow, start + kRow * kRow, start + kRow * kRow + kRow});
        const Ints even = hn::ShiftLeft<LabelField::kMarginBits>(hn::Not(bricks)) | allInts(LabelField::kFullMargin);
        const Floats3 f{place.x - toFloats(voxel.x), place.y - toFloats(voxel.y), place.z - toFloats(voxel.z)};
        const auto share = [](Floats fraction, int side)
                               TRIVOX_INLINED { return side != 0 ? fraction : all(1) - fraction; };
        Corners corners;
#pragma GCC unroll 8
        for (int corner = 0; corner < 8; ++corner) {
            const Ints pair = pairs[corner / 2];
            const Ints word = hn::IfThenElse(bricks < allInts(0), even,
                                             (corner % 2 == 0 ? pair : hn::ShiftRight<16>(pair)) & allInts(65535));
            corners.labels[corner] = hn::ShiftRight<LabelField::kMarginBits>(word);
            corners.strengths[corner] = toFloats(word & allInts(LabelField::kFullMargin)) * share(f.x, corner & 1) *
                                        (share(f.y, corner & 2) * share(f.z, corner & 4));
        }
        return corners;
    }

    /// Above 0 within a label that has only one other for a neighbour.
    HWY_NOINLINE HWY_FLATTEN Floats marginAt(const Floats3& place, Ints labels) const {
        const Ints bricks = bricksAt(truncated(place));
        if (hn::AllTrue(kInts, bricks < allInts(0)))
            return hn::IfThenElse(areEqual(hn::Not(bricks), labels), all(LabelField::kFullMargin),
                                  all(-LabelField::kFullMargin));
        const Corners corners = cornersAt(place, bricks);
        Floats margin = all(0);
        for (int corner = 0; corner < 8; ++corner) {
            const Floats strength = corners.strengths[corner];
            margin = margin + hn::IfThenElse(areEqual(corners.labels[corner], labels), strength, hn::Neg(strength));
        }
        return margin;
    }

    const PlannedField& planned_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
