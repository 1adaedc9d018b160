#include "io/scenes/version_1.h"

#include <set>
#include "core/text.h"
#include "io/scenes/presentation_fields.h"
#include "scene/layout/arrangements.h"

namespace trivox {
namespace {

constexpr std::size_t kPlanes = 3;
constexpr std::size_t kMostLayers = 64;

std::size_t indexIn(const JsonNode& node, const char* key, std::size_t count, std::size_t otherwise = 0) {
    return static_cast<std::size_t>(
        node.numberOr(key, static_cast<double>(otherwise), 0, static_cast<double>(count) - 1));
}

bool flagIn(const JsonNode& node, const char* object, const char* key) {
    return !node.has(object) || !node[object].has(key) || node[object][key].flag();
}

/// Those of the keys that it has.
Json picked(const JsonNode& node, std::initializer_list<const char*> keys) {
    Json part = Json::object();
    for (const char* key : keys) {
        if (node.has(key)) part[key] = node[key].json();
    }
    return part;
}

Json objectOf(const JsonNode& node) {
    if (!node.isObject()) node.fail("must be an object in { }");
    return node.json();
}

Json tripleOf(const Vec3& v) {
    return {v.x, v.y, v.z};
}

Json cellsOf(const Screen& screen, const char* key, const std::function<Json(ViewportId)>& valueOf) {
    Json cells;
    for (const auto& [rect, viewport, monitor] : screen.cells)
        cells.push_back({{"rect", {rect.low.x, rect.low.y, rect.high.x, rect.high.y}}, {key, valueOf(viewport)}});
    return cells;
}

ViewportId idOf(std::size_t view) {
    return ViewportId{static_cast<int>(view)};
}

Screen screenOf(Arrangement layout, std::vector<ViewportId> views, ViewportId featured) {
    if (layout == Arrangement::Single) return Screen::even({featured});
    if (layout == Arrangement::Slices) views.resize(kPlanes);
    if (layout != Arrangement::OneLarge) return Screen::even(views);
    std::ranges::stable_partition(views, [&](ViewportId view) { return view == featured; });
    return Screen::oneLarge(views);
}

class SceneConverter {
public:
    explicit SceneConverter(const JsonNode& root)
        : root_(root),
          sourceCount_(root.itemsOf("sources", kMostLayers).size()),
          layers_(root.itemsOf("layers", kMostLayers)),
          views_(root.itemsOf("views", 10)),
          scene_(picked(root, {"format", "version", "sources", "picture", "annotations", "display", "maximised",
                               "selected_annotation"})) {
        if (sourceCount_ == 0 || layers_.empty()) root.fail("has no layers");
        if (views_.size() <= kPlanes) root.fail("needs three slice views, then a 3D view");
    }

    Json convert() {
        convertSeries();
        for (const JsonNode& view : views_) convertView(view);
        addCurveViews();
        keepOtherLayers();
        convertLayout();
        return scene_;
    }

private:
    struct Alignment {
        std::string by = "own";
        Rigid sceneFromPatient;

        bool operator==(const Alignment&) const = default;
    };

    std::size_t sourceOf(const JsonNode& layer) const { return indexIn(layer, "source", sourceCount_); }

    std::optional<std::size_t> baseOf(const JsonNode& layer) const {
        if (!layer.has("fusion") || !layer["fusion"].has("onto")) return std::nullopt;
        const std::size_t base = indexIn(layer["fusion"], "onto", sourceCount_);
        return base != sourceOf(layer) ? std::optional(base) : std::nullopt;
    }

    static Alignment alignmentOf(const JsonNode& series) {
        Alignment alignment;
        if (!series.has("alignment")) return alignment;
        const JsonNode node = series["alignment"];
        if (node.has("by")) alignment.by = lowerCase(node["by"].text());
        for (int axis = 0; axis < 3; ++axis) {
            if (const char* key = std::array{"x", "y", "z"}[axis]; node.has(key))
                alignment.sceneFromPatient.linear[axis] = node[key].triple(-2, 2);
        }
        if (node.has("shift")) alignment.sceneFromPatient.offset = node["shift"].triple(-1e13, 1e13);
        if (glm::determinant(alignment.sceneFromPatient.linear) < 0.9999)
            node.fail("must be a rotation, without mirroring or shear");
        return alignment;
    }

    void convertLabels(const JsonNode& layer, std::size_t base) {
        Json file = picked(layer["labels"], {"fill", "outline"});
        file.update(picked(layer["fusion"], {"opacity", "see_through"}));
        file.update({{"base", base}, {"source", sourceOf(layer)}});
        for (const JsonNode& entry : layer["labels"].itemsOf("entries", kMaxSegments)) {
            Json& own = file["entries"].emplace_back(objectOf(entry));
            if (!flagIn(layer, "fusion", "shown")) own["shown"] = false;
            if (!flagIn(layer, "fusion", "in_3d")) own["in_3d"] = "hidden";
        }
        scene_["label_files"].push_back(file);
    }

    void convertSeries() {
        const std::vector<JsonNode> series = root_.itemsOf("series", sourceCount_);
        for (std::size_t source = 0; source < sourceCount_; ++source) {
            scene_["series"].push_back(source < series.size() ? picked(series[source], {"weight_kg", "mask"})
                                                              : Json::object());
            alignments_.push_back(source < series.size() ? alignmentOf(series[source]) : Alignment{});
        }
        std::vector<std::optional<std::size_t>> bases(sourceCount_);
        for (const JsonNode& layer : layers_) {
            const auto base = baseOf(layer);
            if (!base) continue;
            if (layer.has("labels")) {
                convertLabels(layer, *base);
                alignments_[sourceOf(layer)].by = "own";
                continue;
            }
            scene_["fusions"].push_back({{"base", *base}, {"fused", sourceOf(layer)}});
            bases[sourceOf(layer)] = base;
        }
        for (std::size_t source = 1; source < sourceCount_; ++source) {
            // The scene's space was that of the first source. What was fused moved with its base.
            const Alignment& own = alignments_[source];
            const std::size_t base = bases[source].value_or(0);
            const std::size_t fixed = own == alignments_[base] && own.by != "coordinates" ? 0 : base;
            if (own.by == "own") continue;
            const Rigid motion = alignments_[fixed].sceneFromPatient.inverse() * own.sceneFromPatient;
            scene_["registrations"].push_back({{"moving", source},
                                               {"fixed", fixed},
                                               {"by", own.by},
                                               {"x", tripleOf(motion.linear[0])},
                                               {"y", tripleOf(motion.linear[1])},
                                               {"z", tripleOf(motion.linear[2])},
                                               {"shift", tripleOf(motion.offset)}});
        }
    }

    static Json volumeLayerOf(const JsonNode& layer) {
        Json base = picked(layer, {"source", "slices", "look", "preset_name", "other_windows", "clipping", "lens",
                                   "surfaces", "shows_volume"});
        if (!layer.has("clipping")) return base;
        const std::vector<JsonNode> planes = layer["clipping"].itemsOf("planes", kMaxClipPlanes);
        for (std::size_t index = 0; index < planes.size(); ++index) {
            if (planes[index].has("follows_view"))
                base["clipping"]["planes"][index]["follows"] =
                    kOrientationNames[indexIn(planes[index], "follows_view", kPlanes)];
        }
        return base;
    }

    /// Of a view that showed this layer, and whatever lay on its series.
    Json viewportOf(Json viewport, const char* kind, const JsonNode& layer) const {
        viewport["kind"] = kind;
        viewport["layers"] =
            Json::array({std::string_view(kind) == "3d" ? volumeLayerOf(layer) : picked(layer, {"source", "slices"})});
        for (const JsonNode& other : layers_) {
            if (baseOf(other) != sourceOf(layer) || other.has("labels")) continue;
            viewport["layers"].push_back(picked(other, {"source", "slices", "fusion"}));
        }
        const PatientPoint crosshair =
            PatientPoint::at(root_.has("crosshair") ? root_["crosshair"].triple(-1e13, 1e13) : Vec3(0));
        viewport["position"] = viewport.value(
            "crosshair", tripleOf(alignments_[sourceOf(layer)].sceneFromPatient.inverse()(crosshair).vec()));
        viewport["sync"] = {{"position", 1},
                            {"orientation", 1},
                            {"zoom", 1},
                            {"window", 1},
                            {"camera", flagIn(root_, "links", "cameras") ? 1 : 0},
                            {"frame", 1}};
        return viewport;
    }

    Json& add(Json viewport) {
        viewport["id"] = scene_["viewports"].size();
        return scene_["viewports"].emplace_back(std::move(viewport));
    }

    void convertView(const JsonNode& view) {
        const std::size_t index = scene_["viewports"].size();
        const std::size_t kind = view.has("kind") ? view["kind"].choice({"slice", "compared", "3d"}) : 0;
        if ((kind == 0) != (index < kPlanes) || (index == kPlanes && kind != 2))
            root_.fail("needs three slice views, then a 3D view, then up to three more of those and compared ones");
        const std::size_t layer = indexIn(view, "layer", layers_.size());
        Json& sync = add(viewportOf(objectOf(view), kind == 2 ? "3d" : "mpr", layers_[layer]))["sync"];
        if (kind == 2) layersIn3d_.insert(layer);
        if (kind > 0) (kind == 2 ? volumes_ : compared_).push_back(idOf(index));
        if (index <= kPlanes) return;
        sync["window"] = flagIn(root_, "links", "window") ? 1 : 0;
        // Frames were never linked between series.
        if (sourceOf(layers_[layer]) != 0) sync["frame"] = 2 + sourceOf(layers_[layer]);
        if (kind == 2) return;
        sync["position"] = flagIn(root_, "links", "scrolling") ? 1 : 0;
        sync["zoom"] = flagIn(root_, "links", "zoom") ? 1 : 0;
    }

    void addCurveViews() {
        const double id = root_.has("curved") ? root_["curved"].numberOr("curve", 0) : 0;
        for (const JsonNode& annotation : root_.itemsOf("annotations", kMaxAnnotations)) {
            const bool isCurve = annotation.has("kind") && lowerCase(annotation["kind"].text()) == "curve";
            const auto layer =
                std::ranges::find(layers_, sourceOf(annotation), [&](const JsonNode& own) { return sourceOf(own); });
            if (id == 0 || annotation.numberOr("id", 0) != id || !isCurve || layer == layers_.end() || !curves_.empty())
                continue;
            const std::size_t first = scene_["viewports"].size();
            add(viewportOf(objectOf(root_["curved"]), "curved", *layer));
            for (const int step : {-1, 0, 1}) add(viewportOf({{"across", first}, {"step", step}}, "section", *layer));
            for (std::size_t view = first; view < scene_["viewports"].size(); ++view) curves_.push_back(idOf(view));
        }
    }

    /// A layer kept its windows, function and meshes when no 3D view showed it.
    void keepOtherLayers() {
        for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
            if (!layersIn3d_.contains(layer) && !layers_[layer].has("labels"))
                scene_["closed_viewports"].push_back(viewportOf(Json::object(), "3d", layers_[layer]));
        }
    }

    void convertLayout() {
        const auto viewAt = [&](const char* key) {
            return idOf(std::min(indexIn(root_, key, 101), scene_["viewports"].size() - 1));
        };
        const ViewportId active = viewAt("active_view");
        const ViewportId plane = idOf(indexIn(root_, "compared_plane", kPlanes));
        const auto isVolume = [&](ViewportId view) { return std::ranges::count(volumes_, view) > 0; };
        const ViewportId volume =
            isVolume(active) ? active : (isVolume(viewAt("last_3d_view")) ? viewAt("last_3d_view") : volumes_[0]);
        const Arrangement layout = root_.choiceOr("layout", kArrangementNames, Arrangement::FourViews);
        std::vector views{idOf(0), idOf(1), idOf(2)};
        views.insert(views.end(), volumes_.begin(), volumes_.end());
        Screen screen = screenOf(layout, views, layout == Arrangement::Single ? active : viewAt("featured_view"));
        if (layout == Arrangement::Volumes && volumes_.size() > 1) screen = Screen::even(volumes_);
        if (layout == Arrangement::Compare && !compared_.empty()) {
            compared_.insert(compared_.begin(), plane);
            screen = Screen::even(compared_);
        }
        if (layout == Arrangement::Curved && !curves_.empty()) {
            curves_.insert(curves_.begin(), {plane, volume});
            screen = Screen::roundCurve(curves_);
        }
        scene_["cells"] = cellsOf(screen, "viewport", [](ViewportId view) { return static_cast<int>(view); });
        scene_["active_viewport"] = static_cast<int>(active);
        for (const ViewportId view : {plane, volume})
            scene_["recent_viewports"].push_back({{"id", static_cast<int>(view)}});
    }

    const JsonNode& root_;
    std::size_t sourceCount_;
    std::vector<JsonNode> layers_;
    std::vector<JsonNode> views_;
    Json scene_;
    std::vector<Alignment> alignments_;
    std::set<std::size_t> layersIn3d_;
    std::vector<ViewportId> volumes_, compared_, curves_;
};

}  // namespace

Json sceneFromVersion1(const JsonNode& root) {
    return SceneConverter(root).convert();
}

Json settingsFromVersion1(const JsonNode& root) {
    Json settings = root.json();
    std::size_t index = 0;
    for (const JsonNode& named : root.itemsOf("layouts", 1000)) {
        Json converted = picked(named, {"name", "slabs", "mode"});
        const Screen screen =
            screenOf(named.choiceOr("layout", kArrangementNames, Arrangement::FourViews),
                     {idOf(0), idOf(1), idOf(2), idOf(3)}, idOf(indexIn(named, "featured_view", kPlanes + 1)));
        converted["cells"] =
            cellsOf(screen, "kind", [](ViewportId view) { return kViewportKindNames[static_cast<std::size_t>(view)]; });
        settings["layouts"][index++] = converted;
    }
    return settings;
}

}  // namespace trivox
