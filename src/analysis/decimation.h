#pragma once

#include "analysis/mesh.h"

namespace trivox {

/// Collapses the edges that change the shape least, until about `share` of the triangles are left. A watertight mesh
/// stays so, with all its parts and tunnels; that may keep more triangles than were asked for. Throws Cancelled.
void decimate(Mesh& mesh, double share, Job& job);

}  // namespace trivox
