#pragma once

#include "render/renderer.h"

namespace trivox {

/// The lines in which the request's plane cuts its surfaces.
void paintMeshOutlines(const SliceRequest& request, Image& image);

}  // namespace trivox
