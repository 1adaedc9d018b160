#include "remote/controls.h"

#include "core/text.h"
#include "interaction/editor/transfer_editor.h"
#include "interaction/tools/drags.h"
#include "io/json_document.h"
#include "remote/limits.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "session/commands/command.h"
#include "workflows/open.h"

namespace trivox::remote {
namespace {

constexpr double kFarthest = 1e7;

Vec2 pairOf(const JsonNode& node, double lowest, double highest) {
    const std::vector<JsonNode> parts = node.items();
    if (parts.size() != 2) node.fail("must hold two numbers");
    return {parts[0].number(lowest, highest), parts[1].number(lowest, highest)};
}

Vec3 unitVectorOf(const JsonNode& node) {
    const Vec3 vector = node.triple(-kFarthest, kFarthest);
    if (glm::length(vector) < 1e-9) node.fail("must not be zero");
    return glm::normalize(vector);
}

std::size_t viewOf(const JsonNode& message) {
    return static_cast<std::size_t>(message["view"].number(0, kSharedViews - 1));
}

Headset headsetOf(const JsonNode& message) {
    Headset headset{{}, message.has("see_through") && message["see_through"].flag()};
    for (const JsonNode& node : message.itemsOf("eyes", 2)) {
        const Eye eye{PatientPoint::at(node["position"].triple(-kFarthest, kFarthest)), unitVectorOf(node["forward"]),
                      unitVectorOf(node["up"]), pairOf(node["reach"], 0.05, 10),
                      node["pixels_per_tangent"].number(10, 1e5)};
        if (glm::length(glm::cross(eye.forward, eye.up)) < 0.5) node.fail("must have \"up\" square to \"forward\"");
        headset.eyes.push_back(eye);
    }
    return headset;
}

/// The first clip plane, which starts out facing the camera.
ClipPlane& sharedPlaneOf(Scene& scene, ViewportId view) {
    Layer& layer = scene.layerOf(view);
    std::vector<ClipPlane>& planes = layer.clipping.planes;
    if (planes.empty())
        planes.push_back(
            {{layer.grid().centre(), scene.viewport(view).volume()->camera.forward()}, true, std::nullopt});
    planes[0].plane = resolvedPlane(scene, view, planes[0]);
    planes[0].tiedPlane.reset();
    return planes[0];
}

/// It does nothing to a scene without a 3D view.
SceneEdit in3dView(const std::function<void(Scene&, ViewportId)>& edit) {
    return [edit](Scene& scene) {
        if (const ViewportId view = sharedViewsOf(scene)[kShared3dView]; scene.viewport(view).isVolume())
            edit(scene, view);
    };
}

/// The values of a command's parameters, which a message has under their names.
Values valuesFor(std::string_view id, const JsonNode& message) {
    Values values;
    for (const Parameter& parameter : findCommand(id)->parameters)
        values.all.emplace_back(message[parameter.name.c_str()].number(parameter.lowest, parameter.highest));
    return values;
}

SceneEdit commandEditOf(const char* id, const JsonNode& message) {
    return [id, values = valuesFor(id, message), view = viewOf(message)](Scene& scene) {
        findCommand(id)->editAt(scene, sharedViewsOf(scene)[view], values);
    };
}

SceneEdit clipEditOf(const JsonNode& message) {
    const bool isOn = message["on"].flag();
    const bool faces = message.has("face") && message["face"].flag();
    const bool showsFaces = message.has("cut_faces") && message["cut_faces"].flag();
    const auto depth = message.has("depth") ? std::optional(message["depth"].number(-1, 1)) : std::nullopt;
    const auto given = message.has("point")
                           ? std::optional(Plane{PatientPoint::at(message["point"].triple(-kFarthest, kFarthest)),
                                                 unitVectorOf(message["normal"])})
                           : std::nullopt;
    return in3dView([=](Scene& scene, ViewportId view) {
        Layer& layer = scene.layerOf(view);
        if (!isOn && layer.clipping.planes.empty()) return;
        ClipPlane& clip = sharedPlaneOf(scene, view);
        clip.isOn = isOn;
        layer.clipping.showsCutFaces = showsFaces;
        if (faces) clip.plane.normal = scene.viewport(view).volume()->camera.forward();
        if (depth) clip.plane.point = layer.grid().centre() + clip.plane.normal * (*depth * layer.grid().radiusMm());
        if (given) clip.plane = {given->nearestTo(layer.grid().centre()), given->normal};
    });
}

SceneEdit windowEditOf(const JsonNode& message) {
    return [values = valuesFor("set-window", message), number = viewOf(message)](Scene& scene) {
        const ViewportId view = sharedViewsOf(scene)[number];
        findCommand(hasProjectionWindow(scene.viewport(view)) ? "set-projection-window" : "set-window")
            ->editAt(scene, view, values);
    };
}

/// The page has no other way back from a projection's window.
SceneEdit resetEditOf(const JsonNode& message) {
    return [reset = commandEditOf("reset-viewport", message), number = viewOf(message)](Scene& scene) {
        reset(scene);
        Viewport& viewport = scene.viewport(sharedViewsOf(scene)[number]);
        if (!hasProjectionWindow(viewport)) return;
        Layer& layer = viewport.base();
        Layer fresh = readingLayerOf(layer.displaySet, layer.frame, {layer.volume});
        chooseMode(fresh, layer.volumeProperty.mode);
        layer.volumeProperty.projectionWindow = fresh.volumeProperty.projectionWindow;
    };
}

/// After an edit that moves the crosshair, a zoomed slice that has lost it from sight is centred on it.
SceneEdit keepingCrosshairInSight(const SceneEdit& edit, std::size_t actingView, const ClientViewState& client) {
    return [=](Scene& scene) {
        const std::array<ViewportId, kSharedViews> views = sharedViewsOf(scene);
        const PatientPoint before = scene.viewport(views[actingView]).position;
        edit(scene);
        if (scene.viewport(views[actingView]).position == before) return;
        for (std::size_t number = 0; number < views.size(); ++number) {
            Viewport& viewport = scene.viewport(views[number]);
            if (views[number] == views[actingView] || !viewport.isMpr()) continue;
            const PixelSize size = client.sizes[client.sizes[number].isEmpty() ? actingView : number];
            const SliceFrame frame = sliceFrameOf(scene, viewport.id, glm::max(size.vec(), 1.0));
            const Vec2 offCentre = glm::abs(frame.positionOf(viewport.position) / frame.size - 0.5);
            if (viewport.slice()->zoom > 1 && std::max(offCentre.x, offCentre.y) > 0.47)
                viewport.slice()->panMm += frame.plane().nearestTo(viewport.position) - frame.centre;
        }
    };
}

}  // namespace

std::array<ViewportId, kSharedViews> sharedViewsOf(const Scene& scene) {
    std::array<ViewportId, kSharedViews> views = fourViewsOf(scene);
    if (std::ranges::count(views, kNoViewport) == 0) return views;
    std::vector<ViewportId> shown = scene.screen.viewports();
    if (scene.has3d() && shown.size() > 1) std::erase(shown, scene.volumeInUse());
    for (std::size_t number = 0; number < views.size(); ++number) views[number] = shown[number % shown.size()];
    if (scene.has3d()) views[kShared3dView] = scene.volumeInUse();
    return views;
}

bool hasProjectionWindow(const Viewport& viewport) {
    return viewport.isVolume() && viewport.base().volumeProperty.info().isProjection();
}

void Controls::readViews(const JsonNode& message) {
    viewState_.pixelsPerPoint = message["scale"].number(0.1, 8);
    viewState_.sizes = {};
    for (const JsonNode& node : message.itemsOf("views", kSharedViews)) {
        const glm::ivec2 size(pairOf(node["size"], 1, kMaxFrameSide));
        viewState_.sizes[viewOf(node)] = {size.x, size.y};
    }
}

std::function<PointerEvent(const Scene&)> Controls::pointerOf(const JsonNode& message, const char* key) const {
    const std::size_t view = viewOf(message);
    return [view, size = glm::max(viewState_.sizes[view].vec(), 1.0) / viewState_.pixelsPerPoint,
            position = pairOf(message[key], -1e4, 1e4)](const Scene& scene) {
        return PointerEvent{sharedViewsOf(scene)[view], size, position};
    };
}

ClientEdit Controls::press(const JsonNode& message) {
    using Maker = Drag (*)(const Scene&, const PointerEvent&);
    struct TouchTool {
        const char* label;
        Maker inSlice, inSpace;
    };
    const Maker turn = [](const Scene& s, const PointerEvent& at) {
        return (s.viewport(at.view).volume()->beforeFlight ? lookRoundDrag : arcballDrag)(s, at);
    };
    const std::array<TouchTool, 5> tools{
        {{"Turn", scrollDrag, turn},
         {"Window", windowDrag, transferDrag},
         {"Pan", panDrag, panDrag},
         {"Zoom", zoomDrag, zoomDrag},
         {"Move crosshair", [](const Scene&, const PointerEvent& at) { return crosshairDrag(at); }, turn}}};
    const TouchTool tool = tools[message["tool"].choice({"turn", "window", "pan", "zoom", "crosshair"})];
    dragLabel_ = tool.label;
    draggedView_ = viewOf(message);
    // If this edit is dropped, the moves that follow must not find the drag before.
    hand_ = std::make_shared<Hand>();
    return {dragLabel_, [tool, hand = hand_, at = pointerOf(message, "at")](Scene& scene) {
                const PointerEvent start = at(scene);
                const Viewport& viewport = scene.viewport(start.view);
                *hand = {(viewport.isVolume() ? tool.inSpace : tool.inSlice)(scene, start), start.view,
                         kindOf(viewport), viewport.base().displaySet};
            }};
}

ClientEdit Controls::editOf(const std::string& type, const JsonNode& message, const Presets& presets) {
    if (type == "press") return press(message);
    if (type == "move") {
        const SceneEdit move = [hand = hand_, to = pairOf(message["at"], -1e4, 1e4)](Scene& scene) {
            // The window may have changed the viewport since the press.
            const Viewport* held = scene.find(hand->view);
            if (held != nullptr && kindOf(*held) == hand->kind && held->base().displaySet == hand->displaySet.lock())
                hand->drag->move(scene, to);
        };
        return {dragLabel_, keepingCrosshairInSight(move, draggedView_, viewState_)};
    }
    if (type == "pinch") {
        return {"Zoom", [from = pointerOf(message, "from"), to = pointerOf(message, "to"),
                         factor = message["factor"].number(0.01, 100)](Scene& scene) {
                    panDrag(scene, from(scene)).move(scene, to(scene).position);
                    zoomView(scene, to(scene), factor);
                }};
    }
    if (type == "scroll" || type == "image")
        return {"Scroll", keepingCrosshairInSight(commandEditOf(type == "scroll" ? "scroll" : "go-to-image", message),
                                                  viewOf(message), viewState_)};
    if (type == "reset") return {"Reset", resetEditOf(message)};
    if (type == "window") return {"Window", windowEditOf(message)};
    if (type == "clip") return {"Clip", clipEditOf(message)};
    if (type == "mode") {
        const Command* command = findCommand(
            fmt::format("mode-{}", kModeNames[message["id"].choice({kModeNames.begin(), kModeNames.end()})]));
        return {"Mode", in3dView([command](Scene& scene, ViewportId view) { command->editAt(scene, view, {}); })};
    }
    if (type != "preset") message["type"].fail("is unknown");
    // One that was removed just now is no fault of the client's.
    return {"Preset", in3dView([presets, id = message["id"].text()](Scene& scene, ViewportId view) {
                const auto found = std::ranges::find(*presets, id, &Preset::id);
                if (found != presets->end()) applyPreset(scene.layerOf(view), *found);
            })};
}

Controls::Meaning Controls::read(std::string_view message, const Presets& presets) {
    const Path name = "The message";
    const Json json = parseForeignJson(message, name);
    const JsonNode root(json, name, "");
    const std::string type = root["type"].text();
    Meaning meaning;
    if (root.has("n")) meaning.number = root["n"].number(0);
    meaning.isPing = type == "ping";
    meaning.hasViewState = type == "views" || type == "eyes";
    if (type == "shown") {
        meaning.shownView = viewOf(root);
    } else if (type == "views") {
        readViews(root);
    } else if (type == "eyes") {
        viewState_.headset = headsetOf(root);
    } else if (!meaning.isPing) {
        meaning.edit = editOf(type, root, presets);
        meaning.edit->label += " from the shared view";
        meaning.edit->continues = std::exchange(lastType_, type) == type && (type == "move" || type == "clip");
    }
    return meaning;
}

}  // namespace trivox::remote
