#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// An image that a colleague has pointed out, with its voxels.
struct PointedImage {
    std::string label;
    Layer layer;
    int slice = 0;
    PresentationStatePtr state;  ///< May be null.
};

/// In a stack that shows its series, or else in an empty cell or the active one, which is then active.
void showPointedImage(Scene& scene, const PointedImage& image);
/// Makes key images of them, unless they are, and returns the index of the first.
std::size_t addPointedImages(Scene& scene, const std::vector<PointedImage>& images);

/// In place of another document, or in an empty cell, or else in a new column beside the images.
ViewportId showDocument(Scene& scene, const Layer& pages);

}  // namespace trivox
