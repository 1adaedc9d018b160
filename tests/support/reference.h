#pragma once

#include "render/plan/request.h"

namespace trivox::test {

struct ReferenceBall {
    PatientPoint centre;
    double radiusMm = 0;

    bool contains(const PatientPoint& point) const { return glm::length(point - centre) < radiusMm; }
};

/// The true shapes that a request's mask and segments were made from.
struct ReferenceShapes {
    std::optional<ReferenceBall> removed = {};
    std::vector<std::pair<ReferenceBall, TransferFunction>> segments = {};  ///< The last that holds a point has it.
};

/// A plain ray marcher in double precision, without tables, skipping or jitter. It takes nothing from the renderers,
/// and needs a regular volume.
Image marchReference(const VolumeRequest& request, const ReferenceShapes& shapes = {});

/// How many of its samples change a ray: the visible ones until it is 99% opaque, or in MIP each new maximum.
double samplesThatCount(const VolumeRequest& request);

}  // namespace trivox::test
