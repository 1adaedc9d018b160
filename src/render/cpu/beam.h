#pragma once

#include "render/cpu/run_list.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// All rays through a rectangle of pixels. It finds the cells that they cross in a run, with one run in each lane; so
/// unlike a ray that leaps from cell to cell, it never waits for one answer in order to ask the next.
class Beam {
public:
    /// The voxels that each lane's run may read, counted from the first cell's.
    struct Boxes {
        Ints3 low, high;
        Mask meetsVolume;
    };

    HWY_INLINE Beam(const RayPlan& plan, const glm::ivec2& corner, const glm::ivec2& size)
        : plan_(plan),
          lastVoxel_(plan.reachesOutside ? plan.cellCount * CellRanges::kVoxelsPerCell - 1
                                         : plan.volume->voxels().size() - 1),
          low_(plan.eyeVoxel - plan.firstCellVoxel()),
          high_(low_) {
        const glm::vec2 first = glm::vec2(corner) - plan.middle;
        const glm::vec3 along = plan.perColumn * static_cast<float>(size.x - 1);
        const glm::vec3 down = plan.perRow * static_cast<float>(size.y - 1);
        const glm::vec3 start = plan.perColumn * first.x + plan.perRow * first.y;
        glm::vec3 least(kFar);
        glm::vec3 most(-kFar);
        for (const glm::vec3& aside : {start, start + along, start + down, start + along + down}) {
            const glm::vec3 voxels =
                plan.voxelsFromMm * (plan.isOrthographic ? aside : glm::normalize(plan.forward + aside));
            least = glm::min(least, voxels);
            most = glm::max(most, voxels);
        }
        glm::vec3 lowPerMm = plan.voxelsFromMm * plan.forward;
        glm::vec3 highPerMm = lowPerMm;
        if (plan.isOrthographic) {
            low_ += least;
            high_ += most;
        } else {
            // Directions lie on a sphere, which bulges between the corners.
            const float bulge = glm::dot(along + down, along + down) / 8 * plan.mostVoxelsPerMm;
            lowPerMm = least - bulge;
            highPerMm = most + bulge;
        }
        const float runMm = kStepsPerRun * plan.stepMm;
        const float reachMm = runMm + (plan.isJittered ? plan.stepMm : 0);
        const float farthestMm = std::max(-plan.depthRangeMm[0], plan.depthRangeMm[1]);
        const glm::vec3 rounding = 0.01F + 2e-6F * (glm::abs(low_) + lastVoxel_ + farthestMm * plan.mostVoxelsPerMm);
        low_ += glm::min(lowPerMm * reachMm, 0.0F) - rounding;
        high_ += glm::max(highPerMm * reachMm, 0.0F) + rounding;
        lowPerRun_ = lowPerMm * runMm;
        highPerRun_ = highPerMm * runMm;

        const glm::ivec3 widest(glm::min(lastVoxel_, high_ - low_ + (highPerMm - lowPerMm) * farthestMm));

        voxelCounts_ = glm::min(widest + 3, plan.volume->voxels().size());
        const glm::vec3 blocks((widest / CellRanges::kVoxelsPerCell + 3) / 2);
        asksCells_ =
            plan.cellMaxima && blocks.x * blocks.y * blocks.z <=
                                   std::max(kMostBlocks, 4 * std::sqrt(static_cast<float>(size.x * size.y) / kLanes));
        asksVoxels_ =
            plan.areCeilingsHighest && voxelCounts_.x <= kLanes && voxelCounts_.y <= kMostRows / voxelCounts_.z;
    }

    HWY_INLINE Boxes boxesOf(Floats runNumbers) const {
        const Floats3 low = mulAdd(all3(lowPerRun_), runNumbers, all3(low_));
        const Floats3 high = mulAdd(all3(highPerRun_), runNumbers, all3(high_));
        const Floats3 past = sum(low, all3(-lastVoxel_));
        const Floats outside =
            hn::Max(hn::Max(hn::Max(past.x, past.y), past.z), hn::Neg(hn::Min(hn::Min(high.x, high.y), high.z)));
        // A lone slice reaches half a voxel out.
        return {truncated(clampedTo(low, lastVoxel_)), truncated(clampedTo(high, lastVoxel_)), outside < all(1)};
    }

    /// The highest ceiling in each box, given a bound on it.
    HWY_INLINE Floats cellMaximaIn(const Boxes& boxes, Floats bound) const {
        return cellMaximaIn(plan_.cellMaxima.get(), boxes, bound);
    }

    HWY_INLINE Floats cellMaximaIn(const std::vector<std::uint16_t>* map, const Boxes& boxes, Floats bound) const {
        if (!any(boxes.meetsVolume)) return all(-kFar);
        if (!asksCells_) return bound;
        const auto cellOf = [](const Ints3& voxel) TRIVOX_INLINED {
            constexpr int kShift = CellRanges::kShift;
            return Ints3{hn::ShiftRight<kShift>(voxel.x), hn::ShiftRight<kShift>(voxel.y),
                         hn::ShiftRight<kShift>(voxel.z)};
        };
        const Ints3 low = cellOf(boxes.low);
        const Ints3 high = cellOf(boxes.high);
        Ints highest = allInts(0);
        const auto alongAxis = [](Ints first, Ints last, const auto& visit) TRIVOX_INLINED {
            for (bool isDone = false; !isDone; first = hn::Min(first + allInts(2), last)) {
                visit(first);
                isDone = hn::AllFalse(kInts, first + allInts(1) < last);
            }
        };
        alongAxis(low.z, high.z, [&](Ints z) TRIVOX_INLINED {
            alongAxis(low.y, high.y, [&](Ints y) TRIVOX_INLINED {
                alongAxis(low.x, high.x, [&](Ints x) TRIVOX_INLINED {
                    highest = hn::Max(highest, highestInBlock(map->data(), {x, y, z}, high));
                });
            });
        });
        return hn::IfThenElse(boxes.meetsVolume, hn::Min(toFloats(highest), bound), all(-kFar));
    }

    /// Whether one lane's box holds no voxel above a level; false also when that is slow to tell. Cells are coarse, and
    /// this costs a fraction of taking the run.
    HWY_INLINE bool isAtOrBelow(const Sampler& sampler, const Boxes& boxes, int lane, float level) const {
        if (!asksVoxels_) return false;
        glm::ivec3 low = laneOf(boxes.low, lane);
        glm::ivec3 high = laneOf(boxes.high, lane) + 1;
        if (HWY_UNLIKELY(plan_.reachesOutside)) {
            const Index3 size = plan_.volume->voxels().size();
            low = glm::clamp(low + plan_.firstCell * CellRanges::kVoxelsPerCell, Index3(0), size - 1);
            high = glm::clamp(high + plan_.firstCell * CellRanges::kVoxelsPerCell, low, size);
        }
        const Floats highest = sampler.highestAlongX(low, high, voxelCounts_);
        return !any(
            hn::And(hn::FirstN(kFloats, high.x - low.x + 1), mapped(plan_.levelFromStored, highest) > all(level)));
    }

    /// Those of a wider beam's runs that may matter to this one.
    HWY_NOINLINE HWY_FLATTEN void narrow(const RunList& wider, RunList& into) const {
        into.clear();
        for (int index = 0; index < wider.count(); index += kLanes) {
            const Floats cellMaxima = cellMaximaIn(boxesOf(wider.numbers(index)), wider.cellMaxima(index));
            into.add(cellMaxima > all(plan_.clearLevel), wider.numbers(index), cellMaxima);
        }
    }

private:
    /// A block costs as much as one step of a packet, and answers for a run per lane. A beam of many packets may take
    /// more.
    static constexpr float kMostBlocks = 12;
    static constexpr int kMostRows = 40;

    /// Of the 2 × 2 × 2 cells from `first` on, those that are not past `last`.
    HWY_INLINE Ints highestInBlock(const std::uint16_t* start, const Ints3& first, const Ints3& last) const {
        const int row = plan_.cellCount.x;
        const int layer = row * plan_.cellCount.y;

        const auto words = LaneAddresses(first.x + first.y * allInts(row) + first.z * allInts(layer))
                               .words(std::array{start, start + row, start + layer, start + row + layer});
        const auto higher = [](Ints word, Ints hasSecond) TRIVOX_INLINED {
            return hn::Max(word & allInts(65535), hn::ShiftRight<16>(word) & hasSecond);
        };
        const Ints hasX = hn::IfThenElseZero(first.x < last.x, allInts(65535));
        const auto inLayer = [&](Ints front, Ints back) TRIVOX_INLINED {
            return hn::Max(higher(front, hasX), hn::IfThenElseZero(first.y < last.y, higher(back, hasX)));
        };
        return hn::Max(inLayer(words[0], words[1]), hn::IfThenElseZero(first.z < last.z, inLayer(words[2], words[3])));
    }

    const RayPlan& plan_;
    glm::vec3 lastVoxel_;
    /// The corners of the box round run 0, and what each run adds.
    glm::vec3 low_, high_, lowPerRun_{}, highPerRun_{};
    glm::ivec3 voxelCounts_{};  ///< As many as cover any run's box.
    bool asksCells_ = false;
    bool asksVoxels_ = false;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
