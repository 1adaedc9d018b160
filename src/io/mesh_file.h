#pragma once

#include <string>
#include <string_view>

#include "analysis/mesh.h"
#include "core/error.h"
#include "study/display_set.h"

namespace trivox {

/// Whether the name ends in .stl, .obj or .ply.
bool isMeshFileName(const Path& path);
/// In LPS millimetres, which its header says. STL and PLY are binary. Throws FileError and Cancelled.
void writeMeshFile(const Path& path, const Mesh& mesh, const DisplaySet& source, Job& job);

struct ImportedMesh {
    Mesh mesh;                 ///< With normals.
    bool statesSpace = false;  ///< Its header says SPACE=LPS or SPACE=RAS. Otherwise LPS is assumed.
};

/// Binary or text. Throws FileError and Cancelled.
ImportedMesh parseStl(std::string_view bytes, const Path& file, Job& job);
ImportedMesh readStlFile(const Path& path, Job& job);

}  // namespace trivox
