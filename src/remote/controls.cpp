#include "remote/controls.h"

#include "core/text.h"
#include "interaction/drags.h"
#include "io/json_document.h"
#include "remote/limits.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/slicing.h"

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
ClipPlane& sharedPlaneOf(Scene& scene) {
    Layer& layer = scene.layerOf(kMainSlices);
    std::vector<ClipPlane>& planes = layer.clipping.planes;
    if (planes.empty())
        planes.push_back(
            {{layer.grid().centre(), scene.views[kMainSlices].volume()->camera.forward()}, true, std::nullopt});
    planes[0].plane = resolvedPlane(scene, layer, planes[0]);
    planes[0].tiedView.reset();
    return planes[0];
}

Command clipCommandOf(const JsonNode& message) {
    const bool isOn = message["on"].flag();
    const bool faces = message.has("face") && message["face"].flag();
    const bool showsFaces = message.has("cut_faces") && message["cut_faces"].flag();
    const auto depth = message.has("depth") ? std::optional(message["depth"].number(-1, 1)) : std::nullopt;
    const auto given = message.has("point")
                           ? std::optional(Plane{PatientPoint::at(message["point"].triple(-kFarthest, kFarthest)),
                                                 unitVectorOf(message["normal"])})
                           : std::nullopt;
    return [=](Scene& scene) {
        Layer& layer = scene.layerOf(kMainSlices);
        if (!isOn && layer.clipping.planes.empty()) return;
        ClipPlane& clip = sharedPlaneOf(scene);
        clip.isOn = isOn;
        layer.clipping.showsCutFaces = showsFaces;
        if (faces) clip.plane.normal = scene.views[kMainSlices].volume()->camera.forward();
        if (depth) clip.plane.point = layer.grid().centre() + clip.plane.normal * (*depth * layer.grid().radiusMm());
        if (given) clip.plane = {given->nearestTo(layer.grid().centre()), given->normal};
    };
}

Command windowCommandOf(const JsonNode& message) {
    const Window shown{message["width"].number(1e-12, 1e12), message["level"].number(-1e12, 1e12)};
    return [shown, view = viewOf(message)](Scene& scene) {
        sharedWindowOf(scene, view) = shown.remapped(1 / shownScaleOf(scene.layerOf(windowedViewOf(scene, view))), 0);
    };
}

}  // namespace

std::size_t windowedViewOf(const Scene& scene, std::size_t view) {
    return view == kMainSlices && !scene.layerOf(view).volumeLook.info().isProjection() ? 0 : view;
}

void Controls::readViews(const JsonNode& message) {
    wish_.pixelsPerPoint = message["scale"].number(0.1, 8);
    wish_.sizes = {};
    for (const JsonNode& node : message.itemsOf("views", kSharedViews)) {
        const glm::ivec2 size(pairOf(node["size"], 1, kMaxFrameSide));
        wish_.sizes[viewOf(node)] = {size.x, size.y};
    }
}

PointerEvent Controls::pointerOf(const JsonNode& message, const char* key) const {
    const std::size_t view = viewOf(message);
    return {view, glm::max(wish_.sizes[view].vec(), 1.0) / wish_.pixelsPerPoint, pairOf(message[key], -1e4, 1e4)};
}

Edit Controls::press(const JsonNode& message) {
    using Maker = Drag (*)(const Scene&, const PointerEvent&);
    struct Tool {
        const char* label;
        Maker inSlice, inSpace;
    };
    const Maker turn = [](const Scene& s, const PointerEvent& at) {
        return (s.views[at.view].volume()->beforeFlight ? lookRoundDrag : arcballDrag)(s, at);
    };
    const std::array<Tool, 5> tools{
        {{"Turn", scrollDrag, turn},
         {"Window", windowDrag, transferDrag},
         {"Pan", panDrag, panDrag},
         {"Zoom", zoomDrag, zoomDrag},
         {"Move crosshair", [](const Scene&, const PointerEvent& at) { return crosshairDrag(at); }, turn}}};
    const Tool tool = tools[message["tool"].choice({"turn", "window", "pan", "zoom", "crosshair"})];
    dragLabel_ = tool.label;
    // If this edit is dropped, the moves that follow must not find the drag before.
    hand_ = std::make_shared<Hand>();
    return {
        dragLabel_, [tool, hand = hand_, at = pointerOf(message, "at")](Scene& scene) {
            *hand = {(at.view == kMainSlices ? tool.inSpace : tool.inSlice)(scene, at), scene.layerOf(0).displaySet};
        }};
}

Edit Controls::editOf(const std::string& type, const JsonNode& message, const Presets& presets) {
    if (type == "press") return press(message);
    if (type == "move") {
        return {dragLabel_, [hand = hand_, to = pairOf(message["at"], -1e4, 1e4)](Scene& scene) {
                    if (hand->drag && hand->displaySet.lock() == scene.layerOf(0).displaySet)
                        hand->drag->move(scene, to);
                }};
    }
    if (type == "pinch") {
        return {"Zoom", [from = pointerOf(message, "from"), to = pointerOf(message, "to"),
                         factor = message["factor"].number(0.01, 100)](Scene& scene) {
                    panDrag(scene, from).move(scene, to.position);
                    zoomView(scene, to, factor);
                }};
    }
    if (type == "scroll") {
        return {"Scroll", [view = static_cast<std::size_t>(message["view"].number(0, kMainSlices - 1)),
                           steps = static_cast<int>(message["steps"].number(-1000, 1000))](Scene& scene) {
                    scrollView(scene, view, steps);
                }};
    }
    if (type == "reset") return {"Reset", [view = viewOf(message)](Scene& scene) { resetView(scene, view); }};
    if (type == "window") return {"Window", windowCommandOf(message)};
    if (type == "clip") return {"Clip", clipCommandOf(message)};
    if (type == "mode") {
        return {"Mode", [mode = static_cast<RenderMode>(message["id"].choice({kModeNames.begin(), kModeNames.end()}))](
                            Scene& scene) { chooseMode(scene.layerOf(kMainSlices), mode); }};
    }
    if (type != "preset") message["type"].fail("is unknown");
    // One that was removed just now is no fault of the client's.
    return {"Preset", [presets, id = message["id"].text()](Scene& scene) {
                const auto found = std::ranges::find(*presets, id, &Preset::id);
                if (found != presets->end()) applyPreset(scene.layerOf(kMainSlices), *found);
            }};
}

Controls::Meaning Controls::read(std::string_view message, const Presets& presets) {
    const Path name = "The message";
    const Json json = parseForeignJson(message, name);
    const JsonNode root(json, name, "");
    const std::string type = root["type"].text();
    Meaning meaning;
    if (root.has("n")) meaning.number = root["n"].number(0);
    meaning.isPing = type == "ping";
    meaning.hasWish = type == "views" || type == "eyes";
    if (type == "shown") {
        meaning.shownView = viewOf(root);
    } else if (type == "views") {
        readViews(root);
    } else if (type == "eyes") {
        wish_.headset = headsetOf(root);
    } else if (!meaning.isPing) {
        meaning.edit = editOf(type, root, presets);
        meaning.edit->label += " from the shared view";
        meaning.edit->continues = std::exchange(lastType_, type) == type && (type == "move" || type == "clip");
    }
    return meaning;
}

}  // namespace trivox::remote
