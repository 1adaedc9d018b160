#include "interaction/edits/segment_edits.h"
#include "interaction/interactor.h"
#include "interaction/view_mapping.h"
#include "scene/model/segments.h"

namespace trivox {
namespace {

class GrowTool final : public Tool {
public:
    GrowTool()
        : Tool({"grow", "Segments#draw", "Grow a region", "Alt+G",
                "Click to add what is joined to that place by like values, or by those of the range.", Cursor::Cross,
                Cursor::Cross}) {}

    bool click(Interactor& interactor, const PointerEvent& event) override {
        if (const auto point = pointUnder(interactor.scene(), event))
            interactor.runAsync(regionGrowingEdit(interactor.scene(), *point));
        return true;
    }
};

/// Finds a lesion or a lumen. The wheel changes it for as long as the pointer stays at the click.
class FindingTool final : public Tool {
public:
    FindingTool(const char* id, const char* label, const char* shortcut, const char* hint, bool isLumen)
        : Tool({id, "Segments#click", label, shortcut, hint, Cursor::Cross, Cursor::Cross}), isLumen_(isLumen) {}

    std::optional<Drag> dragOverHandles(const Scene& scene, const PointerEvent& start) const override {
        if (isLumen_ || scene.viewport(start.view).slice() == nullptr) return std::nullopt;
        return Drag{"", [start](Scene& s, const Vec2& position) {
                        s.sketch = {std::nullopt, start.view, {start.position, position}};
                    }};
    }

    void endDrag(Interactor& interactor, const PointerEvent& event) override {
        const std::vector<Vec2> ends = interactor.scene().sketch.outline;
        interactor.dropSketch();
        if (ends.size() != 2) return;
        PointerEvent start = event;
        start.position = ends[0];
        const auto from = pointUnder(interactor.scene(), start);
        const auto to = pointUnder(interactor.scene(), event);
        if (from && to) find(interactor, event, midpointOf(*from, *to), glm::length(*to - *from) / 2);
    }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        if (const auto point = pointUnder(interactor.scene(), event)) find(interactor, event, *point, 0);
        return true;
    }

    void hover(Interactor& /*interactor*/, const PointerEvent& event) override {
        if (event.view != last_.view || glm::length(event.position - last_.position) > 12) last_ = {};
    }

    bool wheel(Interactor& interactor, const PointerEvent& event, int notches) override {
        hover(interactor, event);
        if (last_.view == kNoViewport || event.hasControl || !interactor.scene().editor.clicked) return false;
        resizeClickedSegment(interactor.document(), -notches, interactor.runAsync);
        return true;
    }

private:
    void find(Interactor& interactor, const PointerEvent& event, const PatientPoint& point, double radiusMm) {
        last_ = {event.view, event.viewSize, event.position};
        interactor.runAsync(clickedSegmentEdit(interactor.scene(), point, radiusMm, isLumen_));
    }

    bool isLumen_;
    PointerEvent last_;
};

}  // namespace

void addSeedTools(Tools& tools) {
    tools.push_back(std::make_unique<GrowTool>());
    tools.push_back(std::make_unique<FindingTool>(
        "lesion", "Lesion", "Alt+N",
        "Click a lesion, or drag across it. Until the pointer moves on, the wheel grows or shrinks it.", false));
    tools.push_back(std::make_unique<FindingTool>(
        "lumen", "Vessel lumen", "Alt+U",
        "Click in a vessel. Until the pointer moves on, the wheel takes in more or fewer branches.", true));
}

}  // namespace trivox
