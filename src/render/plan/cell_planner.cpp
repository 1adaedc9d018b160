#include "render/plan/cell_planner.h"

#include <algorithm>

namespace trivox {
namespace {

constexpr int kCellVoxels = CellRanges::kVoxelsPerCell;

CellRanges blankCellsOf(const RayPlan& plan, const Rescale& storedFromLevel) {
    const std::size_t count = voxelCount(plan.cellCount);
    return {plan.cellCount, storedFromLevel, std::vector<std::uint16_t>(count, 65535),
            std::vector<std::uint16_t>(count)};
}

/// Calls `visit(index, cell)` on all cores. `cell` counts as the volume's own do.
void forEachCell(const RayPlan& plan, const auto& visit) {
    const Index3 count = plan.cellCount;
    parallelFor(count.z, [&](int z) {
        std::size_t index = voxelCount({count.x, count.y, z});
        for (int y = 0; y < count.y; ++y) {
            for (int x = 0; x < count.x; ++x) visit(index++, plan.firstCell + Index3(x, y, z));
        }
    });
}

/// The ranges of another grid's cells, for the plan's. Without `goesOn` past its edge, those out there stay empty.
CellRanges rangesOnto(const RayPlan& plan, const CellRanges& other, int shift, const VoxelMap& map, bool goesOn) {
    CellRanges cells = blankCellsOf(plan, other.storedFromLevel);
    const float scale = 1.0F / static_cast<float>(1 << shift);
    // Just short of its faces, where the next cell's range agrees with it, so that like grids need no neighbours.
    const glm::vec3 reach =
        (glm::abs(map.linear[0]) + glm::abs(map.linear[1]) + glm::abs(map.linear[2])) * (scale * kCellVoxels * 0.4999F);
    const glm::vec3 last(other.size - 1);
    forEachCell(plan, [&](std::size_t index, const Index3& cell) {
        const glm::vec3 middle = map((glm::vec3(cell) + 0.5F) * float{kCellVoxels}) * scale;
        if (!goesOn && (glm::any(glm::lessThan(middle + reach, glm::vec3(-scale))) ||
                        glm::any(glm::greaterThan(middle - reach, last + 1.0F))))
            return;
        const Index3 low(glm::clamp(middle - reach, glm::vec3(0), last));
        const Index3 high(glm::clamp(middle + reach, glm::vec3(0), last));
        std::uint16_t lowest = 65535;
        std::uint16_t highest = 0;
        for (int z = low.z; z <= high.z; ++z) {
            for (int y = low.y; y <= high.y; ++y) {
                const std::size_t row = (static_cast<std::size_t>(z) * other.size.y + y) * other.size.x;
                for (std::size_t at = row + low.x; at <= row + high.x; ++at) {
                    lowest = std::min(lowest, other.lowest[at]);
                    highest = std::max(highest, other.highest[at]);
                }
            }
        }
        cells.lowest[index] = lowest;
        cells.highest[index] = highest;
    });
    return cells;
}

CellRanges labelsOnto(const RayPlan& plan, const PlannedField& field) {
    return rangesOnto(plan, field->labels, LabelField::kBrickShift, field.map, true);
}

/// The cells of a coarse volume, such as a PET, are too wide to rule much out.
CellRanges fusedOnto(const RayPlan& plan, const PlannedFusion& fused) {
    const bool isCoarse = std::abs(glm::determinant(fused.map.linear)) < 0.25F;
    return isCoarse ? rangesOnto(plan, voxelRangesOf(*fused.volume), 0, fused.map, false)
                    : rangesOnto(plan, fused.volume->cellRanges(), CellRanges::kShift, fused.map, false);
}

/// The volume's, with the number of removed voxels wherever there may be any, and outside it.
CellRanges ownCellsOf(const RayPlan& plan) {
    const CellRanges& whole = plan.volume->cellRanges();
    CellRanges cells = plan.mask ? labelsOnto(plan, plan.mask) : blankCellsOf(plan, {});
    cells.storedFromLevel = whole.storedFromLevel;
    const double level = std::clamp(whole.storedFromLevel.storedOf(plan.storedOfRemoved), 0.0, 65535.0);
    const auto below = static_cast<std::uint16_t>(std::floor(level));
    const auto above = static_cast<std::uint16_t>(std::ceil(level));
    forEachCell(plan, [&](std::size_t index, const Index3& cell) {
        const Index3 nearest = glm::clamp(cell, Index3(0), whole.size - 1);
        const std::size_t at =
            (static_cast<std::size_t>(nearest.z) * whole.size.y + nearest.y) * whole.size.x + nearest.x;
        // A lone slice reaches half a voxel out.
        const bool mayBeKept = (!plan.mask || cells.lowest[index] == 0) && glm::length(Vec3(nearest - cell)) < 2;
        const bool mayBeRemoved =
            cells.highest[index] > 0 ||
            (plan.reachesOutside && cell != glm::clamp(cell, Index3(0), glm::max(whole.size - 2, -1)));
        cells.lowest[index] = std::min<int>(mayBeKept ? whole.lowest[at] : 65535, mayBeRemoved ? below : 65535);
        cells.highest[index] = std::max<int>(mayBeKept ? whole.highest[at] : 0, mayBeRemoved ? above : 0);
    });
    return cells;
}

std::vector<float> guestExtinctionsOf(const RayPlan& plan,
                                      const std::vector<std::shared_ptr<const CellRanges>>& guests) {
    std::vector<float> most(voxelCount(plan.cellCount));
    const auto mostOf = [&](int look, const CellRanges& cells, std::size_t cell) {
        return plan.looks->mostExtinctionOf(look, static_cast<float>(cells.storedFromLevel.valueOf(cells.lowest[cell])),
                                            static_cast<float>(cells.storedFromLevel.valueOf(cells.highest[cell])));
    };
    forEachCell(plan, [&](std::size_t cell, const Index3&) {
        if (plan.labels) {
            const CellRanges& labels = *guests.back();
            for (int label = std::max<int>(labels.lowest[cell], 1); label <= labels.highest[cell]; ++label)
                most[cell] = std::max(most[cell], mostOf(label, *plan.cells, cell));
        }
        for (std::size_t index = 0; index < plan.fused.size(); ++index) {
            const CellRanges& cells = *guests[index];
            if (cells.lowest[cell] <= cells.highest[cell]) most[cell] += mostOf(plan.fused[index].look, cells, cell);
        }
    });
    return most;
}

}  // namespace

bool CellPlanner::Key::operator==(const Key& other) const {
    const auto isSame = [](const auto& a, const auto& b) { return !a.owner_before(b) && !b.owner_before(a); };
    return std::ranges::equal(sources, other.sources, isSame) && maps == other.maps && firstCell == other.firstCell &&
           cellCount == other.cellCount && storedOfRemoved == other.storedOfRemoved;
}

void CellPlanner::plan(RayPlan& plan) {
    const CellRanges& whole = plan.volume->cellRanges();
    plan.cells = {plan.volume, &whole};
    plan.cellCount = whole.size;
    if (plan.reachesOutside) {
        plan.firstCell = glm::min(Index3(glm::floor(plan.boxVoxels[0] / float{kCellVoxels})), 0);
        plan.cellCount = glm::max(Index3(plan.boxVoxels[1] / float{kCellVoxels}) + 1, whole.size) - plan.firstCell;
    }
    const auto keyOf = [&](std::vector<std::weak_ptr<const void>> sources, std::vector<VoxelMap> maps) {
        return Key{std::move(sources), std::move(maps), plan.firstCell, plan.cellCount, plan.storedOfRemoved};
    };
    const auto shared = [](CellRanges cells) { return std::make_shared<const CellRanges>(std::move(cells)); };
    if (plan.mask || plan.reachesOutside)
        plan.cells = own_.of(keyOf({plan.volume, plan.mask.field}, {}), [&] { return shared(ownCellsOf(plan)); });
    if (!plan.hasGuests()) return;

    std::vector<std::shared_ptr<const CellRanges>> guests;
    guests.reserve(plan.fused.size() + 1);
    for (const PlannedFusion& fused : plan.fused) {
        guests.push_back(
            guests_.of(keyOf({fused.volume}, {fused.map}), [&] { return shared(fusedOnto(plan, fused)); }));
    }
    if (plan.labels)
        guests.push_back(guests_.of(keyOf({plan.labels.field}, {plan.labels.map}),
                                    [&] { return shared(labelsOnto(plan, plan.labels)); }));
    Key all = keyOf({plan.cells, plan.looks}, {});
    all.sources.insert(all.sources.end(), guests.begin(), guests.end());
    plan.guestExtinctions = extinctions_.of(
        all, [&] { return std::make_shared<const std::vector<float>>(guestExtinctionsOf(plan, guests)); });
}

}  // namespace trivox
