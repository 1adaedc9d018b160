#include "io/scenes/look_fields.h"

#include "io/presets/preset_file.h"
#include "io/scenes/packing.h"

namespace trivox {
namespace {

void describePaint(Fields& fields, Colour& colour, double& opacity, Style& style) {
    fields.colour("color", colour);
    fields.number("opacity", opacity, 0, 1);
    fields.choice("style", style, kStyleNames);
}

void describeMaterial(Fields& fields, Material& material) {
    for (const auto& [key, share] : kMaterialShares) {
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
    for (const auto& [key, share] : kLightingShares) fields.number(key, lighting.*share, 0, 1);
    fields.whole("shininess", lighting.shininess, 1, kMostShininess);
    describeLights(fields, lighting.lights, Lighting{}.lights);
}

void describeStage(Fields& fields, Stage& stage) {
    describeLights(fields, stage.lights, Stage{}.lights);
    fields.choice("environment", stage.studio, kStudioNames);
    for (const StageNumber& number : kStageNumbers)
        fields.number(number.key, stage.*number.member, number.lowest, number.highest);
    fields.whole("bounces", stage.bounces, 1, Stage::kMostBounces);
}

void describeCinematic(Fields& fields, Cinematic& cinematic) {
    fields.whole("samples", cinematic.samples, 1, Cinematic::kMostSamples);
    fields.whole("seed", cinematic.seed, 0, std::numeric_limits<int>::max());
    fields.flag("denoise", cinematic.isDenoised);
    fields.number("aperture", cinematic.aperture, 0, 1);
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
    fields.number("gradient_voxels", sampling.gradientVoxels, Filter::kLeastSigmaVoxels, Filter::kMostSigmaVoxels);
    fields.choice("filter", sampling.filter.kind, Filter::kKindNames);
    fields.number("filter_voxels", sampling.filter.sigmaVoxels, Filter::kLeastSigmaVoxels, Filter::kMostSigmaVoxels);
    fields.choice("technique", sampling.technique, kTechniqueNames);
}

}  // namespace

void describeLook(Fields& fields, VolumeLook& look) {
    fields.choice("mode", look.mode, kAllModeNames);
    fields.object("function", [&](Fields& own) { describeFunction(own, look.function); });
    fields.number("opacity_unit_mm", look.opacityUnitMm, 1e-30);
    fields.window("window", look.projectionWindow);
    fields.flag("invert", look.isProjectionInverted);
    fields.object("lighting", [&](Fields& own) { describeLighting(own, look.lighting); });
    fields.number("step_mm", look.stepMm, 1e-15, 1e9);
    fields.flag("jitter", look.isJittered);
    fields.number("threshold", look.threshold);
    fields.number("mida", look.midaBlend, -1, 1);
    fields.list("isosurfaces", look.isosurfaces, kMaxIsosurfaces, [](Fields& own, Isosurface& surface) {
        own.number("value", surface.value);
        describePaint(own, surface.colour, surface.opacity, surface.style);
    });
    if (look.isosurfaces.empty() && fields.isReading()) look.isosurfaces.emplace_back();
    fields.window("band", look.band.opaque);
    fields.number("band_floor", look.band.floor);
    fields.number("density", look.density, kDensityRange[0], kDensityRange[1]);
    fields.colour("tint", look.tint);
    fields.object("sampling", [&](Fields& own) { describeSampling(own, look.sampling); });
    fields.number("exposure", look.tone.exposureStops, -4, 4);
    fields.number("white_balance", look.tone.whiteKelvin, 2000, 20000);
    fields.number("gamma", look.tone.gamma, 0.2, 5);
    fields.object("cinematic", [&](Fields& own) {
        describeStage(own, look.stage);
        describeCinematic(own, look.cinematic);
    });
    auto shader = look.shader ? std::optional(*look.shader) : std::nullopt;
    fields.optional("shader", shader, [](Fields& own, CustomShader& custom) {
        own.path("path", custom.path);
        own.rawText("source", custom.source);
    });
    if (fields.isReading() && shader) look.shader = std::make_shared<const CustomShader>(*shader);
}

void describeSlab(Fields& fields, Slab& slab) {
    fields.number("slab_mm", slab.thicknessMm, 0, 1e9);
    fields.choice("slab", slab.mode, kSlabModeNames);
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
    fields.vector("crop_low", clipping.cropBox.low, 0, 1);
    fields.vector("crop_high", clipping.cropBox.high, 0, 1);
    fields.list("planes", clipping.planes, kMaxClipPlanes, [](Fields& own, ClipPlane& clip) {
        own.point("point", clip.plane.point);
        own.direction("normal", clip.plane.normal);
        own.flag("on", clip.isOn);
        if (own.holds("follows_view", clip.tiedView.has_value()))
            own.whole("follows_view", clip.tiedView.emplace(clip.tiedView.value_or(0)), 0, kMainSlices - 1);
    });
    fields.flag("wedge", clipping.isWedge);
    fields.flag("cut_faces", clipping.showsCutFaces);
}

void describeNamedLayout(Fields& fields, NamedLayout& layout) {
    fields.text("name", layout.name);
    fields.choice("layout", layout.layout, std::span(kLayoutNames).first(static_cast<std::size_t>(Layout::Single) + 1));
    fields.whole("featured_view", layout.featuredView, 0, kMainSlices);
    fields.items("slabs", kMainSlices, kMainSlices,
                 [&](Fields& own, std::size_t view) { describeSlab(own, layout.slabs[view]); });
    if (fields.holds("mode", layout.mode.has_value()))
        fields.choice("mode", layout.mode.emplace(layout.mode.value_or(RenderMode::Dvr)), kModeNames);
}

}  // namespace trivox
