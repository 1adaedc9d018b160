#include <numbers>

#include "interaction/edits/segment_edits.h"
#include "interaction/interactor.h"
#include "interaction/view_mapping.h"
#include "scene/model/segments.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

class BrushTool final : public Tool {
public:
    BrushTool(const char* id, const char* label, const char* shortcut, const char* hint, bool erases)
        : Tool({id, "Segments#draw", label, shortcut, hint, Cursor::Cross}), erases_(erases) {}

    std::optional<Drag> dragOverHandles(const Scene& scene, const PointerEvent& start) const override {
        if (!worksIn(scene, start)) return std::nullopt;
        if (isLocked(scene)) return Drag{"", [](Scene&, const Vec2&) {}};
        const bool erases = erases_ != start.hasShift;
        return Drag{erases ? "Erase" : "Paint", [=, last = start.position](Scene& s, const Vec2& position) mutable {
                        if (!s.sketch.beforeStroke)
                            s.sketch.beforeStroke.emplace(editedSeriesOf(s).displaySet, editedSeriesOf(s).segmentation);
                        const SliceFrame frame = sliceFrameOf(s, start.view, start.viewSize);
                        paintStroke(s, frame.pointAt(std::exchange(last, position)), frame.pointAt(position), erases);
                    }};
    }

    void endDrag(Interactor& interactor, const PointerEvent& event) override {
        if (worksIn(interactor.scene(), event) && isLocked(interactor.scene())) interactor.runAsync(refusal(kLocked));
    }

    bool click(Interactor& interactor, const PointerEvent& event) override {
        if (!worksIn(interactor.scene(), event)) return false;
        // Quick dabs are no double click.
        interactor.takeDoubleClickAsPress();
        endDrag(interactor, event);
        const Drag dab = *dragOverHandles(interactor.scene(), event);
        interactor.document().apply(dab.label, [&](Scene& scene) {
            dab.move(scene, event.position);
            scene.sketch.beforeStroke.reset();
        });
        return true;
    }

    bool wheel(Interactor& interactor, const PointerEvent& event, int notches) override {
        if (!event.hasShift) return false;
        interactor.document().apply("", [&](Scene& scene) {
            double& diameterMm = scene.editor.brush.diameterMm;
            diameterMm =
                std::clamp(diameterMm * std::pow(1.15, -notches), Brush::kLeastDiameterMm, Brush::kMostDiameterMm);
        });
        return true;
    }

    Overlay pointerOverlay(const Scene& scene, const PointerEvent& event) const override {
        if (!worksIn(scene, event)) return {};
        const Segment* segment = selectedSegmentOf(scene);
        const double radius =
            scene.editor.brush.diameterMm / 2 / sliceFrameOf(scene, event.view, event.viewSize).pixelMm;
        Polyline circle{{}, {segment != nullptr ? segment->colour : Colour(1), 1, 1.2, erases_, true}};
        for (int step = 0; step <= 48; ++step) {
            const double turn = step * std::numbers::pi / 24;
            circle.points.push_back(event.position + radius * Vec2(std::cos(turn), std::sin(turn)));
        }
        return {circle};
    }

private:
    static constexpr const char* kLocked = "The segment is locked. Unlock it, or choose another.";

    static bool worksIn(const Scene& scene, const PointerEvent& event) {
        const Viewport* viewport = scene.find(event.view);
        return viewport != nullptr && viewport->slice() != nullptr && !viewport->isDocument();
    }
    static bool isLocked(const Scene& scene) {
        return selectedSegmentOf(scene) != nullptr && selectedSegmentOf(scene)->isLocked;
    }

    bool erases_;
};

}  // namespace

void addBrushTools(Tools& tools) {
    tools.push_back(std::make_unique<BrushTool>(
        "brush", "Brush", "Alt+B", "Paint in a slice. Shift erases, and Shift + wheel sizes the brush.", false));
    tools.push_back(std::make_unique<BrushTool>(
        "eraser", "Eraser", "Alt+X", "Erase in a slice. Shift paints, and Shift + wheel sizes the eraser.", true));
}

}  // namespace trivox
