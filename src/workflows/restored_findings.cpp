#include "workflows/restored_findings.h"

#include "io/dicom/objects/tracked_findings.h"
#include "scene/findings/findings.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "workflows/layer_set.h"
#include "workflows/segment_files.h"

namespace trivox {
namespace {

class FindingRestorer {
public:
    FindingRestorer(const Catalogue& catalogue, const DisplaySet& report, const VolumeStore& store, Job& job)
        : catalogue_(catalogue), report_(report), store_(store), job_(job) {}

    void add(const dicom::TrackedFindings::Entry& entry) {
        const DisplaySetPtr displaySet = listed(
            [&](const DisplaySet& own) { return own.uid == entry.displaySetUid && entry.frame < own.frameCount; });
        if (!displaySet) return restored.warnings.push_back(entry.tag.name + " is left out: its series is not listed.");
        const Layer layer = layerOf(displaySet, entry.frame);
        if (std::optional<Segment> segment = segmentOf(entry, layer)) {
            std::tie(segment->finding, segment->name, segment->isAsRead) = std::tuple(entry.tag, entry.tag.name, false);
            restored.segments.emplace_back(displaySet, *segment);
        } else if (auto annotation = entry.annotationOn(displaySet, layer.volume->geometry())) {
            if (displaySet->frameCount > 1)
                annotation->frames = {{displaySet, layer.frame, layer.volume, layer.slices}};
            restored.annotations.push_back(*annotation);
        } else {
            restored.warnings.push_back(entry.tag.name + " is left out: the report does not say where it lies.");
        }
    }

    void addText(const std::string& text) {
        if (text.empty()) return;
        const DisplaySetPtr member =
            !restored.layers.empty() ? restored.layers[0].displaySet : listed([&](const DisplaySet& own) {
                return own.studyUid == report_.studyUid && own.segments.empty();
            });
        if (member) restored.notes = StudyNotes{layerOf(member, 0).displaySet, text};
    }

    RestoredFindings restored;

private:
    DisplaySetPtr listed(const std::function<bool(const DisplaySet&)>& fits) const {
        const auto found = std::ranges::find_if(catalogue_.displaySets, [&](const DisplaySetPtr& own) {
            return fits(*own) && !areOfDifferentPatients(*own, report_);
        });
        return found != catalogue_.displaySets.end() ? *found : nullptr;
    }

    const Layer& layerOf(const DisplaySetPtr& displaySet, int frame) {
        for (const Layer& own : restored.layers) {
            if (own.displaySet == displaySet && own.frame == frame) return own;
        }
        return restored.layers.emplace_back(loadLayer(displaySet, store_, restored.warnings, job_, frame));
    }

    std::optional<Segment> segmentOf(const dicom::TrackedFindings::Entry& entry, const Layer& layer) {
        const DisplaySetPtr source = listed([&](const DisplaySet& own) {
            return !own.segments.empty() &&
                   std::ranges::count(own.instances, entry.segmentationUid, &Instance::uid) > 0;
        });
        if (!source) return std::nullopt;
        if (!segments_.contains(source)) segments_[source] = readSegments(source, layer, job_).segments;
        const auto found = std::ranges::find(segments_[source], entry.segmentNumber, &Segment::label);
        return found != segments_[source].end() ? std::optional(*found) : std::nullopt;
    }

    const Catalogue& catalogue_;
    const DisplaySet& report_;
    const VolumeStore& store_;
    Job& job_;
    std::map<DisplaySetPtr, std::vector<Segment>> segments_;
};

}  // namespace

RestoredFindings RestoredFindings::of(const Catalogue& catalogue, const DisplaySet& report, const VolumeStore& store,
                                      Job& job) {
    if (report.kind != DisplaySetKind::StructuredReport) return {};
    const auto tracked = dicom::TrackedFindings::read(report);
    FindingRestorer restorer(catalogue, report, store, job);
    for (const auto& entry : tracked.entries) restorer.add(entry);
    restorer.addText(tracked.text);
    return restorer.restored;
}

void RestoredFindings::addTo(Scene& scene) const {
    for (const Layer& layer : layers) addSeries(scene, layer);
    const auto isKnown = [&](const FindingTag& tag, const DisplaySet& study) {
        return std::ranges::any_of(observationsIn(scene), [&](const Observation& own) {
            return own.tag() && own.tag()->uid == tag.uid && areOfOneStudy(own.displaySet(), study);
        });
    };
    for (const Annotation& own : annotations) {
        if (!isKnown(*own.finding, *own.displaySet)) scene.addAnnotation(own);
    }
    for (const auto& [displaySet, segment] : segments) {
        if (isKnown(*segment.finding, *displaySet)) continue;
        changeSegments(scene, displaySet, [&own = segment](Segmentation& all) {
            std::erase_if(all.segments,
                          [&](const Segment& other) { return other.origin == own.origin && other.isAsRead; });
            all.add(own);
        });
    }
    if (notes)
        changeNotes(scene, notes->displaySet, [&](StudyNotes& own) {
            own.reportText = own.reportText.empty() ? notes->reportText : own.reportText;
        });
}

}  // namespace trivox
