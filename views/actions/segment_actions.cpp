#include "views/actions/segment_actions.h"

#include "core/text.h"
#include "scene/model/segments.h"
#include "views/dialogs/dvh_dialog.h"
#include "views/dialogs/file_dialogs.h"
#include "views/dialogs/questions.h"
#include "workflows/segment_files.h"

namespace trivox::views {
namespace {

std::vector<Segment> tickedSegmentsOf(const Scene& scene) {
    std::vector<Segment> ticked;
    std::ranges::copy_if(editedSeriesOf(scene).segments(), std::back_inserter(ticked), &Segment::isShown);
    return ticked;
}

void exportSegments(wxWindow* parent, Session& session) {
    struct Kind {
        const char* title;
        SegmentFormat format;
        std::vector<std::string> extensions;
    };
    const std::array<Kind, 5> kinds{{{"3D Slicer (.seg.nrrd)", SegmentFormat::LabelMap, {".seg.nrrd", ".nrrd"}},
                                     {"NIfTI label map", SegmentFormat::LabelMap, {".nii.gz", ".nii"}},
                                     {"A folder with a NIfTI file each", SegmentFormat::Folder, {}},
                                     {"DICOM SEG", SegmentFormat::Seg, {".dcm"}},
                                     {"DICOM RTSTRUCT", SegmentFormat::StructureSet, {".dcm"}}}};
    const LoadedSeries series = editedSeriesOf(session.scene());
    const std::vector<Segment> segments = tickedSegmentsOf(session.scene());
    int chosen = 0;
    {
        std::vector<std::string> titles(kinds.size());
        std::ranges::transform(kinds, titles.begin(), &Kind::title);
        Questions questions(parent, "Export segments");
        questions.addChoice("Format", titles, chosen);
        questions.addNote("The " + counted(segments.size(), "ticked segment") +
                          ". DICOM names the patient; the PACS menu can de-identify it.");
        if (!questions.ask("Save…")) return;
    }
    const Kind& kind = kinds[chosen];
    const char* stem = kind.format == SegmentFormat::StructureSet ? "structures" : "segments";
    std::optional<Path> path;
    if (kind.format != SegmentFormat::Folder) {
        path =
            askSavePath(parent, session, "Save segments", stem + kind.extensions[0], {{kind.title, kind.extensions}});
    } else if (const std::vector<Path> folders = askForOutputFolder(parent, session, "Save segments");
               !folders.empty()) {
        std::error_code ignored;
        path = !std::filesystem::exists(folders[0], ignored) ? folders[0] : freePathLike(folders[0] / stem);
    }
    if (!path) return;
    session.tasks.start("", [=, &session](Job& job) {
        return [=, &session, warnings = writeSegments(*path, kind.format, series, segments, job)] {
            session.setStatus("Saved " + printable(path->string()));
            if (!warnings.empty()) session.showWarnings(warnings);
        };
    });
}

void showHistograms(wxWindow* parent, Session& session) {
    session.tasks.start("dvh", [parent, &session, scene = session.scene()](Job& job) {
        return [parent, &session, dvhs = dvhsOf(scene, job), dose = *doseOnShow(scene)] {
            showDvhs(parent, session, dvhs, dose);
        };
    });
}

}  // namespace

std::vector<Action> segmentActions(wxWindow* parent, Session& session) {
    const auto hasTicked = [&session] {
        return !session.scene().isEmpty() &&
               std::ranges::any_of(editedSeriesOf(session.scene()).segments(), &Segment::isShown);
    };
    return {{"export-segments", "Segments#files", "Export the ticked segments…", "",
             [parent, &session] { exportSegments(parent, session); }, nullptr, hasTicked},
            {"dvh", "Segments#files", "Dose-volume histograms…", "",
             [parent, &session] { showHistograms(parent, session); }, nullptr,
             [=, &session] { return hasTicked() && doseOnShow(session.scene()) != nullptr; }}};
}

}  // namespace trivox::views
