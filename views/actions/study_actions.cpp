#include "views/actions/study_actions.h"

#include <fmt/core.h>

#include <numeric>

#include "core/text.h"
#include "io/dicom/tags.h"
#include "io/volume_file.h"
#include "scene/layout/positions.h"
#include "scene/model/cutting.h"
#include "scene/model/segments.h"
#include "scene/presentation/slicing.h"
#include "views/dialogs/file_dialogs.h"
#include "views/dialogs/questions.h"
#include "views/dialogs/table_dialog.h"
#include "workflows/open.h"
#include "workflows/resampling.h"
#include "workflows/scenes.h"
#include "workflows/surfaces.h"

namespace trivox::views {
namespace {

void showImportLog(wxWindow* parent, const Session& session) {
    const Catalogue& catalogue = *session.catalogue;
    const auto faults = std::ranges::count_if(catalogue.skipped, &SkippedFile::isFault);
    Table table{"Import log",
                fmt::format("{} series; {} unreadable, {} skipped", catalogue.displaySets.size(),
                            counted(faults, "file"), std::ssize(catalogue.skipped) - faults),
                {{"", 90}, {"File or series", 400}, {"Detail", 900}},
                importLogOf(catalogue)};
    auto at = table.rows.begin();
    for (const std::string& warning : session.loadWarnings) {
        if (std::ranges::none_of(table.rows, [&](const auto& row) { return row.back() == warning; }))
            at = table.rows.insert(at, {"Warning", "What was opened last", warning}) + 1;
    }
    showTable(parent, std::move(table));
}

/// Of the acquired slice that the crosshair is on.
void showTags(wxWindow* parent, Session& session) {
    const Scene& scene = session.scene();
    const Layer& layer = scene.activeLayer();
    const double slice =
        std::clamp(layer.volume->geometry().voxelFromPatient(crosshairOf(scene, scene.activeViewport)).z + 0.5, 0.0,
                   static_cast<double>(layer.slices->size() - 1));
    const Path path = layer.slices->at(static_cast<std::size_t>(slice)).file;
    // The series keeps an archive's files unpacked.
    session.tasks.start(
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

/// Nothing when the user declines.
std::optional<Resampling> askHowToResample(wxWindow* parent, const Scene& scene) {
    const Layer& layer = scene.activeLayer();
    std::vector<std::string> names{"The whole volume"};
    std::vector<std::vector<PatientPoint>> boxes(1);
    const auto offer = [&](const std::string& name, const VoxelBox& box, const Geometry& geometry) {
        if (box.isEmpty()) return;
        names.insert(names.begin(), name);
        const auto corners = cornersOf(geometry, box);
        boxes.emplace(boxes.begin(), corners.begin(), corners.end());
    };
    if (const Segment* segment = selectedSegmentOf(scene);
        segment != nullptr && scene.editor.series == layer.displaySet)
        offer("The selected segment, and 5 mm round it",
              boxAround(*segment->geometry, cornersOf(*segment->geometry, segment->region->bounds()), 5),
              *segment->geometry);
    if (const ClipRegion clip = partsOnShow(scene).clip;
        clip != ClipRegion{} && scene.volumeLayer().displaySet == layer.displaySet)
        offer("What is cropped and clipped in 3D", regionWithin(clip, layer.volume->geometry()).bounds(),
              layer.volume->geometry());
    int box = 0;
    bool resamples = false;
    double spacingMm = layer.grid().smallestSpacingMm();
    Questions questions(parent, "Crop and resample");
    questions.addChoice("Crop to", names, box);
    questions.addSwitch("Resample", resamples);
    questions.addNumber("Voxel size, mm", spacingMm, spacingMm / 20, spacingMm * 100);
    if (!questions.ask("Save…")) return std::nullopt;
    return Resampling{boxes[box], resamples ? std::optional(Vec3(spacingMm)) : std::nullopt};
}

void exportVolume(wxWindow* parent, Session& session, bool asksHow) {
    const Scene scene = session.scene();
    const auto resampling = asksHow ? askHowToResample(parent, scene) : Resampling{};
    if (!resampling) return;
    const DisplaySet series = resampledSeries(scene.activeLayer().displaySet, *resampling);
    const auto path = askSavePath(parent, session, "Export volume", "volume.nii.gz",
                                  {{"NIfTI", {".nii.gz", ".nii"}}, {"NRRD", {".nrrd"}}});
    if (!path) return;

    session.tasks.start("", [&session, path = *path, series](Job& job) {
        std::vector<int> frames(series.frameCount);
        std::iota(frames.begin(), frames.end(), 0);
        return [&session, path, warnings = writeVolumeFile(path, series, frames, job)] {
            session.setStatus("Saved " + printable(path.string()));
            if (!warnings.empty()) session.notify(Notice::Kind::Warning, warnings[0]);
        };
    });
}

}  // namespace

std::vector<Action> studyActions(wxWindow* parent, Session& session) {
    const auto ofLayer = [&session](bool (*holds)(const Layer&)) {
        return [&session, holds] { return !session.scene().isEmpty() && holds(session.scene().activeLayer()); };
    };
    return {
        {"load-report", "File#study", "Import log", "Ctrl+R", [parent, &session] { showImportLog(parent, session); },
         nullptr, [&session] { return !session.catalogue->displaySets.empty(); }},
        {"dicom-tags", "File#study", "DICOM tags", "Ctrl+T", [parent, &session] { showTags(parent, session); }, nullptr,
         ofLayer([](const Layer& layer) { return layer.slices && !layer.slices->empty(); })},
        {"export-volume", "File/Export#save", "The whole volume…", "",
         [parent, &session] { exportVolume(parent, session, false); }, nullptr, session.hasScene()},
        {"export-cropped", "File/Export#save", "The volume, cropped or resampled…", "",
         [parent, &session] { exportVolume(parent, session, true); }, nullptr, session.hasScene()},
        {"use-cache", "File/Cache#study", "Keep slow decodes on the disk", "",
         [&session] { session.changeSettings([](Settings& s) { s.usesCache = !s.usesCache; }); },
         [&session] { return session.settings().usesCache; }},
        {"clear-cache", "File/Cache#study", "Clear the cache", "",
         [&session] {
             session.tasks.start("", [&session](Job&) {
                 FrameCache::clear();
                 return [&session] { session.setStatus("The cache is empty"); };
             });
         }},
    };
}

}  // namespace trivox::views
