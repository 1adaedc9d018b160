#pragma once

#include "render/plan/request.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

inline RegionPtr regionOfShape(const Grid& grid, const std::function<bool(const PatientPoint&)>& holds) {
    return std::make_shared<const Region>(grid.size, [&](int j, int k, Region::Runs& runs) {
        Region::addWhere(runs, 0, grid.size.x,
                         [&](int i) { return holds(grid.patientFromVoxel(VoxelPoint::at(Index3(i, j, k)))); });
    });
}

/// Without a function it is a solid.
inline void addSegmentTo(VolumeRequest& request, const Grid& grid,
                         const std::function<bool(const PatientPoint&)>& holds, const SegmentLook& look,
                         const Colour& colour = Colour(1)) {
    Segmentation all = request.segments.empty() ? Segmentation{} : *request.segments[0].segmentation;
    const int id = all.add({.colour = colour,
                            .geometry = std::make_shared<const Geometry>(grid),
                            .region = regionOfShape(grid, holds),
                            .in3d = look.function ? SegmentIn3d::Own : SegmentIn3d::Solid,
                            .look = look})
                       .id;
    request.segments.resize(1);
    request.segments[0].segmentation = std::make_shared<const Segmentation>(all);
    request.segments[0].ids.push_back(id);
}

inline TransferFunction evenFunction(const Colour& colour, double opacityPerMm, const Material& material = {}) {
    return TransferFunction(
        {{-1e4, colour, opacityPerMm, Style::Lit, material}, {1e4, colour, opacityPerMm, Style::Lit, material}});
}

}  // namespace trivox::test
