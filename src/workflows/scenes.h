#pragma once

#include "io/scenes/scene_file.h"
#include "workflows/volume_store.h"

namespace trivox {

/// A *.trivox file, or a PNG with a scene in it.
bool holdsScene(const Path& path);

/// The file appears whole or not at all, and never in place of one of the scene's sources. Throws FileError.
void saveScene(const Path& path, const Scene& scene, const ScreenshotOptions& picture);
/// Throws FileError when `path` is, or as a pattern would name, a file that the scene's data come from.
void refuseToOverwriteSources(const Path& path, const Scene& scene);

/// A series of the scene is not where it was, nor in any of the places that were searched.
class MissingData : public FileError {
public:
    using FileError::FileError;
};

class StoredScene;
/// From either kind of file. Throws FileError.
StoredScene readStoredScene(const Path& path);

struct OpenedScene {
    Scene scene;
    ScreenshotOptions picture;
    std::vector<DisplaySetPtr> displaySets;  ///< The main series first.
    std::vector<std::string> warnings;
};

/// Looks for each series where it was, as seen from the scene and outright; then among `known` and in `places`; then
/// in the scene's own folder. Any but the first may stay missing, with a warning. With `prefersKnown`, a known
/// series with the same UID comes first. Throws FileError and Cancelled.
OpenedScene openScene(const Path& path, const std::vector<Path>& places, const std::vector<DisplaySetPtr>& known,
                      const VolumeStore& store, Job& job, bool prefersKnown = false);

}  // namespace trivox
