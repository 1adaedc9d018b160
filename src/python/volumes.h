#pragma once

#include <pybind11/numpy.h>

#include "python/calls.h"
#include "scene/model/layer.h"
#include "study/catalogue.h"
#include "workflows/volume_store.h"

namespace trivox::python {

/// Shares voxels between volumes and sessions, and keeps none of its own.
const VolumeStore& sharedStore();

/// Adds what could not be read to `warnings`.
Catalogue catalogueOf(const std::vector<Path>& paths, bool needsImages, std::vector<std::string>& warnings, Job& job);
/// Without a UID, `usual` chooses. Throws FileError.
DisplaySetPtr chosenIn(const Catalogue& catalogue, const std::optional<std::string>& uid,
                       DisplaySetPtr (*usual)(const Catalogue&));

/// Whether it was made from an array, and no file holds it.
bool isInMemoryOnly(const DisplaySet& displaySet);

}  // namespace trivox::python
