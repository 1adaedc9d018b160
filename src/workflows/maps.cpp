#include "workflows/maps.h"

#include <fmt/core.h>

#include "analysis/deformable.h"
#include "analysis/frame_maps.h"
#include "analysis/warp.h"
#include "core/text.h"

namespace trivox {
namespace {

using MapKind = MapRecipe::Kind;

/// A scanner's own ADC, and phase images, may lie among the frames.
std::vector<MapInput> inputsOf(const DisplaySet& source, const MapRecipe& recipe) {
    if (recipe.isOfOneFrame()) return {{0, 0}, {recipe.frame, 1}};
    std::vector<MapInput> inputs;
    for (int frame = 0; frame < std::ssize(source.frames); ++frame) {
        const FrameValues& values = source.frames[frame].values;
        const auto place = recipe.isOfDiffusion() ? values.bValue : values.timeS;
        const bool isSignal =
            (values.component.empty() || values.component == "magnitude") && source.unitsOf(frame) == source.unitsOf(0);
        if (place && isSignal) inputs.push_back({frame, *place});
    }
    std::ranges::stable_sort(inputs, {}, &MapInput::place);
    return inputs;
}

std::string unitsOfMap(const DisplaySet& source, MapKind kind) {
    if (kind == MapKind::Adc) return "10⁻⁶ mm²/s";
    if (kind == MapKind::WashIn || kind == MapKind::WashOut) return (source.units.empty() ? "1" : source.units) + "/s";
    return kind == MapKind::Enhancement ? "%" : (kind == MapKind::TimeToPeak ? "s" : source.units);
}

std::string nameOfMap(const MapRecipe& recipe) {
    const std::string label = MapRecipe::kKindLabels[static_cast<std::size_t>(recipe.kind)];
    if (recipe.kind == MapKind::HighB) return "Calculated b " + formatNumber(recipe.bValue);
    return label + (recipe.isOfOneFrame() ? fmt::format(", frame {} less 1", recipe.frame + 1) : "");
}

LoadedFrame loadMap(const DisplaySetPtr& source, const MapRecipe& recipe, const VolumeStore& store, Job& job) {
    const std::vector<MapInput> inputs = inputsOf(*source, recipe);
    LoadedFrame first = store.load(source, inputs[0].frame, job);
    first.volume = calculatedMap(
        recipe, inputs,
        [&](int frame) {
            if (frame == inputs[0].frame) return first.volume;
            VolumePtr volume = store.load(source, frame, job).volume;
            const Geometry& geometry = first.volume->geometry();
            if (volume->geometry() != geometry)
                throw FileError(source->source, fmt::format("its frame {} lacks slices that another has", frame + 1),
                                kCopyAgain);
            if (!recipe.correctsMotion) return volume;
            const Warp warp{
                {{std::make_shared<const DisplacementField>(registerDeformably(*first.volume, *volume, {}, job))}}};
            return resampledThrough(*volume, geometry.grid(), warp, NAN, job);
        },
        job);
    return first;
}

}  // namespace

std::string mapObstacleOf(const DisplaySet& source, const MapRecipe& recipe) {
    if (source.isColour || !source.segments.empty() || source.kind == DisplaySetKind::Stack || source.map)
        return "its images are no frames of one measurement";
    if (recipe.correctsMotion && (!source.geometry.isRegular() || source.geometry.size().z < 4))
        return "motion is corrected only in an evenly spaced volume";
    if (recipe.kind == MapKind::Enhancement && source.units == "HU")
        return "Hounsfield units have no true zero to take a percentage of";
    if (recipe.isOfOneFrame()) {
        if (source.frameCount < 2) return "it has one frame only";
        if (recipe.frame < 1 || recipe.frame >= source.frameCount) return "a later frame than the first must be chosen";
        return source.unitsOf(recipe.frame) != source.unitsOf(0) ? "the two frames have different units" : "";
    }
    const std::vector<MapInput> inputs = inputsOf(source, recipe);
    if (!recipe.isOfDiffusion()) {
        const bool hasTwins = std::ranges::adjacent_find(inputs, {}, &MapInput::place) != inputs.end();
        return inputs.size() < 2 || hasTwins ? "its frames do not each have a time of their own" : "";
    }
    if (inputs.empty()) return "its files state no b-values, and at least two are needed";
    return inputs.front().place == inputs.back().place ? "it has one b-value only, and at least two are needed" : "";
}

DisplaySetPtr mapOf(const DisplaySetPtr& source, const MapRecipe& recipe, const VolumeStore& store) {
    if (const std::string obstacle = mapObstacleOf(*source, recipe); !obstacle.empty())
        throw FileError(source->source, obstacle,
                        recipe.isOfDiffusion() ? "Choose a diffusion series with several b-values."
                                               : "Choose a dynamic series, and one of its later frames.");
    DisplaySet map = *source;
    map.map = MapRecipe{recipe.kind, recipe.isOfOneFrame() ? recipe.frame : 1,
                        recipe.kind == MapKind::HighB ? recipe.bValue : MapRecipe{}.bValue, recipe.correctsMotion};
    map.uid += fmt::format("#0.{}.{}.{:.0f}.{:d}", static_cast<int>(recipe.kind), map.map->frame, map.map->bValue,
                           recipe.correctsMotion);
    map.kind = DisplaySetKind::Volume;
    map.description = joined({nameOfMap(recipe), source->description}, " of ");
    map.units = unitsOfMap(*source, recipe.kind);
    map.frameCount = 1;
    map.frames.clear();
    map.storedWindows.clear();
    if (recipe.kind == MapKind::Adc) map.storedWindows = {{Window::between(0, 3000)}};
    if (recipe.kind == MapKind::Enhancement) map.storedWindows = {{Window::between(0, 300)}};
    if (recipe.kind != MapKind::Subtraction)
        std::tie(map.suvBwFactor, map.suvInputs) = std::pair(std::nullopt, std::nullopt);
    map.isShownInverted = false;
    map.niftiFrameStep.reset();
    map.loadPreview = nullptr;
    map.loadPart = nullptr;
    map.sourcesOf = nullptr;
    map.load = [source, recipe, store](int, Job& job) { return loadMap(source, recipe, store, job); };
    return std::make_shared<const DisplaySet>(std::move(map));
}

}  // namespace trivox
