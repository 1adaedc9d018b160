#include "scene/hanging/weighting.h"

#include "scene/hanging/hints.h"
#include "scene/hanging/traits.h"

namespace trivox {
namespace {

using Named = std::pair<const char*, const char*>;

const char* firstNamed(const Hints& hints, std::initializer_list<Named> weightings) {
    const auto* found = std::ranges::find_if(weightings, [&](const Named& own) { return hints.hasAny(own.second); });
    return found == weightings.end() ? nullptr : found->first;
}

/// Maps carry the times of the images that they were worked out from.
const char* derivedWeightingOf(const DisplaySet& displaySet, const FrameValues& values) {
    const Hints type(displaySet.acquisition.imageType);
    const Hints words(displaySet.acquisition.imageType + " " + displaySet.description);
    if (words.hasAny("eadc|exp adc|exponential| fa |colfa|tensor|ktrans| cbf| cbv| mtt | ttp ")) return "map";
    if (words.hasAny("adc|apparent diff") || displaySet.units.ends_with("2/s")) return "adc";
    if (type.hasAny(" p | phase ") || values.component.starts_with("Phase") || displaySet.isColour) return "map";
    const auto isDiffusion = [](const FrameInfo& frame) { return frame.values.bValue > 0; };
    if (std::ranges::any_of(displaySet.frames, isDiffusion) || type.hasAny("diffusion|tracew|calc bval") ||
        displaySet.acquisition.statedContrast == "DIFFUSION" || words.hasAny("dwi|diff| dti|trace"))
        return "dwi";
    if (displaySet.acquisition.isAngiographic || words.hasAny(" tof| mra | mrv |angio| mip")) return "angio";
    return nullptr;
}

const char* weightingByTimes(const Acquisition& scan, const FrameValues& values) {
    const std::optional<double> echoMs = values.echoTimeMs > 0 ? values.echoTimeMs : scan.echoMs;
    const double inversionMs = values.inversionTimeMs.value_or(scan.inversionMs.value_or(0));
    if (!(echoMs > 0) || !(scan.repetitionMs > 0)) return nullptr;
    const double repetitionMs = *scan.repetitionMs;
    // No spin echo repeats as fast, or tips the spins so little.
    if (Hints(scan.scanningSequence).hasAny(" gr ") || repetitionMs < 100 ||
        (scan.flipDegrees > 0 && scan.flipDegrees < 45)) {
        if (echoMs >= 13) return "t2-star";
        const bool isBalanced =
            repetitionMs < 12 && scan.flipDegrees >= 35 && std::abs(repetitionMs / *echoMs - 2) < 0.5;
        return isBalanced ? "t2" : "t1";
    }
    if (inversionMs >= 1400 && echoMs >= 60) return "flair";
    if (inversionMs >= 80 && inversionMs < 300 && repetitionMs >= 1500) return "stir";
    if (echoMs >= 60) return "t2";
    return inversionMs >= 300 || repetitionMs < 1000 ? "t1" : "pd";
}

}  // namespace

std::string weightingOf(const DisplaySet& displaySet, int frame) {
    const FrameValues values = displaySet.frames.empty() ? FrameValues{} : displaySet.frames[frame].values;
    if (const char* derived = derivedWeightingOf(displaySet, values)) return derived;
    const Hints words(displaySet.description);
    const bool repeats = displaySet.frameCount >= 3 && displaySet.kind == DisplaySetKind::Volume &&
                         values.echoTimeMs == displaySet.frames.at(1).values.echoTimeMs &&
                         values.inversionTimeMs == displaySet.frames.at(1).values.inversionTimeMs;
    if (repeats || words.hasAny(" dce| dyn |dynamic|perf|twist")) return "dynamic";

    const char* hinted = firstNamed(words, {{"t1", "t1|mprage|spgr|bravo|vibe|lava|thrive"},
                                            {"flair", "flair|dark fluid"},
                                            {"stir", "stir|tirm"},
                                            {"t2-star", " swi|swan|t2star|hemo"},
                                            {"t2", "t2"},
                                            {"pd", " pd|proton"}});
    if (const char* timed = weightingByTimes(displaySet.acquisition, values)) {
        // Some files leave the inversion time out, and then every inversion recovery would pass for a T2.
        const bool mayBeInverted = !(displaySet.acquisition.inversionMs > 0) && hinted != nullptr &&
                                   (hinted == std::string("flair") || hinted == std::string("stir"));
        return mayBeInverted && timed != std::string("t1") ? hinted : timed;
    }
    const char* stated = firstNamed(
        Hints(displaySet.acquisition.statedContrast),
        {{"t2-star", "t2 star"}, {"t1", "t1"}, {"t2", "t2"}, {"pd", "proton"}, {"flair", "fluid"}, {"stir", "stir"}});
    return stated != nullptr ? stated : (hinted != nullptr ? hinted : kUnknownTrait);
}

}  // namespace trivox
