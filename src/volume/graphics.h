#pragma once

#include <cstdint>
#include <vector>

namespace trivox {

/// What a file lays over the pixels of one slice. Each list has an entry per pixel, columns fastest, or is empty.
struct SliceGraphics {
    std::vector<bool> overlay;    ///< Its overlay planes, together.
    std::vector<bool> shuttered;  ///< Hidden by a display shutter.
    std::uint32_t shutterPixel = 0;
    std::vector<std::uint32_t> colours;  ///< From a supplemental palette, with a top byte of 0 where it gives none.

    bool isEmpty() const { return overlay.empty() && shuttered.empty() && colours.empty(); }
};

}  // namespace trivox
