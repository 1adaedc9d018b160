#pragma once

#include "interaction/actions.h"
#include "render/overlay.h"
#include "scene/slicing.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

inline const Vec2 kSize(400, 300);

/// A document with a phantom in it, and a pointer.
struct Desk {
    Desk() {
        document.replace(sceneOfVolume(
            volumeOf(Geometry(uprightGrid({50, 40, 24}, {1, 1.25, 2})), VoxelType::UInt16, lopsidedBody)));
    }

    const Scene& scene() const { return document.scene(); }
    const VolumeLook& look() const { return scene().volumeLayer().volumeLook; }
    void run(const std::string& id) {
        const std::vector<Action> actions = sceneActions(document, interactor);
        std::ranges::find(actions, id, &Action::id)->run();
    }
    SliceFrame frameOf(std::size_t view) const { return sliceFrameOf(scene(), view, kSize); }
    void drag(std::size_t view, const Vec2& from, const Vec2& to, Button button = Button::Left) {
        interactor.press({view, kSize, from, button});
        interactor.move({view, kSize, from + Vec2(9, 9)});
        interactor.release({view, kSize, to, button});
    }

    Document document;
    Interactor interactor{document};
};

inline std::string textOf(const Overlay& overlay) {
    std::string text;
    for (const OverlayItem& item : overlay) {
        if (const auto* label = std::get_if<Label>(&item)) text += label->text + "|";
    }
    return text;
}

}  // namespace trivox::test
