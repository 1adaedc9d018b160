#include "cli/progress.h"
#include "cli/source.h"
#include "io/mesh_file.h"
#include "workflows/surfaces.h"

#include "scene/model/anatomy.h"
#include "workflows/segment_files.h"

namespace trivox::cli {
namespace {

LoadedSeries subjectOf(const Arguments& arguments, SurfaceParts& parts) {
    if (!isSceneArgument(arguments) || !(arguments.has("--as-shown") || arguments.has("--segment"))) {
        if (arguments.has("--as-shown")) throw UsageError("--as-shown needs a scene");
        return loadSource(arguments).series();
    }
    const Scene scene = openSceneArgument(arguments).scene;
    if (!arguments.has("--as-shown")) return scene.mainLayer();
    for (const AnatomyUse& use : anatomyUsesOf(scene.volumeLayer()))
        withProgress([&](Job& job) { return findPart(scene.volumeLayer().volume, use.part, job); });
    const SurfaceParts shown = partsOnShow(scene);
    if (!arguments.has("--segment")) parts.removed = shown.removed;
    parts.clip.wedge = shown.clip.wedge;
    std::ranges::copy(shown.clip.halfSpaces, std::back_inserter(parts.clip.halfSpaces));
    return scene.volumeLayer();
}

Segment segmentOf(const Arguments& arguments, const LoadedSeries& source, Job& job) {
    const std::vector<Segment> all = isSceneArgument(arguments)
                                         ? std::vector(source.segments().begin(), source.segments().end())
                                         : readSegments(source.displaySet, source, job).segments;
    return segmentNamed(all, arguments.text("--segment"));
}

void mesh(const Arguments& arguments) {
    const Path out = arguments.text("--output");
    if (!isMeshFileName(out)) arguments.reject("--output", "a name that ends in .stl, .obj or .ply");
    const SurfaceRecipe recipe{arguments.number("--level", -1e30, 1e30).value_or(0),
                               arguments.integer("--smooth", 0, SurfaceRecipe::kMostSmoothingRounds).value_or(0),
                               arguments.number("--keep", 0.001, 1).value_or(1)};
    if (arguments.has("--level") == arguments.has("--segment")) throw UsageError("give either --level or --segment");
    SurfaceParts parts{arguments.has("--largest"), arguments.has("--fill")};
    for (const std::vector<double>& n : arguments.lists("--clip", 6)) {
        if (glm::length(Vec3(n[3], n[4], n[5])) == 0) arguments.reject("--clip", "a normal that is not 0");
        parts.clip.halfSpaces.push_back({{n[0], n[1], n[2]}, glm::normalize(Vec3(n[3], n[4], n[5]))});
    }
    const LoadedSeries source = subjectOf(arguments, parts);
    const NewSurface made = withProgress([&](Job& job) {
        NewSurface result = arguments.has("--segment")
                                ? makeSurface(*source.displaySet, segmentOf(arguments, source, job), parts, recipe, job)
                                : makeSurface(*source.displaySet, *source.volume, parts, recipe, job);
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
                Options{{"--level", "VALUE", "It goes round the voxels at or above this"},
                        {"--segment", "NAME_OR_LABEL", "... or round a segment of a scene, or of a label map"},
                        {"--largest", "", "Only the largest part"},
                        {"--fill", "", "Without cavities"},
                        {"--clip", "PX,PY,PZ,NX,NY,NZ", "Keep the side that the normal points to; repeatable",
                         Option::Count::Repeated},
                        {"--as-shown", "", "Of a scene: without what its 3D view cuts, crops and clips"},
                        {"-o,--output", "FILE", "The surface: .stl, .obj or .ply", Option::Count::Required},
                        {"--smooth", "ROUNDS", "Smoothing that does not shrink it; 10 is mild [0]"},
                        {"--keep", "SHARE", "Decimate to about this share of the triangles [1]"}},
            mesh};
}

}  // namespace trivox::cli
