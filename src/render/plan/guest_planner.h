#pragma once

#include <list>

#include "core/recent.h"
#include "render/plan/plan.h"

namespace trivox {

/// Gives a plan its mask, segments and fused volumes, and keeps their fields and tables for the next few.
class GuestPlanner {
public:
    /// Needs the plan's volume and its opacity unit. It widens the plan's box to hold the guests.
    void plan(const VolumeRequest& request, RayPlan& plan);

private:
    /// A field lasts for as long as its regions do.
    struct Kept {
        std::vector<std::weak_ptr<const Region>> regions;
        std::vector<int> labels;  ///< 0 for a region that is cut from the others.
        std::vector<Rigid> motions;
        Grid grid;
        std::shared_ptr<const LabelField> field;
    };

    std::shared_ptr<const LabelField> fieldOf(Kept wanted, const std::function<LabelField()>& make);
    PlannedField maskOf(const RegionPtr& removed, const Grid& grid, const Grid& sampled);
    void planSegments(const VolumeRequest& request, RayPlan& plan, std::vector<Look>& looks);

    std::list<Kept> fields_;
    Recent<std::pair<std::vector<Look>, float>, std::shared_ptr<const LookTables>, 4> looks_;
};

}  // namespace trivox
