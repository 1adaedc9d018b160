#pragma once

#include "render/paths/path_plan.h"
#include "render/plan/ray_planner.h"

namespace trivox {

/// Makes path plans, and keeps the maps that the next few are likely to need.
class PathPlanner {
public:
    PathPlan plan(const VolumeRequest& request, RayPlanner& rayPlanner);

private:
    /// The table stands for its function.
    struct MapKey {
        std::weak_ptr<const CellRanges> cells;
        std::shared_ptr<const TransferTable> table;
        float opacityUnitsPerMm;
        std::shared_ptr<const std::vector<float>> guestExtinctions;

        bool operator==(const MapKey& other) const {
            return cells.lock() == other.cells.lock() && guestExtinctions == other.guestExtinctions &&
                   table == other.table && opacityUnitsPerMm == other.opacityUnitsPerMm;
        }
    };

    /// Every 3D view.
    static constexpr std::size_t kKept = 4;

    Recent<MapKey, std::shared_ptr<const std::vector<std::uint16_t>>, kKept> majorants_;
    Recent<std::pair<EnvironmentPreset, std::shared_ptr<const Panorama>>, std::shared_ptr<const Sky>, kKept> skies_;
};

}  // namespace trivox
