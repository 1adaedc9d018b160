#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/image.h"

namespace trivox {

// What is drawn over a picture, as data. Lengths are in logical pixels, from the view's top left corner.

struct Stroke {
    Colour colour{1};
    double opacity = 1;
    double width = 1;
    bool isDashed = false;
    bool hasShadow = false;  ///< A dark edge, for lines that must show on white too.

    bool operator==(const Stroke&) const = default;
};

struct Polyline {
    std::vector<Vec2> points;
    Stroke stroke;

    bool operator==(const Polyline&) const = default;
};

struct Polygon {
    std::vector<Vec2> points;
    Colour fill{0};
    Stroke stroke;
    double fillOpacity = 1;

    bool operator==(const Polygon&) const = default;
};

/// Stretched over a rectangle.
struct Picture {
    std::shared_ptr<const Image> image;
    Vec2 corner{0};
    Vec2 size{1};

    bool operator==(const Picture&) const = default;
};

/// A filled circle with a dark rim.
struct Dot {
    Vec2 centre{0};
    double radius = 4;
    Colour colour{1};

    bool operator==(const Dot&) const = default;
};

/// One line of plain text: never markup. It has a dark halo, or a light one if it is dark itself, so that it reads on
/// any picture.
struct Label {
    std::string text;
    Vec2 position{0};
    Vec2 anchor{0};  ///< The point of the text's box that stands at `position`: (0, 0) is its top left, (1, 1) its
                     ///< bottom right.
    Colour colour{0.86};
    double height = 12;
    bool isBold = false;
    double maxWidth = 1e5;  ///< Longer text ends in an ellipsis.
    bool hasPlate = false;  ///< It stands on a half-clear ground of the halo's colour.
    bool keepsEnd = false;  ///< The ellipsis stands in the middle.
    int quarterTurns = 0;   ///< Clockwise, about `position`.

    bool operator==(const Label&) const = default;
};

using OverlayItem = std::variant<Polyline, Polygon, Picture, Dot, Label>;
using Overlay = std::vector<OverlayItem>;

}  // namespace trivox
