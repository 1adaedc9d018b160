#include "workflows/surfaces.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "interaction/edits/property_edits.h"
#include "io/mesh_file.h"
#include "scene/model/anatomy.h"
#include "scene/model/cutting.h"
#include "scene/presentation/slicing.h"
#include "segmentation/islands.h"
#include "segmentation/label_volumes.h"

namespace trivox {

namespace {

Region partsOf(Region region, const Geometry& geometry, const SurfaceParts& parts) {
    region = region & regionWithin(parts.clip, geometry);
    if (parts.removed) region = region - resampled(*parts.removed, Geometry(geometry.grid()), geometry);
    if (parts.keepsLargest) region = largestIsland(region, geometry);
    return parts.fillsCavities ? withHolesFilled(region) : region;
}

NewSurface surfaceOf(const std::string& name, const DisplaySet& displaySet, const Volume& volume,
                     const SurfaceRecipe& recipe, Job& job) {
    NewSurface made{{name, nullptr}, {}};
    try {
        made.surface.mesh = std::make_shared<const Mesh>(extractSurface(volume, recipe, job));
    } catch (const std::length_error&) {
        throw FileError(name, fmt::format("it has more than {} million triangles", kMaxTriangles / 1'000'000),
                        "Choose a level above the noise.");
    }
    if (made.surface.mesh->triangles.empty())
        throw FileError(name, "no voxel reaches that level",
                        fmt::format("Choose one below {}.", formatNumber(volume.histogram().maximum())));
    if (!displaySet.hasSpacing)
        made.warnings.emplace_back("The voxel size is unknown, so the surface is in pixels and not in millimetres.");
    if (!displaySet.hasOrientation)
        made.warnings.emplace_back("The orientation is unknown, so the surface may be mirrored.");
    return made;
}

}  // namespace

SurfaceParts partsOnShow(const Scene& scene) {
    const Layer& layer = scene.volumeLayer();
    std::vector<AnatomyUse> uses = anatomyUsesOf(layer);
    std::erase_if(uses, [&](const AnatomyUse& use) { return !foundPart(layer.volume, use.part); });
    Job quick;
    return {false, false, removedUnder(layer.volume, layer.mask(), uses, quick),
            scene.has3d() ? clipRegionOf(scene, scene.volumeInUse()) : ClipRegion{}};
}

NewSurface makeSurface(const DisplaySet& displaySet, const Volume& volume, const SurfaceParts& parts,
                       const SurfaceRecipe& recipe, Job& job) {
    const std::string name(trimmed(fmt::format("Surface at {} {}", formatNumber(recipe.level), displaySet.units)));
    const bool isCut = parts.removed || parts.clip != ClipRegion{};
    if (!isCut && !parts.keepsLargest && !parts.fillsCavities) {
        NewSurface made = surfaceOf(name, displaySet, volume, recipe, job);
        if (displaySet.frameCount == 1) made.surface.recipe = recipe;
        return made;
    }
    // The values stay where the surface does, so that it still lies between the voxels.
    job.beginStage("Choosing the parts", 0);
    const Region bright = Region::ofValues(volume, recipe.level);
    const Region kept = partsOf(bright, volume.geometry(), parts);
    if (kept.isEmpty() && !bright.isEmpty())
        throw FileError(name, "all of it is cut or clipped away", "Bring something back first.");
    VolumePtr edited = withRegionFilled(volume, bright - kept, volume.histogram().minimum());
    if (parts.fillsCavities) edited = withRegionFilled(*edited, kept - bright, volume.histogram().maximum());
    return surfaceOf(name + (isCut ? ", cut" : ""), displaySet, *edited, recipe, job);
}

NewSurface makeSurface(const DisplaySet& displaySet, const Segment& segment, const SurfaceParts& parts,
                       SurfaceRecipe recipe, Job& job) {
    const Geometry& geometry = *segment.geometry;
    const auto kept = std::make_shared<const Region>(partsOf(*segment.region, geometry, parts));
    if (kept->isEmpty())
        throw FileError("The segment", "it is empty, or all clipped away", "Draw it, or remove the clipping.");
    const VoxelBox box = kept->bounds().grownBy(Index3(1)).within(geometry.size());
    recipe.level = 0.5;
    NewSurface made = surfaceOf(segment.name, displaySet,
                                Volume(labelsOf({{kept, 1}}, box), geometryOf(geometry, box), {}), recipe, job);
    made.surface.colour = segment.colour;
    return made;
}

NewSurface importSurface(const Path& path, const Grid& grid, Job& job) {
    ImportedMesh imported = readStlFile(path, job);
    const std::string name = printable(path.filename().string());
    std::vector<std::string> warnings;
    if (!imported.statesSpace)
        warnings.push_back(name + " does not say its coordinates; they are taken as LPS millimetres.");
    const std::array<Plane, 6> faces = CropBox{}.faces(grid);
    const auto isInside = [&](const glm::vec3& point) {
        return std::ranges::all_of(faces,
                                   [&](const Plane& face) { return face.distanceMm(PatientPoint::at(point)) >= 0; });
    };
    if (std::ranges::none_of(imported.mesh.points, isInside)) warnings.push_back(name + " lies outside the volume.");
    return {{name, std::make_shared<const Mesh>(std::move(imported.mesh))}, warnings};
}

void addSurface(Layer& layer, Surface surface) {
    if (layer.surfaces.size() == kMaxSurfaces)
        throw FileError(surface.name, fmt::format("a view holds {} surfaces at most", kMaxSurfaces),
                        "Leave another one out.");
    if (surface.colour == Surface{}.colour) surface.colour = paletteColour(layer.surfaces.size() + 1);
    layer.surfaces.push_back(std::move(surface));
}

}  // namespace trivox
