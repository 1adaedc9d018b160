#include "workflows/documents/documents.h"

namespace trivox {

DisplaySetPtr openDocument(const DisplaySet& object) {
    DisplaySet opened = object;
    opened.pages = object.kind == DisplaySetKind::StructuredReport
                       ? pagesOfReport(dicom::Report::read(object, true), object.identity)
                       : pagesOfPdf(dicom::encapsulatedDocumentOf(object), object.source);
    opened.frameCount = opened.pages->count();
    opened.hasOrientation = opened.hasSpacing = false;
    opened.frameOfReferenceUid.clear();
    if (opened.files.empty()) opened.files = {object.source};
    const Index3 size(glm::ceil(opened.pages->size()), 1);
    opened.geometry = Geometry(Grid{size, {}});
    // Viewports are framed by a volume. This one stays black, and costs no memory.
    opened.load = [blank = std::make_shared<const Volume>(Voxels(VoxelType::UInt8, size), opened.geometry, Rescale{})](
                      int, Job&) { return LoadedFrame{blank}; };
    opened.storedWindows = {{Window::between(0, 255)}};
    return std::make_shared<const DisplaySet>(std::move(opened));
}

}  // namespace trivox
