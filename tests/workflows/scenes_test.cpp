#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <thread>

#include <fmt/format.h>
#include "core/files.h"
#include "interaction/edits/property_edits.h"
#include "interaction/view_mapping.h"
#include "io/image_file.h"
#include "io/json_document.h"
#include "io/measurement_table.h"
#include "io/scenes/png_scene.h"
#include "render/plan/scene_request.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/comparison.h"
#include "scene/layout/navigation.h"
#include "scene/layout/positions.h"
#include "scene/model/cutting.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "session/opening.h"
#include "session/session.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"
#include "tests/support/segmentation_file.h"
#include "workflows/exports.h"
#include "workflows/layer_set.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"
#include "workflows/segment_files.h"
#include "workflows/settings.h"

namespace trivox::test {
namespace {

using Catch::Contains;
namespace fs = std::filesystem;

const VolumeStore kNoCache;

Frame renderOnCpu(const Request& request) {
    static const auto renderer = makeRenderer(Backend::Cpu);
    return renderer->render(request);
}

OpenedScene opened(const Path& path, const std::vector<Path>& places = {}) {
    Job job;
    return openScene(path, places, {}, kNoCache, job);
}

LayerSet layerSetOf(const Path& path) {
    Job job;
    const Catalogue catalogue = catalogueOf(path);
    return loadLayerSet(catalogue, firstDisplaySetOf(catalogue), false, kNoCache, job);
}

/// A DICOM CT, a second volume and a label map, on three grids.
struct SavedStudy : Desk {
    SavedStudy() {
        for (int k = 0; k < 14; ++k) writeSlice(k, lopsidedBody);
        folder.write("study/Doe other.nii", niftiOf(Random(1).grid({24, 22, 20}), lopsidedBody));
        folder.write("study/labels.nii", niftiOf(uprightGrid({12, 12, 12}, Vec3(2)), [](const PatientPoint& p) {
                         return p.x > 4 ? 7 : (p.y > 3 ? 300 : 0);
                     }));
        Scene fresh;
        showLayers(fresh, ct = layerSetOf(folder / "study/ct"));
        document.replace(fresh);
        Job job;
        other = layerSetOf(folder / "study/Doe other.nii");
        labels = readSegments(catalogueOf(folder / "study/labels.nii"), ct.base, job).segments;
    }
    void writeSlice(int k, const Field& field) const {
        DicomImage{26, 22, {-18, -17, 2.5 * k - 16}, {1.5, 0, 0}, {0, 1.6, 0}, {{DCM_StudyDate, "20200304"}}}
            .fill(field)
            .write(folder / fmt::format("study/ct/{}", k));
    }

    void doSomething(Random& random) {
        const auto position = [&] { return Vec2(random.between(60, 340), random.between(40, 260)); };
        const std::vector<ViewportId> shown = scene().visibleViewports();
        const ViewportId view = shown[random.below(static_cast<int>(shown.size()))];
        const int kind = random.below(15);
        if (kind < 5) {
            const Action& action = actions[2 + random.below(static_cast<int>(actions.size()) - 2)];
            if (action.id != "register" && !action.menu.starts_with("Segments#click") &&
                (!action.isEnabled || action.isEnabled()))
                action.run();
        } else if (kind < 9) {
            if (kind == 8) interactor.setTool(kAnnotations[random.below(kAnnotations.size())].id);
            for (int stroke = 0; stroke < (kind == 8 ? 2 : 1); ++stroke)
                drag(view, position(), position(), kind == 5 ? Button::Right : Button::Left);
            interactor.finish({});
        } else if (kind == 9) {
            interactor.wheel({view, kSize, position()}, random.below(7) - 3);
        } else if (kind < 13) {
            changeViewports(random);
        } else {
            document.apply("Layers", [&](Scene& s) { changeLayers(s, random); });
        }
    }

    void changeViewports(Random& random) {
        const auto upTo = [&](std::size_t most) { return 1.0 + random.below(static_cast<int>(most)); };
        const std::size_t cell = random.below(static_cast<int>(scene().screen.cells.size()));
        switch (random.below(7)) {
            case 0:
                return run("grid", {upTo(3), upTo(3)});
            case 1:
                return run("close-cell", {1.0 + static_cast<double>(cell)});
            case 2:
                return run("move-divider", {upTo(2) - 1, random.between(0, 1)});
            case 3:
                return run("sync-group", {upTo(kSyncNames.size()) - 1, upTo(4) - 1});
            case 4:
                return document.apply("Open", [&](Scene& s) { showLayers(s, random.below(2) == 0 ? other : ct); });
            default:
                return document.apply("Drop",
                                      [&](Scene& s) { showLayersInCell(s, cell, random.below(2) == 0 ? other : ct); });
        }
    }

    void changeLayers(Scene& s, Random& random) const {
        Job job;
        Viewport& viewport = s.viewports[random.below(static_cast<int>(s.viewports.size()))];
        const Layer picked = viewport.base();
        Layer& layer = s.volumeLayer();
        switch (random.below(8)) {
            case 0:
                return fuse(s, viewport.id, other.base);
            case 1:
                return changeSegments(s, picked.displaySet, [&](Segmentation& all) { addSegments(all, labels); });
            case 2:
                return showLayersBeside(s, other);
            case 3:
                return addRegistration(s, {picked.displaySet,
                                           s.mainLayer().displaySet,
                                           RegistrationKind::Automatic,
                                           {rotationAbout(random.direction(), 0.2), random.inCube(3)}});
            case 4:
                return removeRegion(s, picked.displaySet, CutKind::Structure,
                                    Region::ofValues(*picked.volume, random.between(0, 800)));
            case 5:
                return layer.surfaces.resize(
                    s.has3d() ? 1 : 0, {"Doe", std::make_shared<const Mesh>(extractSurface(*layer.volume, {5}, job))});
            case 6:
                return goToAnnotation(s, s.annotations.empty() ? 0 : s.annotations[0].id);
            default:
                viewport.layers.back().fusion.opacity = random.between(0, 1);
                layer.slicePresentation.colourMap = ColourMap::Rainbow;
                if (!s.has3d()) return;
                layer.volumeProperty.tone.gamma = random.between(0.5, 2);
                layer.volumeProperty.rig = {{{10, 20, 3}, {}}, 9, EnvironmentPreset::Dusk, 2, -30, 0.7, 0.4, 3};
                layer.volumeProperty.cinematic = {3, 11, false, 0.5, PatientPoint{1, 2, 3}};
                layer.volumeProperty.function.add({7, Colour(1), 0.2, Style::Lit, {0.1, 0.2, 0.3}});
                showInLens(layer, RenderMode::Xray);
                layer.clipping.cropBox = CropBox::of(layer.grid(), {1, 2, 3}, {30, 20, 10}, random.inCube(90));
                layer.isFramedByContent = true;
                s.display.switches.scale = false;
                viewport.layers.back().fusion.threshold =
                    viewport.layers.size() > 1 ? std::optional(Threshold{3, Threshold::Tails::Lower}) : std::nullopt;
                changeSegments(s, layer.displaySet, [](Segmentation& all) {
                    for (Segment& own : all.segments) own.look = {tissueFunction(), "Mine", 0.5, {0.1, 0.2, 0.3}};
                });
        }
    }

    TemporaryFolder folder;
    LayerSet ct, other;
    std::vector<Segment> labels;
};

/// Compares what is seen and measured, and then all that a second saving writes.
void checkSame(const Scene& loaded, const Scene& saved) {
    REQUIRE(loaded.viewports.size() == saved.viewports.size());
    CHECK((loaded.screen == saved.screen && loaded.activeViewport == saved.activeViewport &&
           loaded.display == saved.display));
    for (const Viewport& wanted : saved.viewports) {
        const Viewport& found = loaded.viewport(wanted.id);
        CHECK((found.view == wanted.view && found.position == wanted.position && found.sync == wanted.sync));
        REQUIRE(found.layers.size() == wanted.layers.size());
        for (std::size_t index = 0; index < wanted.layers.size(); ++index) {
            const Layer& layer = found.layers[index];
            const Layer& was = wanted.layers[index];
            CHECK(layer.volume->checksum() == was.volume->checksum());
            CHECK((layer.removed && was.removed ? *layer.removed == *was.removed : layer.removed == was.removed));
            CHECK((layer.slicePresentation == was.slicePresentation));
            CHECK(std::ranges::equal(layer.segments(), was.segments(), [](Segment own, const Segment& before) {
                const bool areAlike = *own.region == *before.region && *own.geometry == *before.geometry;
                std::tie(own.region, own.geometry) = std::tie(before.region, before.geometry);
                return areAlike && own == before;
            }));
            CHECK((layer.placement.referenceFromPatient == was.placement.referenceFromPatient));
            CHECK((index == 0 || layer.fusion == was.fusion));
        }
        if (!wanted.isVolume()) continue;
        const Layer& base = found.base();
        CHECK((base.volumeProperty == wanted.base().volumeProperty && base.clipping == wanted.base().clipping &&
               base.lens == wanted.base().lens));
        CHECK(std::ranges::equal(base.surfaces, wanted.base().surfaces, [](const Surface& a, const Surface& b) {
            return a.mesh->triangles == b.mesh->triangles && a.mesh->points == b.mesh->points;
        }));
    }
    CHECK(measurementsAsCsv(loaded) == measurementsAsCsv(saved));
    CHECK(Json::diff(Json::parse(sceneText(saved, "/", {})), Json::parse(sceneText(loaded, "/", {}))).dump() == "[]");
}

TEST_CASE_METHOD(SavedStudy,
                 "After random commands, saving and opening gives the scene back, and undo every earlier one") {
    const unsigned seed = GENERATE(range(0, 12));
    INFO("seed " << seed);
    Random random(seed);
    const auto workOf = [&] {
        std::vector<std::vector<Layer>> layers;
        for (const Viewport& viewport : scene().viewports) layers.push_back(viewport.layers);
        return std::pair(layers, static_cast<const Content&>(scene()));
    };
    std::vector states{workOf()};
    interactor.runAsync = [&, run = interactor.runAsync](const AsyncEdit& work) {
        try {
            run(work);
        } catch (const std::runtime_error&) {
            CHECK(work.label != "Cut");  // The others may find nothing where the pointer fell.
        }
    };
    document.onChange([&] {
        if (!document.isInGesture() && document.redoLabel().empty() && workOf() != states.back())
            states.push_back(workOf());
    });
    for (int step = 1; step <= 120; ++step) {
        doSomething(random);
        if (step % 30 != 0) continue;
        saveScene(folder / "work.trivox", scene(), {});
        const OpenedScene again = opened(folder / "work.trivox");
        CHECK(again.warnings.empty());
        checkSame(again.scene, scene());
    }
    CHECK_FALSE(takeScreenshot(scene(), {true, {300, 200}}, renderOnCpu).pixels.empty());
    REQUIRE(states.size() > 10);
    std::vector undone{workOf()};
    const auto expected = states;
    while (!document.undoLabel().empty()) {
        document.undo();
        if (workOf() != undone.front()) undone.insert(undone.begin(), workOf());
    }
    CHECK((undone == expected));
    while (!document.redoLabel().empty()) document.redo();
    CHECK((workOf() == expected.back()));
}

TEST_CASE_METHOD(SavedStudy,
                 "A scene finds data that moved with it, or were renamed, and says when they changed or are gone") {
    document.apply("", [&](Scene& s) { showLayersBeside(s, other); });
    saveScene(folder / "study/work.trivox", scene(), {});
    fs::rename(folder / "study", folder / "moved");
    CHECK(opened(folder / "moved/work.trivox").warnings.empty());
    fs::rename(folder / "moved/Doe other.nii", folder / "moved/renamed.nii");
    fs::rename(folder / "moved/ct/3", folder / "moved/ct/three");
    CHECK(opened(folder / "moved/work.trivox").scene.layerOf(kAdded).displaySet->source.filename() == "renamed.nii");
    fs::rename(folder / "moved", folder / "study");

    fs::remove(folder / "study/ct/three");
    writeSlice(3, positionCode);
    CHECK_THAT(opened(folder / "study/work.trivox").warnings.at(0), Contains("has changed"));
    fs::rename(folder / "study/ct", folder / "elsewhere");
    CHECK_THAT(errorOf([&] { opened(folder / "study/work.trivox"); }),
               Contains("work.trivox") && Contains("CT of 26 × 22 × 14") && Contains("study/ct"));
    CHECK(opened(folder / "study/work.trivox", {folder / "elsewhere"}).displaySets[0]->uid == "2.25.2000");
    CHECK_THAT(errorOf([&] {
                   saveScene(folder / "study/renamed.nii",
                             opened(folder / "study/work.trivox", {folder / "elsewhere"}).scene, {});
               }),
               Contains("never changed"));
}

TEST_CASE_METHOD(SavedStudy, "A damaged scene is refused, with the place") {
    saveScene(folder / "work.trivox", scene(), {});
    const auto [place, value, words] = GENERATE(table<const char*, const char*, const char*>(
        {{"/version", "3", "newer"},
         {"/viewports/3/layers/0/source", "1", "viewports[3].layers[0].source"},
         {"/viewports/0/right", "[0, 1, 0]", "right angles"},
         {"/viewports/1/id", "0", "an id of its own"},
         {"/cells/1/viewport", "0", "no other cell"},
         {"/cells/1/rect/0", "0.2", "without overlap"},
         {"/series/0/mask", "\"AAAA\"", "damaged mask"},
         {"/registrations", R"([{"moving": 0, "fixed": 0, "x": [-1, 0, 0]}])", "mirroring"},
         {"/annotations", R"([{"id": 1, "kind": "angle", "points": [[0, 0, 0]]}])", "too few points"}}));
    Json json = Json::parse(contentOf(folder / "work.trivox"));
    json[Json::json_pointer(place)] = Json::parse(value);
    CHECK_THAT(errorOf([&] { opened(folder.write("bad.trivox", json.dump())); }),
               Contains("bad.trivox") && Contains(words));
}

TEST_CASE("A scene of each version opens whole") {
    const Path file = Path(TRIVOX_FIXTURES) / GENERATE("version-1.trivox", "version-2.trivox");
    const OpenedScene fixture = opened(file);
    const Scene& scene = fixture.scene;
    CHECK(fixture.warnings.empty());
    CHECK(scene.annotations.size() == 3);
    CHECK(measurementsOf(scene, scene.annotations[0])[0][Quantity::Length] == 50);
    CHECK(scene.viewports.size() == 9);
    CHECK(scene.mainLayer().removed->count() > 1000);
    CHECK(scene.viewport(kAxial).fused().size() == 1);
    CHECK(isArranged(scene, Arrangement::Curved));
    CHECK(curvedViewOf(scene, scene.curvedInUse()).isStretched);
    CHECK(scene.viewport(kSagittal).slice()->slab == Slab{4, SlabMode::Mean});
    CHECK(scene.volumeLayer().presetName == "Skin");
    CHECK(glm::length(crosshairOf(scene, comparedViews(scene).at(0)) - PatientPoint{10, 5, 0}) < 1e-9);

    // Both hold the same scene. Later versions may add fields, but lose none.
    const Json again = Json::parse(sceneText(scene, Path(TRIVOX_FIXTURES), fixture.picture)).flatten();
    const Json stored = Json::parse(contentOf(Path(TRIVOX_FIXTURES) / "version-2.trivox")).flatten();
    std::string lost;
    for (const auto& [key, value] : stored.items()) {
        if (key != "/version" && !key.starts_with("/sources") && !key.ends_with("mask") &&
            again.value(key, Json()) != value)
            lost += key + " ";
    }
    CHECK_THAT(lost, Catch::Equals(""));
}

TEST_CASE_METHOD(SavedStudy, "A PNG's scene names nobody and no path, and renders the same picture") {
    document.apply("", [&](Scene& s) {
        fuse(s, kAxial, other.base);
        s.addAnnotation({0, AnnotationKind::Arrow, s.mainLayer().displaySet, {{0, 0, 1.5}, {9, 9, 1.5}}, {}, "Lesion"});
        s.addAnnotation({0, AnnotationKind::Text, s.mainLayer().displaySet, {{0, 0, -11}}, {}, "Ask Dr Doe"});
    });
    const ScreenshotOptions options{false, {400, 300}};
    const Image picture = takeScreenshot(scene(), options, renderOnCpu);
    writeImageFile(folder / "shot.png", picture, embeddableSceneText(scene(), options));
    CHECK(differenceOf(readPng(folder / "shot.png"), picture, 0).largest == 0);
    CHECK_THAT(embeddedSceneOf(folder / "shot.png").value(),
               Contains("Lesion") && !Contains("Doe") && !Contains("2.25.") && !Contains("study") &&
                   !Contains("4711") && !Contains("Phantom") && !Contains("2020-"));
    fs::create_directory(folder / "mail");
    fs::rename(folder / "shot.png", folder / "mail/shot.png");
    CHECK_THAT(runCli({"render", folder / "mail/shot.png", "-o", folder / "again.png"}).err, Contains("--data"));
    REQUIRE(runCli({"render", folder / "mail/shot.png", "--data", folder / "study", "--backend", "cpu", "-o",
                    folder / "again.png"})
                .status == 0);
    CHECK(differenceOf(readPng(folder / "again.png"), picture, 0).largest == 0);
    REQUIRE(runCli({"render", folder / "mail/shot.png", "--data", folder / "study", "--size", "1200x900", "-o",
                    folder / "large.png"})
                .status == 0);
    CHECK(readPng(folder / "large.png").size.width == 1200);
}

TEST_CASE_METHOD(SavedStudy, "A process that is killed while it saves leaves the old scene or the new one", "[slow]") {
    Random random(1);
    std::vector<PatientPoint> points(kMaxAnnotationPoints);
    for (PatientPoint& point : points) point = PatientPoint::at(random.inCube(9));
    document.apply("", [&](Scene& s) {
        for (int n = 0; n < 10; ++n) s.addAnnotation({0, AnnotationKind::Path, s.mainLayer().displaySet, points});
    });
    const Path path = folder / "work.trivox";
    saveScene(folder / "start.trivox", scene(), {});
    std::vector<std::string> words{Path(TRIVOX_BIN_FOLDER) / "trivox-cli",
                                   "scene",
                                   folder / "start.trivox",
                                   "--no-cache",
                                   "--add",
                                   "point:0,0,0",
                                   "-o",
                                   path};
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    int killedInSave = 0;
    for (int attempt = 0; attempt < 200 && killedInSave < 3; ++attempt) {
        saveScene(path, scene(), {});
        pid_t process = 0;
        REQUIRE(::posix_spawn(&process, arguments[0], nullptr, nullptr, arguments.data(), environ) == 0);
        const auto isSaving = [&] {
            return std::ranges::any_of(fs::directory_iterator(folder.path()), [&](const Path& file) {
                return file.filename().string().starts_with(fmt::format(".trivox-{}-", process));
            });
        };
        while (::waitpid(process, nullptr, WNOHANG) == 0) {
            if (isSaving()) ::kill(process, SIGKILL);
        }
        const bool wasSaving = isSaving();
        killedInSave += wasSaving ? 1 : 0;
        CHECK(opened(path).scene.annotations.size() == (wasSaving ? 10 : 11));
    }
    CHECK(killedInSave == 3);
}

TEST_CASE_METHOD(SavedStudy, "An automatic copy is private, and an orphan only once its window has gone") {
    ::setenv("XDG_CONFIG_HOME", folder.path().c_str(), 1);
    const Job job;
    {
        RecoveryFile closed;
        RecoveryFile crashed;
        closed.save(scene(), job);
        crashed.save(scene(), job);
        CHECK(RecoveryFile::orphans().empty());
        closed.discard();
    }
    REQUIRE(RecoveryFile::orphans().size() == 1);
    const Path orphan = RecoveryFile::orphans()[0];
    CHECK(fs::status(orphan).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    CHECK(fs::status(orphan.parent_path()).permissions() == fs::perms::owner_all);
    checkSame(opened(orphan).scene, scene());
}

TEST_CASE_METHOD(SavedStudy, "Labels of a version 1 scene stay out of its table, until their file is added again") {
    const auto rowsOf = [](const Scene& own) { return Json::parse(measurementsAsJson(own))["measurements"].size(); };
    const LayerSet map = layerSetOf(folder / "study/labels.nii");
    Job job;
    document.apply("", [&](Scene& s) {
        fuse(s, kAxial, map.base);
        takeLabelFile(s, {ct.base.displaySet, map.base.displaySet, {}}, job);
    });
    saveScene(folder / "work.trivox", scene(), {});
    const Scene again = opened(folder / "work.trivox").scene;
    CHECK(again.mainLayer().segments().size() == 2);
    CHECK(rowsOf(again) == 0);
    document.apply("", [&](Scene& s) {
        changeSegments(s, ct.base.displaySet, [&](Segmentation& all) { addSegments(all, labels); });
    });
    CHECK(scene().mainLayer().segments().size() == 2);
    CHECK(rowsOf(scene()) >= 2);
}

TEST_CASE_METHOD(SavedStudy, "Labels stay text in the table, which names no patient") {
    document.apply("", [](Scene& s) {
        for (const char* label : {"=1+1", "1-2", "Mar 3", R"(Node, "left")"})
            s.addAnnotation({0, AnnotationKind::Length, s.mainLayer().displaySet, {{0, 0, 0}, {3, -4, 0}}, {}, label});
    });
    CHECK_THAT(measurementsAsCsv(scene()), Contains(R"(1,"'=1+1","length")") && Contains(R"("'1-2")") &&
                                               Contains(R"("'Mar 3")") && Contains(R"("Node, ""left""")") &&
                                               Contains(R"(1.5,-2,0,"mm")") && !Contains("4711"));
    const Json row = Json::parse(measurementsAsJson(scene()))["measurements"][0];
    CHECK(row["label"] == "=1+1");
    CHECK(row["length"] == 5);
}

TEST_CASE_METHOD(SavedStudy, "A reformatted stack has its values in their places, and a sweep shows every slice once") {
    const auto ramp = [](const PatientPoint& p) { return 100 + 3 * p.x - 2 * p.y + p.z; };
    Job job;
    FrameWriter writer(folder / "sweep.png", true);
    writeSweep(scene(), {false, {52, 44}, 1, false}, std::nullopt, writer, renderOnCpu, job);
    CHECK(filesEndingIn(folder.path(), ".png").size() == 14);
    const Image sheet = contactSheetOf(scene(), {false, {7 * 54 - 2, 2 * 46 - 2}, 1, false}, {7, 2}, renderOnCpu, job);
    CHECK(sheet.rgbAt(2 * 54 + 30, 46 + 22) == readPng(folder / "sweep-0009.png").rgbAt(30, 22));

    document.replace(sceneOfVolume(volumeOf(Geometry(Random(2).grid({30, 30, 30})), VoxelType::Float32, ramp)));
    document.apply("", [](Scene& s) {
        turnOtherPlanes(s, kAxial, 0.5);
        s.activeViewport = kCoronal;
        s.viewport(kCoronal).slice()->slab = {4, SlabMode::Maximum};
    });
    writeReformatted(folder / "stack.nii.gz", scene(), 1.0, std::nullopt, job);
    const VolumePtr stack = loadVolume(folder / "stack.nii.gz");
    const Vec3 normal = frameOf(kCoronal).axes.normal();
    CHECK(glm::length(stack->geometry().grid().patientFromVoxel.linear[2] - 2.0 * normal) < 1e-5);
    const Index3 voxel = stack->geometry().nearestVoxel({3, -2, 1}).value();
    CHECK(stack->valueAt(voxel) == Approx(ramp(stack->geometry().patientFromVoxel(VoxelPoint::at(voxel))) +
                                          2 * std::abs(glm::dot(normal, {3, -2, 1}))));
}

TEST_CASE("A turntable becomes an MP4 with all its frames, whatever its name") {
    REQUIRE(canWriteMovies());
    const TemporaryFolder folder;
    const Path path = folder / "-y $(a) %03d.mp4";
    REQUIRE(
        runCli({"export", "phantom:orientation", "--as", "turntable", "--frames", "7", "--size", "65x47", "-o", path})
            .status == 0);
    CHECK(runProgram({"ffprobe", "-v", "error", "-count_frames", "-show_entries", "stream=width,height,nb_read_frames",
                      "-of", "csv=p=0", path})
              .out == "66,48,7\n");
}

TEST_CASE("Overlapping DICOM segments keep their own volumes, names and places") {
    const TemporaryFolder folder;
    const Grid grid = uprightGrid({21, 19, 16}, {1, 1.5, 2}).movedBy({rotationAbout({0, 0.6, 0.8}, 0.4), {5, 0, 0}});
    const std::vector<std::pair<std::string, Field>> segments{{"Organ",
                                                               [](const PatientPoint& p) {
                                                                   return 7 - glm::length(p - PatientPoint{5, 0, -6});
                                                               }},
                                                              {"Lesion",
                                                               [](const PatientPoint& p) {
                                                                   return 3 - glm::length(p - PatientPoint{7, 2, -6});
                                                               }},
                                                              {"Node", [](const PatientPoint& p) {
                                                                   return 3 - glm::length(p - PatientPoint{4, 0, 11});
                                                               }}};
    writeSegmentation(folder / "seg.dcm", grid, segments);
    Job job;
    const Path ones = folder.write("ones.nii", niftiOf(grid, [](const PatientPoint&) { return 1; }));
    const std::vector<Segment> read =
        readSegments(catalogueOf(folder / "seg.dcm"), layerSetOf(ones).base, job).segments;
    REQUIRE(read.size() == 3);
    for (const Segment& segment : read) {
        const auto& [name, field] = segments.at(segment.label - 1);
        CHECK(segment.name == name);
        CHECK(glm::length(segment.colour - Colour(1, 0, 0)) < 0.02);
        CHECK(*segment.on(Geometry(grid)) ==
              Region::ofValues(*volumeOf(Geometry(grid), VoxelType::Float32, field), 1e-9));
        CHECK(field(segment.inside().value()) > 1.5);
    }
    CHECK(
        Json::parse(runCli({"measure", ones, "--mask", folder / "seg.dcm", "--label", "2", "--json"}).out)["voxels"] ==
        read[1].region->count());
}

TEST_CASE_METHOD(SavedStudy, "A Slicer segmentation is drawn in its colours, as fill or outline, and also in 3D") {
    const Path path = folder.write(
        "a.seg.nrrd",
        "NRRD0004\ntype: uchar\ndimension: 3\nspace: LPS\nsizes: 2 2 2\nspace directions: (10,0,0) (0,10,0) (0,0,10)\n"
        "space origin: (-5,-5,-5)\nencoding: ascii\nSegment0_Name:=Kidney\nSegment0_LabelValue:=4\nSegment0_Color:=0 0 "
        "1\n\n0 0 0 0 0 4 0 0\n");
    Job job;
    joinPaths(*this, {path}, {Joining::Labels});
    run("segment-opacity", {1.0});
    run("segment-see-through", {1.0});
    const auto isBlue = [&](ViewportId view, const PatientPoint& point) {
        const glm::ivec2 pixel(ViewMapping(scene(), view, kSize).placeOf(point)->position);
        const Index3 rgb = renderOnCpu(requestFor(scene(), view, {400, 300})).image.rgbAt(pixel.x, pixel.y);
        return rgb.b > rgb.r + 40;
    };
    CHECK(selectedSegmentOf(scene())->name == "Kidney");
    CHECK((isBlue(kAxial, {5, -5, 0}) && !isBlue(kAxial, {-5, -5, 0}) && isBlue(k3d, {3, -5, 3}) &&
           !isBlue(k3d, {-3, -5, 3})));
    run("fill-segments");
    CHECK_FALSE(isBlue(kAxial, {5, -5, 0}));
    run("show-segment");
    CHECK_FALSE(isBlue(k3d, {3, -5, 3}));
    CHECK_THAT(errorOf([&] { readSegments(other.base.displaySet, ct.base, job); }), Contains("no label map"));
}

TEST_CASE("Keys, buttons and layouts are kept in the settings") {
    const Settings fixture =
        readSettings(Path(TRIVOX_FIXTURES) / GENERATE("settings-version-1-full.json", "settings-version-2.json"));
    CHECK(fixture.keys.at("tool-length") == "Shift+D");
    CHECK(fixture.rightTool == ButtonTool::Window);
    CHECK(fixture.defaultLayoutFor("CT").value().slabs[1] == Slab{2, SlabMode::Mean});
    CHECK(fixture.layouts.at(0).places.at(0) == NamedLayout::Place{{{0, 0}, {0.7, 1}}, ViewportKind::Sagittal});
    CHECK_FALSE(fixture.defaultLayoutFor("MR"));
    const TemporaryFolder folder;
    writeSettings(folder / "settings.json", fixture);
    CHECK(readSettings(folder / "settings.json") == fixture);
}

}  // namespace
}  // namespace trivox::test
