#pragma once

#include "core/error.h"
#include "core/job.h"
#include "scene/presentation/lighting_rig.h"

namespace trivox {

inline constexpr std::size_t kMaxPanoramaFileBytes = std::size_t{1} << 30;
inline constexpr int kMaxPanoramaWidth = 32768;

/// A Radiance picture (.hdr) of all longitudes and latitudes, averaged down to a panorama. Both throw FileError.
Panorama parsePanorama(std::string_view bytes, const Path& file, Job& job);
Panorama readPanorama(const Path& path, Job& job);

}  // namespace trivox
