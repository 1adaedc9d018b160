#include "io/scenes/packing.h"
#include "io/scenes/presentation_fields.h"
#include "io/scenes/scene_listing.h"
#include "scene/model/series.h"
#include "scene/presentation/preset.h"

namespace trivox {
namespace {

void describeSlicePresentation(Fields& fields, const std::vector<StoredWindow>& stored,
                               SlicePresentation& presentation) {
    fields.window("window", presentation.window);
    fields.flag("invert", presentation.isInverted);
    fields.choice("interpolation", presentation.interpolation, std::span(kInterpolationNames).first(2));
    fields.choice("color_map", presentation.colourMap, kColourMapNames);

    if (fields.holds("sharpen", presentation.isSharpened)) fields.flag("sharpen", presentation.isSharpened);
    std::size_t index = std::ranges::find(stored, presentation.curve, &StoredWindow::curve) - stored.begin();
    const bool hasCurve = fields.holds("curve_of_window", presentation.curve != nullptr);
    if (hasCurve) fields.whole("curve_of_window", index, 0, 1e6);
    presentation.curve = hasCurve && index < stored.size() ? stored[index].curve : nullptr;
}

void describeLens(Fields& fields, Lens& lens) {
    fields.flag("on", lens.isOn);
    fields.point("centre", lens.centre);
    fields.number("radius_mm", lens.radiusMm, 0, 1e13);
    fields.flag("cuts", lens.cutsAway);
    fields.optional("look", lens.presentation, describeVolumeProperty);
    fields.text("look_name", lens.propertyName);
}

void describeId(Fields& fields, const char* key, ViewportId& id) {
    int number = static_cast<int>(id);
    if (fields.holds(key, id != kNoViewport)) fields.whole(key, number, 0, 1e6);
    id = ViewportId{number};
}

void describeView(Fields& fields, SliceView& slice) {
    fields.choice("plane", slice.kind, kOrientationNames);
    describeAxes(fields, slice.axes);
    fields.vector("pan_mm", slice.panMm);
    fields.number("zoom", slice.zoom, 1e-3, 1e4);
    fields.whole("quarter_turns", slice.quarterTurns, 0, 3);
    fields.flag("mirrored", slice.isMirrored);
    describeSlab(fields, slice.slab);
    if (fields.holds("align", slice.alignment != Alignment::Centre))
        fields.choice("align", slice.alignment, kAlignmentNames);
    if (fields.holds("field_mm", slice.fieldMm.has_value())) {
        describePair(fields, "field_mm", slice.fieldMm.emplace(slice.fieldMm.value_or(Vec2(1))));
        fields.require(std::min(slice.fieldMm->x, slice.fieldMm->y) > 1e-12, R"(needs a "field_mm" above 0)");
    }
    fields.optional("fixed_scale", slice.fixedScale, [](Fields& own, FixedScale& scale) {
        own.flag("true_size", scale.isTrueSize);
        own.number("factor", scale.factor, 1e-3, 1e3);
    });
    if (!slice.section) return;
    describeId(fields, "across", slice.section->curved);
    fields.whole("step", slice.section->step, -100, 100);
}

void describeView(Fields& fields, VolumeView& volume) {
    fields.object("camera", [&](Fields& own) { describeCamera(own, volume.camera); });
    fields.colour("background", volume.background);
    fields.flag("slice_planes", volume.showsSlicePlanes);
    fields.choice("stereo", volume.stereo, kStereoNames);
    fields.optional("camera_before_flight", volume.beforeFlight, describeCamera);
}

void describeView(Fields& fields, CurvedView& curved) {
    fields.whole("curve", curved.curve, 0, 1e9);
    fields.flag("stretched", curved.isStretched);
    fields.number("turn_degrees", curved.turnDegrees, -1e4, 1e4);
    fields.number("zoom", curved.zoom, 1e-3, 1e4);
    describePair(fields, "pan_mm", curved.panMm);
    describeSlab(fields, curved.slab);
    fields.number("section_width_mm", curved.sectionWidthMm, 1e-12, 1e12);
    fields.number("section_gap_mm", curved.sectionGapMm, 0, 1e12);
}

void describeKind(Fields& fields, Viewport& viewport) {
    const std::array<decltype(Viewport::view), 5> blanks{
        SliceView{}, VolumeView{}, CurvedView{}, SliceView{.isStack = true}, SliceView{.section = CurveSection{}}};
    std::size_t kind = viewport.isStack() ? 3 : (viewport.isSection() ? 4 : viewport.view.index());
    fields.choice("kind", kind, std::array<std::string_view, 5>{"mpr", "3d", "curved", "stack", "section"});
    if (fields.isReading()) viewport.view = blanks[kind];
}

void describeFusion(Fields& fields, Fusion& fusion) {
    fields.flag("shown", fusion.isShown);
    fields.choice("color_map", fusion.colourMap, kColourMapNames);
    fields.number("opacity", fusion.opacity, 0, 1);
    fields.flag("in_3d", fusion.isShownIn3d);
    if (fields.holds("blend", fusion.blend != Blend::Colours)) fields.choice("blend", fusion.blend, kBlendNames);
    fields.number("see_through", fusion.seeThrough, 0, 1);
    if (fields.holds("isodoses", !fusion.isodoses.areShown)) fields.flag("isodoses", fusion.isodoses.areShown);
    fields.number("reference_gy", fusion.isodoses.referenceGy, 1e-6, 1e6);
    fields.optional("threshold", fusion.threshold, [](Fields& own, Threshold& threshold) {
        own.number("level", threshold.level, 0);
        own.choice("tails", threshold.tails, Threshold::kTailNames);
    });
}

void describeDisplay(Fields& fields, Display& display) {
    fields.choice("text", display.text, std::array<std::string_view, 3>{"all", "minimal", "none"});
    fields.flag("identity", display.showsIdentity);
    fields.flag("crosshair", display.showsCrosshair);
    fields.flag("handles", display.showsClipHandles);
    fields.flag("measurements", display.showsAnnotations);
    fields.flag("reference_lines", display.showsReferenceLines);
    fields.flag("overlay_planes", display.showsOverlayPlanes);
    fields.flag("shutters", display.showsShutters);
    fields.flag("neurological", display.isNeurological);
    if (!fields.holds("overlays", display.switches != OverlaySwitches{})) return;
    fields.object("overlays", [&](Fields& own) {
        for (const auto& [key, member] : kOverlaySwitches) {
            std::optional<bool>& isOn = display.switches.*member;
            if (own.holds(key, isOn.has_value())) own.flag(key, isOn.emplace(isOn.value_or(true)));
        }
    });
}

}  // namespace

void SceneListing::describeWorkspace(Fields& fields) {
    std::set<ViewportId> ids;
    // Those of missing series are saved beside the others.
    fields.list("viewports", scene_.viewports, 2 * kMaxViewports, [&](Fields& own, Viewport& viewport) {
        describeId(own, "id", viewport.id);
        own.require(viewport.id != kNoViewport && ids.insert(viewport.id).second, "needs an id of its own");
        describeViewport(own, viewport, true);
    });
    fields.require(!ids.empty(), "has no viewports");
    fields.list("cells", scene_.screen.cells, kMaxCells * kMaxMonitors, [&](Fields& own, Cell& cell) {
        if (own.holds("monitor", cell.monitor > 0)) own.whole("monitor", cell.monitor, 0, kMaxMonitors - 1);
        describeRect(own, cell.rect);
        describeId(own, "viewport", cell.viewport);
        own.require(cell.viewport == kNoViewport || ids.erase(cell.viewport) == 1,
                    "needs a viewport that has no other cell");
    });
    fields.require(scene_.screen.isWhole(), "needs cells that cover the screen without overlap");
    describeId(fields, "active_viewport", scene_.activeViewport);
    fields.flag("maximised", scene_.isMaximised);
    fields.list("recent_viewports", scene_.recentViewports, 2 * kMaxViewports,
                [](Fields& own, ViewportId& id) { describeId(own, "id", id); });
    fields.list("offsets", scene_.offsets, kMaxSeries, [&](Fields& own, ScrollOffset& offset) {
        describeSource(own, "source", offset.displaySet);
        own.vector("mm", offset.mm);
    });
    fields.list("closed_viewports", scene_.closedViewports, 100 * kMaxClosedViewports,
                [&](Fields& own, Viewport& viewport) { describeViewport(own, viewport, false); });
    fields.list("key_images", scene_.keyImages, kMaxKeyImages, [&](Fields& own, KeyImage& keyImage) {
        own.text("label", keyImage.label, kMaxLabelBytes);
        own.flag("own", keyImage.isOwn);
        describeViewport(own, keyImage.viewport, false);
        own.require(!keyImage.viewport.belongsToCurve(), "must be a slice or a 3D view");
    });
    fields.object("display", [&](Fields& own) { describeDisplay(own, scene_.display); });
    fields.whole("selected_annotation", scene_.selectedAnnotation, 0, 1e9);
}

void SceneListing::describeViewport(Fields& fields, Viewport& viewport, bool isOpen) {
    describeKind(fields, viewport);
    std::visit([&](auto& view) { describeView(fields, view); }, viewport.view);
    fields.point("position", viewport.position);
    fields.object("sync", [&](Fields& own) { describeSyncGroups(own, viewport.sync); });
    fields.list("layers", viewport.layers, 2 * kMaxSeries, [&](Fields& own, Layer& layer) {
        describeLayer(own, layer, isOpen);
        if (&layer != viewport.layers.data()) {
            own.object("fusion", [&](Fields& inner) { describeFusion(inner, layer.fusion); });
            const FusedPair pair{viewport.base().displaySet, layer.displaySet};
            own.require(!isOpen || std::ranges::count(scene_.fusions, pair) > 0, R"(is not among the "fusions")");
        } else if (viewport.isVolume()) {
            describe3d(own, layer);
        }
    });
    fields.require(!viewport.layers.empty(), "has no layers");
}

void SceneListing::describeLayer(Fields& fields, Layer& layer, bool isOpen) {
    const std::size_t source = describeSource(fields, "source", layer.displaySet);
    if (fields.isReading()) layer = defaults_[source];
    const bool isMissing = layer.displaySet->missingSource != nullptr;
    // Without a frame of its own, it shows that of its source.
    if (fields.holds("frame", layer.frame != scene_.series[source].frame)) {
        fields.whole("frame", layer.frame, 0, 1e9);
        if (fields.isReading() && !isMissing) layer.frame = std::min(layer.frame, layer.displaySet->frameCount - 1);
        if (fields.isReading() && !isMissing && isOpen) {
            const HeldFrame held = makers_.frame(source, layer.frame);
            std::tie(layer.volume, layer.slices) = std::tie(held.volume, held.slices);
        }
    }
    if (!isOpen) layer.dropSeriesData();
    fields.object("slices", [&](Fields& own) {
        describeSlicePresentation(own, layer.displaySet->windowsOf(layer.frame), layer.slicePresentation);
    });
    if (fields.holds("presentation_state", layer.presentationState != nullptr))
        fields.object("presentation_state", [&](Fields& own) { describeState(own, layer); });
}

void SceneListing::describeState(Fields& fields, Layer& layer) {
    const auto curveOf = [](const auto& entry) { return entry.second.voi ? entry.second.voi->curve : nullptr; };
    StateRecord record;
    std::ptrdiff_t curveImage = -1;
    if (!fields.isReading()) {
        record = StateRecord::of(*layer.presentationState->object, *layer.displaySet);
        const auto& images = layer.presentationState->images;
        const auto found = std::ranges::find(images, layer.slicePresentation.curve, curveOf);
        if (layer.slicePresentation.curve && found != images.end()) curveImage = std::distance(images.begin(), found);
    }
    record.describe(fields);
    fields.whole("curve_of_image", curveImage, -1, 1e9);
    if (!fields.isReading() || !makers_.state || layer.displaySet->missingSource) return;
    layer.presentationState = makers_.state(record, layer.displaySet);
    if (layer.presentationState && curveImage >= 0 && curveImage < std::ssize(layer.presentationState->images))
        layer.slicePresentation.curve = curveOf(*std::next(layer.presentationState->images.begin(), curveImage));
}

void SceneListing::describe3d(Fields& fields, Layer& layer) {
    fields.object("look", [&](Fields& own) { describeVolumeProperty(own, layer.volumeProperty); });
    fields.isReading() ? layer.volumeProperty.markAsPreset() : void(layer.presetName = presetLabelOf(layer));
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
    fields.list("surfaces", layer.surfaces, kMaxSurfaces, [&](Fields& own, Surface& surface) {
        describeSurface(own, seriesOf(scene_, layer.displaySet), surface);
    });
    fields.flag("shows_volume", layer.showsVolume);
    if (fields.holds("hides_table", layer.hidesTable)) fields.flag("hides_table", layer.hidesTable);
    if (fields.holds("framed_by_content", layer.isFramedByContent))
        fields.flag("framed_by_content", layer.isFramedByContent);
}

void SceneListing::describeSurface(Fields& fields, const LoadedSeries& series, Surface& surface) {
    fields.text("name", surface.name);
    fields.colour("color", surface.colour);
    fields.flag("shown", surface.isShown);
    if (fields.holds("opacity", !surface.isSolid())) fields.number("opacity", surface.opacity, 0, 1);
    fields.optional("recipe", surface.recipe, [](Fields& own, SurfaceRecipe& recipe) {
        own.number("level", recipe.level);
        own.whole("smoothing", recipe.smoothingRounds, 0, SurfaceRecipe::kMostSmoothingRounds);
        own.number("kept_share", recipe.keptFraction, 1e-4, 1);
    });
    std::string text = fields.isReading() || surface.recipe ? "" : packed(*surface.mesh);
    if (!surface.recipe) fields.rawText("mesh", text);
    if (!fields.isReading()) return;
    if (surface.recipe && series.displaySet->missingSource) return void(surface.mesh = std::make_shared<const Mesh>());
    auto mesh = surface.recipe ? extractSurface(*series.volume, *surface.recipe, job_) : unpackedMesh(text);
    fields.require(mesh.has_value(), "has a damaged mesh");
    surface.mesh = std::make_shared<const Mesh>(std::move(*mesh));
}

}  // namespace trivox
