#pragma once

#include "render/overlay.h"

#include <cairo.h>
#include <functional>

namespace trivox {

/// Stretches `image` over the rectangle from the origin to `size`.
void paintImage(cairo_t* cairo, const Image& image, const Vec2& size);
void paintOverlay(cairo_t* cairo, const Overlay& overlay);

/// The same without halos, and with text that stays text in a PDF.
void printOverlay(cairo_t* cairo, const Overlay& overlay);
/// Paints `overlay` into `image`, with `scale` pixels to each logical one.
void burnIn(Image& image, const Overlay& overlay, double scale);

void drawInto(Image& image, const std::function<void(cairo_t*)>& draw);

/// The label's text, broken so that each line is within its width.
std::vector<std::string> wrappedLinesOf(const Label& label);

}  // namespace trivox
