#include "workflows/surfaces.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "interaction/edits/property_edits.h"
#include "io/mesh_file.h"

namespace trivox {

NewSurface makeSurface(const DisplaySet& displaySet, const Volume& volume, const Region* removed,
                       const SurfaceRecipe& recipe, Job& job) {
    const std::string name(trimmed(fmt::format("Surface at {} {}", formatNumber(recipe.level), displaySet.units)));
    NewSurface made{{name + (removed != nullptr ? ", cut" : ""), nullptr}, {}};
    const VolumePtr cut = removed != nullptr
                              ? withRegionFilled(*volume.onRegularGrid(), *removed, volume.histogram().minimum())
                              : nullptr;
    try {
        made.surface.mesh = std::make_shared<const Mesh>(extractSurface(cut ? *cut : volume, recipe, job));
        if (displaySet.frameCount == 1 && !cut) made.surface.recipe = recipe;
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
    surface.colour = paletteColour(layer.surfaces.size() + 1);
    layer.surfaces.push_back(std::move(surface));
}

}  // namespace trivox
