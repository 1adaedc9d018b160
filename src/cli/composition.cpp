#include "cli/composition.h"

#include <fmt/format.h>
#include "cli/look.h"
#include "cli/pictures.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "core/text.h"
#include "interaction/works.h"
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/measured.h"
#include "scene/slicing.h"
#include "workflows/hanging.h"
#include "workflows/label_sets.h"
#include "workflows/open.h"
#include "workflows/templates.h"

namespace trivox::cli {
namespace {

void carryOut(const Work& work, Scene& scene) {
    const Work::Outcome outcome = withProgress(work.run);
    if (!outcome.warning.empty()) printWarnings({outcome.warning});
    perform(outcome.command, scene);
}

std::vector<PatientPoint> pointsOf(const Arguments& arguments, const std::string& name, std::string_view text) {
    const auto numbers = parseNumbers(text, ',');
    if (!numbers || numbers->size() % 3 != 0 || numbers->size() > 3 * kMaxAnnotationPoints ||
        std::ranges::any_of(*numbers, [](double number) { return std::abs(number) > 1e12; }))
        arguments.reject(name, "points, as X,Y,Z,X,Y,Z and so on");
    std::vector<PatientPoint> points;
    for (std::size_t at = 0; at < numbers->size(); at += 3)
        points.push_back({(*numbers)[at], (*numbers)[at + 1], (*numbers)[at + 2]});
    return points;
}

void addVolumes(const Arguments& arguments, Scene& scene) {
    const VolumeStore store = storeArgument(arguments);
    std::vector<DisplaySetPtr> added;
    for (const std::string name : {"--fuse", "--labels", "--compare"}) {
        for (const std::string& path : arguments.all(name)) {
            const Catalogue catalogue = withProgress([&](Job& job) { return scanPaths({path}, job); });
            notePatientsIn(catalogue);
            const DisplaySetPtr displaySet = withProgress([&](Job& job) {
                const Layer& base = scene.layerOf(0);
                return name == "--labels" ? labelSetFor(catalogue, *base.displaySet, *base.slices, job)
                                          : firstDisplaySetOf(catalogue);
            });
            printWarnings(displaySet->warnings);
            const Hanging hanging = withProgress([&](Job& job) {
                if (name == "--labels") return Hanging{loadLabelLayer(displaySet, store, job)};
                return loadHanging(name == "--fuse" ? Catalogue{} : catalogue, displaySet, false, store, job);
            });
            printWarnings(hanging.warnings);
            perform(
                [&](Scene& s) {
                    if (name == "--compare" && comparedViews(s).size() == kMaxComparedViews)
                        throw UsageError(fmt::format("a scene compares {} series at most", kMaxComparedViews));
                    if (name == "--compare") return hangBeside(s, hanging);
                    name == "--fuse" ? fuse(s, 0, hanging.base) : addLabels(s, 0, hanging.base);
                },
                scene);
            if (name != "--labels") added.push_back(hanging.base.displaySet);
        }
    }
    if (arguments.has("--register") && added.empty()) throw UsageError("--register needs --fuse or --compare");
    for (const DisplaySetPtr& displaySet : added) {
        if (areOfDifferentPatients(*displaySet, *scene.layerOf(0).displaySet))
            printWarnings({"The series belong to different patients."});
        if (arguments.has("--register"))
            carryOut(registrationWork(scene.layerOf(0), layerOfDisplaySet(scene, displaySet)), scene);
    }
}

void arrangePlanes(const Arguments& arguments, Scene& scene) {
    if (const auto at = arguments.triple("--at")) scene.crosshair = PatientPoint::at(*at);
    if (const auto normal = arguments.direction("--normal")) {
        alignViews(scene, false);
        scene.activeView = scene.comparedPlane = static_cast<std::size_t>(anatomicalOf(*normal));
        turnPlaneTo(scene, scene.activeView, *normal);
    }
    if (const Slab slab = slabArgument(arguments); arguments.has("--slab-mm")) {
        for (std::size_t view = 0; view < kMainSlices; ++view) scene.views[view].slice()->slab = slab;
        scene.curved.slab = slab;
    }
    if (const auto window = windowArgument(arguments)) scene.layerOf(0).sliceLook = {*window};
    if (arguments.has("--tf")) applyPreset(scene.volumeLayer(), presetNamed(arguments.text("--tf")));
    if (arguments.has("--mode"))
        chooseMode(scene.volumeLayer(), arguments.choiceOr("--mode", kModeNames, RenderMode::Dvr));
    scene.curved.isStretched = scene.curved.isStretched || arguments.has("--stretched");
    scene.curved.turnDegrees = arguments.number("--turn", -360, 360).value_or(scene.curved.turnDegrees);
}

void addAnnotations(const Arguments& arguments, Scene& scene) {
    const auto annotationOf = [&](AnnotationKind kind, std::vector<PatientPoint> points) {
        Annotation annotation{0, kind, scene.layerOf(0).displaySet, std::move(points),
                              scene.views[scene.comparedPlane].slice()->axes};
        noteWhatIsShown(scene, scene.comparedPlane, annotation);
        return annotation;
    };
    for (const std::string& text : arguments.all("--add")) {
        const std::vector<std::string_view> parts = split(text, ':');
        const auto* name = std::ranges::find(kAnnotationNames, lowerCase(parts[0]));
        if (name == kAnnotationNames.end() || parts.size() < 2)
            arguments.reject("--add", fmt::format("KIND:POINTS, with one of {}", fmt::join(kAnnotationNames, ", ")));
        Annotation annotation = annotationOf(static_cast<AnnotationKind>(name - kAnnotationNames.begin()),
                                             pointsOf(arguments, "--add", parts[1]));
        const AnnotationInfo& info = annotation.info();
        if (!annotation.isWhole() || (!info.isOpenEnded && annotation.points.size() > info.leastPoints))
            arguments.reject("--add", counted(info.leastPoints, "point") + " for " + std::string(info.id));
        const Plane plane{annotation.points[0], annotation.axes.normal()};
        if (info.isPlanar && std::ranges::any_of(annotation.points, [&](const PatientPoint& p) {
                return std::abs(plane.distanceMm(p)) > 0.01;
            }))
            arguments.reject("--add", "points in one plane, which --normal gives, for " + std::string(info.id));
        if (parts.size() > 2) annotation.label = printable(text.substr(parts[2].data() - text.data()));
        if (annotation.label.size() > kMaxLabelBytes)
            arguments.reject("--add", fmt::format("a label of {} bytes at most", kMaxLabelBytes));
        perform(
            [&](Scene& s) {
                s.addAnnotation(annotation);
                if (annotation.kind == AnnotationKind::Curve) showCurve(s, s.selectedAnnotation);
            },
            scene);
    }
    for (const std::vector<double>& n : arguments.lists("--vessel", 6))
        carryOut(vesselWork(scene, annotationOf(AnnotationKind::Curve, {{n[0], n[1], n[2]}, {n[3], n[4], n[5]}})),
                 scene);
}

void cut(const Arguments& arguments, Scene& scene) {
    if (arguments.has("--remove-table")) carryOut(tableWork(scene), scene);
    for (const std::string name : {"--remove", "--keep"}) {
        for (const std::vector<double>& n : arguments.lists(name, 3))
            carryOut(structureWork(scene, {n[0], n[1], n[2]}, name == "--remove"), scene);
    }
}

}  // namespace

Options compositionOptions() {
    constexpr auto kRepeated = Option::Count::Repeated;
    return {{"--template", "SCENE", "Show it the way that this scene shows its own study"},
            {"--fuse", "PATH", "Lay another volume over it; repeatable", kRepeated},
            {"--labels", "PATH", "Lay a label map over it; repeatable", kRepeated},
            {"--compare", "PATH", "Show a prior or another phase beside it; repeatable", kRepeated},
            {"--register", "", "Align those volumes by rigid registration"},
            {"--at", "X,Y,Z", "The crosshair"},
            {"--normal", "X,Y,Z", "Turn the planes until the nearest has this normal, and make that the active one"},
            {"--slab-mm", "T", "The thickness of all slices"},
            {"--slab", "mip|minip|mean", "How they are projected [mip]"},
            {"--tf", "PRESET_OR_FILE", "The 3D view's transfer function"},
            {"--mode", "MODE", "The 3D view's mode"},
            {"--add", "KIND:POINTS[:LABEL]",
             "A measurement, a mark or a curve, such as length:0,0,0,30,0,0; repeatable", kRepeated},
            {"--vessel", "X,Y,Z,X,Y,Z", "A curve along the bright vessel between two points"},
            {"--stretched", "", "Stretch the curve rather than straighten it"},
            {"--turn", "DEGREES", "Turn the picture about the curve"},
            {"--remove-table", "", "Take the CT table out of the 3D view"},
            {"--remove", "X,Y,Z", "Take out the connected structure there; repeatable", kRepeated},
            {"--keep", "X,Y,Z", "Take out everything but that"},
            {"--layout", "NAME", fmt::format("{}", fmt::join(kLayoutNames, ", "))}};
}

OpenedScene composedScene(const Arguments& arguments) {
    OpenedScene composed;
    Scene& scene = composed.scene;
    if (isSceneArgument(arguments)) {
        composed = openSceneArgument(arguments);
    } else {
        const Catalogue catalogue = scanSource(arguments);
        const Source source = chooseSource(arguments, catalogue, firstDisplaySetOf);
        const VolumeStore store = storeArgument(arguments);
        const Hanging hanging =
            withProgress([&](Job& job) { return loadHanging(catalogue, source.displaySet, false, store, job); });
        printWarnings(hanging.warnings);
        hang(scene, hanging);
        if (source.frame > 0) {
            const LoadedFrame loaded =
                withProgress([&](Job& job) { return store.load(source.displaySet, source.frame, job); });
            perform(
                [&](Scene& s) {
                    changeDisplaySet(s, source.displaySet,
                                     [&](Layer& layer) { showFrame(layer, source.frame, loaded); });
                },
                scene);
        }
    }
    addVolumes(arguments, scene);
    if (arguments.has("--template")) {
        const SceneTemplate model =
            withProgress([&](Job& job) { return SceneTemplate(arguments.text("--template"), job); });
        printWarnings(model.applyTo(scene));
        composed.picture = model.picture();
    }
    perform([&](Scene& s) { arrangePlanes(arguments, s); }, scene);
    addAnnotations(arguments, scene);
    cut(arguments, scene);
    const Layout layout = arguments.choiceOr("--layout", kLayoutNames, scene.layout);
    if (!isPossible(scene, layout)) arguments.reject("--layout", "one that the scene has the views for");
    if (arguments.has("--layout")) perform([&](Scene& s) { chooseLayout(s, layout); }, scene);
    return composed;
}

}  // namespace trivox::cli
