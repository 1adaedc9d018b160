#include "remote/messages.h"

#include <fmt/core.h>

#include "io/json_document.h"
#include "scene/layout/image_numbers.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "transfer/window_presets.h"

namespace trivox::remote {
namespace {

std::string textOf(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json jsonOf(const Vec3& v) {
    return {v.x, v.y, v.z};
}

Json jsonOf(const Vec2& v) {
    return {std::round(v.x * 10) / 10, std::round(v.y * 10) / 10};
}

std::string cssOf(const Colour& colour, double opacity = 1) {
    return fmt::format("#{:06x}{:02x}", pixelOf(colour), std::lround(255 * std::clamp(opacity, 0.0, 1.0)));
}

Json shapeOf(const std::vector<Vec2>& points, const Stroke& stroke) {
    Json shape{{"kind", "shape"},
               {"points", Json::array()},
               {"stroke", cssOf(stroke.colour, stroke.opacity)},
               {"width", stroke.width},
               {"dashed", stroke.isDashed}};
    for (const Vec2& point : points) shape["points"].push_back(jsonOf(point));
    return shape;
}

Json jsonOf(const Polyline& connection) {
    return shapeOf(connection.points, connection.stroke);
}

Json jsonOf(const Polygon& polygon) {
    Json shape = shapeOf(polygon.points, polygon.stroke);
    shape["fill"] = cssOf(polygon.fill, polygon.fillOpacity);
    return shape;
}

Json jsonOf(const Dot& dot) {
    return {{"kind", "dot"}, {"at", jsonOf(dot.centre)}, {"radius", dot.radius}, {"fill", cssOf(dot.colour)}};
}

Json jsonOf(const Label& label) {
    return {{"kind", "text"},
            {"text", label.text},
            {"at", jsonOf(label.position)},
            {"anchor", {label.anchor.x, label.anchor.y}},
            {"fill", cssOf(label.colour)},
            {"height", label.height},
            {"bold", label.isBold},
            {"dark", label.colour.g < 0.3 && label.colour.r < 0.5}};
}

/// The only pictures in a view's overlay are colour bars.
Json jsonOf(const Picture& picture) {
    Json bar{
        {"kind", "bar"}, {"at", jsonOf(picture.corner)}, {"size", jsonOf(picture.size)}, {"colours", Json::array()}};
    for (int y = 0; y < picture.image->size.height; ++y)
        bar["colours"].push_back(cssOf(colourOfPixel(picture.image->pixels[picture.image->indexOf(0, y)])));
    return bar;
}

Json clipOf(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    const std::vector<ClipPlane>& planes = layer.clipping.planes;
    return {{"on", !planes.empty() && planes[0].isOn},
            {"depth", planes.empty() ? 0
                                     : -resolvedPlane(scene, view, planes[0]).distanceMm(layer.grid().centre()) /
                                           layer.grid().radiusMm()},
            {"cut_faces", layer.clipping.showsCutFaces}};
}

/// Whether it is on show, and choosing it again would change nothing.
bool isUnaltered(const Preset& preset, const Layer& layer) {
    if (preset.name != layer.presetName) return false;
    Layer fresh = layer;
    applyPreset(fresh, preset);
    return fresh.volumeProperty == layer.volumeProperty;
}

Json volumeOf(const Layer& layer) {
    Json volume{{"centre", jsonOf(layer.grid().centre().vec())},
                {"radius", layer.grid().radiusMm()},
                {"corners", Json::array()},
                {"has_spacing", layer.displaySet->hasSpacing},
                {"has_orientation", layer.displaySet->hasOrientation},
                {"has_cuts", layer.mask() != nullptr}};
    for (const PatientPoint& corner : layer.grid().corners()) volume["corners"].push_back(jsonOf(corner.vec()));
    return volume;
}

}  // namespace

Scene sceneForClients(Scene scene) {
    Display& display = scene.display;
    display.text = TextLevel::Minimal;
    display.showsIdentity = display.showsAnnotations = display.showsClipHandles = false;
    display.highlight.reset();
    scene.sketch = {};
    scene.selectedAnnotation = 0;
    for (Viewport& viewport : scene.viewports) {
        if (viewport.isVolume()) viewport.volume()->stereo = StereoMode::Off;
    }
    return scene;
}

std::string stateMessageOf(const Scene& scene, const std::vector<Preset>& presets) {
    const std::array<ViewportId, kSharedViews> views = sharedViewsOf(scene);
    const Layer& layer = scene.layerOf(views[kShared3dView]);
    const Layer& sliced = scene.layerOf(views[0]);
    Json state{{"type", "state"},
               {"version", 1},
               {"preset", ""},
               {"mode", layer.volumeProperty.info().id},
               {"clip", clipOf(scene, views[kShared3dView])},
               {"volume", volumeOf(layer)},
               {"presets", Json::array()},
               {"named_windows", Json::array()}};
    for (const Preset& preset : presets)
        state["presets"].push_back({{"id", preset.id}, {"name", preset.name}, {"group", preset.modality}});
    const auto unaltered = std::ranges::find_if(presets, [&](const Preset& own) { return isUnaltered(own, layer); });
    if (unaltered != presets.end()) state["preset"] = unaltered->id;
    const bool isMarked = layer.presetName.empty() || unaltered != presets.end() || hasOwnFunction(layer);
    state["look"] = presetLabelOf(layer) + (isMarked ? "" : " (altered)");
    for (const ModeInfo& mode : std::span(kModes).first(kBuiltInModes))
        state["modes"].push_back({{"id", mode.id}, {"name", mode.label}});
    for (const ViewportId view : views) {
        const Layer& own = scene.layerOf(view);
        const Window shown = (hasProjectionWindow(scene.viewport(view)) ? own.volumeProperty.projectionWindow
                                                                        : own.slicePresentation.window)
                                 .remapped(shownScaleOf(own), 0);
        state["windows"].push_back({{"width", shown.width}, {"level", shown.level}});
        const auto image = imageNumberOf(scene, view);
        state["images"].push_back(image ? Json{{"number", image->shown}, {"count", image->count}} : Json());
    }
    for (const WindowPreset& named : kCtWindows) {
        if (looksLikeCt(*sliced.displaySet, *sliced.volume))
            state["named_windows"].push_back(
                {{"name", named.name}, {"width", named.window.width}, {"level", named.window.level}});
    }
    return textOf(state);
}

std::string errorMessageOf(const std::string& text) {
    return textOf({{"type", "error"}, {"text", text}});
}

std::string frameMessageOf(const FrameHeader& header, std::string_view jpeg) {
    Json json{{"view", header.view},         {"input", header.input},  {"final", header.isFinal},
              {"overlay", Json::array()},    {"quads", Json::array()}, {"eye_share", header.eyeFraction},
              {"opacity", header.hasOpacity}};
    for (const OverlayItem& item : header.overlay)
        json["overlay"].push_back(std::visit([](const auto& own) { return jsonOf(own); }, item));
    for (const Quad& quad : header.quads)
        json["quads"].push_back(
            {{"centre", jsonOf(quad.centre.vec())}, {"right", jsonOf(quad.right)}, {"up", jsonOf(quad.up)}});
    const std::string text = textOf(json);
    std::string message;
    for (int shift = 0; shift < 32; shift += 8) message += static_cast<char>(text.size() >> shift);
    return message.append(text).append(jpeg);
}

}  // namespace trivox::remote
