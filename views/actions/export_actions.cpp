#include "views/actions/export_actions.h"

#include <fmt/core.h>
#include "core/text.h"
#include "io/image_file.h"
#include "io/mesh_file.h"
#include "views/actions/opening.h"
#include "views/dialogs/file_dialogs.h"
#include "views/dialogs/questions.h"
#include "workflows/exports.h"
#include "workflows/scenes.h"
#include "workflows/surfaces.h"

namespace trivox::views {
namespace {

using Export = std::function<std::vector<std::string>(const RenderFunction&, Job&)>;

void startExport(Workstation& workstation, const Path& shownPath, const Export& work) {
    workstation.tasks.start("", [&workstation, shownPath, work](Job& job) {
        const auto render = [&](const Request& request) {
            return workstation.renderService().renderAndWait(request, job);
        };
        return [&workstation, shownPath, warnings = work(render, job)] {
            workstation.setStatus("Saved " + printable(shownPath.string()));
            if (!warnings.empty()) workstation.showWarnings(warnings);
        };
    });
}

void exportFilm(wxWindow* parent, Workstation& workstation, bool isSweep) {
    const Scene scene = isSweep ? sceneOnPlane(workstation) : workstation.scene();
    ScreenshotOptions options{false, {720, 720}};
    int frames = 72;
    int rate = isSweep ? 12 : 24;
    const double usualMm = isSweep ? usualGapMm(scene) : 1;
    double gapMm = usualMm;
    {
        Questions questions(parent, isSweep ? "Slice sweep" : "Turntable");
        isSweep ? questions.addNumber("Spacing, mm", gapMm, usualMm / 100, usualMm * 1000)
                : questions.addWhole("Frames", frames, 2, 3600);
        if (canWriteMovies()) questions.addWhole("Frames a second", rate, 1, 120);
        addPictureQuestions(questions, options);
        questions.addSwitch("The whole layout", options.isWholeLayout);
        if (!canWriteMovies())
            questions.addNote("Frames are saved as numbered pictures. With ffmpeg installed, MP4 is offered too.");
        if (!questions.ask("Save…")) return;
    }
    options.overlayScale = std::max(1.0, std::min(options.size.width, options.size.height) / 720.0);
    std::vector<FileKind> kinds{{"Numbered PNG pictures", {".png"}}, {"Numbered JPEG pictures", {".jpg", ".jpeg"}}};
    if (canWriteMovies()) kinds.insert(kinds.begin(), {"MP4", {".mp4"}});
    const auto path = askSavePath(parent, workstation, "Save film",
                                  (isSweep ? "sweep" : "turntable") + kinds[0].extensions[0], kinds);
    if (!path) return;
    // The dialog has asked about the name, but not about the numbered ones.
    const FrameWriter names(*path, true);
    refuseToOverwriteSources(names.path(), scene);
    const Path first = names.pathOf(0);
    if (std::error_code ignored; first != *path && std::filesystem::exists(first, ignored))
        throw FileError(first, "pictures of that name exist already", "Choose another name.");
    startExport(workstation, first, [=](const RenderFunction& render, Job& job) {
        FrameWriter writer(*path, true, rate);
        isSweep
            ? writeSweep(scene, options, gapMm == usualMm ? std::nullopt : std::optional(gapMm), writer, render, job)
            : writeTurntable(scene, options, frames, writer, render, job);
        return std::vector<std::string>{};
    });
}

void exportSheet(wxWindow* parent, Workstation& workstation) {
    const Scene scene = workstation.scene();
    ScreenshotOptions options{false, {2000, 1600}};
    PixelSize cells{5, 4};
    {
        Questions questions(parent, "Contact sheet");
        questions.addWhole("Columns", cells.width, 1, 20);
        questions.addWhole("Rows", cells.height, 1, 20);
        addPictureQuestions(questions, options);
        if (!questions.ask("Save…")) return;
    }
    options.overlayScale = std::max(1.0, options.size.width / (450.0 * cells.width));
    const auto path = askSavePath(parent, workstation, "Save contact sheet", "sheet.png",
                                  {{"PNG", {".png"}}, {"JPEG", {".jpg", ".jpeg"}}, {"TIFF", {".tif", ".tiff"}}});
    if (!path) return;
    startExport(workstation, *path, [=](const RenderFunction& render, Job& job) {
        writeImageFile(*path, contactSheetOf(scene, options, cells, render, job));
        return std::vector<std::string>{};
    });
}

void exportStack(wxWindow* parent, Workstation& workstation) {
    const Scene scene = sceneOnPlane(workstation);
    double pixelMm = 0;
    double gapMm = 0;
    {
        Questions questions(parent, "Reformatted stack");
        addStackQuestions(questions, scene, pixelMm, gapMm);
        if (!questions.ask("Save…")) return;
    }
    const auto path = askSavePath(parent, workstation, "Save stack", "reformatted.nii.gz",
                                  {{"NIfTI", {".nii.gz", ".nii"}}, {"NRRD", {".nrrd"}}});
    if (path)
        startExport(workstation, *path, [=](const RenderFunction&, Job& job) {
            return writeReformatted(*path, scene, pixelMm, gapMm, job);
        });
}

void exportShownSurface(wxWindow* parent, Workstation& workstation) {
    const Layer layer = workstation.scene().volumeLayer();
    const SurfaceRecipe recipe{layer.volumeProperty.isosurfaces.front().value, kUsualSmoothingRounds};
    const SurfaceParts parts = partsOnShow(workstation.scene());
    const auto path = askSurfacePath(parent, workstation);
    if (!path) return;
    startExport(workstation, *path, [=](const RenderFunction&, Job& job) {
        NewSurface made = makeSurface(*layer.displaySet, *layer.volume, parts, recipe, job);
        writeMeshFile(*path, *made.surface.mesh, *layer.displaySet, job);
        made.warnings.push_back(fmt::format("{}: {}. The Mesh tab has other values, and a preview.", made.surface.name,
                                            counted(made.surface.mesh->triangles.size(), "triangle")));
        return made.warnings;
    });
}

}  // namespace

std::optional<Path> askSurfacePath(wxWindow* parent, Workstation& workstation) {
    return askSavePath(parent, workstation, "Export surface", "surface.stl",
                       {{"STL", {".stl"}}, {"OBJ", {".obj"}}, {"PLY", {".ply"}}});
}

Scene sceneOnPlane(const Workstation& workstation) {
    Scene scene = workstation.scene();
    activateSlicingView(scene);
    return scene;
}

void addPictureQuestions(Questions& questions, ScreenshotOptions& options) {
    questions.addWhole("Width", options.size.width, 16, kMaxPictureSide);
    questions.addWhole("Height", options.size.height, 16, kMaxPictureSide);
    questions.addSwitch("Text and lines", options.hasOverlays);
    questions.addSwitch("Patient identity", options.showsIdentity);
}

void addStackQuestions(Questions& questions, const Scene& scene, double& pixelMm, double& gapMm) {
    pixelMm = scene.activeLayer().grid().smallestSpacingMm();
    gapMm = usualGapMm(scene);
    questions.addNumber("Pixel, mm", pixelMm, pixelMm / 100, pixelMm * 100);
    questions.addNumber("Spacing, mm", gapMm, gapMm / 100, gapMm * 1000);
    questions.addNote(scene.active().belongsToCurve() ? "The cross-sections along the curve."
                                                      : "In the plane of the active view, and through its slab.");
}

std::vector<Action> exportActions(wxWindow* parent, Workstation& workstation) {
    const auto action = [&workstation](const char* id, const char* label, const char* key, std::function<void()> run) {
        return Action{id, "File/Export#save", label, key, std::move(run), nullptr, workstation.hasWholeScene()};
    };
    return {
        action("export-turntable", "Turntable film…", "Ctrl+M",
               [parent, &workstation] { exportFilm(parent, workstation, false); }),
        action("export-sweep", "Slice sweep…", "", [parent, &workstation] { exportFilm(parent, workstation, true); }),
        action("export-sheet", "Contact sheet…", "", [parent, &workstation] { exportSheet(parent, workstation); }),
        action("export-stack", "Reformatted stack…", "Ctrl+Shift+E",
               [parent, &workstation] { exportStack(parent, workstation); }),
        action("export-surface", "Surface, as STL, OBJ or PLY…", "Ctrl+Shift+M",
               [parent, &workstation] { exportShownSurface(parent, workstation); })};
}

}  // namespace trivox::views
