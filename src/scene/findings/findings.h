#pragma once

#include "scene/model/scene.h"

// A finding is all measurements and segments of one patient that have one tracking UID: one in each study. So each
// observation is kept with its own series, and comes back with it.
namespace trivox {

/// A measurement or a segment, tagged or not. It points into a scene.
struct Observation {
    const LoadedSeries* series = nullptr;
    const Annotation* annotation = nullptr;
    const Segment* segment = nullptr;

    const DisplaySet& displaySet() const { return *series->displaySet; }
    const std::optional<FindingTag>& tag() const {
        return annotation != nullptr ? annotation->finding : segment->finding;
    }
    bool isConfirmed() const { return tag() && !tag()->isProposed; }
    /// Its finding's, or else its own; may be empty.
    const std::string& name() const;
    /// In the space of its series.
    PatientPoint centre() const;

    bool operator==(const Observation&) const = default;
};

struct Finding {
    std::vector<Observation> observations;  ///< The earliest first.

    /// What they share is as the latest has it.
    const FindingTag& tag() const { return *observations.back().tag(); }
    /// Null when the study of that series has none.
    const Observation* in(const DisplaySet& study) const;
    /// The last confirmed one before that study; may be null.
    const Observation* before(const Scene& scene, const DisplaySet& study) const;
};

/// A file that names no study is one by itself.
bool areOfOneStudy(const DisplaySet& a, const DisplaySet& b);
/// By date and time. Without dates, the main series is the later.
bool isEarlierStudy(const Scene& scene, const DisplaySet& a, const DisplaySet& b);
/// Nothing unless both have a date.
std::optional<int> daysBetween(const DisplaySet& from, const DisplaySet& to);

/// Curves, texts, angles and cuts stand for no lesion.
bool canBeObservation(const Annotation& annotation);
std::vector<Observation> observationsIn(const Scene& scene);
/// The selected measurement, or else the selected segment.
std::optional<Observation> selectedObservationOf(const Scene& scene);

/// In the order in which they were first seen.
std::vector<Finding> findingsOf(const Scene& scene);
/// It must be tagged.
Finding findingOf(const Scene& scene, const Observation& observation);

/// Gives it that tag, or none.
void retag(Scene& scene, const Observation& observation, const std::optional<FindingTag>& tag);
/// Makes the selected observation a finding of its own, or confirms what was proposed for it.
void trackSelected(Scene& scene);
/// Makes it this study's observation of a finding, in place of any other.
void linkSelected(Scene& scene, const FindingTag& tag);
/// What all observations share is changed in all. The selected one becomes a finding first, if need be.
void changeSelectedFinding(Scene& scene, const std::function<void(FindingTag&)>& change);

/// Changes every tag. Findings are numbered from 1.
void changeFindings(Scene& scene, const std::function<void(FindingTag&, std::size_t number)>& change);

/// What the user has written or typed for the study of a series; blank when there is nothing.
StudyNotes notesOn(const Content& content, const DisplaySetPtr& displaySet);
void changeNotes(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(StudyNotes&)>& change);

}  // namespace trivox
