#pragma once

#include "interaction/interactor.h"

namespace trivox {

/// Takes an outline that is drawn in one stroke or corner by corner. It grows in the scene's sketch, and its last point
/// is the pen.
class OutlineTool : public Tool {
public:
    using Tool::Tool;

    std::optional<Drag> dragOverHandles(const Scene& scene, const PointerEvent& start) const final;
    void endDrag(Interactor& interactor, const PointerEvent& event) final { finish(interactor, event); }
    bool click(Interactor& interactor, const PointerEvent& event) final;
    void hover(Interactor& interactor, const PointerEvent& event) final;
    bool finish(Interactor& interactor, const PointerEvent& view) final;
    std::optional<Vec2> penIn(const Scene& scene, const PointerEvent& view) const final;
    void movePen(Interactor& interactor, const PointerEvent& event) final;

private:
    virtual bool worksIn(const Viewport& viewport) const = 0;
    /// It has three corners or more, in the view's logical pixels.
    virtual void use(Interactor& interactor, const PointerEvent& view, const std::vector<Vec2>& outline) = 0;
};

}  // namespace trivox
