#pragma once

#include "io/dicom/writing/export.h"
#include "workflows/dicom_export.h"

namespace trivox {

// Both throw FileError and Cancelled.

/// How the active viewport shows its images, with the measurements that lie in them.
void writeStateOfView(const Scene& scene, const ExportRequest& request, dicom::Export& into, Job& job);

/// A key object selection for each study with key images of the user's. An acquired image goes with a presentation
/// state; any other picture is written as an image of its own.
void writeKeyImages(const Scene& scene, const ExportRequest& request, const RenderFunction& render, dicom::Export& into,
                    Job& job);

/// With that key image in the active viewport, and its frames loaded.
Scene sceneAtKeyImage(Scene scene, std::size_t index, Job& job);

}  // namespace trivox
