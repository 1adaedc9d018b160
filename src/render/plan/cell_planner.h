#pragma once

#include "core/recent.h"
#include "render/plan/plan.h"

namespace trivox {

/// Works out what each cell of a plan may hold, under its mask and with its guests, and keeps that for the next few.
class CellPlanner {
public:
    /// Needs the plan's box, mask and guests.
    void plan(RayPlan& plan);

private:
    static constexpr std::size_t kKept = 4;

    /// Holds nothing alive.
    struct Key {
        std::vector<std::weak_ptr<const void>> sources;
        std::vector<VoxelMap> maps;
        Index3 firstCell, cellCount;
        float storedOfRemoved = 0;

        bool operator==(const Key& other) const;
    };

    Recent<Key, std::shared_ptr<const CellRanges>, kKept> own_;
    Recent<Key, std::shared_ptr<const CellRanges>, 2 * kKept> guests_;
    Recent<Key, std::shared_ptr<const std::vector<float>>, kKept> extinctions_;
};

}  // namespace trivox
