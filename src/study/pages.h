#pragma once

#include "core/image.h"

namespace trivox {

/// A document, which is drawn anew at every scale. Any thread may use it.
class Pages {
public:
    virtual ~Pages() = default;

    virtual int count() const = 0;
    /// In points.
    virtual Vec2 size() const = 0;
    /// `corner` is where the page's top left corner lies in the picture.
    virtual void paint(int page, const Vec2& corner, double pixelsPerPoint, Image& picture) const = 0;
};

}  // namespace trivox
