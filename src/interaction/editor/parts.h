#pragma once

#include <functional>
#include <optional>

#include "interaction/editor/plot.h"
#include "scene/presentation/appearance.h"

namespace trivox {

/// Something of a look that the editor can select.
struct Part {
    enum Kind { Point, Widget, Isosurface, GradientPoint, Region };

    Kind kind = Point;
    std::size_t index = 0;

    bool operator==(const Part&) const = default;
};

/// Those that a page shows in the look's mode.
std::vector<Part> partsOf(const VolumeProperty& presentation, EditorPage page);

/// Any part as a point: a widget or region has its middle for a value, and a gradient point its factor for an opacity.
TransferPoint pointOf(const VolumeProperty& presentation, const Part& part);
/// Returns the part as it is numbered afterwards.
Part assign(VolumeProperty& presentation, Part part, const TransferPoint& point);
/// The last point and the last isosurface stay.
void remove(VolumeProperty& presentation, const Part& part);

/// Something that can be dragged.
struct Grip {
    Vec2 position{0};
    Colour colour{1};
    std::optional<Part> part;  ///< None for the band, the window and the threshold.
    bool isCorner = false;
    /// Takes the look as it was when the grip was made, and the numbers that the grip is to stand at.
    std::function<std::optional<Part>(VolumeProperty& presentation, const Vec2& numbers)> move;
};

/// A widget or region has grips on its corners while it is selected.
std::vector<Grip> gripsOf(const VolumeProperty& presentation, const Plot& plot, const std::optional<Part>& selected);

}  // namespace trivox
