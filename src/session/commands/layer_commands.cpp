#include "interaction/edits/async_edits.h"
#include "interaction/edits/registration_edits.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/model/dose.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

bool showsFused(const Scene& scene) {
    return std::ranges::any_of(scene.viewports, [](const Viewport& own) {
        return std::any_of(own.layers.begin() + 1, own.layers.end(),
                           [](const Layer& layer) { return layer.fusion.isShown; });
    });
}

void closeCompared(Scene& scene) {
    const bool isSideBySide = isArranged(scene, Arrangement::Compare);
    closeViewport(scene, comparedInUse(scene));
    if (isSideBySide) arrange(scene, comparedViews(scene).empty() ? Arrangement::FourViews : Arrangement::Compare);
}

void addRegistrationCommands(CommandTable& table) {
    table.into("Layers#align");
    const auto hasPair = [](const Scene& s) { return movedPairOf(s).has_value(); };
    const auto registering = [](Registering how) {
        return [=](Session& session, const Values&) {
            const MovedPair pair = *movedPairOf(session.scene());
            session.interactor.runAsync(registrationEdit(*pair.fixed, *pair.moving, how));
        };
    };
    table.addRun("register", "Register rigidly", "Shift+N", {}, registering(Registering::Rigidly), hasPair);
    table.addRun("register-deformably", "Register deformably", "Alt+Shift+N", {}, registering(Registering::Deformably),
                 hasPair);

    table.addTools();
    table.add("close-compared", "Close the compared series", "", closeCompared, {},
              [](const Scene& s) { return !comparedViews(s).empty(); });

    table.into("Layers/Check the registration#align", hasPair);
    for (std::size_t index = 0; index < kBlendNames.size(); ++index) {
        const auto blend = static_cast<Blend>(index);
        table.add(
            fmt::format("blend-{}", kBlendNames[index]), index == 0 ? "Off" : kBlendLabels[index], "",
            [=](Scene& s) { showBlend(s, blend); }, [=](const Scene& s) { return blendOnShow(s) == blend; });
    }
    table.addWith(
        "nudge", "Nudge",
        {{"shift", Parameter::Type::Point, -1e4, 1e4, "mm"}, {"turn", Parameter::Type::Point, -180, 180, "degrees"}},
        [](Scene& s, const Values& values) {
            const MovedPair pair = *movedPairOf(s);
            nudge(s, pair.moving->displaySet, pair.fixed->displaySet, s.viewport(pair.view).position,
                  values.point(0).vec(), values.point(1).vec());
        });
}

}  // namespace

void addLayerCommands(CommandTable& table) {
    table.into("Layers#fusion");
    table.add(
        "show-fused", "Show what is fused", "Shift+F",
        [](Scene& s) { forEachLayer(s, [isShown = !showsFused(s)](Layer& layer) { layer.fusion.isShown = isShown; }); },
        showsFused, [](const Scene& s) { return !s.fusions.empty(); });
    for (const int suv : {5, 10}) {
        table.add(
            fmt::format("suv-{}", suv), fmt::format("SUV 0 to {}", suv), "",
            [=](Scene& s) { forEachLayer(s, [=](Layer& layer) { showSuvUpTo(layer, suv); }); }, {},
            [](const Scene& s) {
                return std::ranges::any_of(s.series,
                                           [](const LoadedSeries& own) { return suvFactorOf(own).has_value(); });
            });
    }
    table.into("Layers#map", [](const Scene& s) { return s.active().layers.size() > 1; });
    table.addWith("fused-colours", "Colours", {Parameter::oneOf("map", kColourMapNames)},
                  [](Scene& s, const Values& values) {
                      chooseFusedColours(s.active().layers.back(), values.choice<ColourMap>(0));
                  });
    table.addWith("fused-window", "Window",
                  {{"lowest", Parameter::Type::Number, -1e30, 1e30}, {"highest", Parameter::Type::Number, -1e30, 1e30}},
                  [](Scene& s, const Values& values) {
                      if (values.number(0) >= values.number(1))
                          throw FileError("The window", "its lower end is not below its upper",
                                          "Give the lower one first.");
                      Layer& layer = s.active().layers.back();
                      layer.slicePresentation.window =
                          Window::between(values.number(0), values.number(1)).remapped(1 / shownScaleOf(layer), 0);
                  });
    table.addWith(
        "fused-threshold", "Threshold",
        {{"level", Parameter::Type::Number, 0, 1e30}, Parameter::oneOf("tails", Threshold::kTailNames)},
        [](Scene& s, const Values& values) {
            Layer& layer = s.active().layers.back();
            layer.fusion.threshold = {values.number(0) / shownScaleOf(layer), values.choice<Threshold::Tails>(1)};
        });

    table.into("Layers#dose", [](const Scene& s) { return doseOnShow(s) != nullptr; });
    const auto changeIsodoses = [](Scene& s, const Isodoses& isodoses) {
        forEachLayer(s,
                     [&](Layer& layer) { layer.fusion.isodoses = isDose(*layer.displaySet) ? isodoses : Isodoses{}; });
    };
    table.add(
        "isodose-lines", "Isodose lines", "",
        [=](Scene& s) {
            changeIsodoses(s, {!doseOnShow(s)->fusion.isodoses.areShown, doseOnShow(s)->fusion.isodoses.referenceGy});
        },
        [](const Scene& s) { return doseOnShow(s) != nullptr && doseOnShow(s)->fusion.isodoses.areShown; });
    table.addWith(
        "reference-dose", "Reference dose", {{"dose", Parameter::Type::Number, 0, 1e6, "Gy"}},
        [=](Scene& s, const Values& values) {
            changeIsodoses(s, {true, values.number(0) >= 1e-6 ? std::optional(values.number(0)) : std::nullopt});
        });
    addRegistrationCommands(table);
}

}  // namespace trivox
