#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Writes what leads from a point of the fixed series to the same place in the moving one, in LPS millimetres, as ITK
/// and 3D Slicer read it: a rigid motion as .tfm, and a deformation as a displacement field in .nrrd. Throws FileError.
void writeTransformFile(const Path& path, const Registration& registration);

}  // namespace trivox
