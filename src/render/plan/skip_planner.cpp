#include "render/plan/skip_planner.h"

#include <algorithm>

namespace trivox {
namespace {

/// The values, besides those that the table shows, without which a ray would come out differently. Nothing when that
/// may be any value.
std::optional<std::vector<Window>> valuesThatMatter(const VolumeProperty& presentation, const RayPlan& plan,
                                                    double maximum) {
    const auto above = [&](double value) { return std::vector{Window::between(value, std::max(value, maximum))}; };
    if (presentation.mode == RenderMode::ThresholdAverage) return above(presentation.threshold);
    if (presentation.mode == RenderMode::Xray ||
        (presentation.mode == RenderMode::Mip && presentation.technique() == Technique::TwoPass))
        return above(presentation.projectionWindow.low());
    if (presentation.info().isProjection()) return std::nullopt;
    std::vector<Window> ranges;
    for (std::size_t index = 0; index < plan.surfaces.size(); ++index)
        ranges.push_back({0, presentation.isosurfaces[index].value});
    for (std::size_t index = 0; index < plan.regions.size(); ++index)
        ranges.push_back(presentation.function.regions[index].reach());
    return ranges;
}

Extreme extremeOf(Kernel kernel) {
    if (kernel == Kernel::Minip) return Extreme::Lowest;
    return kernel == Kernel::Mip || kernel == Kernel::Cvp || kernel == Kernel::Mida ? Extreme::Highest : Extreme::None;
}

void planClearLevel(const VisibleLevels& visible, RayPlan& plan) {
    const auto levelOfGrey = [&](float grey, float sign) {
        return std::min(plan.levelFromStored.outputOf(sign * plan.greyFromStored.inputOf(grey)),
                        kVisibleCeiling - 1.0F);
    };
    if (plan.kernel == Kernel::Mip || plan.kernel == Kernel::Mida) {
        plan.clearLevel = levelOfGrey(0, 1);
        plan.areCeilingsHighest = plan.kernel == Kernel::Mip;
    } else if (plan.kernel == Kernel::Minip) {
        plan.clearLevel = levelOfGrey(1, -1);
    } else if (plan.kernel == Kernel::Cvp) {
        plan.clearLevel = -1;  // Any cell may end a vessel.
    } else {
        plan.areCeilingsHighest = !visible.empty() && visible[0].first > 0;
        const int lastClearLevel =
            plan.areCeilingsHighest ? std::min((visible[0].first - 1) / 2, kVisibleCeiling - 1) : 0;
        plan.clearLevel = static_cast<float>(lastClearLevel);
    }
}

void planLongSteps(RayPlan& plan) {
    // No voxel is stepped over.
    if (plan.stepMm * plan.mostVoxelsPerMm > 1) return;
    constexpr int kTableEntriesEach = 32;
    const Rescale& storedFromLevel = plan.volume->cellRanges().storedFromLevel;
    const LinearMap& entry = plan.entryFromStored;
    plan.stepOpacityFromLevel = {
        static_cast<float>(storedFromLevel.slope * entry.scale / kTableEntriesEach),
        static_cast<float>((storedFromLevel.intercept * entry.scale + entry.offset) / kTableEntriesEach)};
    float most = 0;
    for (int index = 0; index < TransferTable::kEntries; ++index) {
        most = std::max(most, plan.table->entries[index].extinctionPerMm);
        if ((index + 1) % kTableEntriesEach == 0)
            plan.stepOpacities.push_back(1 - std::exp2(-most * plan.stepMm * plan.opacityUnitsPerMm));
    }
}

/// No voxel of a fused volume is stepped over.
int stepsPerGlowOf(const RayPlan& plan) {
    double steps = 8;
    for (const PlannedFusion& fused : plan.fused) {
        const double voxelMm = fused.mask ? 0 : fused.volume->geometry().grid().smallestSpacingMm();
        steps = std::min(steps, voxelMm / plan.stepMm);
    }
    return std::max(static_cast<int>(steps), 1);
}

template <class Map>
std::shared_ptr<const Map> shared(Map map) {
    return std::make_shared<const Map>(std::move(map));
}

}  // namespace

SkipPlanner::Maps& SkipPlanner::mapsOf(const std::shared_ptr<const CellRanges>& cells) {
    maps_.remove_if([](const Maps& maps) { return maps.cells.expired(); });
    const auto found = std::ranges::find_if(maps_, [&](const Maps& maps) { return maps.cells.lock() == cells; });
    Maps& maps = found != maps_.end() ? *found : maps_.emplace_back();
    maps.cells = cells;
    return maps;
}

void SkipPlanner::plan(const VolumeRequest& request, RayPlan& plan) {
    const Extreme extreme = extremeOf(plan.kernel);
    const auto ranges = valuesThatMatter(request.presentation, plan, request.volume->histogram().maximum());

    if (extreme == Extreme::None && !ranges) return;

    Maps& maps = mapsOf(plan.cells);
    const CellRanges& cells = *plan.cells;
    const GuestBounds& guests = plan.guestExtinctions;
    const double levelOfZero = cells.storedFromLevel.storedOf(0);
    plan.levelFromStored = {static_cast<float>(1 / cells.storedFromLevel.slope),
                            static_cast<float>(extreme == Extreme::Lowest ? 65535 - levelOfZero : levelOfZero)};
    VisibleLevels visible;
    if (ranges) {
        visible = maps.levels.of({plan.table, *ranges}, [&] {
            return visibleLevelsOf(*plan.volume, plan.showsTissue ? plan.table.get() : nullptr, *ranges);
        });
    }
    if (skipping_ == Skipping::ByBeam) {
        plan.cellMaxima = maps.cellMaxima.of({visible, extreme, guests},
                                             [&] { return shared(ceilingMap(cells, visible, extreme, guests.get())); });
        planClearLevel(visible, plan);
        if (plan.kernel != Kernel::Dvr || !request.takesShortcuts) return;
        planLongSteps(plan);
        if (plan.fused.empty() || plan.labels) return;
        plan.ownCellMaxima = maps.cellMaxima.of({visible, extreme, nullptr},
                                                [&] { return shared(ceilingMap(cells, visible, extreme)); });
        plan.stepsPerGlow = stepsPerGlowOf(plan);
        return;
    }
    if (extreme != Extreme::None) plan.peaks = maps.peaks.of(extreme, [&] { return shared(peakMap(cells, extreme)); });
    if (!ranges) return;
    const bool readsStepEnds = plan.sums || !plan.surfaces.empty();
    const float halfStepCells = plan.stepMm / 2 * plan.mostVoxelsPerMm / CellRanges::kVoxelsPerCell;
    const int margin = readsStepEnds ? static_cast<int>(std::min(std::ceil(halfStepCells), 255.0F)) : 0;
    plan.distanceMap = maps.distanceMap.of({visible, margin, guests},
                                           [&] { return shared(clearanceMap(cells, visible, margin, guests.get())); });
}

}  // namespace trivox
