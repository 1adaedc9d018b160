#pragma once

#include <array>
#include <memory>

#include "interaction/pointer.h"
#include "remote/headset.h"
#include "scene/document.h"
#include "scene/preset.h"

namespace trivox {
class JsonNode;
}

namespace trivox::remote {

/// The three slices, and the first 3D view.
inline constexpr std::size_t kSharedViews = kMainSlices + 1;

using Presets = std::shared_ptr<const std::vector<Preset>>;

/// The view whose window stands for that of `view`. A 3D view has one of its own only for a projection.
std::size_t windowedViewOf(const Scene& scene, std::size_t view);

auto& sharedWindowOf(auto& scene, std::size_t view) {
    auto& layer = scene.layerOf(windowedViewOf(scene, view));
    return windowedViewOf(scene, view) == kMainSlices ? layer.volumeLook.projectionWindow : layer.sliceLook.window;
}

/// What a client wants to see.
struct Wish {
    std::array<PixelSize, kSharedViews> sizes{};  ///< Empty for a view that it does not show.
    double pixelsPerPoint = 1;
    Headset headset = {};
};

/// A change of the shared scene.
struct Edit {
    std::string label;
    Command command;
    bool continues = false;  ///< It is one undo step with the one before.
};

/// Understands one client's messages; docs/streaming.md lists them.
class Controls {
public:
    struct Meaning {
        std::optional<double> number = {};  ///< The client's, which comes back with the first picture that shows it.
        std::optional<Edit> edit = {};
        bool hasWish = false;
        bool isPing = false;
        std::optional<std::size_t> shownView = {};  ///< Whose last frame has arrived.
    };

    /// Throws FileError for a malformed one.
    Meaning read(std::string_view message, const Presets& presets);
    const Wish& wish() const { return wish_; }

private:
    /// Edits run later, and on another thread, so they share this.
    struct Hand {
        std::optional<Drag> drag;
        std::weak_ptr<const DisplaySet> displaySet;
    };

    void readViews(const JsonNode& message);
    PointerEvent pointerOf(const JsonNode& message, const char* key) const;
    Edit press(const JsonNode& message);
    Edit editOf(const std::string& type, const JsonNode& message, const Presets& presets);

    Wish wish_;
    std::shared_ptr<Hand> hand_ = std::make_shared<Hand>();
    std::string dragLabel_;
    std::string lastType_;
};

}  // namespace trivox::remote
