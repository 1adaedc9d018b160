#include <fmt/format.h>

#include <pugixml.hpp>

#include "core/text.h"
#include "io/presets/curves.h"
#include "io/presets/preset_file.h"
#include "io/presets/programs.h"

namespace trivox {
namespace {

/// What all of Slicer's formats hold. Curves are straight, and empty where the file has none.
struct Property {
    std::string name;
    bool isNearest = false;
    bool isShaded = true;
    double diffuse = Lighting{}.diffuse;
    double ambient = Lighting{}.ambient;
    double specular = Lighting{}.specular;
    double power = Lighting{}.shininess;
    PresetCurve opacities, gradientFactors, colours;
};

ImportedPreset importOf(Property property) {
    ImportedPreset entry{{.name = property.name, .description = "From 3D Slicer"}};
    if (property.colours.empty() && property.opacities.empty()) {
        entry.refusal = "it has neither colours nor opacities";
        return entry;
    }
    if (property.colours.empty()) {
        property.colours = {{property.opacities.front().x, Colour(1)}};
        entry.notes.emplace_back("It holds no colours, so it is white.");
    } else if (property.opacities.empty()) {
        property.opacities = rampUnder(property.colours);
        entry.notes.emplace_back(kNoteOnRamp);
    }
    entry.preset.function = functionOf(property.colours, property.opacities);
    if (std::ranges::any_of(property.gradientFactors, [](const CurveNode& node) { return node.y.x != 1; })) {
        for (const CurveNode& node : property.gradientFactors)
            entry.preset.function.gradientOpacity.push_back({std::max(node.x, 0.0), node.y.x});
        entry.notes.emplace_back("Its gradients are taken as per millimetre.");
    }
    Lighting& lighting = entry.preset.lighting;
    lighting.isOn = property.isShaded;
    lighting.ambient = std::min(property.ambient, 1.0);
    lighting.diffuse = std::min(property.diffuse, 1.0);
    lighting.specular = std::min(property.specular, 1.0);
    lighting.shininess = static_cast<int>(std::lround(std::clamp<double>(property.power, 1, kMostShininess)));
    if (std::max({property.ambient, property.diffuse, property.specular}) > 1)
        entry.notes.emplace_back("Lighting above 1 is lowered to 1.");
    if (property.isNearest)
        entry.notes.emplace_back("Nearest-voxel sampling is not part of a preset here; choose it under Quality.");
    return entry;
}

/// A line of a .vp file, or an XML attribute.
struct Field {
    std::string_view text;
    std::function<std::string()> place;
    const Path& file;

    [[noreturn]] void fail(const std::string& problem) const {
        throw FileError(file, place() + " " + problem, kCorrectIt);
    }

    std::vector<double> numbers() const {
        std::vector<double> found;
        for (std::string_view rest = trimmed(text); !rest.empty();) {
            const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
            const auto number = parseNumber(word);
            if (!number || std::abs(*number) > 1e30)
                fail(fmt::format("has '{}' where a number belongs", printable(word.substr(0, 20))));
            found.push_back(*number);
            rest = trimmed(rest.substr(word.size()));
        }
        return found;
    }

    double numberOr(double otherwise) const {
        const std::string word = lowerCase(trimmed(text));
        if (word == "true" || word == "false") return word == "true" ? 1 : 0;
        const std::vector<double> found = numbers();
        if (found.size() > 1 || (!found.empty() && found[0] < 0)) fail("must be one number, from 0 up");
        return found.empty() ? otherwise : found[0];
    }

    PresetCurve curve(std::size_t channels) const {
        const std::vector<double> n = numbers();
        if (n.empty()) return {};
        if (n[0] != static_cast<double>(n.size() - 1))
            fail(fmt::format("announces {} numbers, but holds {}", n[0], n.size() - 1));
        if ((n.size() - 1) % (channels + 1) != 0) fail(fmt::format("must hold groups of {} numbers", channels + 1));
        if (n.size() / (channels + 1) > kMaxPresetPoints)
            fail(fmt::format("may hold {} points at most", kMaxPresetPoints));
        PresetCurve nodes;
        for (std::size_t at = 1; at < n.size(); at += channels + 1) {
            const Vec3 y = channels == 1 ? Vec3(n[at + 1]) : Vec3(n[at + 1], n[at + 2], n[at + 3]);
            if (y != glm::clamp(y, -0.001, 1.001))
                fail(fmt::format("has a number outside 0 to 1 in point {}", nodes.size() + 1));
            nodes.push_back({nodes.empty() ? n[at] : std::max(n[at], nodes.back().x), glm::clamp(y, 0.0, 1.0)});
        }
        return nodes;
    }
};

/// In the order of a .vp file's lines.
constexpr std::array kFieldNames{"interpolation", "shade",         "diffuse",         "ambient",      "specular",
                                 "specularPower", "scalarOpacity", "gradientOpacity", "colorTransfer"};

Property propertyOf(const std::function<Field(std::size_t)>& field) {
    Property property;
    property.isNearest = field(0).numberOr(1) == 0;
    property.isShaded = field(1).numberOr(1) != 0;
    property.diffuse = field(2).numberOr(property.diffuse);
    property.ambient = field(3).numberOr(property.ambient);
    property.specular = field(4).numberOr(property.specular);
    property.power = field(5).numberOr(property.power);
    property.opacities = field(6).curve(1);
    property.gradientFactors = field(7).curve(1);
    property.colours = field(8).curve(3);
    return property;
}

PresetCurve curveIn(const JsonNode& component, const char* key) {
    if (!component.has(key)) return {};
    PresetCurve curve;
    for (const JsonNode& point : component[key].itemsOf("points", kMaxPresetPoints)) {
        curve.push_back({point["x"].number(),
                         point.has("color") ? point["color"].triple(0, 1) : Vec3(point["y"].number(0, 1)),
                         point.numberOr("midpoint", 0.5, 0, 1), point.numberOr("sharpness", 0, 0, 1)});
    }
    std::ranges::stable_sort(curve, {}, &CurveNode::x);
    return curve.empty() ? curve : straightened(curve);
}

std::string lineOf(const PresetCurve& curve, int channels) {
    std::string line = std::to_string(curve.size() * (channels + 1));
    for (const CurveNode& node : curve) {
        line += fmt::format(" {}", node.x);
        for (int channel = 0; channel < channels; ++channel) line += fmt::format(" {:.6g}", node.y[channel]);
    }
    return line;
}

/// What `yOf` takes from the function, widgets and all.
PresetCurve flattened(const TransferFunction& function, const std::function<Vec3(const TransferPoint&)>& yOf) {
    const auto yAt = [&](double x) { return yOf(function.at(x)); };
    PresetCurve curve;
    for (const double x : function.knots()) {
        if (!curve.empty() && curve.back().x == x) continue;
        const CurveNode before{x, yAt(std::nextafter(x, -HUGE_VAL))};
        curve.empty() ? curve.push_back(before) : appendFitted(curve, before, yAt);
        if (const Vec3 after = yAt(std::nextafter(x, HUGE_VAL)); glm::length(after - before.y) > 1e-6)
            curve.push_back({x, after});
    }
    return curve;
}

}  // namespace

ImportedPreset parseSlicerVp(std::string_view text, const Path& file) {
    const std::vector<std::string_view> lines = split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n');
    if (lines.size() < kFieldNames.size())
        throw FileError(file, fmt::format("it ends in line {}, but a .vp file has nine", lines.size()), kCopyAgain);
    return importOf(propertyOf([&](std::size_t index) {
        return Field{lines[index], [index] { return fmt::format("line {} ({})", index + 1, kFieldNames[index]); },
                     file};
    }));
}

std::vector<ImportedPreset> parseSlicerXml(const pugi::xml_node& root, std::string_view text, const Path& file) {
    std::vector<ImportedPreset> entries;
    for (const pugi::xml_node& node : root.child("MRML").children("VolumeProperty")) {
        Property property = propertyOf([&](std::size_t index) {
            const auto place = [&, index] {
                return fmt::format("{} of the VolumeProperty at {}", kFieldNames[index],
                                   placeOfByte(text, node.offset_debug()));
            };
            return Field{node.attribute(kFieldNames[index]).value(), place, file};
        });
        property.name = node.attribute("name").value();
        entries.push_back(importOf(property));
    }
    return entries;
}

std::vector<ImportedPreset> parseSlicerJson(const JsonNode& root) {
    std::vector<ImportedPreset> entries;
    for (const JsonNode& node : root["volumeProperties"].items()) {
        const std::vector<JsonNode> components = node["components"].items();
        if (components.empty()) node["components"].fail("must hold a component");
        const JsonNode& first = components[0];
        Property property;
        if (node.has("name")) property.name = node["name"].text();
        property.isNearest = node.has("interpolationType") && lowerCase(node["interpolationType"].text()) == "nearest";
        property.isShaded = !first.has("shade") || first["shade"].flag();
        if (first.has("lighting")) {
            property.ambient = first["lighting"].numberOr("ambient", property.ambient, 0);
            property.diffuse = first["lighting"].numberOr("diffuse", property.diffuse, 0);
            property.specular = first["lighting"].numberOr("specular", property.specular, 0);
            property.power = first["lighting"].numberOr("specularPower", property.power, 0);
        }
        property.colours = curveIn(first, "rgbTransferFunction");
        property.opacities = curveIn(first, "scalarOpacity");
        if (!property.opacities.empty())
            property.opacities =
                perMillimetre(property.opacities, first.numberOr("scalarOpacityUnitDistance", 1, 1e-9, 1e9));
        if (!first.has("disableGradientOpacity") || !first["disableGradientOpacity"].flag())
            property.gradientFactors = curveIn(first, "gradientOpacity");
        entries.push_back(importOf(property));
        if (components.size() > 1) entries.back().notes.emplace_back("Only its first component is used.");
    }
    return entries;
}

std::string slicerVpText(const Preset& preset, std::vector<std::string>& notes) {
    const TransferFunction function =
        preset.mode == RenderMode::Band && preset.band ? preset.band->function() : preset.function;
    const Lighting& lighting = preset.lighting;
    const auto noteIf = [&](bool isLost, const char* what) {
        if (isLost) notes.push_back(fmt::format("A .vp file cannot hold {}.", what));
    };
    const auto isStyled = [](const auto& item) { return item.style != Style::Lit; };
    noteIf(preset.mode != RenderMode::Dvr && preset.mode != RenderMode::Band, "the mode and its settings");
    noteIf(!function.regions.empty(), "2D regions");
    noteIf(std::ranges::any_of(function.points(), isStyled) || std::ranges::any_of(function.widgets, isStyled),
           "styles");
    const auto hasMaterial = [](const auto& item) { return item.material != Material{}; };
    noteIf(std::ranges::any_of(function.points(), hasMaterial) || std::ranges::any_of(function.widgets, hasMaterial),
           "materials");
    noteIf(lighting.lights != Lighting{}.lights, "lights");
    noteIf(lighting.occlusion + lighting.silhouette + lighting.depthCue + lighting.curvature > 0, "effects");
    noteIf(preset.isOpacityPerVoxel, "opacities per voxel, so they count per millimetre");

    const double unitsPerMm = preset.density / preset.opacityUnitMm;
    const PresetCurve opacities =
        flattened(function, [&](const TransferPoint& p) { return Vec3(1 - std::pow(1 - p.opacityPerMm, unitsPerMm)); });
    const PresetCurve colours = flattened(function, [&](const TransferPoint& p) { return p.colour * preset.tint; });
    PresetCurve factors;
    for (const GradientPoint& point : function.gradientOpacity) factors.push_back({point.gradient, Vec3(point.factor)});
    if (factors.empty()) factors = {{0, Vec3(1)}, {255, Vec3(1)}};
    return fmt::format("1\n{:d}\n{}\n{}\n{}\n{}\n{}\n{}\n{}\n", lighting.isOn, lighting.diffuse, lighting.ambient,
                       lighting.specular, lighting.shininess, lineOf(opacities, 1), lineOf(factors, 1),
                       lineOf(colours, 3));
}

}  // namespace trivox
