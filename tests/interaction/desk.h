#pragma once

#include "interaction/action.h"
#include "interaction/editor/transfer_editor.h"
#include "interaction/interactor.h"
#include "render/overlay.h"
#include "scene/presentation/slicing.h"
#include "session/session.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

inline const Vec2 kSize(400, 300);

/// A session with a phantom in it, and a pointer.
struct Desk : Session {
    Desk() {
        document.replace(sceneOfVolume(
            volumeOf(Geometry(uprightGrid({50, 40, 24}, {1, 1.25, 2})), VoxelType::UInt16, lopsidedBody)));
    }

    const VolumeProperty& presentation() const { return scene().volumeLayer().volumeProperty; }
    void run(const std::string& id, const Values& values = {}) {
        if (!Session::run(id, values)) throw std::logic_error(id + " is not possible");
    }
    SliceFrame frameOf(ViewportId view) const { return sliceFrameOf(scene(), view, kSize); }
    void drag(ViewportId view, const Vec2& from, const Vec2& to, Button button = Button::Left) {
        interactor.press({view, kSize, from, button});
        interactor.move({view, kSize, from + Vec2(9, 9)});
        interactor.release({view, kSize, to, button});
    }
};

inline std::string textOf(const Overlay& overlay) {
    std::string text;
    for (const OverlayItem& item : overlay) {
        if (const auto* label = std::get_if<Label>(&item)) text += label->text + "|";
    }
    return text;
}

}  // namespace trivox::test
