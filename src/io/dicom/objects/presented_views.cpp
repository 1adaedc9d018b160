#include "io/dicom/objects/presented_views.h"

#include "core/text.h"
#include "io/dicom/objects/outlines.h"
#include "io/dicom/objects/report.h"
#include "io/dicom/objects/state_reader.h"

namespace trivox::dicom {
namespace {

/// Apart from the yellow of the user's own measurements.
constexpr Colour kReportColour(0.45, 0.9, 1);

using ImagePlaces = std::map<ImageReference, ImagePlace>;

ImagePlaces placesIn(const std::vector<DisplaySetPtr>& displaySets) {
    ImagePlaces places;
    for (const DisplaySetPtr& displaySet : displaySets) places.merge(imagePlacesOf(displaySet));
    return places;
}

struct PlacedMark {
    ImageReference image;
    std::vector<std::vector<Vec2>> lines;
    bool isWhole = true;  ///< Otherwise it leaves the slice, and only its middle is marked.
};

std::optional<PlacedMark> placeInPatient(const Report::Mark& mark, const DisplaySet& displaySet) {
    if (mark.frameOfReferenceUid != displaySet.frameOfReferenceUid || !displaySet.hasOrientation || displaySet.isScout)
        return std::nullopt;
    Vec3 middle(0);
    for (const Vec3& point : mark.points) middle += point / static_cast<double>(mark.points.size());
    for (int frame = 0; frame < (displaySet.isAngledStack() ? displaySet.frameCount : 1); ++frame) {
        const Geometry geometry =
            displaySet.frames[frame].grid ? Geometry(*displaySet.frames[frame].grid) : displaySet.geometry;
        const auto voxel = geometry.nearestVoxel(PatientPoint::at(middle));
        const std::vector<SliceSource> sources = voxel ? displaySet.sourcesOf(frame) : std::vector<SliceSource>{};
        if (!voxel || std::ssize(sources) != geometry.size().z) continue;
        PlacedMark placed{sources[voxel->z].image, {}, mark.type != "ELLIPSOID"};
        std::vector<Vec2> pixels;
        for (const Vec3& point : mark.points) {
            const Vec3 at = geometry.voxelFromPatient(PatientPoint::at(point)).vec();
            placed.isWhole = placed.isWhole && std::abs(at.z - voxel->z) <= 0.51;
            pixels.push_back(Vec2(at) + 0.5);
        }
        placed.lines =
            placed.isWhole
                ? outlinesOf(mark.type, pixels)
                : outlinesOf("POINT", {Vec2(geometry.voxelFromPatient(PatientPoint::at(middle)).vec()) + 0.5});
        return placed;
    }
    return std::nullopt;
}

std::optional<PlacedMark> placeMark(const Report::Mark& mark, const DisplaySet& displaySet, const ImagePlaces& places) {
    if (!mark.image) return placeInPatient(mark, displaySet);
    if (!places.contains(*mark.image)) return std::nullopt;
    return PlacedMark{*mark.image, outlinesOf(mark.type, {mark.points.begin(), mark.points.end()})};
}

/// `placed` gets an entry for each of the report's marks.
PresentationStatePtr marksOn(const Report& report, const DisplaySetPtr& object, const DisplaySetPtr& displaySet,
                             std::vector<std::optional<PlacedMark>>& placed) {
    auto state = std::make_shared<PresentationState>();
    state->object = object;
    const ImagePlaces places = imagePlacesOf(displaySet);
    for (const Report::Mark& mark : report.marks) {
        std::optional<PlacedMark>& own = placed.emplace_back(placeMark(mark, *displaySet, places));
        if (own && own->lines.empty()) own.reset();
        if (!own) continue;
        PresentedImage& image = state->images[own->image];
        for (const std::vector<Vec2>& line : own->lines) image.graphics.push_back({line, false, kReportColour});
        const std::string text = joined({mark.label, own->isWhole ? "" : "(its middle; it leaves this image)"}, "\n");
        if (std::ranges::count(image.texts, text, &ImageText::text) == 0)
            image.texts.push_back({.text = text,
                                   .anchor = std::ranges::max(own->lines[0], {}, [](const Vec2& p) { return p.x; }),
                                   .colour = kReportColour});
    }
    return state;
}

/// Each mark goes to a series that the report names, if it lies whole in an image of one.
std::vector<PresentedView> viewsOfReport(const DisplaySetPtr& object, const std::vector<DisplaySetPtr>& displaySets,
                                         Job& job) {
    const Report report = Report::read(*object, true);
    std::vector<std::pair<int, PresentedView>> best(report.marks.size());
    for (const DisplaySetPtr& displaySet : displaySets) {
        job.throwIfCancelled();
        std::vector<std::optional<PlacedMark>> placed;
        const PresentationStatePtr state = marksOn(report, object, displaySet, placed);
        const ImagePlaces places = imagePlacesOf(displaySet);
        for (std::size_t index = 0; index < placed.size(); ++index) {
            if (!placed[index]) continue;
            const int rank =
                1 + (report.seriesUids.contains(displaySet->seriesUid) ? 2 : 0) + (placed[index]->isWhole ? 1 : 0);
            std::string label = report.marks[index].label;
            std::ranges::replace(label, '\n', ' ');
            if (rank > best[index].first) best[index] = {rank, {label, places.at(placed[index]->image), state}};
        }
    }
    std::vector<PresentedView> views;
    for (const auto& [rank, view] : best) {
        if (rank > 0) views.push_back(view);
    }
    return views;
}

}  // namespace

std::vector<PresentedView> presentedViewsOf(const Catalogue& catalogue, const DisplaySetPtr& object, Job& job) {
    const std::vector<DisplaySetPtr> displaySets = displaySetsFor(catalogue, *object);
    if (displaySets.empty() || !object->object.obstacle.empty()) return {};
    if (object->kind == DisplaySetKind::StructuredReport) return viewsOfReport(object, displaySets, job);

    const ImagePlaces places = placesIn(displaySets);
    std::map<std::pair<DisplaySetPtr, DisplaySetPtr>, PresentationStatePtr> states;
    std::vector<PresentedView> views;
    const auto add = [&](const ImagePlace& place, const DisplaySetPtr& stateObject) {
        PresentationStatePtr& state = states[{stateObject, place.displaySet}];
        if (stateObject && !state) state = readPresentationState(stateObject, *place.displaySet, job);
        views.push_back({object->description, place, state});
    };
    if (object->kind == DisplaySetKind::PresentationState) {
        for (const ImageReference& image : imagesOfState(*object)) {
            for (auto place = places.lower_bound(image);
                 place != places.end() && place->first.instanceUid == image.instanceUid; ++place) {
                if (image.frameInFile < 0 || place->first == image) add(place->second, object);
            }
        }
    } else if (object->kind == DisplaySetKind::KeyObjects) {
        for (const Report::Image& image : Report::read(*object, true).images) {
            const auto state = std::ranges::find_if(catalogue.objects, [&](const DisplaySetPtr& own) {
                return own->uid == image.stateUid && own->kind == DisplaySetKind::PresentationState &&
                       own->object.obstacle.empty() &&
                       matchPatients(own->identity, object->identity) != PatientMatch::Different;
            });
            if (places.contains(image.reference))
                add(places.at(image.reference), state != catalogue.objects.end() ? *state : nullptr);
        }
    }
    return views;
}

PresentationStatePtr presentationFor(const DisplaySetPtr& object, const DisplaySetPtr& displaySet, Job& job) {
    if (object->kind == DisplaySetKind::PresentationState) return readPresentationState(object, *displaySet, job);
    std::vector<std::optional<PlacedMark>> placed;
    return marksOn(Report::read(*object, true), object, displaySet, placed);
}

}  // namespace trivox::dicom
