#include "interaction/action.h"

namespace trivox {

const std::vector<MouseBinding>& mouseBindings() {
    static const std::vector<MouseBinding> bindings{
        {"Left drag", "the active tool; on the crosshair, moves it",
         "rotate; in the lens, move it; in flight, look round"},
        {"Drag a crosshair's dot, or square", "turn the planes, or thicken a slab", ""},
        {"Middle drag", "pan", "pan"},
        {"Right drag, Ctrl + wheel", "zoom about the pointer", "zoom"},
        {"Wheel, Up, Down", "one slice", "zoom; in the lens, cut deeper; in flight, move ahead"},
        {"Page Up, Page Down", "ten slices", ""},
        {"Ctrl + arrows", "move the crosshair by a voxel", "rotate"},
        {"Shift + arrows; Alt + arrows", "pan; window", "pan; shift and widen what the mode shows"},
        {"Ctrl + Shift + arrows", "zoom; turn the other planes", "zoom"},
        {"Shift + Enter", "click at the crosshair, to measure",
         "the same; with the scalpel, a corner where the arrows took its pen"},
        {"Shift + move", "the crosshair follows", ""},
        {"Ctrl + click", "find this point in every series", "the crosshair jumps to the surface"},
        {"Ctrl + drag", "move the crosshair", "shift and widen what the mode shows"},
        {"Double click", "end a path; label a measurement; maximise or restore", "end an outline; maximise or restore"},
        {"Right click", "menu", "menu"},
        {"Esc", "cancel the drag", "cancel the drag"},
    };
    return bindings;
}

}  // namespace trivox
