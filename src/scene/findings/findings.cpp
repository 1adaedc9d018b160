#include "scene/findings/findings.h"

#include <fmt/core.h>

#include "core/crypto.h"
#include "core/text.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

/// The same observation, after an edit that may have moved the scene's segments.
struct ObservationId {
    DisplaySetPtr displaySet;
    int id = 0;
    bool isSegment = false;

    static ObservationId of(const Observation& own) {
        return {own.series->displaySet, own.segment != nullptr ? own.segment->id : own.annotation->id,
                own.segment != nullptr};
    }

    void retagIn(Scene& scene, const std::optional<FindingTag>& tag) const {
        if (!isSegment) {
            scene.annotation(id)->finding = tag;
            return;
        }
        changeSegments(scene, displaySet, [&](Segmentation& all) {
            all.find(id)->finding = tag;
            all.find(id)->isAsRead = false;
            if (tag && !tag->isProposed) all.find(id)->name = tag->name;
        });
    }
};

using Retagging = std::vector<std::pair<ObservationId, std::optional<FindingTag>>>;

void applyRetagging(Scene& scene, const Retagging& changes) {
    for (const auto& [id, tag] : changes) id.retagIn(scene, tag);
}

Observation selectedOrThrow(const Scene& scene) {
    const auto selected = selectedObservationOf(scene);
    if (!selected)
        throw FileError("The finding", "no measurement or segment is selected", "Measure or select one first.");
    return *selected;
}

}  // namespace

const std::string& Observation::name() const {
    if (tag()) return tag()->name;
    return annotation != nullptr ? annotation->label : segment->name;
}

PatientPoint Observation::centre() const {
    if (annotation != nullptr) return annotation->anchor();
    const VoxelBox box = segment->region->bounds();
    return segment->geometry->patientFromVoxel(VoxelPoint::at(Vec3(box.low + box.end - 1) / 2.0));
}

const Observation* Finding::in(const DisplaySet& study) const {
    const auto found = std::ranges::find_if(
        observations, [&](const Observation& own) { return areOfOneStudy(own.displaySet(), study); });
    return found == observations.end() ? nullptr : &*found;
}

const Observation* Finding::before(const Scene& scene, const DisplaySet& study) const {
    const Observation* last = nullptr;
    for (const Observation& own : observations) {
        if (own.isConfirmed() && isEarlierStudy(scene, own.displaySet(), study)) last = &own;
    }
    return last;
}

bool areOfOneStudy(const DisplaySet& a, const DisplaySet& b) {
    if (a.studyUid.empty() && b.studyUid.empty()) return a.source == b.source;
    // Anonymisers reuse UIDs.
    return a.studyUid == b.studyUid && a.identity.studyDate == b.identity.studyDate && !areOfDifferentPatients(a, b);
}

bool isEarlierStudy(const Scene& scene, const DisplaySet& a, const DisplaySet& b) {
    const auto rankOf = [&](const DisplaySet& own) {
        const bool isMain = areOfOneStudy(own, *scene.mainLayer().displaySet);
        return std::tuple(isMain && own.identity.studyDate.empty(), own.identity.studyDate, own.acquisition.studyTime,
                          isMain, own.studyUid.empty() ? own.source.string() : own.studyUid);
    };
    return !areOfOneStudy(a, b) && rankOf(a) < rankOf(b);
}

std::optional<int> daysBetween(const DisplaySet& from, const DisplaySet& to) {
    const auto first = dayOf(from.identity.studyDate);
    const auto second = dayOf(to.identity.studyDate);
    return first && second ? std::optional(static_cast<int>((*second - *first).count())) : std::nullopt;
}

bool canBeObservation(const Annotation& annotation) {
    using enum AnnotationKind;
    return annotation.hasRegion() || annotation.kind == Length || annotation.kind == Bidirectional ||
           annotation.kind == Arrow;
}

std::vector<Observation> observationsIn(const Scene& scene) {
    std::vector<Observation> all;
    for (const Annotation& own : scene.annotations) {
        if (canBeObservation(own)) all.push_back({&seriesOf(scene, own.displaySet), &own});
    }
    for (const LoadedSeries& series : scene.series) {
        for (const Segment& own : series.segments()) {
            if (!own.isCut && !own.region->isEmpty()) all.push_back({&series, nullptr, &own});
        }
    }
    return all;
}

std::optional<Observation> selectedObservationOf(const Scene& scene) {
    if (const Annotation* own = scene.annotation(scene.selectedAnnotation))
        return canBeObservation(*own) ? std::optional(Observation{&seriesOf(scene, own->displaySet), own})
                                      : std::nullopt;
    const Segment* segment = selectedSegmentOf(scene);
    if (segment == nullptr || segment->isCut || segment->region->isEmpty()) return std::nullopt;
    return Observation{&seriesOf(scene, editedSeriesOf(scene).displaySet), nullptr, segment};
}

std::vector<Finding> findingsOf(const Scene& scene) {
    std::vector<Observation> tagged = observationsIn(scene);
    std::erase_if(tagged, [](const Observation& own) { return !own.tag(); });
    std::ranges::stable_sort(tagged, [&](const Observation& a, const Observation& b) {
        return isEarlierStudy(scene, a.displaySet(), b.displaySet());
    });
    std::vector<Finding> findings;
    for (const Observation& own : tagged) {
        const auto found = std::ranges::find_if(findings, [&](const Finding& finding) {
            return finding.tag().uid == own.tag()->uid &&
                   !areOfDifferentPatients(finding.observations[0].displaySet(), own.displaySet());
        });
        (found != findings.end() ? *found : findings.emplace_back()).observations.push_back(own);
    }
    return findings;
}

Finding findingOf(const Scene& scene, const Observation& observation) {
    for (const Finding& finding : findingsOf(scene)) {
        if (std::ranges::count(finding.observations, observation) > 0) return finding;
    }
    return {{observation}};
}

void retag(Scene& scene, const Observation& observation, const std::optional<FindingTag>& tag) {
    ObservationId::of(observation).retagIn(scene, std::optional(tag));
}

void trackSelected(Scene& scene) {
    const Observation selected = selectedOrThrow(scene);
    if (selected.tag()) return linkSelected(scene, FindingTag(*selected.tag()));
    const std::string name = selected.name().empty()
                                 ? fmt::format("Finding {}", findingsOf(scene).size() + 1)
                                 : std::string(firstBytes(selected.name(), FindingTag::kMostNameBytes));
    retag(scene, selected, FindingTag{newUid(), name});
}

void linkSelected(Scene& scene, const FindingTag& tag) {
    const Observation selected = selectedOrThrow(scene);
    FindingTag own = tag;
    own.isProposed = false;
    own.status = selected.tag() ? selected.tag()->status : FindingTag::Status::Present;
    Retagging changes;
    for (const Finding& finding : findingsOf(scene)) {
        if (finding.tag().uid != tag.uid) continue;
        if (areOfDifferentPatients(finding.observations[0].displaySet(), selected.displaySet()))
            throw FileError("The finding", "it is another patient's", "Make a finding of its own.");
        const Observation* earlier = finding.before(scene, selected.displaySet());
        const int known = selected.isConfirmed() && selected.tag()->uid == tag.uid ? selected.tag()->earlierCount : 0;
        own.earlierCount = std::max(earlier != nullptr ? earlier->tag()->earlierCount + 1 : 0, known);
        if (const Observation* other = finding.in(selected.displaySet()))
            changes.emplace_back(ObservationId::of(*other), std::nullopt);
    }
    changes.emplace_back(ObservationId::of(selected), own);
    applyRetagging(scene, changes);
}

void changeSelectedFinding(Scene& scene, const std::function<void(FindingTag&)>& change) {
    if (!selectedOrThrow(scene).tag()) trackSelected(scene);
    const Observation selected = selectedOrThrow(scene);
    FindingTag changed = *selected.tag();
    change(changed);
    Retagging changes;
    for (const Observation& own : findingOf(scene, selected).observations) {
        FindingTag tag = changed;
        if (own != selected)
            std::tie(tag.status, tag.isProposed, tag.earlierCount) =
                std::tie(own.tag()->status, own.tag()->isProposed, own.tag()->earlierCount);
        changes.emplace_back(ObservationId::of(own), tag);
    }
    applyRetagging(scene, changes);
}

void changeFindings(Scene& scene, const std::function<void(FindingTag&, std::size_t number)>& change) {
    std::map<std::string, std::size_t> numbers;
    for (const Finding& finding : findingsOf(scene)) numbers.emplace(finding.tag().uid, numbers.size() + 1);
    const auto changeTag = [&](std::optional<FindingTag>& tag) {
        if (tag) change(*tag, numbers[tag->uid]);
    };
    for (Annotation& annotation : scene.annotations) changeTag(annotation.finding);
    for (LoadedSeries& series : scene.series) {
        changeSegments(series, [&](Segmentation& all) {
            for (Segment& segment : all.segments) changeTag(segment.finding);
        });
    }
    refreshLayers(scene);
}

StudyNotes notesOn(const Content& content, const DisplaySetPtr& displaySet) {
    const auto found = std::ranges::find_if(
        content.notes, [&](const StudyNotes& own) { return areOfOneStudy(*own.displaySet, *displaySet); });
    return found != content.notes.end() ? *found : StudyNotes{displaySet};
}

void changeNotes(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(StudyNotes&)>& change) {
    StudyNotes notes = notesOn(scene, displaySet);
    std::erase(scene.notes, notes);
    change(notes);
    if (notes.reportText.size() > StudyNotes::kMostTextBytes)
        throw FileError("The report's text", fmt::format("it has over {} bytes", StudyNotes::kMostTextBytes),
                        "Shorten it.");
    if (notes != StudyNotes{notes.displaySet}) scene.notes.push_back(notes);
}

}  // namespace trivox
