#include "io/scenes/scene_file.h"

#include "io/scenes/absent.h"
#include "io/scenes/look_fields.h"
#include "io/scenes/packing.h"
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/layers.h"
#include "scene/measured.h"
#include "scene/views.h"
#include "scene/volume_views.h"

namespace trivox {
namespace {

constexpr std::string_view kSceneFormat = "trivox-scene";
constexpr int kSceneVersion = 2;

void describePicture(Fields& fields, ScreenshotOptions& picture) {
    fields.flag("whole_layout", picture.isWholeLayout);
    fields.whole("width", picture.size.width, 1, kMaxPictureSide);
    fields.whole("height", picture.size.height, 1, kMaxPictureSide);
    fields.number("overlay_scale", picture.overlayScale, 0.01, 100);
    fields.flag("overlays", picture.hasOverlays);
}

void describeAxes(Fields& fields, SliceAxes& axes) {
    fields.direction("right", axes.right);
    fields.direction("down", axes.down);
    fields.require(std::abs(glm::dot(axes.right, axes.down)) < 0.02, R"(needs "right" and "down" at right angles)");
}

void describePair(Fields& fields, const char* key, Vec2& value) {
    std::array parts{value.x, value.y};
    fields.numbers(key, parts, -1e13, 1e13);
    value = {parts[0], parts[1]};
}

void describeAlignment(Fields& fields, Alignment& alignment) {
    Rigid& motion = alignment.sceneFromPatient;
    fields.choice("by", alignment.kind, Alignment::kKindNames);
    for (int axis = 0; axis < 3; ++axis) fields.direction(std::array{"x", "y", "z"}[axis], motion.linear[axis]);
    fields.vector("shift", motion.offset);
    fields.require(glm::determinant(motion.linear) > 0.9999, "must be a rotation, without mirroring or shear");
}

void describeSliceLook(Fields& fields, const std::vector<StoredWindow>& stored, SliceLook& look) {
    fields.window("window", look.window);
    fields.flag("invert", look.isInverted);
    fields.choice("interpolation", look.interpolation, std::span(kInterpolationNames).first(2));
    fields.choice("color_map", look.colourMap, kColourMapNames);

    std::size_t index = std::ranges::find(stored, look.curve, &StoredWindow::curve) - stored.begin();
    const bool hasCurve = fields.holds("curve_of_window", look.curve != nullptr);
    if (hasCurve) fields.whole("curve_of_window", index, 0, 1e6);
    look.curve = hasCurve && index < stored.size() ? stored[index].curve : nullptr;
}

void describeLabels(Fields& fields, Labels& labels) {
    fields.flag("fill", labels.isFilled);
    fields.flag("outline", labels.isOutlined);
    const std::vector<LabelMap::Entry>& entries = labels.map->entries;
    fields.items("entries", entries.size(), kMaxLabels, [&](Fields& own, std::size_t index) {
        // By value, since the file may have gained or lost labels.
        LabelMap::Entry wanted = own.isReading() ? LabelMap::Entry{} : entries[index];
        own.whole("value", wanted.value, -5e9, 5e9);
        own.whole("sheet", wanted.sheet, 0, 1e6);
        const auto found = std::ranges::find_if(
            entries, [&](const auto& e) { return e.value == wanted.value && e.sheet == wanted.sheet; });
        if (found == entries.end()) return;
        LabelLook& look = labels.looks[found - entries.begin()];
        own.text("name", look.name);
        own.colour("color", look.colour);
        own.flag("shown", look.isShown);
    });
}

/// For a label map whose file is missing, so that its names and colours are saved again.
Labels labelsListedIn(Fields& fields) {
    LabelMap map;
    fields.list("entries", map.entries, kMaxLabels, [](Fields& own, LabelMap::Entry& entry) {
        own.whole("value", entry.value, -5e9, 5e9);
        own.whole("sheet", entry.sheet, 0, 1e6);
    });
    return {std::make_shared<const LabelMap>(map), std::vector<LabelLook>(map.entries.size())};
}

void describeLens(Fields& fields, Lens& lens) {
    fields.flag("on", lens.isOn);
    fields.point("centre", lens.centre);
    fields.number("radius_mm", lens.radiusMm, 0, 1e13);
    fields.flag("cuts", lens.cutsAway);
    fields.optional("look", lens.look, describeLook);
    fields.text("look_name", lens.lookName);
}

void describeView(Fields& fields, std::size_t layerCount, View& view) {
    constexpr std::array<std::string_view, 3> kKinds{"slice", "compared", "3d"};
    std::size_t kind = view.volume() != nullptr ? 2 : static_cast<std::size_t>(view.slice()->role);
    fields.choice("kind", kind, kKinds);
    fields.whole("layer", view.layer, 0, static_cast<double>(layerCount) - 1);
    if (fields.isReading() && kind == 2) view.content = VolumeView{};
    if (VolumeView* volume = view.volume()) {
        fields.object("camera", [&](Fields& own) { describeCamera(own, volume->camera); });
        fields.colour("background", volume->background);
        fields.flag("slice_planes", volume->showsSlicePlanes);
        fields.choice("stereo", volume->stereo, kStereoNames);
        return fields.optional("camera_before_flight", volume->beforeFlight, describeCamera);
    }
    SliceView& slice = *view.slice();
    slice.role = static_cast<SliceRole>(kind);
    fields.choice("plane", slice.kind, kAnatomicalNames);
    describeAxes(fields, slice.axes);
    fields.vector("pan_mm", slice.panMm);
    fields.number("zoom", slice.zoom, 1e-3, 1e4);
    fields.whole("quarter_turns", slice.quarterTurns, 0, 3);
    fields.flag("mirrored", slice.isMirrored);
    describeSlab(fields, slice.slab);
    if (fields.holds("crosshair", slice.ownCrosshair.has_value()) && slice.role == SliceRole::Compared)
        fields.point("crosshair", slice.ownCrosshair.emplace(slice.ownCrosshair.value_or(PatientPoint{})));
}

void describeArrangement(Fields& fields, Scene& scene) {
    constexpr std::size_t kMostViews = kMainSlices + kMaxVolumeViews + kMaxComparedViews;
    fields.list("views", scene.views, kMostViews,
                [&](Fields& own, View& view) { describeView(own, scene.layers.size(), view); });
    bool isInOrder = scene.views.size() > kMainSlices && scene.views[kMainSlices].volume() != nullptr;
    for (std::size_t view = 0; view < scene.views.size(); ++view)
        isInOrder = isInOrder && scene.views[view].hasRole(SliceRole::Main) == (view < kMainSlices);
    fields.require(isInOrder && volumeViewCount(scene) <= kMaxVolumeViews,
                   "needs three slice views, then a 3D view, then up to three more of those and compared ones");
    fields.point("crosshair", scene.crosshair);
    fields.choice("layout", scene.layout, kLayoutNames);
    fields.whole("active_view", scene.activeView, 0, 100);
    fields.whole("featured_view", scene.featuredView, 0, 100);
    fields.whole("last_3d_view", scene.lastVolumeView, 0, 100);
    fields.whole("compared_plane", scene.comparedPlane, 0, kMainSlices - 1);
    fields.flag("maximised", scene.isMaximised);
    fields.object("links", [&](Fields& own) {
        own.flag("cameras", scene.linksCameras);
        own.flag("scrolling", scene.links.scrolling);
        own.flag("zoom", scene.links.zoom);
        own.flag("window", scene.links.window);
    });
    fields.object("display", [&display = scene.display](Fields& own) {
        own.choice("text", display.text, std::array<std::string_view, 3>{"all", "minimal", "none"});
        own.flag("identity", display.showsIdentity);
        own.flag("crosshair", display.showsCrosshair);
        own.flag("handles", display.showsClipHandles);
        own.flag("measurements", display.showsAnnotations);
        own.flag("reference_lines", display.showsReferenceLines);
        own.flag("overlay_planes", display.showsOverlayPlanes);
        own.flag("shutters", display.showsShutters);
        own.flag("neurological", display.isNeurological);
    });
    fields.object("curved", [&curved = scene.curved](Fields& own) {
        own.whole("curve", curved.curve, 0, 1e9);
        own.flag("stretched", curved.isStretched);
        own.number("turn_degrees", curved.turnDegrees, -1e4, 1e4);
        own.number("zoom", curved.zoom, 1e-3, 1e4);
        describePair(own, "pan_mm", curved.panMm);
        describeSlab(own, curved.slab);
        own.number("section_width_mm", curved.sectionWidthMm, 1e-12, 1e12);
        own.number("section_gap_mm", curved.sectionGapMm, 0, 1e12);
    });
}

/// Lists a whole scene's fields. Series stand in the file as indices into its sources.
class SceneListing {
public:
    SceneListing(Scene& scene, std::vector<DisplaySetPtr> displaySets, StoredScene::LayerMaker makeLayer,
                 StoredScene::FrameMaker makeFrame, Job& job)
        : scene_(scene),
          displaySets_(std::move(displaySets)),
          makeLayer_(std::move(makeLayer)),
          makeFrame_(std::move(makeFrame)),
          job_(job) {}

    void describe(Fields& fields) {
        std::vector<std::optional<std::size_t>> bases;
        fields.list("layers", scene_.layers, kMaxLayers,
                    [&](Fields& own, Layer& layer) { describeLayer(own, layer, bases.emplace_back()); });
        fields.require(!scene_.layers.empty(), "has no layers");
        for (std::size_t index = 0; index < bases.size(); ++index) {
            Layer& layer = scene_.layers[index];
            if (bases[index] && displaySets_[*bases[index]] != layer.displaySet)
                layer.fusion.onto = displaySets_[*bases[index]];
        }
        fields.items("series", displaySets_.size(), displaySets_.size(),
                     [&](Fields& own, std::size_t source) { describeSeries(own, displaySets_[source]); });
        describeArrangement(fields, scene_);
        int lastId = 0;
        fields.list("annotations", scene_.annotations, kMaxAnnotations, [&](Fields& own, Annotation& annotation) {
            describeAnnotation(own, annotation);
            own.require(std::exchange(lastId, annotation.id) < annotation.id,
                        "needs an id above that of the one before");
        });
        fields.whole("selected_annotation", scene_.selectedAnnotation, 0, 1e9);
    }

private:
    std::size_t sourceIn(Fields& fields, const char* key, const DisplaySetPtr& displaySet) const {
        std::size_t index = fields.isReading() ? 0 : std::ranges::find(displaySets_, displaySet) - displaySets_.begin();
        fields.whole(key, index, 0, static_cast<double>(displaySets_.size()) - 1);
        return index;
    }

    void describeSeries(Fields& fields, const DisplaySetPtr& displaySet) {
        fields.require(displaySet != nullptr, "belongs to no layer");
        Layer own = *std::ranges::find(scene_.layers, displaySet, &Layer::displaySet);
        fields.object("alignment", [&](Fields& inner) { describeAlignment(inner, own.alignment); });
        fields.number("weight_kg", own.typedWeightKg, SuvInputs::kLeastKg, SuvInputs::kMostKg);
        if (fields.holds("mask", own.removed != nullptr)) {
            std::string text = fields.isReading() ? "" : packed(*own.removed);
            fields.rawText("mask", text);
            if (!fields.isReading()) return;
            auto region = unpackedRegion(text);
            fields.require(region.has_value(), "has a damaged mask");
            own.removed = std::make_shared<const Region>(std::move(*region));
        }
        changeDisplaySet(scene_, displaySet, [&](Layer& layer) {
            std::tie(layer.alignment, layer.typedWeightKg, layer.removed) =
                std::tie(own.alignment, own.typedWeightKg, own.removed);
        });
    }

    void describeSurface(Fields& fields, const Layer& layer, Surface& surface) {
        fields.text("name", surface.name);
        fields.colour("color", surface.colour);
        fields.flag("shown", surface.isShown);
        fields.optional("recipe", surface.recipe, [](Fields& own, SurfaceRecipe& recipe) {
            own.number("level", recipe.level);
            own.whole("smoothing", recipe.smoothingRounds, 0, SurfaceRecipe::kMostSmoothingRounds);
            own.number("kept_share", recipe.keptShare, 1e-4, 1);
        });
        std::string text = fields.isReading() || surface.recipe ? "" : packed(*surface.mesh);
        if (!surface.recipe) fields.rawText("mesh", text);
        if (!fields.isReading()) return;
        if (surface.recipe && layer.displaySet->missingSource)
            return void(surface.mesh = std::make_shared<const Mesh>());
        auto mesh = surface.recipe ? extractSurface(*layer.volume, *surface.recipe, job_) : unpackedMesh(text);
        fields.require(mesh.has_value(), "has a damaged mesh");
        surface.mesh = std::make_shared<const Mesh>(std::move(*mesh));
    }

    void describeLayer(Fields& fields, Layer& layer, std::optional<std::size_t>& base) {
        const std::size_t source = sourceIn(fields, "source", layer.displaySet);
        const bool isLabelMap = fields.holds("labels", layer.labels.map != nullptr);
        if (fields.isReading()) displaySets_[source] = (layer = makeLayer_(source, isLabelMap)).displaySet;
        fields.object("slices", [&](Fields& own) {
            describeSliceLook(own, layer.displaySet->windowsOf(layer.frame), layer.sliceLook);
        });
        fields.object("look", [&](Fields& own) { describeLook(own, layer.volumeLook); });
        fields.text("preset_name", layer.presetName);
        if (fields.isReading()) layer.idleWindows.clear();
        fields.object("other_windows", [&](Fields& own) {
            for (const ModeInfo& info : kModes) {
                if (own.holds(info.id.data(), layer.idleWindows.contains(info.mode)))
                    own.window(info.id.data(), layer.idleWindows[info.mode]);
            }
        });
        fields.object("clipping", [&](Fields& own) { describeClipping(own, layer.clipping); });
        fields.object("lens", [&](Fields& own) { describeLens(own, layer.lens); });
        fields.list("surfaces", layer.surfaces, kMaxSurfaces,
                    [&](Fields& own, Surface& surface) { describeSurface(own, layer, surface); });
        fields.flag("shows_volume", layer.showsVolume);
        fields.object("fusion", [&, &fusion = layer.fusion](Fields& own) {
            if (own.holds("onto", fusion.onto != nullptr)) base = sourceIn(own, "onto", fusion.onto);
            own.flag("shown", fusion.isShown);
            own.choice("color_map", fusion.colourMap, kColourMapNames);
            own.number("opacity", fusion.opacity, 0, 1);
            own.flag("in_3d", fusion.isShownIn3d);
            own.number("see_through", fusion.seeThrough, 0, 1);
        });
        if (!isLabelMap) return;
        fields.object("labels", [&](Fields& own) {
            if (own.isReading() && layer.displaySet->missingSource) layer.labels = labelsListedIn(own);
            describeLabels(own, layer.labels);
        });
    }

    void describeAnnotation(Fields& fields, Annotation& annotation) {
        fields.whole("id", annotation.id, 1, 1e9);
        fields.choice("kind", annotation.kind, kAnnotationNames);
        annotation.displaySet = displaySets_[sourceIn(fields, "source", annotation.displaySet)];
        fields.require(annotation.displaySet != nullptr, "belongs to no layer");
        const AnnotationInfo& info = annotation.info();
        fields.points("points", annotation.points, info.isOpenEnded ? kMaxAnnotationPoints : info.leastPoints);
        fields.require(annotation.isWhole(), "has too few points");
        describeAxes(fields, annotation.axes);
        fields.text("label", annotation.label, kMaxLabelBytes);
        describePair(fields, "label_shift", annotation.labelShift);
        fields.number("threshold", annotation.thresholdShare, 0, 1);
        if (fields.isReading() || annotation.slab.thicknessMm > 0) describeSlab(fields, annotation.slab);
        std::erase_if(annotation.frames,
                      [&](const HeldFrame& held) { return std::ranges::count(displaySets_, held.displaySet) == 0; });
        if (!fields.holds("frames", !annotation.frames.empty())) return holdFrames(scene_, annotation);
        fields.list("frames", annotation.frames, kMaxLayers, [&](Fields& own, HeldFrame& held) {
            const std::size_t source = sourceIn(own, "source", held.displaySet);
            own.whole("frame", held.frame, 0, 1e9);
            if (!own.isReading()) return;
            own.require(displaySets_[source] != nullptr, "belongs to no layer");
            held = displaySets_[source]->missingSource ? HeldFrame{displaySets_[source], held.frame, {}, {}}
                                                       : makeFrame_(source, held.frame);
        });
    }

    Scene& scene_;
    std::vector<DisplaySetPtr> displaySets_;
    StoredScene::LayerMaker makeLayer_;
    StoredScene::FrameMaker makeFrame_;
    Job& job_;
};

}  // namespace

std::string sceneText(const Scene& scene, const std::optional<Path>& folder, const ScreenshotOptions& picture) {
    Scene stored = scene;
    takeAbsentBack(stored);
    std::erase_if(stored.views, [](const View& view) { return view.belongsToCurve(); });
    std::vector<DisplaySetPtr> sources{scene.layerOf(0).displaySet};
    for (Layer& layer : stored.layers) {
        if (std::ranges::count(sources, layer.displaySet) == 0) sources.push_back(layer.displaySet);
        if (folder) continue;
        // Files are named after patients.
        for (Surface& surface : layer.surfaces) surface.name = surface.recipe ? surface.name : "Surface";
        for (VolumeLook* look : {&layer.volumeLook, layer.lens.look ? &*layer.lens.look : &layer.volumeLook}) {
            if (look->shader)
                look->shader = std::make_shared<const CustomShader>(
                    CustomShader{look->shader->path.filename(), look->shader->source});
        }
    }
    Json root{{"format", kSceneFormat}, {"version", kSceneVersion}};
    Fields fields(root);
    fields.items("sources", sources.size(), sources.size(), [&](Fields& own, std::size_t index) {
        SourceRecord::of(layerOfDisplaySet(stored, sources[index]), folder).describe(own);
    });
    fields.object("picture", [options = picture](Fields& own) mutable { describePicture(own, options); });
    Job job;
    SceneListing(stored, sources, {}, {}, job).describe(fields);
    return jsonText(root);
}

StoredScene::StoredScene(std::string_view text, const Path& file)
    : document_(std::make_shared<const JsonDocument>(text, file, kSceneFormat, kSceneVersion)), file_(file) {
    const JsonNode root = document_->root();
    Fields fields(root);
    fields.whole("version", version_, 1, kSceneVersion);
    fields.list("sources", sources_, kMaxLayers, [](Fields& own, SourceRecord& source) { source.describe(own); });
    fields.require(!sources_.empty(), "has no sources");
    fields.object("picture", [&](Fields& own) { describePicture(own, picture_); });
}

Scene StoredScene::restore(const LayerMaker& makeLayer, const FrameMaker& makeFrame, Job& job) const {
    const JsonNode root = document_->root();
    Fields fields(root);
    Scene scene;
    SceneListing(scene, std::vector<DisplaySetPtr>(sources_.size()), makeLayer, makeFrame, job).describe(fields);
    if (!scene.layerOf(0).displaySet->missingSource) setStandInsAside(scene);
    settleCurvedViews(scene);
    settleViews(Scene(scene), scene);
    return scene;
}

Scene StoredScene::restoreWithoutData(Job& job) const {
    std::vector<Layer> standIns;
    standIns.reserve(sources_.size());
    for (const SourceRecord& record : sources_) standIns.push_back(standInFor(record, file_));
    return restore([&](std::size_t source, bool) { return standIns[source]; }, {}, job);
}

}  // namespace trivox
