#pragma once

#include "render/plan/request.h"

namespace trivox {

// What is laid over a slice's grey picture, on both back ends.

void applyColourMap(ColourMap map, Image& image);
/// A picture of the other volume through a window, which is black outside it. The inverted one is of its lowest values.
using GreyPicture = std::function<Image(const Window& window, bool isInverted)>;

/// Without a threshold, the lowest values fade out so that they darken nothing, and the grey picture is returned.
std::optional<Image> blendFusedPictures(const FusedOverlay& overlay, Image& image, const GreyPicture& greyOf);

/// For any blend but colours. Mid-grey is no difference.
void compareWith(const Image& other, Blend blend, Image& image);
/// Where the request's own volume ends there is nothing to blend with, so `grey` gets the very colours of its bar.
void fillOutside(const SliceRequest& request, const Image& grey, ColourMap map, Image& image);

/// `share` runs to 256. Red and blue are mixed in one word.
inline std::uint32_t mixedPixel(std::uint32_t under, std::uint32_t over, std::uint32_t share) {
    const auto part = [&](std::uint32_t mask) {
        return (((under & mask) * (256 - share) + (over & mask) * share + (mask & 0x808080)) >> 8) & mask;
    };
    return 0xFF000000 | part(0xFF00FF) | part(0x00FF00);
}

}  // namespace trivox
