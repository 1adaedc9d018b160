#include "interaction/edits/segment_edits.h"
#include "interaction/tools/outline_tool.h"
#include "scene/model/cutting.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

/// In a slice it acts on that layer of voxels, and in 3D at every depth.
class LassoTool final : public OutlineTool {
public:
    LassoTool(const char* id, const char* label, const char* shortcut, SegmentEdit::Kind kind)
        : OutlineTool({id, "Segments#draw", label, shortcut,
                       "Draw an outline, or click its corners and double click. In 3D it goes through all depths.",
                       Cursor::Cross}),
          kind_(kind) {}

private:
    bool worksIn(const Viewport& viewport) const override { return !viewport.isCurved() && !viewport.isDocument(); }

    void use(Interactor& interactor, const PointerEvent& view, const std::vector<Vec2>& outline) override {
        const Scene& scene = interactor.scene();
        const LoadedSeries& series = editedSeriesOf(scene);
        const Rigid motion = motionNear(scene.layerOf(view.view), series, scene.viewport(view.view).position);
        if (scene.viewport(view.view).isVolume()) {
            return interactor.runAsync(segmentEdit(
                scene, "Scalpel", kind_, SegmentAlgorithm::Manual,
                [=, grid = series.grid(), projection = projectionOf(scene, view.view, view.viewSize)](
                    const Volume& volume, Job& job) {
                    return resampled(outlinedRegion(grid.movedBy(motion.inverse()), projection, outline, true, job),
                                     Geometry(grid), volume.geometry());
                }));
        }
        const SliceFrame frame = sliceFrameOf(scene, view.view, view.viewSize);
        Outline points;
        for (const Vec2& position : outline) points.push_back(motion(frame.pointAt(position)));
        interactor.runAsync(
            segmentEdit(scene, "Lasso", kind_, SegmentAlgorithm::Manual, [=](const Volume& volume, Job&) {
                return lassoOf(volume.geometry(), points, motion.linear * frame.axes.normal());
            }));
    }

    SegmentEdit::Kind kind_;
};

}  // namespace

void addLassoTools(Tools& tools) {
    tools.push_back(std::make_unique<LassoTool>("lasso", "Lasso: add", "Alt+O", SegmentEdit::Kind::Add));
    tools.push_back(std::make_unique<LassoTool>("lasso-erase", "Lasso, or 3D scalpel: erase", "Alt+Shift+O",
                                                SegmentEdit::Kind::Remove));
}

}  // namespace trivox
