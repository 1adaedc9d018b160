#pragma once

#include "io/dicom/writing/export.h"
#include "workflows/dicom_export.h"

namespace trivox {

/// A screenshot, film or sheet as Secondary Capture images whose tags are true of their pixels.
void writePictures(Scene scene, ExportRequest request, const RenderFunction& render, dicom::Export& into, Job& job);

}  // namespace trivox
