#include "scene/hanging/traits.h"

#include <set>

#include "scene/hanging/hints.h"
#include "scene/hanging/weighting.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/slicing.h"
#include "study/objects.h"

namespace trivox {
namespace {

int sliceCountOf(const DisplaySet& displaySet) {
    return displaySet.geometry.size()[acquiredAxis(displaySet.geometry)];
}

std::string planeTraitOf(const DisplaySet& displaySet) {
    if (!displaySet.hasOrientation || !displaySet.load) return kUnknownTrait;
    // Slices angled to the discs are axial, however steep the lowest is.
    Vec3 sum = glm::abs(acquiredAxes(displaySet.geometry).normal());
    for (const FrameInfo& frame : displaySet.frames) sum += frame.grid ? glm::abs(frame.grid->normalOf(2)) : Vec3(0);
    return std::string(kOrientationNames[static_cast<std::size_t>(orientationOf(sum))]);
}

double fieldMmOf(const DisplaySet& displaySet) {
    const Vec2 sidesMm = sidesMmOf(displaySet.geometry.grid(), acquiredAxes(displaySet.geometry));
    return std::max(sidesMm.x, sidesMm.y);
}

bool isLocalizer(const DisplaySet& displaySet, const std::vector<DisplaySetPtr>& study) {
    if (displaySet.isScout) return true;
    if (displaySet.modality != "MR" && displaySet.modality != "CT") return false;
    if (Hints(displaySet.description)
            .hasAny(
                "locali|lokali|scout|survey|topogram|surview|scanogram| loc |plane loc| pilot|calibration|asset cal"))
        return true;
    // Whatever it is called: a few slices, in a series that has several planes.
    std::set<std::string> planes;
    for (const DisplaySetPtr& other : study) {
        if (other->seriesUid == displaySet.seriesUid && other->hasOrientation && sliceCountOf(*other) <= 9)
            planes.insert(planeTraitOf(*other));
    }
    return displaySet.modality == "MR" && sliceCountOf(displaySet) <= 9 && planes.size() > 1;
}

std::string slicesTraitOf(const DisplaySet& displaySet) {
    if (!canReformat(displaySet)) return "single";
    const Vec3 spacingMm = displaySet.geometry.spacingMm();
    const double gapMm = spacingMm[acquiredAxis(displaySet.geometry)];
    const double thickestMm = displaySet.modality == "CT" ? 3.01 : (displaySet.modality == "MR" ? 2.01 : INFINITY);
    const bool isThin = gapMm <= thickestMm || gapMm < 1.5 * std::min(spacingMm.x, spacingMm.y);
    return isThin && displaySet.modality != "MG" ? "thin" : "thick";
}

std::string kernelTraitOf(const DisplaySet& displaySet) {
    const std::string kernel = lowerCase(displaySet.acquisition.kernel);
    if (Hints(kernel + " " + displaySet.description).hasAny("bone|lung|edge|sharp|knochen|hrct")) return "sharp";
    if (kernel.empty()) return kUnknownTrait;
    // Siemens counts up with sharpness, and so does Canon within its FC family. Philips' sharp ones have letters.
    const std::size_t digit = kernel.find_first_of("0123456789");
    const double number = digit == std::string::npos ? 0 : parseNumber(kernel.substr(digit, 2)).value_or(0);
    const bool isSharp = kernel.starts_with("fc")
                             ? number >= 30 && (number < 40 || number >= 50) && (number < 60 || number >= 80)
                             : number >= 50 || kernel.starts_with('y') || kernel == "d" || kernel == "l";
    return isSharp ? "sharp" : "soft";
}

/// Some units name the view only in the description.
std::string viewTraitOf(const DisplaySet& displaySet) {
    if (!displaySet.viewPosition.empty()) return caseFolded(displaySet.viewPosition);
    const Hints words(displaySet.hasOrientation && displaySet.modality != "MG" ? "" : displaySet.description);
    for (const auto& [view, needles] :
         {std::pair{"mlo", "mlo "}, {"cc", " cc | rcc | lcc "}, {"pa", " pa "}, {"ap", " ap "}, {"lat", " lat"}}) {
        if (words.hasAny(needles)) return view;
    }
    return kUnknownTrait;
}

Candidate candidateOf(const DisplaySetPtr& shown, const std::vector<DisplaySetPtr>& study) {
    const DisplaySet& own = *shown;
    const Acquisition& scan = own.acquisition;
    const auto yesOrNo = [](bool holds) { return holds ? "yes" : "no"; };
    const auto isPartner = [&](const DisplaySetPtr& other) {
        const DisplaySet& anatomy = isEmission(own) ? *other : own;
        return isEmission(own) != isEmission(*other) && (anatomy.modality == "CT" || anatomy.modality == "MR") &&
               canReformat(own) && canReformat(*other) && !own.isColour && !other->isColour &&
               shareFrameOfReference(own, *other);
    };
    const std::string view = viewTraitOf(own);
    const Hints words(own.description);
    const bool isEnhanced =
        (scan.hasContrastAgent ||
         words.hasAny("+c |+gd| gd |+ c | gad| post| km | ce | cta |angio|arterial|venous|portal")) &&
        !words.hasAny(" pre |precontrast|nativ|non contrast|unenhanced|without");
    Candidate candidate{shown};
    candidate.texts = {
        {"modality", own.modality.empty() ? kUnknownTrait : lowerCase(own.modality)},
        {"kind", own.load ? std::string(own.segments.empty() ? own.kindName() : "volume") : "document"},
        {"slices", slicesTraitOf(own)},
        {"plane", planeTraitOf(own)},
        {"body-part", bodyPartNamedIn(scan.bodyPart)},
        {"weighting", kUnknownTrait},
        {"contrast", yesOrNo(isEnhanced)},
        {"kernel", kernelTraitOf(own)},
        {"laterality", own.laterality == "R" || own.laterality == "L" ? lowerCase(own.laterality) : kUnknownTrait},
        {"view", view},
        {"projection",
         view == "pa" || view == "ap" ? "frontal" : (Hints(view).hasAny(" ll | rl | lat") ? "lateral" : kUnknownTrait)},
        {"intent", scan.isForProcessing ? "processing" : "presentation"},
        {"image-type", caseFolded(scan.imageType)},
        {"description", caseFolded(own.description)},
        {"suv", yesOrNo(own.suvBwFactor.has_value())},
        {"hybrid", yesOrNo(std::ranges::any_of(study, isPartner))}};
    const int axis = acquiredAxis(own.geometry);
    const int images = canReformat(own) ? sliceCountOf(own) : own.frameCount;
    candidate.numbers = {
        {"images", images},
        {"frames", own.frameCount},
        {"voxels", static_cast<double>(voxelCount(own.geometry.size())) * (own.isAngledStack() ? images : 1)}};
    if (canReformat(own) && own.hasSpacing) {
        candidate.numbers["spacing-mm"] = own.geometry.spacingMm()[axis];
        candidate.numbers["length-mm"] = own.geometry.grid().spacingMm()[axis] * own.geometry.grid().size[axis];
    }
    return candidate;
}

/// The highest b-value first.
void addFrames(const Candidate& whole, std::vector<Candidate>& all) {
    const DisplaySet& displaySet = *whole.displaySet;
    if (displaySet.modality != "MR" || displaySet.frames.empty()) return all.push_back(whole);
    std::map<std::pair<double, std::string>, int> firstFrames;
    for (int frame = 0; frame < (displaySet.kind == DisplaySetKind::Volume ? displaySet.frameCount : 1); ++frame)
        firstFrames.try_emplace({-displaySet.frames[frame].values.bValue.value_or(0), weightingOf(displaySet, frame)},
                                frame);
    const std::size_t start = all.size();
    for (const auto& [key, frame] : firstFrames) {
        Candidate& candidate = all.emplace_back(whole);
        candidate.frame = frame;
        candidate.texts["weighting"] = key.second;
        if (displaySet.frames[frame].values.bValue) candidate.numbers["b-value"] = -key.first;
    }
    std::stable_partition(all.begin() + static_cast<std::ptrdiff_t>(start), all.end(),
                          [](const Candidate& own) { return own["weighting"] != "map"; });
}

/// Where no text names it, or only as the pelvis, the kinds of series may.
std::string inferredBodyPart(const std::vector<Candidate>& all, const std::string& named) {
    const auto planesOf = [&](std::string_view weighting, double leastMm, double mostMm) {
        std::set<std::string> planes;
        for (const Candidate& own : all) {
            if (own["weighting"] == weighting && fieldMmOf(*own.displaySet) > leastMm &&
                fieldMmOf(*own.displaySet) < mostMm)
                planes.insert(own["plane"]);
        }
        return planes;
    };
    const auto has = [&](std::string_view weighting) { return !planesOf(weighting, 0, INFINITY).empty(); };
    const bool mayBePelvis = named == kUnknownTrait || named == "pelvis" || named == "abdomen";
    const bool isMale = all[0].displaySet->identity.sex != "F";
    if (mayBePelvis && isMale && !has("flair") && (has("dwi") || has("adc")) && planesOf("t2", 0, 280).size() > 1)
        return "prostate";
    if (named != kUnknownTrait) return named;
    const auto isBrainCt = [](const Candidate& own) {
        const std::vector<StoredWindow>& windows = own.displaySet->windowsOf(0);
        return own["modality"] == "ct" && fieldMmOf(*own.displaySet) < 300 && !windows.empty() &&
               windows[0].window.width <= 150 && std::abs(windows[0].window.level - 40) <= 15;
    };
    if (has("flair") || std::ranges::any_of(all, isBrainCt)) return "head";
    const bool hasLongSagittals =
        planesOf("t1", 200, INFINITY).contains("sagittal") && planesOf("t2", 200, INFINITY).contains("sagittal");
    return hasLongSagittals && !has("dwi") ? "spine" : named;
}

void completeBodyParts(std::vector<Candidate>& all) {
    const DisplaySet& first = *all[0].displaySet;
    if (first.studyUid.empty()) return;
    std::string words;
    for (const Candidate& own : all)
        words += " " + own.displaySet->description + " " + own.displaySet->acquisition.protocolName;
    const std::string described = bodyPartNamedIn(first.studyDescription);
    std::string named = kUnknownTrait;
    for (const std::string& source : {all[0]["body-part"], described, bodyPartNamedIn(words)}) {
        const bool isCloser = source == "prostate" && (named == "pelvis" || named == "abdomen");
        if (named == kUnknownTrait || isCloser) named = source;
    }
    const std::string stated = all[0]["body-part"];
    named = inferredBodyPart(all, named);
    for (Candidate& own : all) {
        if (own["body-part"] == kUnknownTrait || own["body-part"] == stated) own.texts["body-part"] = named;
    }
}

}  // namespace

std::vector<Candidate> candidatesOf(const std::vector<DisplaySetPtr>& study) {
    std::vector<DisplaySetPtr> shown;
    std::ranges::copy_if(study, std::back_inserter(shown), [&](const DisplaySetPtr& own) {
        return own->load && own->segments.empty() && !isLocalizer(*own, study);
    });
    const bool takesAny = shown.empty();
    std::ranges::copy_if(study, std::back_inserter(shown),
                         [&](const DisplaySetPtr& own) { return own->load ? takesAny : isDocument(*own); });
    std::vector<Candidate> all;
    for (const DisplaySetPtr& displaySet : shown) addFrames(candidateOf(displaySet, shown), all);
    if (!all.empty()) completeBodyParts(all);
    return all;
}

std::string bodyPartNamedIn(std::string_view text) {
    constexpr std::array<std::pair<const char*, const char*>, 10> kParts{{
        {"prostate", "prosta"},
        {"breast", "breast|mamm| sein"},
        {"spine", "spine|spinal|lumbar|lombaire|rachis|columna|wirbel| hws| bws| lws| lwk| cwk"},
        {"body", "wholebody|whole body|chestabd|thoraxabd| cap |ganzk|eyes to thigh"},
        {"head", "head|brain|skull|cerebr|crani|crane|crâne|kopf|schädel|schaedel|hirn|hersen| cct "},
        {"chest", "chest|thora|torax|tórax|lung|pulmo|heart|cardi"},
        {"abdomen", " abd|liver|kidney|renal|pancrea"},
        {"pelvis", "pelvi|becken|bassin|bekken"},
        {"neck", "neck| hals"},
        {"limb", "knee|knie|genou|shoulder|ankle|foot|hand|wrist|elbow| hip|femur|humerus| leg | arm |extremit"},
    }};
    const Hints words(text);
    const auto* found = std::ranges::find_if(kParts, [&](const auto& part) { return words.hasAny(part.second); });
    return found == kParts.end() ? kUnknownTrait : found->first;
}

bool areRelatedBodyParts(const std::string& a, const std::string& b) {
    const auto areAmong = [&](const std::set<std::string>& parts) { return parts.contains(a) && parts.contains(b); };
    return a == b || a == kUnknownTrait || b == kUnknownTrait || areAmong({"body", "chest"}) ||
           areAmong({"body", "abdomen", "pelvis", "prostate"});
}

std::string modalityFamilyOf(std::string_view modality) {
    const std::string code = lowerCase(modality);
    return code == "cr" || code == "rg" ? "dx" : code;
}

}  // namespace trivox
