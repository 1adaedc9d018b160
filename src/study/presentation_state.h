#pragma once

#include <map>

#include "core/image.h"
#include "study/display_set.h"
#include "volume/graphics.h"

// Positions here are in an image's pixels, from the outer corner of its first.
namespace trivox {

/// A size on the monitor that holds whatever the size of the viewport.
struct FixedScale {
    bool isTrueSize = false;
    /// Monitor pixels for one of the image; at true size, millimetres on the glass for one of the series.
    double factor = 1;

    bool operator==(const FixedScale&) const = default;
};

struct DisplayedArea {
    Vec2 low{0}, high{1};
    double stretch = 1;  ///< How much taller its pixels are shown than the image says they are.
    std::optional<FixedScale> scale = {};

    bool operator==(const DisplayedArea&) const = default;
};

struct ImageGraphic {
    std::vector<Vec2> points;  ///< One alone is a marker.
    bool isFilled = false;
    Colour colour{1};
};

struct ImageText {
    std::string text;  ///< May have several lines.
    std::optional<std::array<Vec2, 2>> box = {};
    std::optional<Vec2> anchor = {};
    bool pointsAtAnchor = false;
    double justification = 0;  ///< From 0 for left to 1 for right.
    int quarterTurns = 0;      ///< Clockwise, on the screen.
    Colour colour{1};
};

struct PresentedImage {
    std::optional<StoredWindow> voi;  ///< All its lookup tables as one, over the series' values.
    bool isInverted = false;
    bool isScrambled = false;  ///< A value between two of its pixels' would get an unrelated grey.
    std::optional<DisplayedArea> area;
    std::shared_ptr<const SliceGraphics> planes;  ///< In place of the image's own shutter and overlays; may be null.
    std::vector<ImageGraphic> graphics;
    std::vector<ImageText> texts;
};

/// How someone else showed or marked the images of one display set: a DICOM presentation state, or the
/// coordinates of a report.
struct PresentationState {
    DisplaySetPtr object;
    // Of the pixels as they are stored: first the turn, and then the flip.
    int quarterTurns = 0;
    bool isMirrored = false;
    std::map<ImageReference, PresentedImage> images;
    std::vector<std::string> unapplied;
};

using PresentationStatePtr = std::shared_ptr<const PresentationState>;

}  // namespace trivox
