#pragma once

#include <string>

#include "render/overlay.h"
#include "scene/model/scene.h"

namespace trivox {

inline constexpr Colour kReadoutColour{0.55, 0.85, 1};
inline constexpr Colour kCurvedColour{0.85, 0.6, 1};

/// The text in a view's four corners.
class Captions {
public:
    enum Corner { TopLeft, TopRight, BottomLeft, BottomRight };

    /// Starts with the view's title, and what is known of patient, study and series.
    Captions(const Scene& scene, ViewportId view, const Vec2& size, const std::string& title,
             const Colour& titleColour);

    /// Empty text is left out. Essential lines stay when the user asks for minimal text, or the view is small.
    void add(Corner corner, const std::string& text);
    void addEssential(Corner corner, const std::string& text, const Colour& colour = Label{}.colour);
    /// Stays even when all other text is off: without it the picture could be misread.
    void addWarning(const std::string& text);

    void drawInto(Overlay& overlay) const;

private:
    void addRelations(const Scene& scene, ViewportId view);
    void addState(const Scene& scene, ViewportId view);
    void addHiddenGraphics(const Scene& scene, const Layer& layer);

    TextLevel level_;
    Vec2 size_;
    bool hasLetters_;
    std::array<std::vector<Label>, 4> corners_;
};

}  // namespace trivox
