#pragma once

#include "render/paths/film.h"

namespace trivox {

/// Blends each pixel with those that differ from it by little more than their noise: in light, and in the albedo,
/// normal and depth that the paths met first. It does less and less as the film converges.
HdrBuffer denoised(const Film& film);

}  // namespace trivox
