#pragma once

#include <memory>

#include "io/scenes/sources.h"
#include "scene/model/screenshot_options.h"

namespace trivox {

class JsonDocument;

inline constexpr const char* kSceneExtension = ".trivox";
inline constexpr std::size_t kMaxSceneBytes = std::size_t{1} << 30;

/// The text of a *.trivox file that will lie in `folder`. Without a folder it names no path, UID or patient, and finds
/// its data by their checksums. `picture` is how it is rendered unless told otherwise.
std::string sceneText(const Scene& scene, const std::optional<Path>& folder, const ScreenshotOptions& picture);

/// A scene as it was stored, before its data are found. Throws FileError.
class StoredScene {
public:
    struct Makers {
        /// A layer of a source, with its default looks.
        std::function<Layer(std::size_t source)> layer;
        /// A frame of a source that an annotation was drawn on.
        std::function<HeldFrame(std::size_t source, int frame)> frame = {};
        /// Null for one that is not found.
        std::function<PresentationStatePtr(const StateRecord&, const DisplaySetPtr&)> state = {};
        /// For one whose series were both found.
        std::function<void(Scene&, const LabelFile&)> labels = {};
    };

    /// `file` is for messages.
    StoredScene(std::string_view text, const Path& file);

    int version() const { return version_; }
    const std::vector<SourceRecord>& sources() const { return sources_; }
    const ScreenshotOptions& picture() const { return picture_; }
    /// Stand-ins end up among its absent parts, unless the first source is one. Also throws Cancelled.
    Scene restore(const Makers& makers, Job& job) const;
    /// With stand-ins for all sources.
    Scene restoreWithoutData(Job& job) const;

private:
    std::shared_ptr<const JsonDocument> document_;
    Path file_;
    int version_ = 1;
    std::vector<SourceRecord> sources_;
    ScreenshotOptions picture_;
};

}  // namespace trivox
