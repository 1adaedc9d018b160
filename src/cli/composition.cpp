#include "cli/composition.h"

#include <fmt/format.h>
#include "cli/console_session.h"
#include "cli/pictures.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "cli/volume_property.h"
#include "core/text.h"
#include "interaction/edits/async_edits.h"
#include "io/protocol_file.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync_following.h"
#include "scene/measurement/typed_annotations.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/slicing.h"
#include "session/hanging.h"
#include "session/opening.h"

#include "interaction/edits/registration_edits.h"

#include "workflows/layer_set.h"
#include "workflows/open.h"
#include "workflows/restored_findings.h"
#include "workflows/segment_files.h"
#include "workflows/templates.h"

namespace trivox::cli {
namespace {

std::vector<PatientPoint> pointsOf(const Arguments& arguments, const std::string& name, std::string_view text) {
    const auto numbers = parseNumbers(text, ',');
    if (!numbers || numbers->size() % 3 != 0) arguments.reject(name, "points, as X,Y,Z,X,Y,Z and so on");
    std::vector<PatientPoint> points;
    for (std::size_t at = 0; at < numbers->size(); at += 3)
        points.push_back({(*numbers)[at], (*numbers)[at + 1], (*numbers)[at + 2]});
    return points;
}

void addVolumes(const Arguments& arguments, Session& session) {
    const ViewportId main = session.scene().viewports.front().id;
    std::vector<DisplaySetPtr> added;
    for (const auto& [name, how] :
         {std::pair{"--fuse", Joining::Fused}, {"--labels", Joining::Labels}, {"--compare", Joining::Compared}}) {
        for (const std::string& path : arguments.all(name)) {
            const Catalogue catalogue = withProgress([&, how = how](Job& job) {
                return how == Joining::Labels ? listSegmentPaths({path}, job) : scanPaths({path}, job);
            });
            notePatientsIn(catalogue);
            joinCatalogue(session, catalogue,
                          {how, main, false, [&](const DisplaySetPtr& displaySet) { added.push_back(displaySet); }});
        }
    }
    const bool registers = arguments.has("--register") || arguments.has("--deformable");
    if (registers && added.empty()) throw UsageError("--register needs --fuse or --compare");
    for (const DisplaySetPtr& displaySet : added) {
        const Scene& scene = session.scene();
        if (areOfDifferentPatients(*displaySet, *scene.mainLayer().displaySet))
            printWarnings({"The series belong to different patients."});
        if (registers)
            session.interactor.runAsync(
                registrationEdit(scene.mainLayer(), seriesOf(scene, displaySet),
                                 arguments.has("--deformable") ? Registering::Deformably : Registering::Rigidly));
    }
}

void addFindings(const Arguments& arguments, Session& session) {
    for (const std::string& path : arguments.all("--findings")) {
        const Catalogue found = withProgress([&](Job& job) { return listPaths({path}, job); });
        Catalogue both = *session.catalogue;
        both.displaySets.insert(both.displaySets.end(), found.displaySets.begin(), found.displaySets.end());
        bool hasAny = false;
        for (const DisplaySetPtr& object : found.objects) {
            if (isOfAnotherPatient(session.scene(), object)) continue;
            const RestoredFindings restored =
                withProgress([&](Job& job) { return RestoredFindings::of(both, *object, session.volumeStore(), job); });
            printWarnings(restored.warnings);
            session.document.apply("Findings", [&](Scene& scene) { restored.addTo(scene); });
            hasAny = hasAny || !restored.isEmpty();
        }
        if (!hasAny)
            throw FileError(path, "it holds no report by Trivox with findings in these series",
                            "Give the report of this patient's study.");
    }
}

void turnPlanes(Scene& scene, const Vec3& normal) {
    if (!canArrange(scene, Arrangement::FourViews)) return;
    const ViewportId view = completeFourViews(scene)[static_cast<std::size_t>(orientationOf(normal))];
    alignPlanes(scene, view, false);
    reveal(scene, view);
    turnPlaneTo(scene, view, normal);
    turnComparedViews(scene);
    for (const ViewportId compared : comparedViews(scene)) {
        scene.viewport(compared).slice()->isStack = false;
        follow(scene, scene.viewport(view), scene.viewport(compared), Sync::Orientation);
    }
}

void arrangePlanes(const Arguments& arguments, Scene& scene) {
    if (const auto at = arguments.triple("--at")) setCrosshair(scene, mainPlaneOf(scene), PatientPoint::at(*at));
    if (const auto normal = arguments.direction("--normal")) turnPlanes(scene, *normal);
    const Slab slab = slabArgument(arguments);
    for (Viewport& viewport : scene.viewports) {
        if (arguments.has("--slab-mm") && viewport.isPlane()) viewport.slice()->slab = slab;
    }
    if (const auto window = windowArgument(arguments)) scene.layerOf(mainPlaneOf(scene)).slicePresentation = {*window};
    if (arguments.has("--tf")) applyPreset(scene.volumeLayer(), presetNamed(arguments.text("--tf")));
    if (arguments.has("--mode"))
        chooseMode(scene.volumeLayer(), arguments.choiceOr("--mode", kModeNames, RenderMode::Dvr));
}

void arrangeCurve(const Arguments& arguments, Scene& scene) {
    const auto turnDegrees = arguments.number("--turn", -360, 360);
    if (scene.curvedInUse() == kNoViewport) return;
    CurvedView& curved = curvedViewOf(scene, scene.curvedInUse());
    if (arguments.has("--slab-mm")) curved.slab = slabArgument(arguments);
    curved.isStretched = curved.isStretched || arguments.has("--stretched");
    curved.turnDegrees = turnDegrees.value_or(curved.turnDegrees);
}

void addAnnotations(const Arguments& arguments, Session& session) {
    const Scene& scene = session.scene();
    for (const std::string& text : arguments.all("--add")) {
        const std::vector<std::string_view> parts = split(text, ':');
        if (parts.size() < 2)
            arguments.reject("--add", fmt::format("KIND:POINTS, with one of {}", fmt::join(kAnnotationNames, ", ")));
        const std::string label = parts.size() > 2 ? text.substr(parts[2].data() - text.data()) : "";
        try {
            session.document.apply("Measure", [&](Scene& s) {
                addTypedAnnotation(s, parts[0], pointsOf(arguments, "--add", parts[1]), label);
            });
        } catch (const std::invalid_argument& need) {
            arguments.reject("--add", need.what());
        }
    }
    for (const std::vector<double>& n : arguments.lists("--vessel", 6))
        session.interactor.runAsync(vesselEdit(
            scene, typedAnnotationOf(scene, AnnotationKind::Curve, {{n[0], n[1], n[2]}, {n[3], n[4], n[5]}})));
}

void cut(const Arguments& arguments, Session& session) {
    if (arguments.has("--remove-table")) session.interactor.runAsync(tableEdit(session.scene()));
    for (const std::string name : {"--remove", "--keep"}) {
        for (const std::vector<double>& n : arguments.lists(name, 3))
            session.interactor.runAsync(structureEdit(session.scene(), {n[0], n[1], n[2]}, name == "--remove"));
    }
}

void arrangeScreen(const Arguments& arguments, Scene& scene) {
    if (!arguments.has("--layout")) return;
    const Arrangement arrangement = arguments.choiceOr("--layout", kArrangementNames, Arrangement::FourViews);
    // A flat image stays alone in the layouts of planes.
    if (arrangement > Arrangement::Single && !canArrange(scene, arrangement))
        arguments.reject("--layout", "one that the scene has the views for");
    arrange(scene, arrangement);
}

/// Returns the picture that a scene was saved with.
ScreenshotOptions openSource(const Arguments& arguments, Session& session) {
    if (isSceneArgument(arguments)) {
        const OpenedScene opened = openSceneArgument(arguments);
        session.monitors = {{opened.picture.size}};
        showScene(session, opened);
        if (arguments.has("--protocol")) hang(session, {opened.displaySets[0], protocolArgument(arguments, session)});
        return opened.picture;
    }
    if (arguments.has("--protocol")) {
        session.catalogue = std::make_shared<const Catalogue>(scanSource(arguments, listPaths));
        notePatientsIn(*session.catalogue);
        const DisplaySetPtr member = arguments.has("--series")
                                         ? chooseSource(arguments, *session.catalogue, firstDisplaySetOf).displaySet
                                         : nullptr;
        hang(session, {member, protocolArgument(arguments, session)});
        session.refreshIfDue();
        return {};
    }
    const Catalogue catalogue = scanSource(arguments);
    const Source source = chooseSource(arguments, catalogue, firstDisplaySetOf);
    // What was skipped has been said.
    openCatalogue(session, {catalogue.displaySets, {}, catalogue.objects}, source.displaySet);
    turnSeriesToFrame(session, source.displaySet, source.frame);
    return {};
}

}  // namespace

std::vector<CommandCall> callsArgument(const Arguments& arguments) try {
    std::vector<CommandCall> calls;
    for (const std::string& text : arguments.all("--do")) calls.push_back(CommandCall::parse(text));
    return calls;
} catch (const std::invalid_argument& error) {
    throw UsageError(std::string("--do: ") + error.what());
}

void runCalls(const std::vector<CommandCall>& calls, Session& session) {
    if (!calls.empty()) session.reloadPresets();
    for (const CommandCall& call : calls) {
        if (!session.run(call.command->id, call.values))
            throw FileError("--do " + call.command->id, "it is not possible in this viewport and layout",
                            "Choose another cell first, with select-cell.");
    }
    session.refreshIfDue();
}

Option protocolOption() {
    return {"--protocol", "NAME_OR_FILE", "Hang the latest study by this protocol; auto takes the best that fits"};
}

std::string protocolArgument(const Arguments& arguments, Session& session) {
    Protocols protocols = Protocols::in(Protocols::userFolder());
    printWarnings(protocols.faults);
    std::string name = arguments.text("--protocol");
    if (std::error_code ignored; std::filesystem::is_regular_file(name, ignored) || name.ends_with(".json"))
        name = protocols.all.insert(protocols.all.begin(), readProtocol(name))->name;
    session.protocols = std::make_shared<const Protocols>(std::move(protocols));
    return name == "auto" ? "" : name;
}

Options compositionOptions() {
    constexpr auto kRepeated = Option::Count::Repeated;
    return {
        protocolOption(),
        {"--template", "SCENE", "Show it the way that this scene shows its own study"},
        {"--fuse", "PATH", "Lay another volume over it; repeatable", kRepeated},
        {"--labels", "PATH", "Add the segments of a label map, a folder of them, a SEG or an RTSTRUCT; repeatable",
         kRepeated},
        {"--compare", "PATH", "Show a prior or another phase beside it; repeatable", kRepeated},
        {"--register", "", "Align those volumes by rigid registration"},
        {"--deformable", "", "The same by deformable registration"},
        {"--findings", "PATH", "Restore the findings of a structured report by Trivox; repeatable", kRepeated},
        {"--at", "X,Y,Z", "The crosshair"},
        {"--normal", "X,Y,Z", "Turn the planes until the nearest has this normal, and make that the active one"},
        {"--slab-mm", "T", "The thickness of all slices"},
        {"--slab", "mip|minip|mean", "How they are projected [mip]"},
        {"--tf", "PRESET_OR_FILE", "The 3D view's transfer function"},
        {"--mode", "MODE", "The 3D view's mode"},
        {"--add", "KIND:POINTS[:LABEL]", "A measurement, a mark or a curve, such as length:0,0,0,30,0,0; repeatable",
         kRepeated},
        {"--vessel", "X,Y,Z,X,Y,Z", "A curve along the bright vessel between two points"},
        {"--stretched", "", "Stretch the curve rather than straighten it"},
        {"--turn", "DEGREES", "Turn the picture about the curve"},
        {"--remove-table", "", "Take the CT table out of the 3D view"},
        {"--remove", "X,Y,Z", "Take out the connected structure there; repeatable", kRepeated},
        {"--keep", "X,Y,Z", "Take out everything but that"},
        {"--layout", "NAME", fmt::format("{}", fmt::join(kArrangementNames, ", "))},
        {"--do", "COMMAND", "Last, one of 'trivox-cli commands', such as 'grid 2 3'; repeatable, in order", kRepeated}};
}

ScreenshotOptions compose(const Arguments& arguments, Session& session) {
    const std::vector<CommandCall> calls = callsArgument(arguments);
    ScreenshotOptions picture = openSource(arguments, session);
    addVolumes(arguments, session);
    if (arguments.has("--template")) {
        const SceneTemplate model =
            withProgress([&](Job& job) { return SceneTemplate(arguments.text("--template"), job); });
        Scene scene = session.scene();
        printWarnings(model.applyTo(scene));
        session.document.replace(scene);
        picture = model.picture();
    }
    session.document.apply("Planes", [&](Scene& scene) { arrangePlanes(arguments, scene); });
    session.refreshIfDue();
    addFindings(arguments, session);
    addAnnotations(arguments, session);
    session.document.apply("Curve", [&](Scene& scene) { arrangeCurve(arguments, scene); });
    cut(arguments, session);
    session.document.apply("Layout", [&](Scene& scene) { arrangeScreen(arguments, scene); });
    runCalls(calls, session);
    return picture;
}

OpenedScene composedScene(const Arguments& arguments) {
    ConsoleSession session(arguments);
    const ScreenshotOptions picture = compose(arguments, session);
    return {session.scene(), picture, session.catalogue->displaySets, {}};
}

}  // namespace trivox::cli
