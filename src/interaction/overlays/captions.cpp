#include "interaction/overlays/captions.h"

#include <fmt/core.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "interaction/text/value_text.h"
#include "scene/layout/comparison.h"
#include "scene/layout/stacks.h"
#include "scene/model/registrations.h"
#include "scene/model/suv.h"
#include "scene/presentation/presenting.h"

namespace trivox {
namespace {

const Colour kWarningColour(1.0, 0.72, 0.25);
const Vec2 kSmallestForAllText(330, 250);

}  // namespace

Captions::Captions(const Scene& scene, ViewportId view, const Vec2& size, const std::string& title,
                   const Colour& titleColour)
    : level_(scene.display.shows(scene.display.switches.text) ? scene.display.text : TextLevel::None),
      size_(size),
      hasLetters_(scene.viewport(view).volume() == nullptr) {
    if (level_ == TextLevel::None && scene.display.switches.text == true) level_ = TextLevel::All;
    if (level_ == TextLevel::All &&

        (size.x < kSmallestForAllText.x || size.y < kSmallestForAllText.y || scene.viewport(view).isSection()))
        level_ = TextLevel::Minimal;
    addEssential(TopLeft, title, titleColour);
    if (!corners_[TopLeft].empty()) corners_[TopLeft][0].isBold = true;

    const DisplaySet& displaySet = *scene.layerOf(view).displaySet;
    // Like a warning, it stays with all text off.
    if (const std::string side = displaySet.sideAndView(); !side.empty())
        corners_[TopRight].push_back({.text = side, .colour = Colour(1), .height = 14, .isBold = true});
    addRelations(scene, view);
    if (scene.display.showsIdentity) {
        const Identity& identity = displaySet.identity;
        add(TopLeft, readableName(identity.patientName));
        add(TopLeft, identity.patientId);
        add(TopLeft, joined({identity.birthDate, displaySet.acquisition.age,
                             identity.sex.empty() ? "" : "Sex " + identity.sex}));
        add(TopRight, identity.institution);
        const Acquisition& made = displaySet.acquisition;
        const std::string time = (made.time.empty() ? made.studyTime : made.time).substr(0, 5);
        add(TopRight, joined({priorText(scene, scene.layerOf(view)).empty() ? identity.studyDate : "", time}));
        add(TopRight, made.accession.empty() ? "" : "Acc. " + made.accession);
        add(TopRight, displaySet.studyDescription);
    }
    if (displaySet.pages) return;
    addState(scene, view);
    if (scene.layerOf(view).typedWeightKg) addWarning("SUV by a typed weight");
    if (displaySet.isSynthetic) addEssential(TopRight, "Synthetic", kWarningColour);
    if (displaySet.isIncomplete) addWarning("INCOMPLETE");
    if (const Layer& layer = scene.layerOf(view); layer.partOffset)
        addWarning(
            fmt::format("LOADING: {} of {} images", layer.volume->geometry().size().z, displaySet.geometry.size().z));
    if (displaySet.map) addWarning(displaySet.map->correctsMotion ? "Calculated from warped frames" : "Calculated");
    if (displaySet.isLossy) addWarning("Lossy compression");
    if (const std::string scale = displaySet.calibration.caption(); !scale.empty()) addWarning(scale);
    for (const std::string& what : displaySet.unapplied) addWarning("Not applied: " + what);
    addHiddenGraphics(scene, scene.layerOf(view));
    const int frame = scene.layerOf(view).frame;
    // A stack's image number stands where a slice's does.
    const bool isNumbered = displaySet.kind == DisplaySetKind::Stack && !displaySet.frames.empty() &&
                            pagesThroughFrames(scene.viewport(view));
    addEssential(BottomRight, isNumbered ? displaySet.frames[frame].label : frameText(scene.layerOf(view)));
    add(BottomRight, techniqueText(displaySet, frame));
    // With several series on the screen, the name is what tells them apart.
    const std::string name = shownNameOf(displaySet, scene.display.showsIdentity);
    if (scene.display.showsIdentity || !displaySet.isNamedAfterFile)
        scene.viewport(view).isStack() ? addEssential(BottomRight, name) : add(BottomRight, name);
    const Index3 voxels = scene.layerOf(view).volume->geometry().size();
    const bool needsNumber = displaySet.number != 0 && scene.display.showsIdentity;
    add(BottomRight, joined({needsNumber ? fmt::format("Se {}", displaySet.number) : "", displaySet.modality,
                             fmt::format("{}×{}×{}", voxels.x, voxels.y, voxels.z)}));
}

void Captions::addRelations(const Scene& scene, ViewportId view) {
    const Layer& layer = scene.layerOf(view);
    const auto addBold = [&](const std::string& text, const Colour& colour) {
        if (!text.empty()) corners_[TopRight].push_back({.text = text, .colour = colour, .isBold = true});
    };
    if (mixesPatients(scene))
        addBold(size_.x < kSmallestForAllText.x ? "2 PATIENTS" : "DIFFERENT PATIENTS", {1, 0.35, 0.3});
    const std::string prior = priorText(scene, layer);
    addBold(prior, kWarningColour);
    const Viewport& viewport = scene.viewport(view);
    const DisplaySet& reference = *scene.mainLayer().displaySet;
    const bool isUndated = layer.displaySet->identity.studyDate.empty() || reference.identity.studyDate.empty();
    const bool isCompared = viewport.isPlane() && leaderOf(scene, view) != view;
    if (prior.empty() && priorText(scene, scene.mainLayer()).empty() && layer.displaySet.get() != &reference) {
        if (isUndated && isCompared) addBold("COMPARED, no date", kWarningColour);
        if (!isUndated && layer.displaySet->studyUid != reference.studyUid) addBold("OTHER STUDY", kWarningColour);
    }
    const auto addAlignment = [&](const Layer& own, const std::string& prefix) {
        const std::string text = registrationText(scene, own);
        if (text.empty()) return;
        if (own.placement.kind > RegistrationKind::Centred) return addEssential(TopRight, prefix + text);
        addWarning(prefix + text);
    };
    addAlignment(layer, "");
    if (const std::string link = linkText(scene, view); !link.empty()) addWarning(link);
    for (const Layer* fused : scene.viewport(view).fused()) {
        if (scene.viewport(view).volume() != nullptr && !fused->fusion.isShownIn3d) continue;
        if (const std::string own = priorText(scene, *fused); !own.empty() && own != prior)
            addBold("+ " + own, kWarningColour);
        if (fused->typedWeightKg) addWarning("SUV by a typed weight");
        if (!warpBetween(layer, *fused).isNone()) addWarning("Fused picture is warped");
        if (const Blend blend = fused->fusion.blend; blend != Blend::Colours && !viewport.isVolume())
            addWarning(std::string(kBlendLabels[static_cast<std::size_t>(blend)]) +
                       (blend != Blend::Flicker ? "" : (scene.flickersToFused ? ": the other" : ": this one")));
        if (const auto& threshold = fused->fusion.threshold) {
            const std::string level = formatNumber(threshold->level * shownScaleOf(*fused), 4);
            addEssential(
                BottomRight,
                std::array{"+ beyond ±", "+ from ", "+ up to −"}[static_cast<std::size_t>(threshold->tails)] + level);
        }
        if (fused->placement.fixed == layer.displaySet) addAlignment(*fused, "+ ");
        const bool showsName = scene.display.showsIdentity || !fused->displaySet->isNamedAfterFile;
        add(BottomRight, "+ " + (showsName ? shownNameOf(*fused->displaySet, scene.display.showsIdentity) : "volume"));
    }
}

void Captions::addState(const Scene& scene, ViewportId view) {
    const PresentationStatePtr& state = scene.layerOf(view).presentationState;
    const PresentedImage* image = presentedImageOf(scene, view);
    if (image == nullptr) return;
    const bool isState = state->object->kind == DisplaySetKind::PresentationState;
    const std::string name = scene.display.showsIdentity ? state->object->description : "";
    addEssential(TopRight, joined({isState ? "Presentation state" : "Marks of a report", name}, ": "), kReadoutColour);
    for (const std::string& what : state->unapplied) addWarning("Not applied: " + what);
    if (image->area && std::abs(image->area->stretch - 1) > 0.01) addWarning("Stretched");
}

void Captions::addHiddenGraphics(const Scene& scene, const Layer& layer) {
    const auto hasAny = [&](std::vector<bool> SliceGraphics::*kind) {
        return std::ranges::any_of(layer.volume->graphics(),
                                   [&](const SliceGraphics& own) { return !(own.*kind).empty(); });
    };
    if (!scene.display.showsOverlayPlanes && hasAny(&SliceGraphics::overlay)) addWarning("Overlay planes hidden");
    if (!scene.display.showsShutters && hasAny(&SliceGraphics::shuttered)) addWarning("Shutter off");
}

void Captions::add(Corner corner, const std::string& text) {
    if (level_ == TextLevel::All) addEssential(corner, text);
}

void Captions::addEssential(Corner corner, const std::string& text, const Colour& colour) {
    if (level_ != TextLevel::None && !text.empty()) corners_[corner].push_back({.text = text, .colour = colour});
}

void Captions::addWarning(const std::string& text) {
    corners_[TopRight].push_back({.text = text, .colour = kWarningColour});
}

void Captions::drawInto(Overlay& overlay) const {
    constexpr double kMargin = 7;
    constexpr double kLineHeight = 15;
    constexpr double kRoomForLetter = 14;
    for (int corner = 0; corner < 4; ++corner) {
        const Vec2 anchor(corner & 1, corner >> 1);
        const double height = kLineHeight * static_cast<double>(corners_[corner].size());
        Vec2 position(std::lerp(kMargin, size_.x - kMargin, anchor.x),
                      std::lerp(kMargin - 2, size_.y - kMargin + 2 - height, anchor.y));
        for (Label label : corners_[corner]) {
            label.position = position;
            label.anchor = {anchor.x, 0};
            label.keepsEnd = corner == BottomRight;
            // Only slices have letters at mid-edge.
            label.maxWidth =
                hasLetters_ || corner != TopRight ? size_.x / 2 - kMargin - kRoomForLetter : size_.x / 2 + kMargin;
            overlay.emplace_back(std::move(label));
            position.y += kLineHeight + (std::get<Label>(overlay.back()).height > Label{}.height ? 3 : 0);
        }
    }
}

}  // namespace trivox
