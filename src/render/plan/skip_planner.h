#pragma once

#include "core/recent.h"
#include "render/plan/plan.h"

namespace trivox {

/// OpenGL's rays each leap by themselves; the CPU's are weeded out in beams.
enum class Skipping { ByRay, ByBeam };

/// Gives a plan the maps that its rays skip by, and keeps them for the next few.
class SkipPlanner {
public:
    explicit SkipPlanner(Skipping skipping) : skipping_(skipping) {}

    /// The rest of `plan` is complete.
    void plan(const VolumeRequest& request, RayPlan& plan);

private:
    /// Every 3D view, and a lens in each.
    static constexpr std::size_t kKept = 8;

    using GuestBounds = std::shared_ptr<const std::vector<float>>;

    /// What one volume, under one mask, is skipped by.
    struct Maps {
        std::weak_ptr<const CellRanges> cells;
        Recent<std::pair<std::shared_ptr<const TransferTable>, std::vector<Window>>, VisibleLevels, kKept> levels;
        Recent<std::tuple<VisibleLevels, int, GuestBounds>, std::shared_ptr<const std::vector<std::uint8_t>>, kKept>
            distanceMap;
        Recent<Extreme, std::shared_ptr<const std::vector<std::uint32_t>>, 2> peaks;
        Recent<std::tuple<VisibleLevels, Extreme, GuestBounds>, std::shared_ptr<const std::vector<std::uint16_t>>,
               kKept>
            cellMaxima;
    };

    Maps& mapsOf(const std::shared_ptr<const CellRanges>& cells);

    Skipping skipping_;
    std::list<Maps> maps_;
};

}  // namespace trivox
