#include "interaction/overlays/finding_overlay.h"

#include <fmt/format.h>

#include "interaction/overlays/annotation_overlay.h"
#include "interaction/text/finding_text.h"
#include "interaction/view_mapping.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"

namespace trivox {
namespace {

void drawSegmentFinding(const Scene& scene, ViewportId view, const Vec2& size, const Observation& observation,
                        const Colour& colour, Overlay& overlay) {
    const auto figures = Figures::of(scene, observation, Wait::No);
    if (!figures || !figures->axes) return;
    const ViewMapping mapping(scene, view, size);
    const Rigid motion = motionNear(*observation.series, scene.layerOf(view), figures->axes->centre());
    Overlay lines;
    Vec2 low(INFINITY);
    Vec2 high(-INFINITY);
    for (const auto& axis : {figures->axes->longAxis, figures->axes->shortAxis}) {
        const auto from = mapping.placeOf(motion(axis[0]));
        const auto to = mapping.placeOf(motion(axis[1]));
        if (!from || !to || !mapping.shows(*from) || !mapping.shows(*to)) return;
        if (figures->longMm)
            lines.emplace_back(Polyline{{from->position, to->position}, {colour, 0.8, 1, false, true}});
        low = glm::min(low, glm::min(from->position, to->position));
        high = glm::max(high, glm::max(from->position, to->position));
    }
    overlay.insert(overlay.end(), lines.begin(), lines.end());
    std::vector<std::string> texts{observation.tag() ? titleOf(*observation.tag()) : observation.name()};
    if (const std::vector<std::string> phrases = phrasesOf(*figures); scene.display.text != TextLevel::None) {
        texts.push_back(
            fmt::format("{}", fmt::join(std::span(phrases).first(std::min<std::size_t>(phrases.size(), 2)), "  ")));
        texts.push_back(changeTextOf(scene, observation));
    }
    std::erase(texts, "");
    const bool goesLeft = high.x > size.x - 170 && low.x > size.x - high.x;
    Vec2 position(goesLeft ? low.x - 14 : high.x + 14, (low.y + high.y) / 2 - 7.5 * static_cast<double>(texts.size()));
    for (const std::string& text : texts) {
        overlay.emplace_back(Label{
            .text = text, .position = position, .anchor = {goesLeft ? 1 : 0, 0}, .colour = colour, .hasPlate = true});
        position.y += 15;
    }
}

}  // namespace

void drawSegmentFindings(const Scene& scene, ViewportId view, const Vec2& size, Overlay& overlay) {
    for (const LoadedSeries& series : scene.series) {
        for (const Segment& segment : series.segments()) {
            const bool isSelected = scene.editor.series == series.displaySet && scene.editor.selected == segment.id;
            const bool isFresh = isSelected && scene.editor.clicked && !scene.editor.clicked->isLumen;
            if ((!segment.finding && !isFresh) || !segment.isShown || segment.region->isEmpty() ||
                !showsAnnotationsOf(scene, view, series.displaySet))
                continue;
            drawSegmentFinding(scene, view, size, {&series, nullptr, &segment},
                               isSelected && scene.selectedAnnotation == 0 ? kSelectedColour : kAnnotationColour,
                               overlay);
        }
    }
}

}  // namespace trivox
