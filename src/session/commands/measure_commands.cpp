#include "scene/layout/comparison.h"
#include "scene/layout/navigation.h"
#include "scene/measurement/measured.h"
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
    const Rigid motion = motionBetween(seriesOf(scene, copy.displaySet), scene.layerOf(target));
    copy.displaySet = scene.layerOf(target).displaySet;
    copy.axes = copy.axes.turnedBy(motion.linear);
    for (PatientPoint& point : copy.points) point = motion(point);
    holdFrames(scene, target, copy);
    scene.addAnnotation(copy);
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
    table.addWith("go-to-measurement", "Go to measurement", {{"id", Parameter::Type::Whole, 1, 1e9}},
                  [](Scene& s, const Values& values) {
                      if (s.annotation(values.whole(0)) == nullptr)
                          throw FileError("The scene", fmt::format("it has no measurement {}", values.whole(0)),
                                          "List them with trivox-cli measure.");
                      goToAnnotation(s, values.whole(0));
                  });
}

}  // namespace trivox
