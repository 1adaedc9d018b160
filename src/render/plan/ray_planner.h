#pragma once

#include <tuple>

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

    /// A volume with a mask's voxels filled.
    struct Cut {
        std::weak_ptr<const Volume> whole;
        bool isFilledHigh = false;
        RegionPtr removed;
        VolumePtr volume;
    };

    VolumePtr withCuts(const VolumePtr& volume, const VolumeRequest& request);
    void planTissue(const VolumeRequest& request, RayPlan& plan);

    void planMeshes(const VolumeRequest& request, RayPlan& plan);

    SkipPlanner skipping_;
    Recent<std::tuple<TransferFunction, Colour, Vec2>, Tables, kKept> tables_;

    std::list<Cut> cuts_;
    std::vector<VolumePtr> filtered_;  ///< Those of the last plan, which nobody else may hold.
    Recent<std::tuple<std::vector<Surface>, Camera, PixelSize, Lighting>, std::shared_ptr<const Frame>, 1> meshes_;
};

}  // namespace trivox
