#include "views/opening.h"

#include <wx/gdicmn.h>

#include <algorithm>

#include <fmt/format.h>
#include "core/files.h"
#include "core/text.h"
#include "io/mesh_file.h"
#include "io/phantom.h"
#include "io/presets/exchange.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/views.h"
#include "scene/volume_views.h"
#include "views/preset_files.h"
#include "views/saved_work.h"
#include "views/shader_files.h"
#include "workflows/hanging.h"
#include "workflows/label_sets.h"
#include "workflows/open.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

using Completion = BackgroundTasks::Completion;

/// The banner has room for a few lines; the load report has all.
std::string noticeOf(std::vector<std::string> lines) {
    constexpr std::size_t kMostLines = 4;
    if (lines.size() > kMostLines) {
        lines[kMostLines - 1] = "File > Load report has more.";
        lines.resize(kMostLines);
    }
    return fmt::format("{}", fmt::join(lines, "\n"));
}

Hanging loadWithWarnings(const Catalogue& catalogue, const DisplaySetPtr& displaySet, bool wantsPet,
                         const VolumeStore& store, Job& job) {
    Hanging hanging = loadHanging(catalogue, displaySet, wantsPet, store, job);
    hanging.warnings.insert(hanging.warnings.end(), hanging.base.displaySet->warnings.begin(),
                            hanging.base.displaySet->warnings.end());
    for (const Layer& fused : hanging.fused)
        hanging.warnings.insert(hanging.warnings.end(), fused.displaySet->warnings.begin(),
                                fused.displaySet->warnings.end());
    return hanging;
}

/// Of a new study nothing stays but the way of showing it.
void showHanging(Workstation& workstation, const Hanging& hanging, bool isNewStudy) {
    workstation.interactor.cancel();
    workstation.transferEditor.cancel();
    const Scene& before = workstation.document.scene();
    Scene scene = isNewStudy ? Scene{} : before;
    hang(scene, hanging);
    scene.display = workstation.display();
    if (!before.isEmpty() && before.layout <= Layout::Slices && scene.layout != Layout::Single)
        chooseLayout(scene, before.layout);
    const auto kindOf = [](const Scene& s) { return s.layerOf(kMainSlices).displaySet->modality; };
    const auto layout = workstation.settings().defaultLayoutFor(kindOf(scene));
    if (layout && scene.layout != Layout::Single && (isNewStudy || before.isEmpty() || kindOf(before) != kindOf(scene)))
        perform([&](Scene& s) { layout->applyTo(s); }, scene);
    if (!before.isEmpty() || !hanging.warnings.empty()) showWarnings(workstation, hanging.warnings);
    workstation.loadWarnings = hanging.warnings;
    if (isNewStudy) workstation.saved = {};
    workstation.document.replace(scene);
}

/// Another study of the same patient and kind is of little use until it is aligned.
void alignIfPrior(Workstation& workstation, const DisplaySetPtr& displaySet) {
    const Scene& scene = workstation.document.scene();
    if (scene.isEmpty() || std::ranges::count(scene.layers, displaySet, &Layer::displaySet) == 0) return;
    const Layer& added = layerOfDisplaySet(scene, displaySet);
    const DisplaySet& main = *scene.layerOf(0).displaySet;
    if (added.alignment.kind == Alignment::Kind::Centred && displaySet->modality == main.modality &&
        matchPatients(main.identity, displaySet->identity) == PatientMatch::Same)
        workstation.interactor.runWork(registrationWork(scene.layerOf(0), added));
}

/// Loads a series. The completion adds it to the scene.
Completion prepareJoining(Workstation& workstation, const VolumeStore& store, const Catalogue& catalogue,
                          const DisplaySetPtr& displaySet, Joining how, bool wantsPet, Job& job) {
    const Hanging hanging =
        how == Joining::Labels
            ? Hanging{loadLabelLayer(displaySet, store, job), {}, displaySet->warnings}
            : loadWithWarnings(how == Joining::Compared ? catalogue : Catalogue{}, displaySet, wantsPet, store, job);
    return [&workstation, hanging, how] {
        showWarnings(workstation, hanging.warnings);
        const char* label = std::array{"Fuse", "Add labels", "Compare", "Add a 3D view"}[static_cast<std::size_t>(how)];
        workstation.document.endGesture();
        workstation.attempt([&] {
            workstation.document.apply(label, [&](Scene& scene) {
                const std::size_t view = scene.views[scene.activeView].slice() != nullptr ? scene.activeView : 0;
                if (how == Joining::Fused) fuse(scene, view, hanging.base);
                if (how == Joining::Labels) addLabels(scene, view, hanging.base);
                if (how == Joining::Compared) hangBeside(scene, hanging);
                if (how == Joining::In3dView) addVolumeView(scene, hanging.base);
            });
            if (how == Joining::Compared) alignIfPrior(workstation, hanging.base.displaySet);
        });
    };
}

/// Its study may have been closed while a menu offered it.
bool isListed(const Workstation& workstation, const DisplaySetPtr& displaySet) {
    return std::ranges::count(workstation.catalogue->displaySets, displaySet) > 0;
}

bool showsPet(const Workstation& workstation) {
    return std::ranges::any_of(workstation.document.scene().layers,
                               [](const Layer& l) { return l.fusion.onto && isEmission(*l.displaySet); });
}

/// What a background job may know of the open scene.
struct Open {
    explicit Open(const Workstation& workstation) : showsPet(views::showsPet(workstation)) {
        const Scene& scene = workstation.document.scene();
        if (scene.isEmpty()) return;
        const Layer& layer = scene.layerOf(scene.views[scene.activeView].slice() != nullptr ? scene.activeView : 0);
        base = layer.displaySet;
        if (layer.slices) slices = *layer.slices;
    }

    bool showsPet;
    DisplaySetPtr base;
    std::vector<SliceSource> slices;
};

/// The same for the first series of a scan, all of which join the list.
Completion prepareJoiningCatalogue(Workstation& workstation, const VolumeStore& store, const Catalogue& catalogue,
                                   Joining how, const Open& open, Job& job) {
    const DisplaySetPtr displaySet = how == Joining::Labels && open.base
                                         ? labelSetFor(catalogue, *open.base, open.slices, job)
                                         : firstDisplaySetOf(catalogue);
    const bool wantsPet = open.showsPet;
    return [&workstation, catalogue,
            join = prepareJoining(workstation, store, catalogue, displaySet, how, wantsPet, job)] {
        addToList(workstation, catalogue);
        join();
    };
}

/// `then` runs once the study is on show.
Completion prepareCatalogue(Workstation& workstation, const VolumeStore& store, Catalogue found, const Completion& then,
                            Job& job) {
    const auto catalogue = std::make_shared<const Catalogue>(std::move(found));
    try {
        Hanging hanging = loadWithWarnings(*catalogue, firstDisplaySetOf(*catalogue), false, store, job);
        if (const auto faults = std::ranges::count_if(catalogue->skipped, &SkippedFile::isFault); faults > 0)
            hanging.warnings.insert(hanging.warnings.begin(),
                                    counted(faults, "file") + " could not be read; File > Load report says why.");
        return [&workstation, catalogue, hanging, then] {
            askBeforeLeaving(workstation, [&workstation, catalogue, hanging, then] {
                workstation.catalogue = catalogue;
                showHanging(workstation, hanging, true);
                if (then) then();
            });
        };
    } catch (const FileError& error) {
        // The other series can still be chosen from the list.
        if (catalogue->displaySets.size() == 1) throw;
        return [&workstation, catalogue, message = std::string(error.what())] {
            workstation.catalogue = catalogue;
            // Its series are another study, which must not be saved over this one's scene.
            workstation.saved.path.reset();
            workstation.notify(Notice::Kind::Error, message);
        };
    }
}

/// Null where one slice cannot be read by itself. Loading the series says what is wrong with it.
std::shared_ptr<const Image> firstSliceOf(const Catalogue& catalogue, int side, Job& job) try {
    const DisplaySetPtr displaySet = firstDisplaySetOf(catalogue);
    const auto image = displaySet->loadPreview ? thumbnailOf(displaySet, side, VolumeStore(), job) : std::nullopt;
    return image ? std::make_shared<const Image>(*image) : nullptr;
} catch (const FileError&) {
    return nullptr;
}

void rememberPaths(Workstation& workstation, const std::vector<Path>& paths) {
    if (isPhantomPath(paths[0])) return;
    std::error_code ignored;
    const Path path = std::filesystem::absolute(paths[0], ignored).lexically_normal();
    workstation.changeSettings(
        [&](Settings& settings) { settings.addRecent(paths.size() == 1 ? path : path.parent_path()); });
}

bool hasRawName(const Path& path) {
    const std::string extension = extensionOf(path);
    return extension == ".raw" || extension == ".bin" || extension == ".dat" || extension == ".vol" ||
           extension == ".img";
}

/// Among a study's files, JSON and XML are sidecars and no presets.
bool isAddition(const Path& path, bool isAlone) {
    const bool mayBeSidecar =
        extensionOf(path) == ".xml" ||
        (extensionOf(path) == ".json" && extensionOf(path.stem()) != ".tf" && extensionOf(path.stem()) != ".vp");
    std::error_code ignored;
    return !std::filesystem::is_directory(path, ignored) &&
           (isMeshFileName(path) || isShaderFileName(path) || (isPresetFileName(path) && (isAlone || !mayBeSidecar)));
}

void addToScene(Workstation& workstation, const std::vector<Path>& paths) {
    for (const Path& path : paths) {
        workstation.attempt([&] {
            if (workstation.document.scene().isEmpty())
                throw FileError(path, "this kind of file needs a volume", "Open one first.");
            if (isShaderFileName(path)) return chooseShader(workstation, readShader(path));
            isMeshFileName(path) ? loadSurface(workstation, path) : loadPreset(workstation, path);
        });
    }
}

}  // namespace

void addSurfaceSoon(Workstation& workstation, const std::function<NewSurface(Job&)>& make) {
    workstation.tasks.start(
        "", [&workstation, make, displaySet = workstation.document.scene().volumeLayer().displaySet](Job& job) {
            return [&workstation, displaySet, made = make(job)] {
                if (workstation.document.scene().isEmpty()) return;
                workstation.document.endGesture();
                Layer layer = workstation.document.scene().volumeLayer();
                if (layer.displaySet != displaySet) return;
                if (!made.warnings.empty()) workstation.notify(Notice::Kind::Warning, noticeOf(made.warnings));
                workstation.attempt([&] { addSurface(layer, made.surface); });
                workstation.document.apply("Add surface", [&](Scene& scene) { scene.volumeLayer() = layer; });
            };
        });
}

void loadSurface(Workstation& workstation, const Path& path) {
    addSurfaceSoon(workstation, [path, grid = workstation.document.scene().volumeLayer().grid()](Job& job) {
        return importSurface(path, grid, job);
    });
}

void showWarnings(Workstation& workstation, const std::vector<std::string>& warnings) {
    workstation.notify(warnings.empty() ? Notice::Kind::None : Notice::Kind::Warning, noticeOf(warnings));
}

void joinSeries(Workstation& workstation, const DisplaySetPtr& displaySet, Joining how) {
    if (!isListed(workstation, displaySet)) return;

    workstation.tasks.start("", [&workstation, displaySet, how, catalogue = workstation.catalogue,
                                 wantsPet = showsPet(workstation), store = workstation.volumeStore()](Job& job) {
        return [&workstation, displaySet,
                join = prepareJoining(workstation, store, *catalogue, displaySet, how, wantsPet, job)] {
            if (isListed(workstation, displaySet)) join();
        };
    });
}

void joinPaths(Workstation& workstation, const std::vector<Path>& paths, Joining how) {
    if (paths.empty()) return;
    workstation.tasks.start(
        "open", [&workstation, paths, how, open = Open(workstation), store = workstation.volumeStore()](Job& job) {
            return prepareJoiningCatalogue(workstation, store, scanPaths(paths, job), how, open, job);
        });
}

void openPaths(Workstation& workstation, const std::vector<Path>& given) {
    std::vector<Path> paths;
    std::vector<Path> additions;
    for (const Path& path : given) (isAddition(path, given.size() == 1) ? additions : paths).push_back(path);
    if (paths.empty()) return addToScene(workstation, additions);
    if (holdsScene(paths[0]) && (paths.size() == 1 || extensionOf(paths[0]) == kSceneExtension))
        return openSceneFile(workstation, paths[0], {paths.begin() + 1, paths.end()});
    const Scene& open = workstation.document.scene();
    const bool hasStudy = !open.isEmpty() && !open.layerOf(0).displaySet->isSynthetic;
    const int firstSide = open.isEmpty() ? wxGetDisplaySize().y / 2 : 0;
    workstation.tasks.start(
        "open",
        [&workstation, paths, additions, hasStudy, firstSide, before = Open(workstation),
         store = workstation.volumeStore()](Job& job) -> Completion {
            // The listing lives only as long as this work, so a failed or cancelled scan leaves the old list in place.
            std::shared_ptr<const Catalogue> partial;
            const auto showPartial = [&](Catalogue catalogue) {
                partial = std::make_shared<const Catalogue>(std::move(catalogue));
                workstation.showPartialCatalogue(partial);
            };
            try {
                Catalogue catalogue = scanPaths(paths, job, showPartial);
                if (hasStudy && std::ranges::none_of(catalogue.displaySets,
                                                     [](const DisplaySetPtr& s) { return s->segments.empty(); }))
                    return prepareJoiningCatalogue(workstation, store, catalogue, Joining::Labels, before, job);
                const auto firstSlice = firstSide > 0 ? firstSliceOf(catalogue, firstSide, job) : nullptr;
                workstation.showFirstSlice(firstSlice);
                const auto then = [&workstation, paths, additions, firstSlice] {
                    rememberPaths(workstation, paths);
                    addToScene(workstation, additions);
                };
                return prepareCatalogue(workstation, store, std::move(catalogue), then, job);
            } catch (const UnknownFormat& error) {
                if (!hasRawName(error.path())) throw;
                return [&workstation, path = error.path()] {
                    workstation.attempt([&] { askAboutRawFile(workstation, path); });
                };
            }
        });
}

void openSeries(Workstation& workstation, const DisplaySetPtr& displaySet, std::optional<std::size_t> view) {
    if (!isListed(workstation, displaySet)) return;
    const Scene& open = workstation.document.scene();
    if (!displaySet->segments.empty() && !open.isEmpty() && !isOfAnotherPatient(open, displaySet))
        return joinSeries(workstation, displaySet, Joining::Labels);
    const bool fitsView = view && *view < open.views.size() &&
                          (isExtraView(open, *view) || open.views[*view].hasRole(SliceRole::Compared) ||
                           canShareScene(*open.layerOf(0).displaySet, *displaySet));
    if (view && !fitsView && !open.isEmpty()) return joinSeries(workstation, displaySet, Joining::Compared);
    workstation.tasks.start("open", [&workstation, displaySet, view, fitsView, catalogue = workstation.catalogue,
                                     store = workstation.volumeStore()](Job& job) {
        return [&workstation, view, fitsView,
                hanging = loadWithWarnings(fitsView ? Catalogue{} : *catalogue, displaySet, false, store, job)] {
            Scene scene = workstation.document.scene();
            if (!fitsView && isOfAnotherPatient(scene, hanging.base.displaySet))
                return askBeforeLeaving(workstation,
                                        [&workstation, hanging] { showHanging(workstation, hanging, true); });
            if (!fitsView || *view >= scene.views.size())
                return workstation.attempt([&] { showHanging(workstation, hanging, false); });
            workstation.interactor.cancel();
            workstation.transferEditor.cancel();
            showWarnings(workstation, hanging.warnings);
            workstation.attempt([&] { perform([&](Scene& s) { showInView(s, *view, hanging.base); }, scene); });
            workstation.document.replace(scene);
        };
    });
}

void addToList(Workstation& workstation, const Catalogue& catalogue) {
    Catalogue both = *workstation.catalogue;
    std::erase_if(both.displaySets, [&](const DisplaySetPtr& listed) {
        return std::ranges::count(catalogue.displaySets, listed->uid, &DisplaySet::uid) > 0 &&
               std::ranges::count(workstation.document.scene().layers, listed, &Layer::displaySet) == 0;
    });
    both.displaySets.insert(both.displaySets.end(), catalogue.displaySets.begin(), catalogue.displaySets.end());
    for (const DisplaySetPtr& object : catalogue.objects) {
        if (std::ranges::count(both.objects, object->source, &DisplaySet::source) == 0) both.objects.push_back(object);
    }
    both.skipped.insert(both.skipped.end(), catalogue.skipped.begin(), catalogue.skipped.end());
    workstation.catalogue = std::make_shared<const Catalogue>(std::move(both));
    workstation.refreshSoon();
}

void openCatalogue(Workstation& workstation, const Catalogue& catalogue, bool compares,
                   const std::function<void()>& then) {
    workstation.tasks.start(
        "open", [=, &workstation, open = Open(workstation), store = workstation.volumeStore()](Job& job) -> Completion {
            if (!compares) return prepareCatalogue(workstation, store, catalogue, then, job);
            return [then, join = prepareJoiningCatalogue(workstation, store, catalogue, Joining::Compared, open, job)] {
                join();
                then();
            };
        });
}

std::string shortNameOf(const Path& path) {
    return printable((path.has_filename() ? path : path.parent_path()).filename().string());
}

void closeStudy(Workstation& workstation) {
    askBeforeLeaving(workstation, [&workstation] {
        workstation.tasks.cancelAll();
        workstation.interactor.cancel();
        workstation.transferEditor.cancel();
        workstation.catalogue = std::make_shared<const Catalogue>();
        workstation.saved = {};
        workstation.cine = {};
        workstation.showsStart = true;
        showWarnings(workstation, workstation.loadWarnings = {});
        workstation.setStatus("");
        workstation.document.replace({});
    });
}

void openRaw(Workstation& workstation, const Path& path, const RawLayout& layout) {
    workstation.tasks.start("open", [&workstation, path, layout](Job& job) {
        return prepareCatalogue(workstation, VolumeStore(), {{completed(readRaw(path, layout))}, {}}, {}, job);
    });
}

}  // namespace trivox::views
