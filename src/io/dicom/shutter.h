#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

/// The Display Shutter and Bitmap Display Shutter modules (PS3.3 C.7.6.11 and 15). What shows is inside all its shapes.
class Shutter {
public:
    Shutter(const FunctionalGroups& groups, const PixelFormat& format);

    bool isStated() const { return isStated_; }
    /// One that is incomplete, or would hide the whole image, is not.
    bool isValid() const;
    /// The overlay plane whose pixels it hides, if any.
    std::optional<int> bitmapGroup() const { return bitmapGroup_; }
    std::uint32_t pixel() const { return pixel_; }
    /// Sets the pixels that its shapes hide.
    void drawInto(std::vector<bool>& hidden) const;

private:
    /// The runs of a row that show, as pairs of first and last column.
    std::vector<Vec2> openRunsOf(int row) const;

    glm::ivec2 size_;
    bool isStated_ = false;
    bool isComplete_ = true;
    // Pixels count from 1 here, as in the file.
    Vec2 first_{1}, last_;
    std::optional<Vec2> centre_;
    double radius_ = 0;
    double rowsPerColumn_ = 1;
    std::vector<Vec2> corners_;
    std::optional<int> bitmapGroup_;
    std::uint32_t pixel_ = 0;
};

}  // namespace trivox::dicom
