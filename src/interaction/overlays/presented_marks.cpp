#include "interaction/overlays/presented_marks.h"

#include <algorithm>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

using PixelMapping = std::function<Vec2(const Vec2&)>;

void drawGraphic(const ImageGraphic& graphic, const PixelMapping& shown, Overlay& overlay) {
    std::vector<Vec2> points(graphic.points.size());
    std::ranges::transform(graphic.points, points.begin(), shown);
    const Stroke stroke{graphic.colour, 1, 1.3, false, true};
    if (points.size() == 1) {
        overlay.emplace_back(Dot{points[0], 2.5, graphic.colour});
    } else if (graphic.isFilled) {
        overlay.emplace_back(Polygon{points, graphic.colour, {graphic.colour}});
    } else {
        overlay.emplace_back(Polyline{points, stroke});
    }
}

/// Where a text's lines stand: from `corner`, along `along`, and one under the other along `under`.
struct TextFrame {
    Vec2 corner{0};
    Vec2 along{1, 0}, under{0, 1};
    double width = 0;
    double height = 13;  ///< Of the letters.
};

constexpr double kLineSpacing = 1.2;
/// Of a typical letter, over its height.
constexpr double kLetterWidthPerHeight = 0.58;

TextFrame frameInBox(const ImageText& text, const Vec2& low, const Vec2& high, const Vec2& letters) {
    const SliceAxes turned = SliceAxes{}.shown((4 - text.quarterTurns) % 4, false);
    TextFrame frame{{}, turned.right, turned.down};
    frame.width = std::abs(glm::dot(high - low, frame.along));
    const double depth = std::abs(glm::dot(high - low, frame.under));
    frame.corner = (low + high - frame.along * frame.width - frame.under * depth) / 2.0;
    frame.height = std::clamp(
        std::min(depth / (kLineSpacing * letters.y), frame.width / (kLetterWidthPerHeight * letters.x)), 9.0, 18.0);
    return frame;
}

void drawText(const ImageText& text, const PixelMapping& shown, const Vec2& viewSize, Overlay& overlay) {
    const std::vector<std::string_view> lines = split(text.text, '\n');
    const Vec2 letters(std::max<std::size_t>(characterCount(std::ranges::max(lines, {}, characterCount)), 1),
                       lines.size());
    TextFrame frame;
    Vec2 low(0);
    Vec2 high(0);
    if (text.box) {
        low = glm::min(shown((*text.box)[0]), shown((*text.box)[1]));
        high = glm::max(shown((*text.box)[0]), shown((*text.box)[1]));
        frame = frameInBox(text, low, high, letters);
    } else {
        // Beside its anchor, and within the view for as long as that is.
        const Vec2 size = letters * Vec2(kLetterWidthPerHeight, kLineSpacing) * frame.height;
        const Vec2 anchor = shown(text.anchor.value_or(Vec2(0)));
        low = anchor + Vec2(text.pointsAtAnchor ? 14 : 6);
        if (anchor == glm::clamp(anchor, Vec2(-1), viewSize + 1.0)) low = glm::max(glm::min(low, viewSize - size), 0.0);
        high = low + size;
        frame.corner = low;
    }
    if (text.anchor && text.pointsAtAnchor) {
        const Vec2 anchor = shown(*text.anchor);
        overlay.emplace_back(Polyline{{glm::clamp(anchor, low, high), anchor}, {text.colour, 1, 1, false, true}});
    }
    const double justification = text.box ? text.justification : 0;
    Vec2 position = frame.corner + frame.along * (justification * frame.width);
    for (const std::string_view line : lines) {
        overlay.emplace_back(Label{.text = std::string(line),
                                   .position = position,
                                   .anchor = {justification, 0},
                                   .colour = text.colour,
                                   .height = frame.height,
                                   .quarterTurns = text.box ? text.quarterTurns : 0});
        position += frame.under * (kLineSpacing * frame.height);
    }
}

}  // namespace

void drawPresentedMarks(const Scene& scene, ViewportId view, const SliceFrame& frame, Overlay& overlay) {
    const PresentedImage* image = presentedImageOf(scene, view);
    if (image == nullptr) return;
    const Layer& layer = scene.layerOf(view);
    const PixelMapping shown = [&, slice = sliceNumberOf(scene, view)->index](const Vec2& pixel) {
        return frame.positionOf(pointOfPixel(layer.volume->geometry(), slice, pixel));
    };
    for (const ImageGraphic& graphic : image->graphics) drawGraphic(graphic, shown, overlay);
    for (ImageText text : image->texts) {
        if (!scene.display.showsIdentity) text.text = withoutPatient(text.text, layer.displaySet->identity);
        drawText(text, shown, frame.size, overlay);
    }
}

}  // namespace trivox
