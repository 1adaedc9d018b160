#include <fmt/format.h>

#include "interaction/action_table.h"
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/measured.h"
#include "scene/slicing.h"

namespace trivox {
namespace {

bool isOnPlane(const Scene& scene) {
    return scene.views[scene.activeView].slice() != nullptr && !scene.views[scene.activeView].belongsToCurve();
}

bool isComparing(const Scene& scene) {
    return !comparedViews(scene).empty();
}

bool hasSelection(const Scene& scene) {
    return scene.annotation(scene.selectedAnnotation) != nullptr;
}

/// The active compared view, or else the last.
std::size_t comparedViewInUse(const Scene& scene) {
    return scene.views[scene.activeView].hasRole(SliceRole::Compared) ? scene.activeView : comparedViews(scene).back();
}

void addSlabActions(ActionTable& table) {
    table.into("Slices/Slab#slab");
    const auto choose = [](Scene& scene, std::size_t mode) {
        Slab& slab = activeSlabOf(scene);
        slab = {slab.thicknessMm > 0 ? slab.thicknessMm : defaultSlabMm(scene.activeLayer().grid()),
                static_cast<SlabMode>(mode)};
    };
    table.add(
        "slab-none", "Thin slice", "", [](Scene& s) { activeSlabOf(s).thicknessMm = 0; },
        [](const Scene& s) { return activeSlabOf(s).thicknessMm == 0; });
    for (std::size_t mode = 0; mode < kSlabModeNames.size(); ++mode) {
        table.add(
            fmt::format("slab-{}", kSlabModeNames[mode]), kSlabModeLabels[mode], "", [=](Scene& s) { choose(s, mode); },
            [=](const Scene& s) {
                return activeSlabOf(s).thicknessMm > 0 && activeSlabOf(s).mode == static_cast<SlabMode>(mode);
            });
    }
    for (const int mm : {2, 5, 10, 15, 20}) {
        table.add(
            fmt::format("slab-{}-mm", mm), fmt::format("{} mm", mm), "",
            [=](Scene& s) { activeSlabOf(s).thicknessMm = mm; },
            [=](const Scene& s) { return activeSlabOf(s).thicknessMm == mm; });
    }
    table.add("next-slab", "Slab: thin, MIP, MinIP and mean in turn", "J", [=](Scene& s) {
        const std::size_t next =
            activeSlabOf(s).thicknessMm == 0 ? 0 : static_cast<std::size_t>(activeSlabOf(s).mode) + 1;
        next < kSlabModeNames.size() ? choose(s, next) : void(activeSlabOf(s) = {});
    });
    table.add("slab-everywhere", "The same slab in all planes", "Shift+J", [](Scene& s) {
        const Slab slab = activeSlabOf(s);
        for (std::size_t view = 0; view < kMainSlices; ++view) s.views[view].slice()->slab = slab;
    });
}

void addPlaneActions(ActionTable& table) {
    table.into("Slices#straighten");
    table.add("patient-planes", "Reset to the patient's planes", "Shift+X", [](Scene& s) { alignViews(s, false); });
    table.add(
        "straighten", "Straighten this view to its crosshair", "Shift+S",
        [](Scene& s) { straightenView(s, leadingViewOf(s, s.activeView)); }, {}, isOnPlane);
    table.into("Slices#geometry");
    table.addSwitch("reference-lines", "Reference lines between series", "",
                    [](auto& s) -> auto& { return s.display.showsReferenceLines; });
    table.into("Slices/Curved MPR#geometry");
    const auto hasCurve = [](const Scene& s) { return shownCurveOf(s) != nullptr; };
    table.add(
        "stretch-curve", "Stretched rather than straightened", "",
        [](Scene& s) { s.curved.isStretched = !s.curved.isStretched; },
        [](const Scene& s) { return s.curved.isStretched; }, hasCurve);
    for (const double degrees : {-15, 15}) {
        table.add(
            degrees < 0 ? "turn-curve-back" : "turn-curve",
            degrees < 0 ? "Turn back about the curve" : "Turn about the curve", degrees < 0 ? "-" : "=",
            [=](Scene& s) { s.curved.turnDegrees = std::remainder(s.curved.turnDegrees + degrees, 360); }, {},
            hasCurve);
    }
}

/// To the same place in the series that is compared with its own.
void copyToCompared(Scene& scene) {
    Annotation copy = *scene.annotation(scene.selectedAnnotation);
    const Layer& from = layerOfDisplaySet(scene, copy.displaySet);
    const bool isInMain = showsAnnotationsOf(scene, scene.comparedPlane, copy.displaySet);
    const Layer& to = scene.layerOf(isInMain ? comparedViewInUse(scene) : scene.comparedPlane);
    const Rigid motion = motionBetween(from, to);
    copy.displaySet = to.displaySet;
    copy.axes = copy.axes.turnedBy(motion.linear);
    for (PatientPoint& point : copy.points) point = motion(point);
    holdFrames(scene, copy);
    scene.addAnnotation(copy);
}

void addMeasureActions(ActionTable& table) {
    table.into("Measure#edit");
    table.add(
        "delete-measurement", "Delete the selected measurement", "Delete",
        [](Scene& s) {
            std::erase_if(s.annotations, [&](const Annotation& a) { return a.id == s.selectedAnnotation; });
            dropUnusedLayers(s);
        },
        {}, hasSelection);
    table.add("copy-measurement", "Copy the measurement to the compared series", "Shift+C", copyToCompared, {},
              [](const Scene& s) { return hasSelection(s) && isComparing(s); });
    table.add(
        "delete-measurements", "Delete all measurements", "",
        [](Scene& s) {
            s.annotations.clear();
            dropUnusedLayers(s);
        },
        {}, [](const Scene& s) { return !s.annotations.empty(); });
    table.addSwitch("show-measurements", "Show measurements", "Shift+H",
                    [](auto& s) -> auto& { return s.display.showsAnnotations; });
}

void showSuvEverywhere(Scene& scene, double suv) {
    for (Layer& layer : scene.layers) showSuvUpTo(layer, suv);
}

void addLayerActions(ActionTable& table) {
    table.into("Layers#fusion");
    const auto isFused = [](const Layer& layer) { return layer.fusion.onto != nullptr; };
    const auto showsFused = [](const Scene& s) {
        return std::ranges::any_of(s.layers, [](const Layer& l) { return l.fusion.onto && l.fusion.isShown; });
    };
    table.add(
        "show-fused", "Show what is fused", "Shift+F",
        [=](Scene& s) {
            const bool isShown = !showsFused(s);
            for (Layer& layer : s.layers) layer.fusion.isShown = isShown;
        },
        showsFused, [=](const Scene& s) { return std::ranges::any_of(s.layers, isFused); });
    for (const int suv : {5, 10}) {
        table.add(
            fmt::format("suv-{}", suv), fmt::format("SUV 0 to {}", suv), "",
            [=](Scene& s) { showSuvEverywhere(s, suv); }, {},
            [](const Scene& s) {
                return std::ranges::any_of(s.layers, [](const Layer& l) { return suvFactorOf(l).has_value(); });
            });
    }
    table.into("Layers#links");
    table.addSwitch("link-scrolling", "Scroll in step", "", [](auto& s) -> auto& { return s.links.scrolling; });
    table.addSwitch("link-zoom", "Zoom and pan in step", "", [](auto& s) -> auto& { return s.links.zoom; });
    table.addSwitch("link-window", "Window in step", "", [](auto& s) -> auto& { return s.links.window; });
    table.add("close-compared", "Close the compared series", "", closeComparedView, {}, isComparing);
    table.into("Layers#align");
    table.addTools();
    table.addWork(
        "register", "Align the compared series automatically", "Shift+N",
        [](const Scene& s) { return registrationWork(s.layerOf(0), s.layerOf(comparedViewInUse(s))); },
        [](const Scene& s) {
            return isComparing(s) && s.layerOf(comparedViewInUse(s)).displaySet != s.layerOf(0).displaySet;
        });
}

void addCutActions(ActionTable& table) {
    table.into("Clip#cut");
    table.addTools();
    table.addWork("remove-table", "Remove the CT table", "Shift+Y", tableWork,
                  [](const Scene& s) { return looksLikeCt(*s.volumeLayer().displaySet, *s.volumeLayer().volume); });
    table.add(
        "restore-cuts", "Bring back all that was cut", "",
        [](Scene& s) {
            std::vector<DisplaySetPtr> cut{s.volumeLayer().displaySet};
            for (const Layer* fused : fusedOnto(s, s.volumeLayer())) cut.push_back(fused->displaySet);
            for (const DisplaySetPtr& displaySet : cut)
                changeDisplaySet(s, displaySet, [](Layer& layer) { layer.removed = nullptr; });
        },
        {}, [](const Scene& s) { return s.volumeLayer().removed != nullptr; });
}

}  // namespace

void addReadingActions(ActionTable& table) {
    addPlaneActions(table);
    addSlabActions(table);
    addMeasureActions(table);
    addLayerActions(table);
    addCutActions(table);
}

}  // namespace trivox
