#pragma once

#include <array>
#include <memory>

#include "interaction/pointer.h"
#include "remote/headset.h"
#include "scene/layout/viewports.h"
#include "scene/model/document.h"
#include "scene/presentation/preset.h"

namespace trivox {
class JsonNode;
}

namespace trivox::remote {

inline constexpr std::size_t kSharedViews = 4;
inline constexpr std::size_t kShared3dView = 3;

/// The viewports that clients know by number: the active one's four views; or else the first cells, with a 3D view
/// last.
std::array<ViewportId, kSharedViews> sharedViewsOf(const Scene& scene);

using Presets = std::shared_ptr<const std::vector<Preset>>;

/// Whether the window that counts for a viewport is that of its 3D projection.
bool hasProjectionWindow(const Viewport& viewport);

/// What a client wants to see.
struct ClientViewState {
    std::array<PixelSize, kSharedViews> sizes{};  ///< Empty for a view that it does not show.
    double pixelsPerPoint = 1;
    Headset headset = {};
};

/// A change of the shared scene.
struct ClientEdit {
    std::string label;
    SceneEdit edit;
    bool continues = false;  ///< It is one undo step with the one before.
};

/// Understands one client's messages; docs/streaming.md lists them.
class Controls {
public:
    struct Meaning {
        std::optional<double> number = {};  ///< The client's, which comes back with the first picture that shows it.
        std::optional<ClientEdit> edit = {};
        bool hasViewState = false;
        bool isPing = false;
        std::optional<std::size_t> shownView = {};  ///< Whose last frame has arrived.
    };

    /// Throws FileError for a malformed one.
    Meaning read(std::string_view message, const Presets& presets);
    const ClientViewState& viewState() const { return viewState_; }

private:
    /// Edits run later, and on another thread, so they share this.
    struct Hand {
        std::optional<Drag> drag;
        ViewportId view = kNoViewport;
        ViewportKind kind = ViewportKind::Stack;
        std::weak_ptr<const DisplaySet> displaySet;
    };

    void readViews(const JsonNode& message);
    std::function<PointerEvent(const Scene&)> pointerOf(const JsonNode& message, const char* key) const;
    ClientEdit press(const JsonNode& message);
    ClientEdit editOf(const std::string& type, const JsonNode& message, const Presets& presets);

    ClientViewState viewState_;
    std::shared_ptr<Hand> hand_ = std::make_shared<Hand>();
    std::string dragLabel_;
    std::size_t draggedView_ = 0;
    std::string lastType_;
};

}  // namespace trivox::remote
