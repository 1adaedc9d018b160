#include "cli/progress.h"
#include "cli/source.h"
#include "io/mesh_file.h"
#include "workflows/surfaces.h"

namespace trivox::cli {
namespace {

void mesh(const Arguments& arguments) {
    const Path out = arguments.text("--output");
    if (!isMeshFileName(out)) arguments.reject("--output", "a name that ends in .stl, .obj or .ply");
    const SurfaceRecipe recipe{arguments.number("--level", -1e30, 1e30).value_or(0),
                               arguments.integer("--smooth", 0, SurfaceRecipe::kMostSmoothingRounds).value_or(0),
                               arguments.number("--keep", 0.001, 1).value_or(1)};
    const Source source = loadSource(arguments);
    const NewSurface made = withProgress([&](Job& job) {
        NewSurface result = makeSurface(*source.displaySet, *source.loaded.volume, nullptr, recipe, job);
        writeMeshFile(out, *result.surface.mesh, *source.displaySet, job);
        return result;
    });
    printWarnings(made.warnings);
    fmt::print("{} triangles\n", made.surface.mesh->triangles.size());
}

}  // namespace

Subcommand meshCommand() {
    return {"mesh", "Write the surface at a value as STL, OBJ or PLY",
            "The surface is closed, faces outward, and is in LPS millimetres.\n\n"
            "Example:\n  trivox-cli mesh phantom:head --level 300 --smooth 10 --keep 0.25 -o skull.stl",
            sourceOptions() +
                Options{{"--level", "VALUE", "It goes round the voxels at or above this", Option::Count::Required},
                        {"-o,--output", "FILE", "The surface: .stl, .obj or .ply", Option::Count::Required},
                        {"--smooth", "ROUNDS", "Smoothing that does not shrink it; 10 is mild [0]"},
                        {"--keep", "SHARE", "Decimate to about this share of the triangles [1]"}},
            mesh};
}

}  // namespace trivox::cli
