#include "io/presets/preset_file.h"

#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"

namespace trivox {
namespace {

constexpr std::string_view kFormat = "trivox-tf";
constexpr int kVersion = 1;
constexpr std::array<std::string_view, 2> kRegionShapes{"box", "triangle"};

Style styleIn(const JsonNode& node) {
    return node.choiceOr("style", kStyleNames, Style::Lit);
}

Material materialIn(const JsonNode& node) {
    Material material;
    for (const auto& [key, share] : kMaterialFractions) material.*share = node.numberOr(key, material.*share, 0, 1);
    return material;
}

std::vector<double> risingNumbers(const JsonNode& node, std::size_t count, double lowest = -1e30,
                                  double highest = 1e30) {
    std::vector<double> numbers;
    for (const JsonNode& item : node.items()) numbers.push_back(item.number(lowest, highest));
    if (numbers.size() != count || !std::ranges::is_sorted(numbers) || numbers.front() == numbers.back())
        node.fail("must hold " + counted(count, "number") + " in rising order");
    return numbers;
}

Window rangeIn(const JsonNode& node, double lowest = -1e30) {
    const std::vector<double> ends = risingNumbers(node, 2, lowest);
    return Window::between(ends[0], ends[1]);
}

TransferFunction functionIn(const JsonNode& root) {
    std::vector<TransferPoint> points;
    for (const JsonNode& point : root.itemsOf("points", kMaxPresetPoints))
        points.push_back({point["value"].number(), point["color"].triple(0, 1), point["opacity"].number(0, 1),
                          styleIn(point), materialIn(point)});
    if (points.empty()) root["points"].fail("must hold at least one point");
    TransferFunction function(std::move(points));
    for (const JsonNode& widget : root.itemsOf("widgets", kMaxWidgets)) {
        const std::vector<double> values = risingNumbers(widget["values"], 4);
        function.widgets.push_back({{values[0], values[1], values[2], values[3]},
                                    widget["color"].triple(0, 1),
                                    widget["opacity"].number(0, 1),
                                    styleIn(widget),
                                    widget.has("hides") && widget["hides"].flag(),
                                    materialIn(widget)});
    }
    for (const JsonNode& point : root.itemsOf("gradient_opacity", kMaxPresetPoints))
        function.gradientOpacity.push_back({point["gradient"].number(0), point["factor"].number(0, 1)});
    std::ranges::stable_sort(function.gradientOpacity, {}, &GradientPoint::gradient);
    for (const JsonNode& region : root.itemsOf("regions", kMaxRegions)) {
        function.regions.push_back({rangeIn(region["values"]), rangeIn(region["gradients"]),
                                    region["color"].triple(0, 1), region["opacity"].number(0, 1), styleIn(region),
                                    region.choiceOr("shape", kRegionShapes, false)});
        if (function.regions.back().gradients.high() <= 0) region["gradients"].fail("must end above 0");
    }
    return function;
}

void readLights(const JsonNode& node, std::vector<Light>& lights) {
    const auto items = node.itemsOf("lights", kMaxLights);
    if (!items.empty()) lights.clear();
    for (const JsonNode& light : items) {
        lights.push_back({light.numberOr("azimuth", 0, -180, 180), light.numberOr("elevation", 0, -90, 90),
                          light.numberOr("intensity", 1, 0, Light::kMostIntensity),
                          light.has("color") ? light["color"].triple(0, 1) : Colour(1)});
    }
}

void readLighting(const JsonNode& node, Lighting& lighting) {
    for (const auto& [key, share] : kLightingFractions) lighting.*share = node.numberOr(key, lighting.*share, 0, 1);
    lighting.shininess =
        static_cast<int>(std::lround(node.numberOr("shininess", lighting.shininess, 1, kMostShininess)));
    readLights(node, lighting.lights);
}

void readRig(const JsonNode& node, LightingRig& rig) {
    readLights(node, rig.lights);
    rig.environmentPreset = node.choiceOr("environment", kEnvironmentNames, rig.environmentPreset);
    for (const auto& [key, member, lowest, highest] : kRigNumbers)
        rig.*member = node.numberOr(key, rig.*member, lowest, highest);
    rig.bounces = static_cast<int>(std::lround(node.numberOr("bounces", rig.bounces, 1, LightingRig::kMostBounces)));
}

void readMode(const JsonNode& root, Preset& preset) {
    preset.mode = root.choiceOr("mode", kModeNames, preset.mode);
    preset.density = root.numberOr("density", 1, kDensityRange[0], kDensityRange[1]);
    preset.midaBlend = root.numberOr("mida", 0, -1, 1);
    if (root.has("tint")) preset.tint = root["tint"].triple(0, 1);
    if (root.has("invert")) preset.isInverted = root["invert"].flag();
    if (root.has("window")) preset.window = rangeIn(root["window"]);
    if (root.has("threshold")) preset.threshold = root["threshold"].number();
    if (root.has("band")) preset.band = Band{rangeIn(root["band"]["values"]), root["band"]["floor"].number()};
    for (const JsonNode& use : root.itemsOf("anatomy", AnatomyUse::kMost)) {
        preset.anatomy.push_back({use.choiceOr("part", AnatomyUse::kPartNames, AnatomyUse{}.part),
                                  use.choiceOr("role", AnatomyUse::kRoleNames, AnatomyUse{}.role)});
    }
    for (const JsonNode& surface : root.itemsOf("isosurfaces", kMaxIsosurfaces)) {
        preset.isosurfaces.push_back({surface["value"].number(), surface["color"].triple(0, 1),
                                      surface.numberOr("opacity", 1, 0, 1), styleIn(surface)});
    }
}

Json jsonOf(const Colour& colour) {
    return {colour.r, colour.g, colour.b};
}

Json jsonOf(const Window& range) {
    return {range.low(), range.high()};
}

Json painted(Json item, const Colour& colour, double opacity, Style style) {
    item["color"] = jsonOf(colour);
    item["opacity"] = opacity;
    if (style != Style::Lit) item["style"] = kStyleNames[static_cast<std::size_t>(style)];
    return item;
}

Json withMaterial(Json item, const Material& material) {
    for (const auto& [key, share] : kMaterialFractions) {
        if (material.*share != Material{}.*share) item[key] = material.*share;
    }
    return item;
}

void writeFunction(const TransferFunction& function, Json& root) {
    for (const TransferPoint& point : function.points())
        root["points"].push_back(withMaterial(
            painted({{"value", point.value}}, point.colour, point.opacityPerMm, point.style), point.material));
    for (const TransferWidget& widget : function.widgets) {
        root["widgets"].push_back(withMaterial(
            painted({{"values", widget.values}}, widget.colour, widget.opacityPerMm, widget.style), widget.material));
        if (widget.hides) root["widgets"].back()["hides"] = true;
    }
    for (const GradientPoint& point : function.gradientOpacity)
        root["gradient_opacity"].push_back({{"gradient", point.gradient}, {"factor", point.factor}});
    for (const TransferRegion& region : function.regions) {
        const Json place{{"shape", kRegionShapes[region.isTriangle ? 1 : 0]},
                         {"values", jsonOf(region.values)},
                         {"gradients", jsonOf(region.gradients)}};
        root["regions"].push_back(painted(place, region.colour, region.opacityPerMm, region.style));
    }
}

void writeLights(const std::vector<Light>& lights, Json& node) {
    for (const Light& light : lights) {
        node["lights"].push_back({{"azimuth", light.azimuthDegrees},
                                  {"elevation", light.elevationDegrees},
                                  {"intensity", light.intensity},
                                  {"color", jsonOf(light.colour)}});
    }
}

void writeLighting(const Lighting& lighting, Json& root) {
    const Lighting usual;
    for (const auto& [key, share] : kLightingFractions) {
        if (lighting.*share != usual.*share) root["lighting"][key] = lighting.*share;
    }
    if (lighting.shininess != usual.shininess) root["lighting"]["shininess"] = lighting.shininess;
    if (lighting.lights != usual.lights) writeLights(lighting.lights, root["lighting"]);
}

void writeRig(const LightingRig& rig, Json& node) {
    writeLights(rig.lights, node);
    node["environment"] = kEnvironmentNames[static_cast<std::size_t>(rig.environmentPreset)];
    for (const RigNumber& number : kRigNumbers) node[number.key] = rig.*number.member;
    node["bounces"] = rig.bounces;
}

void writeMode(const Preset& preset, Json& root) {
    if (preset.mode != RenderMode::Dvr) root["mode"] = infoOf(preset.mode).id;
    if (preset.density != 1) root["density"] = preset.density;
    if (preset.midaBlend != 0) root["mida"] = preset.midaBlend;
    if (preset.tint != Colour(1)) root["tint"] = jsonOf(preset.tint);
    if (preset.isInverted) root["invert"] = true;
    if (preset.window) root["window"] = jsonOf(*preset.window);
    if (preset.threshold) root["threshold"] = *preset.threshold;
    if (preset.band) root["band"] = {{"values", jsonOf(preset.band->opaque)}, {"floor", preset.band->floor}};
    for (const AnatomyUse& use : preset.anatomy)
        root["anatomy"].push_back({{"part", AnatomyUse::kPartNames[static_cast<std::size_t>(use.part)]},
                                   {"role", AnatomyUse::kRoleNames[static_cast<std::size_t>(use.role)]}});
    for (const Isosurface& surface : preset.isosurfaces)
        root["isosurfaces"].push_back(
            painted({{"value", surface.value}}, surface.colour, surface.opacity, surface.style));
}

}  // namespace

std::string stemOf(const Path& file) {
    const std::string name = file.filename().string();
    return name.substr(0, name.find('.'));
}

Preset parsePreset(std::string_view text, const Path& file) {
    const JsonDocument document(text, file, kFormat, kVersion);
    const JsonNode root = document.root();
    const auto textOr = [&](const char* key, const std::string& otherwise) {
        return printable(root.has(key) ? root[key].text() : otherwise);
    };

    Preset preset;
    preset.name = textOr("name", stemOf(file));
    preset.description = textOr("description", "");
    preset.modality = textOr("modality", "");
    preset.scale = root.choiceOr("scale", Preset::kScaleNames, preset.scale);
    if (root.has("percentiles")) {
        const std::vector<double> ends = risingNumbers(root["percentiles"], 2, 0, 100);
        preset.percentiles = {ends[0], ends[1]};
    }
    preset.opacityUnitMm = root.numberOr("opacity_unit_mm", 1, 1e-12, 1e9);
    if (root.has("opacity_per_voxel")) preset.isOpacityPerVoxel = root["opacity_per_voxel"].flag();
    if (root.has("shade")) preset.lighting.isOn = root["shade"].flag();
    if (root.has("lighting")) readLighting(root["lighting"], preset.lighting);
    if (root.has("cinematic")) readRig(root["cinematic"], preset.rig);
    readMode(root, preset);
    preset.function = functionIn(root);
    return preset;
}

std::string presetText(const Preset& preset) {
    Json root{{"format", kFormat}, {"version", kVersion}, {"name", preset.name}};
    if (!preset.description.empty()) root["description"] = preset.description;
    if (!preset.modality.empty()) root["modality"] = preset.modality;
    if (preset.scale != Preset::Scale::Absolute)
        root["scale"] = Preset::kScaleNames[static_cast<std::size_t>(preset.scale)];
    if (preset.scale == Preset::Scale::Relative) root["percentiles"] = {preset.percentiles[0], preset.percentiles[1]};
    if (preset.opacityUnitMm != 1) root["opacity_unit_mm"] = preset.opacityUnitMm;
    if (preset.isOpacityPerVoxel) root["opacity_per_voxel"] = true;
    root["shade"] = preset.lighting.isOn;
    writeLighting(preset.lighting, root);
    if (preset.rig != LightingRig{}) writeRig(preset.rig, root["cinematic"]);
    writeMode(preset, root);
    writeFunction(preset.function, root);
    return jsonText(root);
}

Preset readPresetFile(const Path& path) {
    return parsePreset(readWholeFile(path, kMaxPresetFileBytes), path);
}

void writePresetFile(const Path& path, const Preset& preset) {
    writeWholeFile(path, presetText(preset));
}

}  // namespace trivox
