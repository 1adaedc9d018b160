#include "io/dicom/graphics.h"

#include "core/image.h"
#include "io/dicom/colour.h"
#include "io/dicom/overlay_planes.h"
#include "io/dicom/pixels.h"
#include "io/dicom/shutter.h"

namespace trivox::dicom {
namespace {

std::vector<std::uint32_t> paletteColoursOf(PixelReader& reader, const File& file, const ImageHeader& image) {
    const auto palette = Palette::of(reader.data(), file.format);
    if (!palette) return {};
    const std::vector<std::byte> samples = reader.readStored(image.frameInFile);
    std::vector<std::uint32_t> colours(voxelCount({image.size, 1}));
    withSampleType(storedTypeOf(file.format), [&]<class Sample>(Sample) {
        for (std::size_t index = 0; index < colours.size(); ++index) {
            const auto stored = static_cast<double>(loadSample<Sample>(&samples[index * sizeof(Sample)]));
            if (stored >= palette->channels[0].firstInput) colours[index] = 0xFF000000 | pixelOf(palette->at(stored));
        }
    });
    return colours;
}

bool recommendsSubtraction(const Attributes& data) {
    const auto subtracts = [](const Attributes& item) { return item.text(DCM_MaskOperation) != "NONE"; };
    return std::ranges::any_of(data.items(DCM_MaskSubtractionSequence), subtracts) &&
           data.text(DCM_RecommendedViewingMode) != "NAT";
}

}  // namespace

void noteUnapplied(File& file, const std::string& what) {
    if (std::ranges::count(file.displaySet.unapplied, what) == 0) file.displaySet.unapplied.push_back(what);
}

std::optional<glm::ivec2> overlaySizeOf(const Attributes& data) {
    for (const OverlayPlane& plane : overlayPlanesOf(data)) {
        if (plane.hasOwnData) return plane.size;
    }
    return std::nullopt;
}

bool hasSupplementalPalette(const Attributes& data, const PixelFormat& format) {
    return !format.isColour() && data.has(DCM_RedPaletteColorLookupTableDescriptor) &&
           data.text(DCM_PixelPresentation) != "MONOCHROME";
}

void surveyGraphics(const Attributes& data, File& file) {
    const bool isMosaic = file.images[0].size != glm::ivec2(file.format.columns, file.format.rows);
    const auto take = [&](const char* what, bool isUsable) {
        if (isUsable && !isMosaic) file.hasGraphics = true;
        if (!isUsable || isMosaic) noteUnapplied(file, what);
    };
    for (const OverlayPlane& plane : overlayPlanesOf(data)) take("overlay plane", plane.isReadable(data, file.format));
    if (const Shutter shutter(FunctionalGroups::ofFirstFrame(data), file.format); shutter.isStated())
        take("shutter", shutter.isValid());
    if (hasSupplementalPalette(data, file.format))
        take("colour palette", !file.format.isFloat && Palette::of(data, file.format).has_value());

    for (const auto& [tag, what] : {std::pair(DCM_PresentationLUTSequence, "presentation LUT"),
                                    {DCM_ICCProfile, "ICC profile"},
                                    {DCM_EnhancedPaletteColorLookupTableSequence, "enhanced palette"},
                                    {DCM_AlphaPaletteColorLookupTableDescriptor, "alpha palette"},
                                    {DCM_GraphicAnnotationSequence, "graphic annotations"}}) {
        if (data.has(tag)) noteUnapplied(file, what);
    }
    if (data.integer(DCM_ImageRotation) != 0 || data.text(DCM_ImageHorizontalFlip) == "Y")
        noteUnapplied(file, "turn or flip");
    if (recommendsSubtraction(data)) noteUnapplied(file, "mask subtraction");
}

SliceGraphics graphicsOf(PixelReader& reader, const File& file, const ImageHeader& image) {
    SliceGraphics graphics;
    const Attributes data = reader.data();
    const Shutter shutter(reader.groupsOf(image.frameInFile), file.format);
    for (const OverlayPlane& plane : overlayPlanesOf(data)) {
        if (!plane.isReadable(data, file.format)) continue;
        const bool isShutter = plane.group == shutter.bitmapGroup();
        plane.drawInto(isShutter ? graphics.shuttered : graphics.overlay, reader, file.format, image.frameInFile);
    }
    if (shutter.isValid()) shutter.drawInto(graphics.shuttered);
    graphics.shutterPixel = shutter.pixel();
    if (hasSupplementalPalette(data, file.format) && !file.format.isFloat)
        graphics.colours = paletteColoursOf(reader, file, image);
    return graphics;
}

}  // namespace trivox::dicom
