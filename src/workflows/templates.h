#pragma once

#include "core/job.h"
#include "scene/model/scene.h"
#include "scene/model/screenshot_options.h"

namespace trivox {

/// A saved scene, for its way of showing a study. Its own data need not be there.
class SceneTemplate {
public:
    /// Throws FileError and Cancelled.
    SceneTemplate(const Path& path, Job& job);

    const ScreenshotOptions& picture() const { return picture_; }
    /// Looks go to the layers of the same modality. Places keep their offset from the volume's centre, in proportion
    /// to its size. Measurements, cuts, meshes and the viewports of other series stay behind. Returns what the user
    /// should know.
    std::vector<std::string> applyTo(Scene& scene) const;

private:
    Path path_;
    Scene model_;
    ScreenshotOptions picture_;
};

}  // namespace trivox
