#include "views/study_actions.h"

#include <fmt/core.h>

#include <numeric>

#include "core/text.h"
#include "io/dicom/tags.h"
#include "io/volume_file.h"
#include "scene/slicing.h"
#include "views/file_dialogs.h"
#include "views/table_dialog.h"
#include "workflows/open.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

void showLoadReport(wxWindow* parent, const Workstation& workstation) {
    const Catalogue& catalogue = *workstation.catalogue;
    const auto faults = std::ranges::count_if(catalogue.skipped, &SkippedFile::isFault);
    Table table{"Load report",
                fmt::format("{} series; {} unreadable, {} skipped", catalogue.displaySets.size(),
                            counted(faults, "file"), std::ssize(catalogue.skipped) - faults),
                {{"", 90}, {"File or series", 400}, {"Detail", 900}},
                loadReportOf(catalogue)};
    auto at = table.rows.begin();
    for (const std::string& warning : workstation.loadWarnings) {
        if (std::ranges::none_of(table.rows, [&](const auto& row) { return row.back() == warning; }))
            at = table.rows.insert(at, {"Warning", "What was opened last", warning}) + 1;
    }
    showTable(parent, std::move(table));
}

/// Of the acquired slice that the crosshair is on.
void showTags(wxWindow* parent, Workstation& workstation) {
    const Scene& scene = workstation.document.scene();
    const Layer& layer = scene.activeLayer();
    const double slice =
        std::clamp(layer.volume->geometry().voxelFromPatient(crosshairOf(scene, scene.activeView)).z + 0.5, 0.0,
                   static_cast<double>(layer.slices->size() - 1));
    const Path path = layer.slices->at(static_cast<std::size_t>(slice)).file;
    // The series keeps an archive's files unpacked.
    workstation.tasks.start(
        "tags", [parent, path, displaySet = layer.displaySet, showsIdentity = scene.display.showsIdentity](Job& job) {
            job.beginStage("Reading tags", 0);
            Table table{"DICOM tags",
                        showsIdentity ? printable(path.filename().string()) : "Identity is hidden",
                        {{"Tag", 110}, {"Name", 330}, {"VR", 44}, {"Value", 800}},
                        {}};
            for (const dicom::TagRow& row : dicom::listTags(path, showsIdentity))
                table.rows.push_back({row.tag, std::string(2 * row.depth, ' ') + row.name, row.type, row.value});
            return [parent, table] { showTable(parent, table); };
        });
}

void exportVolume(wxWindow* parent, Workstation& workstation) {
    const DisplaySetPtr displaySet = workstation.document.scene().activeLayer().displaySet;
    const auto path = askSavePath(parent, workstation, "Export volume", "volume.nii.gz",
                                  {{"NIfTI", {".nii.gz", ".nii"}}, {"NRRD", {".nrrd"}}});
    if (!path) return;

    workstation.tasks.start("", [&workstation, path = *path, displaySet](Job& job) {
        std::vector<int> frames(displaySet->frameCount);
        std::iota(frames.begin(), frames.end(), 0);
        return [&workstation, path, warnings = writeVolumeFile(path, *displaySet, frames, job)] {
            workstation.setStatus("Saved " + printable(path.string()));
            if (!warnings.empty()) workstation.notify(Notice::Kind::Warning, warnings[0]);
        };
    });
}

}  // namespace

std::vector<Action> studyActions(wxWindow* parent, Workstation& workstation) {
    const auto ofLayer = [&workstation](bool (*holds)(const Layer&)) {
        return [&workstation, holds] {
            return !workstation.document.scene().isEmpty() && holds(workstation.document.scene().activeLayer());
        };
    };
    const auto hasFrames = ofLayer([](const Layer& layer) { return layer.displaySet->frameCount > 1; });
    const auto stepFrame = [&workstation](int steps) {
        const Layer& layer = workstation.document.scene().activeLayer();
        workstation.cine.wantedFrame =
            (workstation.cine.wantedFrame.value_or(layer.frame) + steps + layer.displaySet->frameCount) %
            layer.displaySet->frameCount;
    };
    return {
        {"load-report", "File#study", "Load report", "Ctrl+R",
         [parent, &workstation] { showLoadReport(parent, workstation); }, nullptr,
         [&workstation] { return !workstation.catalogue->displaySets.empty(); }},
        {"dicom-tags", "File#study", "DICOM tags", "Ctrl+T", [parent, &workstation] { showTags(parent, workstation); },
         nullptr, ofLayer([](const Layer& layer) { return layer.slices && !layer.slices->empty(); })},
        {"export-volume", "File/Export#save", "The whole volume…", "",
         [parent, &workstation] { exportVolume(parent, workstation); }, nullptr, workstation.hasScene()},
        {"use-cache", "File/Cache#study", "Keep slow decodes on the disk", "",
         [&workstation] { workstation.changeSettings([](Settings& s) { s.usesCache = !s.usesCache; }); },
         [&workstation] { return workstation.settings().usesCache; }},
        {"clear-cache", "File/Cache#study", "Clear the cache", "",
         [&workstation] {
             workstation.tasks.start("", [&workstation](Job&) {
                 FrameCache::clear();
                 return [&workstation] { workstation.setStatus("The cache is empty"); };
             });
         }},
        {"cine", "View#frames", "Play or pause the frames", "Space",
         [&workstation] { workstation.cine.isPlaying = !workstation.cine.isPlaying; },
         [&workstation] { return workstation.cine.isPlaying; }, hasFrames},
        {"previous-frame", "View#frames", "Previous frame", ",", [stepFrame] { stepFrame(-1); }, nullptr, hasFrames},
        {"next-frame", "View#frames", "Next frame", ".", [stepFrame] { stepFrame(1); }, nullptr, hasFrames},
    };
}

}  // namespace trivox::views
