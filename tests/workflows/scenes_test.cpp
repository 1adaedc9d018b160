#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <catch2/catch.hpp>
#include <csignal>
#include <thread>

#include <fmt/format.h>
#include "core/files.h"
#include "interaction/look_commands.h"
#include "io/image_file.h"
#include "io/json_document.h"
#include "io/measurement_table.h"
#include "io/scenes/png_scene.h"
#include "scene/comparison.h"
#include "scene/cutting.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/views.h"
#include "tests/interaction/desk.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"
#include "tests/support/segmentation_file.h"
#include "workflows/exports.h"
#include "workflows/hanging.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"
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

Hanging hangingOf(const Path& path) {
    Job job;
    const Catalogue catalogue = catalogueOf(path);
    return loadHanging(catalogue, firstDisplaySetOf(catalogue), false, kNoCache, job);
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
        hang(fresh, hangingOf(folder / "study/ct"));
        document.replace(fresh);
        Job job;
        other = hangingOf(folder / "study/Doe other.nii");
        labels = loadLabelLayer(largestDisplaySet(catalogueOf(folder / "study/labels.nii")), kNoCache, job);
    }
    void writeSlice(int k, const Field& field) const {
        DicomImage{26, 22, {-18, -17, 2.5 * k - 16}, {1.5, 0, 0}, {0, 1.6, 0}, {{DCM_StudyDate, "20200304"}}}
            .fill(field)
            .write(folder / fmt::format("study/ct/{}", k));
    }

    void doSomething(Random& random) {
        const auto position = [&] { return Vec2(random.between(60, 340), random.between(40, 260)); };
        const std::size_t view = random.below(static_cast<int>(scene().views.size()));
        const int kind = random.below(12);
        if (kind < 5) {
            const std::vector<Action> actions = sceneActions(document, interactor);
            const Action& action = actions[2 + random.below(static_cast<int>(actions.size()) - 2)];
            if (action.id != "register" && (!action.isEnabled || action.isEnabled())) action.run();
        } else if (kind < 9) {
            if (kind == 8)
                interactor.setTool(Tool::Annotate, static_cast<AnnotationKind>(random.below(kAnnotations.size())));
            for (int stroke = 0; stroke < (kind == 8 ? 2 : 1); ++stroke)
                drag(view, position(), position(), kind == 5 ? Button::Right : Button::Left);
            interactor.finish({});
        } else if (kind == 9) {
            interactor.wheel({view, kSize, position()}, random.below(7) - 3);
        } else {
            document.apply("Layers", [&](Scene& s) { changeLayers(s, random); });
        }
    }

    void changeLayers(Scene& s, Random& random) const {
        Job job;
        Layer& layer = s.layers[random.below(static_cast<int>(s.layers.size()))];
        switch (random.below(8)) {
            case 0:
                return fuse(s, 0, other.base);
            case 1:
                return fuse(s, 0, labels);
            case 2:
                return hangBeside(s, other);
            case 3:
                return alignDisplaySet(
                    s, DisplaySetPtr(layer.displaySet),
                    {Alignment::Kind::Registered, {rotationAbout(random.direction(), 0.2), random.inCube(3)}});
            case 4:
                return removeRegion(s, DisplaySetPtr(layer.displaySet),
                                    Region::ofValues(*layer.volume, random.between(0, 800)));
            case 5:
                return layer.surfaces.resize(
                    1, {"Doe", std::make_shared<const Mesh>(extractSurface(*layer.volume, {5}, job))});
            case 6:
                return goToAnnotation(s, s.annotations.empty() ? 0 : s.annotations[0].id);
            default:
                layer.fusion.opacity = random.between(0, 1);
                layer.sliceLook.colourMap = ColourMap::Rainbow;
                layer.volumeLook.tone.gamma = random.between(0.5, 2);
                layer.volumeLook.stage = {{{10, 20, 3}, {}}, 9, Studio::Dusk, 2, -30, 0.7, 0.4, 3};
                layer.volumeLook.cinematic = {3, 11, false, 0.5, PatientPoint{1, 2, 3}};
                layer.volumeLook.function.add({7, Colour(1), 0.2, Style::Lit, {0.1, 0.2, 0.3}});
                showInLens(layer, RenderMode::Xray);
        }
    }

    TemporaryFolder folder;
    Hanging other;
    Layer labels;
};

/// Checks what pointers lead to, and then makes them the same, so that all else can be compared at once.
void checkSame(Scene loaded, const Scene& saved) {
    REQUIRE(loaded.layers.size() == saved.layers.size());
    std::map<DisplaySetPtr, DisplaySetPtr> savedOf;
    for (std::size_t index = 0; index < saved.layers.size(); ++index) {
        Layer& layer = loaded.layers[index];
        const Layer& wanted = saved.layers[index];
        CHECK(layer.volume->checksum() == wanted.volume->checksum());
        CHECK((layer.removed && wanted.removed ? *layer.removed == *wanted.removed : layer.removed == wanted.removed));
        CHECK(!layer.labels.map == !wanted.labels.map);
        for (std::size_t n = 0; n < std::min(layer.surfaces.size(), wanted.surfaces.size()); ++n) {
            CHECK(layer.surfaces[n].mesh->triangles == wanted.surfaces[n].mesh->triangles);
            CHECK((layer.surfaces[n].mesh->points == wanted.surfaces[n].mesh->points));
            layer.surfaces[n].mesh = wanted.surfaces[n].mesh;
        }
        savedOf[layer.displaySet] = wanted.displaySet;
        std::tie(layer.displaySet, layer.volume, layer.slices, layer.removed, layer.labels.map) =
            std::tie(wanted.displaySet, wanted.volume, wanted.slices, wanted.removed, wanted.labels.map);
    }
    for (Layer& layer : loaded.layers) layer.fusion.onto = savedOf[layer.fusion.onto];
    for (Annotation& annotation : loaded.annotations) annotation.displaySet = savedOf[annotation.displaySet];
    loaded.sketch = saved.sketch;
    CHECK((loaded.layers == saved.layers));
    CHECK((loaded.annotations == saved.annotations));
    CHECK((loaded.views == saved.views));
    CHECK((loaded == saved));
}

TEST_CASE_METHOD(SavedStudy,
                 "After random commands, saving and opening gives the scene back, and undo every earlier one") {
    const unsigned seed = GENERATE(range(0, 12));
    INFO("seed " << seed);
    Random random(seed);
    const auto workOf = [&] { return std::pair(scene().layers, scene().annotations); };
    std::vector states{workOf()};
    interactor.runWork = [&, run = interactor.runWork](const Work& work) {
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
    document.apply("", [&](Scene& s) { hangBeside(s, other); });
    saveScene(folder / "study/work.trivox", scene(), {});
    fs::rename(folder / "study", folder / "moved");
    CHECK(opened(folder / "moved/work.trivox").warnings.empty());
    fs::rename(folder / "moved/Doe other.nii", folder / "moved/renamed.nii");
    fs::rename(folder / "moved/ct/3", folder / "moved/ct/three");
    CHECK(opened(folder / "moved/work.trivox").scene.layerOf(4).displaySet->source.filename() == "renamed.nii");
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
         {"/views/3/layer", "1", "views[3].layer"},
         {"/views/0/right", "[0, 1, 0]", "right angles"},
         {"/views/3/kind", "\"slice\"", "then a 3D view"},
         {"/series/0/mask", "\"AAAA\"", "damaged mask"},
         {"/series/0/alignment/x", "[-1, 0, 0]", "mirroring"},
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
    CHECK(figuresOf(scene, scene.annotations[0])[0][Quantity::Length] == 50);
    CHECK(scene.views.size() == 9);
    CHECK(scene.layerOf(0).removed->count() > 1000);
    CHECK(fusedOnto(scene, scene.layerOf(0)).size() == 1);
    // Later versions may add fields, but lose none.
    const Json again = Json::parse(sceneText(scene, Path(TRIVOX_FIXTURES), fixture.picture)).flatten();
    const Json stored = Json::parse(contentOf(file)).flatten();
    std::string lost;
    for (const auto& [key, value] : stored.items()) {
        if (key != "/version" && !key.starts_with("/sources") && !key.ends_with("mask") &&
            again.value(key, Json()) != value)
            lost += key + " ";
    }
    CHECK(lost.empty());
}

TEST_CASE_METHOD(SavedStudy, "A PNG's scene names nobody and no path, and renders the same picture") {
    document.apply("", [&](Scene& s) {
        fuse(s, 0, other.base);
        s.addAnnotation({0, AnnotationKind::Arrow, s.layers[0].displaySet, {{0, 0, 1.5}, {9, 9, 1.5}}, {}, "Lesion"});
        s.addAnnotation({0, AnnotationKind::Text, s.layers[0].displaySet, {{0, 0, -11}}, {}, "Ask Dr Doe"});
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
        for (int n = 0; n < 10; ++n) s.addAnnotation({0, AnnotationKind::Path, s.layers[0].displaySet, points});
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

TEST_CASE_METHOD(SavedStudy, "Labels stay text in the table, which names no patient") {
    document.apply("", [](Scene& s) {
        for (const char* label : {"=1+1", "1-2", "Mar 3", R"(Node, "left")"})
            s.addAnnotation({0, AnnotationKind::Length, s.layers[0].displaySet, {{0, 0, 0}, {3, -4, 0}}, {}, label});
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
        turnOtherPlanes(s, 0, 0.5);
        s.activeView = 1;
        s.views[1].slice()->slab = {4, SlabMode::Maximum};
    });
    writeReformatted(folder / "stack.nii.gz", scene(), 1.0, std::nullopt, job);
    const VolumePtr stack = loadVolume(folder / "stack.nii.gz");
    const Vec3 normal = frameOf(1).axes.normal();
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
    const Labels labels = loadLabelLayer(largestDisplaySet(catalogueOf(folder / "seg.dcm")), kNoCache, job).labels;
    REQUIRE(labels.looks.size() == 3);
    CHECK(labels.map->sheets.size() == 2);
    for (std::size_t index = 0; index < 3; ++index) {
        const LabelMap::Entry& entry = labels.map->entries[index];
        const auto& [name, field] = segments.at(entry.value - 1);
        const auto voxels = Region::ofValues(*volumeOf(Geometry(grid), VoxelType::Float32, field), 1e-9).count();
        CHECK(labels.looks[index].name == name);
        CHECK(glm::length(labels.looks[index].colour - Colour(1, 0, 0)) < 0.02);
        CHECK(entry.volumeMl == Approx(0.003 * static_cast<double>(voxels)).epsilon(1e-4));
        CHECK(field(entry.inside) > 1.5);
    }
    const Path ones = folder.write("ones.nii", niftiOf(grid, [](const PatientPoint&) { return 1; }));
    CHECK(
        Json::parse(runCli({"measure", ones, "--mask", folder / "seg.dcm", "--label", "2", "--json"}).out)["voxels"] ==
        labels.map->entries[2].voxels);
}

TEST_CASE_METHOD(SavedStudy, "A Slicer segmentation is drawn in its colours, as fill or outline, and also in 3D") {
    const Path path = folder.write(
        "a.seg.nrrd",
        "NRRD0004\ntype: uchar\ndimension: 3\nspace: LPS\nsizes: 2 2 2\nspace directions: (10,0,0) (0,10,0) (0,0,10)\n"
        "space origin: (-5,-5,-5)\nencoding: ascii\nSegment0_Name:=Kidney\nSegment0_LabelValue:=4\nSegment0_Color:=0 0 "
        "1\n\n0 0 0 0 0 4 0 0\n");
    Job job;
    document.apply("", [&](Scene& s) {
        addLabels(s, 0, loadLabelLayer(largestDisplaySet(catalogueOf(path)), kNoCache, job));
        s.layers[1].fusion.opacity = s.layers[1].fusion.seeThrough = 1;
    });
    const auto isBlue = [&](std::size_t view, const PatientPoint& point) {
        const glm::ivec2 pixel(ViewMapping(scene(), view, kSize).placeOf(point)->position);
        const Index3 rgb = renderOnCpu(requestFor(scene(), view, {400, 300})).image.rgbAt(pixel.x, pixel.y);
        return rgb.b > rgb.r + 40;
    };
    CHECK(scene().layers[1].labels.looks.at(0).name == "Kidney");
    CHECK((isBlue(0, {5, -5, 0}) && !isBlue(0, {-5, -5, 0}) && isBlue(3, {3, -5, 3}) && !isBlue(3, {-3, -5, 3})));
    document.apply("", [](Scene& s) { s.layers[1].labels.isFilled = false; });
    CHECK_FALSE(isBlue(0, {5, -5, 0}));
    document.apply("", [](Scene& s) { s.layers[1].labels.looks[0].isShown = false; });
    CHECK_FALSE(isBlue(3, {3, -5, 3}));
    CHECK_THAT(errorOf([&] { loadLabelLayer(other.base.displaySet, kNoCache, job); }), Contains("no label map"));
}

TEST_CASE("Keys, buttons and layouts are kept in the settings") {
    const Settings fixture = readSettings(Path(TRIVOX_FIXTURES) / "settings-version-1-full.json");
    CHECK(fixture.keys.at("tool-length") == "Shift+D");
    CHECK(fixture.rightTool == Tool::Window);
    CHECK(fixture.defaultLayoutFor("CT").value().slabs[1] == Slab{2, SlabMode::Mean});
    CHECK_FALSE(fixture.defaultLayoutFor("MR"));
    const TemporaryFolder folder;
    writeSettings(folder / "settings.json", fixture);
    CHECK(readSettings(folder / "settings.json") == fixture);
}

}  // namespace
}  // namespace trivox::test
