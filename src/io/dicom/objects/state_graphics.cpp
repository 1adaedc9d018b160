#include "io/dicom/objects/state_graphics.h"

#include <dcmtk/dcmdata/dcdeftag.h>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/objects/outlines.h"
#include "io/presets/colour_spaces.h"
#include "scene/presentation/slice_frame.h"

namespace trivox::dicom {
namespace {

Colour colourOfLayer(const Attributes& data, const std::string& name) {
    for (const Attributes& layer : data.items(DCM_GraphicLayerSequence)) {
        if (layer.text(DCM_GraphicLayer) != name) continue;
        const std::vector<double> lab = layer.numbers(DCM_GraphicLayerRecommendedDisplayCIELabValue);
        if (lab.size() == 3) return colourOfDicomLab({lab[0], lab[1], lab[2]});
        return Colour(layer.number(DCM_GraphicLayerRecommendedDisplayGrayscaleValue).value_or(65535) / 65535);
    }
    return Colour(1);
}

class AnnotationSpace {
public:
    AnnotationSpace(const PresentationState& state, const DisplayedArea& area)
        : area_(area), shown_(SliceAxes{}.shown(state.quarterTurns, state.isMirrored)) {}

    std::vector<Vec2> pointsOf(const Attributes& item, const DcmTagKey& tag, const DcmTagKey& units) const {
        const std::vector<double> numbers = item.numbers(tag);
        const bool isInArea = item.text(units) == "DISPLAY";
        std::vector<Vec2> points;
        for (std::size_t at = 0; at + 1 < numbers.size(); at += 2) {
            const Vec2 stated = glm::clamp(Vec2(numbers[at], numbers[at + 1]), -1e6, 1e6);
            const Vec2 offset = Vec2(shown_.right) * (stated.x - 0.5) + Vec2(shown_.down) * (stated.y - 0.5);
            points.push_back(isInArea ? (area_.low + area_.high) / 2.0 + offset * (area_.high - area_.low) : stated);
        }
        return points;
    }

    /// Text runs from the corner that is called the top left one, wherever that lies.
    int quarterTurnsOf(const std::array<Vec2, 2>& box) const {
        const Vec2 diagonal = SliceFrame{{}, shown_}.inPlane(Vec3(box[1] - box[0], 0));
        return diagonal.y >= 0 ? (diagonal.x >= 0 ? 0 : 1) : (diagonal.x < 0 ? 2 : 3);
    }

private:
    DisplayedArea area_;
    SliceAxes shown_;
};

ImageText textOf(const Attributes& item, const std::string& characterSet, const AnnotationSpace& space) {
    ImageText text;
    std::string bytes = item.text(DCM_UnformattedTextValue);
    std::ranges::replace(bytes, '\r', '\n');
    for (const std::string_view line : split(bytes, '\n'))
        text.text = joined({text.text, decodeText(line, characterSet)}, "\n");
    const std::vector<Vec2> first =
        space.pointsOf(item, DCM_BoundingBoxTopLeftHandCorner, DCM_BoundingBoxAnnotationUnits);
    const std::vector<Vec2> last =
        space.pointsOf(item, DCM_BoundingBoxBottomRightHandCorner, DCM_BoundingBoxAnnotationUnits);
    if (!first.empty() && !last.empty())
        text.quarterTurns = space.quarterTurnsOf(text.box.emplace(std::array{first[0], last[0]}));
    if (const std::vector<Vec2> anchor = space.pointsOf(item, DCM_AnchorPoint, DCM_AnchorPointAnnotationUnits);
        !anchor.empty())
        text.anchor = anchor[0];
    text.pointsAtAnchor = item.text(DCM_AnchorPointVisibility) == "Y";
    const std::string justification = item.text(DCM_BoundingBoxTextHorizontalJustification);
    text.justification = justification == "RIGHT" ? 1 : (justification == "CENTER" ? 0.5 : 0);
    return text;
}

}  // namespace

void readAnnotation(const Attributes& item, const Attributes& data, const PresentationState& state,
                    PresentedImage& image) {
    const AnnotationSpace space(state, *image.area);
    const Colour colour = colourOfLayer(data, item.text(DCM_GraphicLayer));
    for (const Attributes& graphic : item.items(DCM_GraphicObjectSequence)) {
        for (std::vector<Vec2>& line : outlinesOf(graphic.text(DCM_GraphicType),
                                                  space.pointsOf(graphic, DCM_GraphicData, DCM_GraphicAnnotationUnits)))
            image.graphics.push_back({std::move(line), graphic.text(DCM_GraphicFilled) == "Y", colour});
    }
    for (const Attributes& object : item.items(DCM_TextObjectSequence)) {
        ImageText text = textOf(object, data.text(DCM_SpecificCharacterSet), space);
        text.colour = colour;
        if (text.box || text.anchor) image.texts.push_back(std::move(text));
    }
}

}  // namespace trivox::dicom
