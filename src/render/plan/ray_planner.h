#pragma once

#include <tuple>

#include "render/plan/cell_planner.h"
#include "render/plan/guest_planner.h"
#include "render/plan/skip_planner.h"

namespace trivox {

/// Makes ray plans, and keeps the tables and maps that the next few are likely to need.
class RayPlanner {
public:
    explicit RayPlanner(Skipping skipping) : skipping_(skipping) {}

    /// Filters the volume first, if nobody has.
    RayPlan plan(const VolumeRequest& request);

private:
    /// Every 3D view, and a lens in each.
    static constexpr std::size_t kKept = 8;

    struct Tables {
        std::shared_ptr<const TransferTable> table;
        std::shared_ptr<const GradientTable> gradientFactors;
        std::shared_ptr<const TransferSums> sums;
    };

    void planTissue(const VolumeRequest& request, RayPlan& plan);

    void planMeshes(const VolumeRequest& request, RayPlan& plan);

    GuestPlanner guests_;
    CellPlanner cells_;
    SkipPlanner skipping_;
    Recent<std::tuple<TransferFunction, Colour, Vec2>, Tables, kKept> tables_;

    std::vector<VolumePtr> filtered_;  ///< Those of the last plan, which nobody else may hold.
    Recent<std::tuple<std::vector<Surface>, Camera, PixelSize, Lighting, ClipRegion>, std::shared_ptr<const Frame>, 1>
        meshes_;
};

}  // namespace trivox
