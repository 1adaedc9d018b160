#include "scene/findings/matching.h"

#include <fmt/core.h>

#include "core/crypto.h"
#include "core/text.h"
#include "scene/measurement/measured.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

/// Above this, a segment is an organ.
constexpr double kLargestLesionRadiusMm = 100;

double radiusMmOf(const Observation& own) {
    if (own.segment != nullptr)
        return glm::length(Vec3(own.segment->region->bounds().size()) * own.segment->geometry->spacingMm()) / 3.5;
    return own.annotation->kind == AnnotationKind::Arrow ? 0
                                                         : glm::length(own.annotation->points.back() - own.centre());
}

bool isMarker(const Observation& own) {
    return own.annotation != nullptr && own.annotation->kind == AnnotationKind::Point && own.tag() &&
           own.tag()->isProposed;
}

bool canFollow(const Scene& scene, const LoadedSeries& a, const LoadedSeries& b) {
    return !areOfOneStudy(*a.displaySet, *b.displaySet) && !areOfDifferentPatients(*a.displaySet, *b.displaySet) &&
           hasPlace(*a.displaySet) && hasPlace(*b.displaySet) && areTrulyAligned(scene, a, b);
}

FindingTag proposalOf(FindingTag tag) {
    tag.isProposed = true;
    tag.status = FindingTag::Status::Present;
    return tag;
}

}  // namespace

void proposeMatchOfSelected(Scene& scene) {
    const auto selected = selectedObservationOf(scene);
    if (!selected || selected->tag() || radiusMmOf(*selected) == 0) return;
    std::optional<Observation> nearest;
    std::pair<bool, double> best(true, INFINITY);
    for (const Observation& other : observationsIn(scene)) {
        const double radiusMm = radiusMmOf(other);
        if (!canFollow(scene, *other.series, *selected->series) || radiusMm > kLargestLesionRadiusMm) continue;
        const double apartMm =
            glm::length(samePlaceIn(*other.series, *selected->series, other.centre()) - selected->centre());
        // Breathing moves things by more than a rigid registration knows.
        const double slackMm = warpBetween(*other.series, *selected->series).isNone() ? 15 : 8;
        const std::pair rank(!other.tag(), apartMm);
        if (apartMm > slackMm + std::min(radiusMm, radiusMmOf(*selected)) || rank >= best ||
            (!other.tag() && radiusMm == 0))
            continue;
        if (other.tag()) {
            const Finding finding = findingOf(scene, other);
            const Observation* present = finding.in(selected->displaySet());
            if (present != nullptr && !isMarker(*present)) continue;
        }
        std::tie(nearest, best) = std::pair(other, rank);
    }
    if (!nearest) return;
    const std::string name = nearest->name().empty()
                                 ? fmt::format("Finding {}", findingsOf(scene).size() + 1)
                                 : std::string(firstBytes(nearest->name(), FindingTag::kMostNameBytes));
    const FindingTag tag = nearest->tag().value_or(FindingTag{newUid(), name});
    const DisplaySetPtr study = selected->series->displaySet;
    if (!nearest->tag()) retag(scene, *nearest, tag);
    std::erase_if(scene.annotations, [&](const Annotation& own) {
        return own.finding && own.finding->uid == tag.uid && areOfOneStudy(*own.displaySet, *study);
    });
    retag(scene, *selectedObservationOf(scene), proposalOf(tag));
}

std::vector<ExpectedFinding> expectedFindingsOf(const Scene& scene) {
    const LoadedSeries& main = seriesOf(scene, scene.mainLayer().displaySet);
    std::vector<ExpectedFinding> all;
    for (const Finding& finding : findingsOf(scene)) {
        if (finding.in(*main.displaySet) != nullptr) continue;
        for (auto last = finding.observations.rbegin(); last != finding.observations.rend(); ++last) {
            const auto like = std::ranges::find_if(scene.series, [&](const LoadedSeries& own) {
                return areOfOneStudy(*own.displaySet, *main.displaySet) &&
                       own.displaySet->modality == last->displaySet().modality;
            });
            const LoadedSeries& series =
                main.displaySet->modality == last->displaySet().modality || like == scene.series.end() ? main : *like;
            if (!last->isConfirmed() || !isEarlierStudy(scene, last->displaySet(), *main.displaySet) ||
                !canFollow(scene, *last->series, series))
                continue;
            const PatientPoint point = samePlaceIn(*last->series, series, last->centre());
            const bool wasSegment = last->segment != nullptr && last->tag()->status != FindingTag::Status::Absent;
            if (series.grid().contains(point))
                all.push_back({proposalOf(finding.tag()), series.displaySet, point, wasSegment, radiusMmOf(*last)});
            break;
        }
    }
    return all;
}

void markExpected(Scene& scene, const ExpectedFinding& expected) {
    const Geometry& geometry = seriesOf(scene, expected.displaySet).volume->geometry();
    const auto voxel = geometry.nearestVoxel(expected.point);
    Annotation marker{0,
                      AnnotationKind::Point,
                      expected.displaySet,
                      {voxel ? geometry.patientFromVoxel(VoxelPoint::at(*voxel)) : expected.point}};
    marker.finding = expected.tag;
    holdFrames(scene, kNoViewport, marker);
    scene.addAnnotation(marker);
}

}  // namespace trivox
