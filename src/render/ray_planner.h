#pragma once

#include <tuple>

#include "core/recent.h"
#include "render/plan.h"

namespace trivox {

/// Makes ray plans, and keeps the tables and maps that the next few are likely to need.
class RayPlanner {
public:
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

    /// What one volume is skipped by.
    struct Maps {
        std::weak_ptr<const Volume> volume;
        Recent<std::pair<std::shared_ptr<const TransferTable>, std::vector<Window>>, VisibleLevels, kKept> levels;
        Recent<std::pair<VisibleLevels, int>, std::shared_ptr<const std::vector<std::uint8_t>>, kKept> clearances;
        std::array<std::shared_ptr<const std::vector<std::uint32_t>>, 2> peaks;  ///< Upright and upside down.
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
    void planSkipping(const VolumeRequest& request, RayPlan& plan);
    void planMeshes(const VolumeRequest& request, RayPlan& plan);

    Recent<std::tuple<TransferFunction, Colour, Vec2>, Tables, kKept> tables_;
    std::list<Maps> maps_;
    std::list<Cut> cuts_;
    std::vector<VolumePtr> filtered_;  ///< Those of the last plan, which nobody else may hold.
    Recent<std::tuple<std::vector<Surface>, Camera, PixelSize, Lighting>, std::shared_ptr<const Frame>, 1> meshes_;
};

}  // namespace trivox
