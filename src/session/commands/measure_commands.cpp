#include "scene/findings/matching.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/navigation.h"
#include "scene/measurement/measured.h"
#include "scene/measurement/vessel_figures.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

bool hasSelection(const Scene& scene) {
    return scene.annotation(scene.selectedAnnotation) != nullptr;
}

/// Of two aligned series side by side, the viewport that lacks the selected measurement; else `kNoViewport`.
ViewportId copyTargetOf(const Scene& scene) {
    const auto pair = hasSelection(scene) ? registrationPairOf(scene) : std::nullopt;
    if (!pair) return kNoViewport;
    const DisplaySetPtr& own = scene.annotation(scene.selectedAnnotation)->displaySet;
    const ViewportId target = showsAnnotationsOf(scene, pair->fixed, own) ? pair->moving : pair->fixed;
    return areAligned(seriesOf(scene, own), scene.layerOf(target)) ? target : kNoViewport;
}

void copyToCompared(Scene& scene) {
    const ViewportId target = copyTargetOf(scene);
    Annotation copy = *scene.annotation(scene.selectedAnnotation);
    const Rigid motion = motionNear(seriesOf(scene, copy.displaySet), scene.layerOf(target), copy.anchor());
    copy.displaySet = scene.layerOf(target).displaySet;
    copy.axes = copy.axes.turnedBy(motion.linear);
    for (PatientPoint& point : copy.points) point = motion(point);
    holdFrames(scene, target, copy);
    copy.finding.reset();
    if (copy.lumen) copy.lumen.emplace();
    scene.addAnnotation(copy);
    proposeMatchOfSelected(scene);
}

Annotation& curveInUse(Scene& scene) {
    return *scene.annotation(curveOf(scene, scene.curvedInUse()).id);
}

void goToNarrowest(Session& session, const Values& /*values*/) {
    session.interactor.runAsync(
        {"", [scene = session.scene()](Job&) -> AsyncEdit::Outcome {
             const Annotation& curve = curveOf(scene, scene.curvedInUse());
             const LumenProfilePtr profile = lumenProfileOf(scene, curve);
             if (!profile || profile->sections.empty())
                 throw FileError(curve.displaySet->source, kNoLumenCause, kNoLumenRemedy);
             return {[id = curve.id, alongMm = profile->sections[profile->stenosis.narrowest].alongMm](Scene& s) {
                 if (s.curvedInUse() != kNoViewport && curveInUse(s).id == id)
                     moveAlongCurve(s, s.curvedInUse(), alongMm);
             }};
         }});
}

void addLumenCommands(CommandTable& table) {
    table.into("Measure/Vessel#vessel", [](const Scene& s) {
        return s.curvedInUse() != kNoViewport && curveOf(s, s.curvedInUse()).displaySet->hasSpacing;
    });
    const auto hasLumen = [](const Scene& s) { return curveOf(s, s.curvedInUse()).lumen.has_value(); };
    table.add(
        "measure-lumen", "Measure the lumen along the curve", "",
        [=](Scene& s) { curveInUse(s).lumen = hasLumen(s) ? std::nullopt : std::optional(LumenEdits{}); }, hasLumen);
    table.addRun("go-to-narrowest", "Go to the narrowest place", "", {}, goToNarrowest, hasLumen);
    table.add(
        "reset-lumen", "Reset its outlines and references", "", [](Scene& s) { curveInUse(s).lumen.emplace(); }, {},
        hasLumen);
    table.addWith("lumen-references", "Move the references",
                  {{"first", Parameter::Type::Number, 0, 1e6, "mm"}, {"second", Parameter::Type::Number, 0, 1e6, "mm"}},
                  [](Scene& s, const Values& values) {
                      Annotation& own = curveInUse(s);
                      const Curve curve(own.points);
                      if (!own.lumen) own.lumen.emplace();
                      for (std::size_t end = 0; end < 2; ++end)
                          own.lumen->references[end] = curve.at(std::min(values.number(end), curve.lengthMm())).point;
                  });
}

}  // namespace

void addMeasureCommands(CommandTable& table) {
    table.into("Measure#tools");
    table.addTools();
    table.into("Measure#edit");
    table.add(
        "delete-measurement", "Delete the selected measurement", "Delete",
        [](Scene& s) {
            std::erase_if(s.annotations, [&](const Annotation& a) { return a.id == s.selectedAnnotation; });
        },
        {}, hasSelection);
    table.add("copy-measurement", "Copy the measurement to the compared series", "Shift+C", copyToCompared, {},
              [](const Scene& s) { return copyTargetOf(s) != kNoViewport; });
    table.add(
        "delete-measurements", "Delete all measurements", "", [](Scene& s) { s.annotations.clear(); }, {},
        [](const Scene& s) { return !s.annotations.empty(); });
    table.addSwitch("show-measurements", "Show measurements", "Shift+H",
                    [](auto& s) -> auto& { return s.display.showsAnnotations; });
    addLumenCommands(table);
    table.into("Measure#edit");
    table.addWith("go-to-measurement", "Go to measurement", {{"id", Parameter::Type::Whole, 1, 1e9}},
                  [](Scene& s, const Values& values) {
                      if (s.annotation(values.whole(0)) == nullptr)
                          throw FileError("The scene", fmt::format("it has no measurement {}", values.whole(0)),
                                          "List them with trivox-cli measure.");
                      goToAnnotation(s, values.whole(0));
                  });
}

}  // namespace trivox
