#pragma once

#include <optional>
#include <string>

#include "analysis/dense.h"
#include "analysis/mesh.h"
#include "scene/presentation/lighting_rig.h"
#include "segmentation/contours.h"
#include "volume/region.h"

namespace trivox {

// Masks, meshes and panoramas as text: little-endian numbers, through zlib, in Base64. Unpacking gives nothing for
// damaged text.

inline constexpr std::size_t kMaxUnpackedBytes = std::size_t{1} << 30;

std::string deflated(std::string_view bytes);
std::optional<std::string> inflated(std::string_view bytes, std::size_t mostBytes);

/// 16-bit numbers: the three sizes; then for each row the count of its runs, and each run's first voxel and end.
std::string packed(const Region& region);
std::optional<Region> unpackedRegion(std::string_view text);

/// 32-bit numbers: the counts of points and of triangles, the points as floats, and the triangles' corners.
std::string packed(const Mesh& mesh);
std::optional<Mesh> unpackedMesh(std::string_view text);

/// 64-bit numbers: for each outline the count of its points, and their coordinates as doubles.
std::string packed(const std::vector<Outline>& outlines);
std::optional<std::vector<Outline>> unpackedOutlines(std::string_view text);

/// 32-bit numbers: the texels.
std::string packed(const Panorama& panorama);
std::optional<Panorama> unpackedPanorama(std::string_view text);

/// 32-bit floats: three for each node.
std::string packed(const Dense<glm::vec3>& shifts);
std::optional<Dense<glm::vec3>> unpackedShifts(std::string_view text, const Index3& size);

}  // namespace trivox
