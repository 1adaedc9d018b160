#include "cli/volume_property.h"

#include <fmt/format.h>

#include "cli/pictures.h"
#include "cli/progress.h"
#include "core/text.h"
#include "interaction/edits/property_edits.h"
#include "io/panorama_file.h"
#include "io/presets/exchange.h"
#include "io/presets/library.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/volume_numbers.h"

namespace trivox::cli {
namespace {

constexpr std::string_view kProposed = "auto";

void applyIsosurfaces(const Arguments& arguments, VolumeProperty& presentation) {
    std::vector<std::vector<double>> levels = arguments.lists("--iso", 1, {4, 5});
    if (levels.size() > kMaxIsosurfaces)
        throw UsageError(fmt::format("--iso may be given {} times at most", kMaxIsosurfaces));
    if (!levels.empty()) presentation.isosurfaces.clear();
    std::ranges::sort(levels, std::greater{});
    for (const std::vector<double>& n : levels) {
        // Unless told otherwise, the highest is opaque bone and the others let it show.
        const std::size_t rank = presentation.isosurfaces.size();
        Isosurface surface{n[0], rank == 0 ? Colour(0.95, 0.9, 0.78) : paletteColour(rank - 1), rank == 0 ? 1 : 0.2};
        if (n.size() > 1) surface.colour = {n[1], n[2], n[3]};
        if (n.size() > 4) surface.opacity = n[4];
        if (std::any_of(n.begin() + 1, n.end(), [](double share) { return share < 0 || share > 1; }))
            arguments.reject("--iso", "a colour and an opacity from 0 to 1");
        presentation.isosurfaces.push_back(surface);
    }
}

void applyStyle(Style style, VolumeProperty& presentation) {
    presentation.function.forEachTissue([&](auto& tissue) { tissue.style = style; });
    for (TransferRegion& region : presentation.function.regions) region.style = style;
    for (Isosurface& surface : presentation.isosurfaces) surface.style = style;
}

void applyMode(const Arguments& arguments, VolumeProperty& presentation) {
    presentation.projectionWindow = windowArgument(arguments).value_or(presentation.projectionWindow);
    presentation.isProjectionInverted = presentation.isProjectionInverted || arguments.has("--invert");
    presentation.tint = arguments.colour("--tint").value_or(presentation.tint);
    for (const std::vector<double>& n : arguments.lists("--band", 2)) {
        if (n[1] < 1e-15) arguments.reject("--band", "a range above 0");
        presentation.band.opaque = {n[1], n[0]};
    }
    applyIsosurfaces(arguments, presentation);
    if (arguments.has("--gradient-opacity")) presentation.function.gradientOpacity.clear();
    for (const std::vector<double>& n : arguments.lists("--gradient-opacity", 2)) {
        if (n[0] < 0 || n[1] <= n[0]) arguments.reject("--gradient-opacity", "two rising numbers from 0 up");
        presentation.function.gradientOpacity = {{n[0], 0}, {n[1], 1}};
    }
    if (arguments.has("--style")) applyStyle(arguments.choiceOr("--style", kStyleNames, Style::Lit), presentation);
}

void applyLights(const Arguments& arguments, std::vector<Light>& lights) {
    if (arguments.has("--light")) lights.clear();
    for (const std::vector<double>& n : arguments.lists("--light", 2, {3, 6})) {
        const Light light{n[0], n[1], n.size() > 2 ? n[2] : 1, n.size() > 3 ? Colour(n[3], n[4], n[5]) : Colour(1)};
        if (light.intensity < 0 || light.intensity > Light::kMostIntensity ||
            light.colour != glm::clamp(light.colour, 0.0, 1.0))
            arguments.reject("--light",
                             fmt::format("an intensity from 0 to {}, and a colour from 0 to 1", Light::kMostIntensity));
        lights.push_back(light);
    }
    if (lights.size() > kMaxLights) throw UsageError(fmt::format("--light may be given {} times at most", kMaxLights));
}

void applyCinematic(const Arguments& arguments, VolumeProperty& presentation) {
    LightingRig& rig = presentation.rig;
    Cinematic& cinematic = presentation.cinematic;
    if (const auto environmentPreset = named<EnvironmentPreset>(kEnvironmentNames, arguments.text("--environment"))) {
        rig.environmentPreset = *environmentPreset;
        cinematic.panorama = nullptr;
    }
    cinematic.isDenoised = arguments.onOff("--denoise").value_or(cinematic.isDenoised);
    if (const auto focus = arguments.triple("--focus")) cinematic.focus = PatientPoint::at(*focus);
    for (const std::vector<double>& n : arguments.lists("--material", 3)) {
        if (std::ranges::min(n) < 0 || std::ranges::max(n) > 1)
            arguments.reject("--material", "three numbers from 0 to 1");
        presentation.function.forEachTissue([&](auto& tissue) { tissue.material = {n[0], n[1], n[2]}; });
    }
}

void applyQuality(const Arguments& arguments, VolumeProperty& presentation) {
    presentation.isJittered = arguments.onOff("--jitter").value_or(presentation.isJittered);
    Sampling& sampling = presentation.sampling;
    sampling.interpolation = arguments.choiceOr("--interpolation", kInterpolationNames, sampling.interpolation);
    sampling.classification = arguments.choiceOr("--classification", kClassificationNames, sampling.classification);
    sampling.gradient = arguments.choiceOr("--gradient", kGradientNames, sampling.gradient);
    sampling.filter.kind = arguments.choiceOr("--filter", Filter::kKindNames, sampling.filter.kind);
    sampling.technique = arguments.choiceOr("--technique", kTechniqueNames, sampling.technique);
}

void applyNumbers(const Arguments& arguments, VolumeProperty& presentation) {
    applyMode(arguments, presentation);
    for (const VolumeNumber& number : volumeNumbers()) {
        const std::string flag = "--" + number.id;
        if (!arguments.has(flag)) continue;
        number.set(presentation, number.isWhole ? *arguments.integer(flag, static_cast<int>(number.lowest),
                                                                     static_cast<int>(number.highest))
                                                : *arguments.number(flag, number.lowest, number.highest));
    }
    presentation.lighting.isOn = arguments.onOff("--shade").value_or(presentation.lighting.isOn);
    applyLights(arguments, presentation.lights());
    applyCinematic(arguments, presentation);
    applyQuality(arguments, presentation);
    if (presentation.technique() != presentation.sampling.technique)
        throw UsageError(presentation.isCinematic() ? "--technique does not go with cinematic"
                                                    : "slicing draws only the modes dvr, band, iso, layers and mip");
    if (presentation.needsOpenGl() && lowerCase(arguments.text("--backend")) == "cpu")
        throw UsageError("--shader and --technique need OpenGL, so --backend cannot be cpu");
}

template <std::size_t kCount>
std::string oneOf(const std::array<std::string_view, kCount>& names) {
    return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace

Preset presetNamed(const std::string& nameOrPath, const std::string& entryName) {
    if (const Preset* builtIn = findBuiltInPreset(nameOrPath)) return *builtIn;
    if (std::error_code ignored; std::filesystem::exists(nameOrPath, ignored)) {
        const std::vector<ImportedPreset> entries = readAnyPresets(nameOrPath);
        const Path file = nameOrPath;
        const ImportedPreset& entry = choosePreset(entries, entryName, file);
        printNotes(entry.notes);
        return entry.preset;
    }
    const UserPresets own = UserPresets::in(userPresetFolder());
    if (const Preset* preset = findPreset(own.presets, nameOrPath)) return *preset;
    for (const FileError& fault : own.faults) {
        if (fault.path().stem().stem() == nameOrPath) throw FileError(fault);
    }
    throw FileError(nameOrPath, "neither a built-in preset nor a file", "List the presets with trivox-cli tf list.");
}

void printNotes(const std::vector<std::string>& notes) {
    for (const std::string& note : notes) fmt::print(stderr, "note: {}\n", note);
}

PropertyArguments::PropertyArguments(const Arguments& arguments) : arguments_(arguments) {
    if (arguments.has("--mode") && arguments.has("--shader")) throw UsageError("give either --mode or --shader");
    if (arguments.has("--mode")) {
        mode_ = arguments.choiceOr("--mode", kModeNames, RenderMode::Dvr);
    } else if (arguments.has("--iso")) {
        mode_ = arguments.has("--tf") ? RenderMode::Layers : RenderMode::Iso;
    } else if (arguments.has("--band") || arguments.has("--mida")) {
        mode_ = arguments.has("--band") ? RenderMode::Band : RenderMode::Mida;
    }
    VolumeProperty checked;
    checked.mode = arguments.has("--shader") ? RenderMode::Custom : mode_.value_or(checked.mode);
    applyNumbers(arguments, checked);
    for (const char* name : {"--show", "--hide"}) arguments.lists(name, 3);
    if (arguments.has("--tf") && arguments.text("--tf") != kProposed)
        preset_ = presetNamed(arguments.text("--tf"), arguments.text("--tf-name"));
    if (arguments.has("--shader")) shader_ = findShader(arguments.text("--shader"));
    if (const std::string name = arguments.text("--environment");
        arguments.has("--environment") && !named<EnvironmentPreset>(kEnvironmentNames, name)) {
        if (std::error_code ignored; !std::filesystem::exists(name, ignored))
            throw FileError(name, "neither an environment nor a file",
                            "Give an .hdr file, or one of " + oneOf(kEnvironmentNames) + ".");
        panorama_ = std::make_shared<const Panorama>(withProgress([&](Job& job) { return readPanorama(name, job); }));
    }
}

void PropertyArguments::applyTo(Layer& layer) const {
    if (preset_) applyPreset(layer, *preset_);
    if (arguments_.text("--tf") == kProposed) applyProposedFunction(layer);
    for (const std::string name : {"--show", "--hide"}) {
        for (const std::vector<double>& n : arguments_.lists(name, 3)) {
            if (!layer.volume->geometry().nearestVoxel({n[0], n[1], n[2]}))
                arguments_.reject(name, "points inside the volume");
            markTissue(layer, {{n[0], n[1], n[2]}}, {0, 0, 1}, name == "--hide");
        }
    }
    if (mode_) chooseMode(layer, *mode_);
    if (shader_) useShader(layer, shader_);
    if (panorama_) layer.volumeProperty.cinematic.panorama = panorama_;
    applyNumbers(arguments_, layer.volumeProperty);
}

Options propertyOptions() {
    constexpr auto kRepeated = Option::Count::Repeated;
    return {
        {"--mode", "MODE", oneOf(kModeNames) + " [as the preset says]"},
        {"--tf", "PRESET_OR_FILE",
         "From 'tf list', a file that 'tf convert' reads, or auto to have one proposed [by modality]"},
        {"--tf-name", "NAME", "Which preset, in a file of several"},
        {"--show", "X,Y,Z", "Add the tissue at a point to the function; repeatable", kRepeated},
        {"--hide", "X,Y,Z", "Take the tissue at a point out of it; repeatable", kRepeated},
        {"--gradient-opacity", "LOW,HIGH", "Fade in between two gradient magnitudes, per millimetre"},
        {"--iso", "VALUE[,R,G,B[,OPACITY]]", "An isosurface, alone or inside --tf; up to 8", kRepeated},
        {"--band", "MIDDLE,RANGE", "What is opaque in band"},
        {"--threshold", "VALUE", "For threshold-average and cvp"},
        {"--mida", "BLEND", "From -1, which is dvr, to 1, which is mip [0]"},
        {"--invert", "", "In a projection, swap black and white"},
        {"--density", "FACTOR", "Matter acts this many times as thick [1]"},
        {"--tint", "R,G,B", "Multiplies all colours [1,1,1]"},
        {"--shader", "FILE", "A GLSL file as the mode; the examples are glass and depth-mip"},
        {"--shade", "on|off", "Blinn-Phong lighting [as the preset says]"},
        {"--light", "AZ,EL[,POWER[,R,G,B]]", "Degrees to the right of the eye, and above it; up to 4 [0,0]", kRepeated},
        {"--ambient", "SHARE", "[0.2]"},
        {"--diffuse", "SHARE", "[0.8]"},
        {"--specular", "SHARE", "[0.2]"},
        {"--shininess", "POWER", "[20]"},
        {"--style", "STYLE", "The matcap of all tissues: " + oneOf(kStyleNames)},
        {"--occlusion", "SHARE", "Ambient occlusion, from 0 to 1 [0]"},
        {"--silhouette", "SHARE", "Dark edges [0]"},
        {"--depth-cue", "SHARE", "Fading with distance [0]"},
        {"--curvature", "SHARE", "Red ridges and blue hollows [0]"},
        {"--samples", "N", "In cinematic, the paths per pixel [64]"},
        {"--seed", "N", "The same seed gives the same picture [0]"},
        {"--denoise", "on|off", "[on]"},
        {"--bounces", "N", "How often a path may scatter [5]"},
        {"--environment", "NAME_OR_FILE", oneOf(kEnvironmentNames) + ", or an .hdr panorama [softbox]"},
        {"--environment-power", "POWER", "From 0 to 4 [0.3]"},
        {"--environment-turn", "DEGREES", "To the right [0]"},
        {"--light-size", "DEGREES", "How wide each --light looks; wider gives softer shadows [24]"},
        {"--surfaces", "SHARE", "How readily an edge scatters as a surface [0.5]"},
        {"--anisotropy", "G", "Of other scattering, from -0.9 to 0.9, which is forwards [0]"},
        {"--material", "ROUGH,GLOSS,GLOW", "Roughness, specular and emission of all tissues [0.4,0.5,0]"},
        {"--aperture", "SHARE", "Depth of field, from 0 to 1 [0]"},
        {"--focus", "X,Y,Z", "What is sharp [what the camera looks at]"},
        {"--step-mm", "S", "The distance between samples [half a voxel]"},
        {"--jitter", "on|off", "Offset the rays by blue noise, against banding [on]"},
        {"--interpolation", "KIND", oneOf(kInterpolationNames) + " [trilinear]"},
        {"--classification", "KIND", oneOf(kClassificationNames) + " [post]"},
        {"--gradient", "KIND", oneOf(kGradientNames) + " [central]"},
        {"--gradient-voxels", "N", "The reach of central differences, or the Gaussian's sigma [1]"},
        {"--filter", "KIND", "Smooth the voxels first: " + oneOf(Filter::kKindNames) + " [none]"},
        {"--filter-voxels", "SIGMA", "Of the Gaussian filter [1]"},
        {"--technique", "KIND", oneOf(kTechniqueNames) + " [single-pass]"},
        {"--exposure", "STOPS", "From -4 to 4 [0]"},
        {"--white-balance", "KELVIN", "More is warmer [6500]"},
        {"--gamma", "G", "More lifts the shadows [1]"}};
}

}  // namespace trivox::cli
