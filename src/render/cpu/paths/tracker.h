#pragma once

#include "render/cpu/paths/medium.h"
#include "render/cpu/paths/queue.h"
#include "render/paths/majorants.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Follows rays through the medium. Collisions come at random, at the rate of the majorant where the ray is, and each
/// multiplies its margin by the share of the majorant that is not there. A ray stops when its margin falls below 1.
///
/// From a margin of 1 over a random number, that is delta tracking: each collision is real with the right chance. From
/// a larger one it is ratio tracking, with Russian roulette at the end.
class Tracker {
public:
    struct Outcome {
        Floats depthMm;  ///< Where the ray stopped, if it did.
        Floats margin;

        HWY_INLINE Mask hasStopped() const { return margin < all(1); }
    };

    /// Rays are numbered below `capacity`.
    Tracker(const PathPlan& plan, const Medium& medium, int capacity)
        : plan_(plan),
          medium_(medium),
          moving_(capacity),
          colliding_(capacity),
          ended_(capacity),
          farMm_(capacity + kLanes),
          leftMm_(farMm_),
          margins_(farMm_) {}

    /// The rays are numbered from `first` on.
    HWY_INLINE void launch(int first, Mask isThere, const Floats3& originMm, const Floats3& direction,
                           const Span& within, Floats margin, Rng rng) {
        const RayPlan& rays = plan_.rays;
        const Span span = spanWithin(plan_.bounds, originMm, direction, within);
        hn::StoreU(span.farMm, kFloats, &farMm_[first]);
        hn::StoreU(margin, kFloats, &margins_[first]);
        const Floats depth = rng.rollDepth();
        moving_.add(
            hn::And(isThere, span.isFilled()),
            {medium_.voxelAt(mulAdd(direction, span.nearMm, originMm)), transformed(rays.voxelsFromMm, direction),
             span.farMm - span.nearMm, depth, margin, rng, hn::Iota(kInts, first)});
    }

    HWY_INLINE void run() {
        while (moving_.count() + colliding_.count() > 0) {
            leap();
            collide();
        }
        const int count = ended_.count();
        ended_.drain([&](const Ending& ending, Mask, int index) TRIVOX_INLINED {
            const auto numbers = lanesOf(ending.number);
            const auto leftMm = lanesOf(ending.leftMm);
            const auto margins = lanesOf(ending.margin);
            for (int lane = 0; lane < std::min(kLanes, count - index); ++lane) {
                leftMm_[numbers[lane]] = leftMm[lane];
                margins_[numbers[lane]] = margins[lane];
            }
        });
    }

    HWY_INLINE Outcome outcomeOf(int first) const {
        return {hn::LoadU(kFloats, &farMm_[first]) - hn::LoadU(kFloats, &leftMm_[first]),
                hn::LoadU(kFloats, &margins_[first])};
    }

private:
    static constexpr float kCellSide = CellRanges::kVoxelsPerCell;

    struct Flight {
        Floats3 voxel;
        Floats3 voxelsPerMm;
        Floats leftMm;
        Floats depth;  ///< Optical, to the next collision. At one, how many millimetres farther the majorant holds.
        Floats margin;
        Rng rng;
        Ints number;
    };

    struct Collision {
        Flight ray;
        Floats majorant;
    };

    struct Ending {
        Floats leftMm;
        Floats margin;
        Ints number;
    };

    // Cells and voxels lie far apart in memory. In short loops of their own, the processor waits for many at once.

    HWY_NOINLINE HWY_FLATTEN void readCells() {
        const Index3 cells = plan_.rays.cellCount;
        const glm::vec3 lastCell = cells - 1;
        const Floats3 shift = all3(-plan_.rays.firstCell);
        const std::uint16_t* majorants = plan_.majorants->data();
        std::int32_t* entries = entries_.data();
        moving_.forEach([&](const Flight& ray, Mask, int index) TRIVOX_INLINED {
            const Ints3 cell = truncated(clampedTo(mulAdd(ray.voxel, all(1 / kCellSide), shift), lastCell));
            hn::StoreU(cell.x + cell.y * allInts(cells.x) + cell.z * allInts(cells.x * cells.y), kInts,
                       entries + index);
        });
        const int count = moving_.count();
#pragma GCC unroll 4
        for (int index = 0; index < count; ++index) entries[index] = majorants[entries[index]];
    }

    HWY_NOINLINE HWY_FLATTEN void readVoxels() {
        const Sampler sampler = medium_.field().sampler;
        sampler.withType([&]<class T>(T) TRIVOX_INLINED {
            colliding_.forEach([&](const Collision& collision, Mask, int) TRIVOX_INLINED {
                const LaneAddresses at = sampler.placeOf(collision.ray.voxel).at;
                for (int lane = 0; lane < kLanes; ++lane) sampler.prefetch<T>(at, lane, 0);
            });
            colliding_.forEach([&](const Collision& collision, Mask, int index) TRIVOX_INLINED {
                LaneAddresses at;
                const Floats3 fraction = sampler.locateInside(sampler.wellInside(collision.ray.voxel), at);
                hn::StoreU(medium_.field().unlessRemoved(collision.ray.voxel, sampler.storedAt<T>(at, fraction)),
                           kFloats, &found_[index]);
            });
        });
        for (int index = 0; index < colliding_.count(); index += kLanes)
            hn::StoreU(medium_.extinctionOf(hn::LoadU(kFloats, &found_[index])), kFloats, &found_[index]);
    }

    /// Finds how far each ray's majorant holds.
    HWY_NOINLINE HWY_FLATTEN void leap() {
        readCells();
        const float mostPerMm = plan_.mostExtinctionPerMm;
        moving_.drain([&](const Flight& ray, Mask isThere, int index) TRIVOX_INLINED {
            const Ints entry = hn::LoadU(kInts, &entries_[index]);
            Floats majorant =
                hn::BitCast(kFloats, hn::ShiftLeft<kMajorantShift>((entry & allInts(255)) + allInts(kMajorantBias))) *
                all(mostPerMm);
            const Floats reach = hn::MulAdd(toFloats(hn::ShiftRight<8>(entry)), all(kCellSide),
                                            all(kCellSide / 2 + PathPlan::kOvershootVoxels));
            const auto exitMm = [&](Floats at, Floats perMm) TRIVOX_INLINED {
                const Floats middle =
                    hn::MulAdd(hn::Floor(at * all(1 / kCellSide)), all(kCellSide), all(kCellSide / 2));
                return (middle - at + hn::CopySign(reach, perMm)) / perMm;
            };
            Floats lengthMm =
                hn::Min(exitMm(ray.voxel.x, ray.voxelsPerMm.x),
                        hn::Min(exitMm(ray.voxel.y, ray.voxelsPerMm.y), exitMm(ray.voxel.z, ray.voxelsPerMm.z)));
            if (HWY_UNLIKELY(!plan_.voxelHole.empty())) mindHole(ray, lengthMm, majorant);
            advance(isThere, ray, majorant, hn::Min(lengthMm, ray.leftMm));
        });
    }

    /// To the next collision, or to the end of `lengthMm`.
    HWY_INLINE void advance(Mask isThere, Flight ray, Floats majorant, Floats lengthMm) {
        const Floats depthLeft = hn::NegMulAdd(majorant, lengthMm, ray.depth);
        const Mask collides = hn::And(isThere, depthLeft < all(0));
        const Floats stepMm = hn::IfThenElse(collides, ray.depth / majorant, lengthMm);
        ray.voxel = mulAdd(ray.voxelsPerMm, stepMm, ray.voxel);
        ray.leftMm = ray.leftMm - stepMm;
        ray.depth = depthLeft;
        const Mask passes = hn::AndNot(collides, isThere);
        moving_.add(hn::And(passes, ray.leftMm > all(0)), ray);
        ray.depth = lengthMm - stepMm;
        colliding_.add(collides, {ray, majorant});
        ended_.add(hn::AndNot(ray.leftMm > all(0), passes), {ray.leftMm, ray.margin, ray.number});
    }

    /// A leap ends where the hole begins, and the next one crosses it.
    HWY_INLINE void mindHole(const Flight& ray, Floats& lengthMm, Floats& majorant) const {
        const Span hole = spanWithin(plan_.voxelHole, ray.voxel, ray.voxelsPerMm, {all(0), all(kFar)});
        const Floats overshootMm = all(PathPlan::kOvershootVoxels * plan_.voxelMm);
        const Mask isInside = hn::And(hole.isFilled(), hole.nearMm < overshootMm);
        lengthMm = hn::IfThenElse(isInside, hole.farMm + overshootMm,
                                  hn::IfThenElse(hole.isFilled(), hn::Min(lengthMm, hole.nearMm), lengthMm));
        majorant = hn::IfThenZeroElse(isInside, majorant);
    }

    HWY_NOINLINE HWY_FLATTEN void collide() {
        if (medium_.isPlain()) {
            readVoxels();
        } else {
            colliding_.forEach([&](const Collision& collision, Mask, int index) TRIVOX_INLINED {
                hn::StoreU(medium_.extinctionAt(collision.ray.voxel), kFloats, &found_[index]);
            });
        }
        colliding_.drain([&](const Collision& collision, Mask isThere, int index) TRIVOX_INLINED {
            Flight ray = collision.ray;
            ray.margin = ray.margin * hn::Max(all(1) - hn::LoadU(kFloats, &found_[index]) / collision.majorant, all(0));
            ray.depth = ray.rng.rollDepth();
            const Mask goesOn = ray.margin >= all(1);
            ended_.add(hn::AndNot(goesOn, isThere), {ray.leftMm, ray.margin, ray.number});
            advance(hn::And(isThere, goesOn), ray, collision.majorant, collision.ray.depth);
        });
    }

    const PathPlan& plan_;
    const Medium& medium_;
    Queue<Flight> moving_;
    Queue<Collision> colliding_;
    Queue<Ending> ended_;
    // By the rays' numbers.
    std::vector<float> farMm_, leftMm_, margins_;
    // By place in a queue.
    std::vector<std::int32_t> entries_ = std::vector<std::int32_t>(farMm_.size());
    std::vector<float> found_ = farMm_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
