#include "io/scenes/presentation_fields.h"

#include "io/presets/preset_file.h"
#include "io/scenes/packing.h"
#include "scene/presentation/volume_numbers.h"

namespace trivox {
namespace {

/// With the range that it has everywhere.
template <class Number>
void describeNumber(Fields& fields, const char* key, Number& value) {
    std::string id = key;
    std::ranges::replace(id, '_', '-');
    const VolumeNumber& number = volumeNumber(id);
    fields.whole(key, value, number.lowest, number.highest);
}

void describePaint(Fields& fields, Colour& colour, double& opacity, Style& style) {
    fields.colour("color", colour);
    fields.number("opacity", opacity, 0, 1);
    fields.choice("style", style, kStyleNames);
}

void describeMaterial(Fields& fields, Material& material) {
    for (const auto& [key, share] : kMaterialFractions) {
        if (fields.holds(key, material.*share != Material{}.*share)) fields.number(key, material.*share, 0, 1);
    }
}

void describeFunction(Fields& fields, TransferFunction& function) {
    std::vector<TransferPoint> points = function.points();
    fields.list("points", points, kMaxPresetPoints, [](Fields& own, TransferPoint& point) {
        own.number("value", point.value);
        describePaint(own, point.colour, point.opacityPerMm, point.style);
        describeMaterial(own, point.material);
    });
    fields.require(!points.empty(), "must hold at least one point");
    if (fields.isReading()) function = TransferFunction(points);
    fields.list("widgets", function.widgets, kMaxWidgets, [](Fields& own, TransferWidget& widget) {
        own.numbers("values", widget.values);
        own.require(std::ranges::is_sorted(widget.values), "needs its values in rising order");
        describePaint(own, widget.colour, widget.opacityPerMm, widget.style);
        own.flag("hides", widget.hides);
        describeMaterial(own, widget.material);
    });
    fields.list("gradient_opacity", function.gradientOpacity, kMaxPresetPoints, [](Fields& own, GradientPoint& point) {
        own.number("gradient", point.gradient, 0);
        own.number("factor", point.factor, 0, 1);
    });
    std::ranges::stable_sort(function.gradientOpacity, {}, &GradientPoint::gradient);
    fields.list("regions", function.regions, kMaxRegions, [](Fields& own, TransferRegion& region) {
        own.window("values", region.values);
        own.window("gradients", region.gradients);
        describePaint(own, region.colour, region.opacityPerMm, region.style);
        own.flag("triangle", region.isTriangle);
    });
}

void describeLights(Fields& fields, std::vector<Light>& lights, const std::vector<Light>& otherwise) {
    fields.list("lights", lights, kMaxLights, [](Fields& own, Light& light) {
        own.number("azimuth", light.azimuthDegrees);
        own.number("elevation", light.elevationDegrees);
        own.number("intensity", light.intensity, 0, Light::kMostIntensity);
        own.colour("color", light.colour);
    });
    if (lights.empty()) lights = otherwise;
}

void describeLighting(Fields& fields, Lighting& lighting) {
    fields.flag("on", lighting.isOn);
    for (const auto& [key, share] : kLightingFractions) describeNumber(fields, key, lighting.*share);
    describeNumber(fields, "shininess", lighting.shininess);
    describeLights(fields, lighting.lights, Lighting{}.lights);
}

void describeRig(Fields& fields, LightingRig& rig) {
    describeLights(fields, rig.lights, LightingRig{}.lights);
    fields.choice("environment", rig.environmentPreset, kEnvironmentNames);
    for (const RigNumber& number : kRigNumbers) describeNumber(fields, number.key, rig.*number.member);
    describeNumber(fields, "bounces", rig.bounces);
}

void describeCinematic(Fields& fields, Cinematic& cinematic) {
    describeNumber(fields, "samples", cinematic.samples);
    describeNumber(fields, "seed", cinematic.seed);
    fields.flag("denoise", cinematic.isDenoised);
    describeNumber(fields, "aperture", cinematic.aperture);
    if (fields.holds("focus", cinematic.focus.has_value()))
        fields.point("focus", cinematic.focus.emplace(cinematic.focus.value_or(PatientPoint{})));
    if (!fields.holds("panorama", cinematic.panorama != nullptr)) return;
    std::string text = fields.isReading() ? "" : packed(*cinematic.panorama);
    fields.rawText("panorama", text);
    if (!fields.isReading()) return;
    const auto panorama = unpackedPanorama(text);
    fields.require(panorama.has_value(), "has a damaged panorama");
    cinematic.panorama = std::make_shared<const Panorama>(*panorama);
}

void describeSampling(Fields& fields, Sampling& sampling) {
    fields.choice("interpolation", sampling.interpolation, kInterpolationNames);
    fields.choice("classification", sampling.classification, kClassificationNames);
    fields.choice("gradient", sampling.gradient, kGradientNames);
    describeNumber(fields, "gradient_voxels", sampling.gradientVoxels);
    fields.choice("filter", sampling.filter.kind, Filter::kKindNames);
    describeNumber(fields, "filter_voxels", sampling.filter.sigmaVoxels);
    fields.choice("technique", sampling.technique, kTechniqueNames);
}

}  // namespace

void describeVolumeProperty(Fields& fields, VolumeProperty& presentation) {
    fields.choice("mode", presentation.mode, kAllModeNames);
    fields.object("function", [&](Fields& own) { describeFunction(own, presentation.function); });
    fields.number("opacity_unit_mm", presentation.opacityUnitMm, 1e-30);
    fields.window("window", presentation.projectionWindow);
    fields.flag("invert", presentation.isProjectionInverted);
    fields.object("lighting", [&](Fields& own) { describeLighting(own, presentation.lighting); });
    describeNumber(fields, "step_mm", presentation.stepMm);
    fields.flag("jitter", presentation.isJittered);
    fields.number("threshold", presentation.threshold);
    describeNumber(fields, "mida", presentation.midaBlend);
    fields.list("isosurfaces", presentation.isosurfaces, kMaxIsosurfaces, [](Fields& own, Isosurface& surface) {
        own.number("value", surface.value);
        describePaint(own, surface.colour, surface.opacity, surface.style);
    });
    if (presentation.isosurfaces.empty() && fields.isReading()) presentation.isosurfaces.emplace_back();
    if (fields.isReading() || !presentation.anatomy.empty()) {
        fields.list("anatomy", presentation.anatomy, AnatomyUse::kMost, [](Fields& own, AnatomyUse& use) {
            own.choice("part", use.part, AnatomyUse::kPartNames);
            own.choice("role", use.role, AnatomyUse::kRoleNames);
        });
    }
    fields.window("band", presentation.band.opaque);
    fields.number("band_floor", presentation.band.floor);
    describeNumber(fields, "density", presentation.density);
    fields.colour("tint", presentation.tint);
    fields.object("sampling", [&](Fields& own) { describeSampling(own, presentation.sampling); });
    describeNumber(fields, "exposure", presentation.tone.exposureStops);
    describeNumber(fields, "white_balance", presentation.tone.whiteKelvin);
    describeNumber(fields, "gamma", presentation.tone.gamma);
    fields.object("cinematic", [&](Fields& own) {
        describeRig(own, presentation.rig);
        describeCinematic(own, presentation.cinematic);
    });
    auto shader = presentation.shader ? std::optional(*presentation.shader) : std::nullopt;
    fields.optional("shader", shader, [](Fields& own, CustomShader& custom) {
        own.path("path", custom.path);
        own.rawText("source", custom.source);
    });
    if (fields.isReading() && shader) presentation.shader = std::make_shared<const CustomShader>(*shader);
}

void describeSegmentLook(Fields& fields, SegmentLook& look) {
    fields.optional("function", look.function, describeFunction);
    fields.text("name", look.name);
    fields.number("opacity", look.opacity, 0, 1);
    describeMaterial(fields, look.material);
}

void describeSlab(Fields& fields, Slab& slab) {
    fields.number("slab_mm", slab.thicknessMm, 0, 1e9);
    fields.choice("slab", slab.mode, kSlabModeNames);
    if (fields.holds("slab_cut", slab.isCut)) fields.flag("slab_cut", slab.isCut);
}

void describeCamera(Fields& fields, Camera& camera) {
    fields.point("eye", camera.eye);
    fields.point("look_at", camera.lookAt);
    fields.vector("up", camera.up);
    fields.number("fov", camera.fovDegrees, 0.01, 179);
    fields.flag("orthographic", camera.isOrthographic);
    fields.number("framed_aspect", camera.framedAspect, 0, 100);
    fields.require(isFinite(camera.screenRight()), "needs a line of sight, and an \"up\" that is not along it");
}

void describeClipping(Fields& fields, Clipping& clipping) {
    fields.flag("crop", clipping.isCropped);
    fields.vector("crop_low", clipping.cropBox.low, -1, 2);
    fields.vector("crop_high", clipping.cropBox.high, -1, 2);
    for (const auto& [key, vector] : {std::pair("crop_turn_degrees", &clipping.cropBox.turnDegrees),
                                      {"crop_shift_mm", &clipping.cropBox.shiftMm}}) {
        if (fields.holds(key, *vector != Vec3(0))) fields.vector(key, *vector);
    }
    fields.list("planes", clipping.planes, kMaxClipPlanes, [](Fields& own, ClipPlane& clip) {
        own.point("point", clip.plane.point);
        own.direction("normal", clip.plane.normal);
        own.flag("on", clip.isOn);
        if (own.holds("follows", clip.tiedPlane.has_value()))
            own.choice("follows", clip.tiedPlane.emplace(clip.tiedPlane.value_or(Orientation::Axial)),
                       kOrientationNames);
    });
    fields.flag("wedge", clipping.isWedge);
    fields.flag("cut_faces", clipping.showsCutFaces);
}

void describeSyncGroups(Fields& fields, SyncGroups& sync) {
    for (std::size_t property = 0; property < kSyncNames.size(); ++property)
        fields.whole(kSyncNames[property].data(), sync.numbers[property], 0, 1000);
}

void describeRect(Fields& fields, Rect& rect) {
    std::array corners{rect.low.x, rect.low.y, rect.high.x, rect.high.y};
    fields.numbers("rect", corners, 0, 1);
    rect = {{corners[0], corners[1]}, {corners[2], corners[3]}};
}

void describeNamedLayout(Fields& fields, NamedLayout& layout) {
    fields.text("name", layout.name);
    Screen screen;
    fields.list("cells", layout.places, kMaxCells, [&](Fields& own, NamedLayout::Place& place) {
        describeRect(own, place.rect);
        own.choice("kind", place.kind, kViewportKindNames);
        screen.cells.push_back({place.rect});
    });
    fields.require(screen.isWhole(), "needs cells that cover the screen without overlap");
    fields.items("slabs", layout.slabs.size(), layout.slabs.size(),
                 [&](Fields& own, std::size_t plane) { describeSlab(own, layout.slabs[plane]); });
    if (fields.holds("mode", layout.mode.has_value()))
        fields.choice("mode", layout.mode.emplace(layout.mode.value_or(RenderMode::Dvr)), kModeNames);
}

}  // namespace trivox
