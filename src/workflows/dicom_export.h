#pragma once

#include <array>

#include "pacs/sending.h"
#include "workflows/exports.h"

namespace trivox {

enum class Product {
    Picture,
    Turntable,
    Sweep,
    Sheet,
    Stack,
    Report,
    Segmentation,
    State,
    KeyImages,
    StructureSet,
    Pdf
};
inline constexpr std::array<std::string_view, 11> kProductNames{
    "picture",      "turntable",          "sweep",      "sheet",         "stack",           "report",
    "segmentation", "presentation-state", "key-images", "structure-set", "encapsulated-pdf"};

/// What to make of a scene's active view.
struct ExportRequest {
    Product product = Product::Picture;
    ScreenshotOptions picture = {};
    int frames = 72;
    PixelSize cells{5, 4};
    std::optional<double> pixelMm = {}, gapMm = {};
    bool deidentifies = false;
};

struct DicomExport {
    std::vector<Path> files;
    std::vector<std::string> warnings;
};

/// Into a folder, or as one file whose name ends in .dcm. Throws FileError and Cancelled.
DicomExport exportDicom(const Path& destination, const Scene& scene, const ExportRequest& request,
                        const RenderFunction& render, Job& job);
/// The same to a server. The files are gone when it returns.
DicomExport exportDicom(const pacs::Server& server, const Scene& scene, const ExportRequest& request,
                        const RenderFunction& render, Job& job);

}  // namespace trivox
