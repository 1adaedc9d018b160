
#include "core/text.h"
#include "io/scenes/packing.h"
#include "io/scenes/presentation_fields.h"
#include "io/scenes/scene_listing.h"
#include "io/scenes/segment_fields.h"
#include "scene/measurement/measured.h"
#include "scene/model/cutting.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

void describeMotion(Fields& fields, Rigid& motion) {
    for (int axis = 0; axis < 3; ++axis) fields.direction(std::array{"x", "y", "z"}[axis], motion.linear[axis]);
    fields.vector("shift", motion.offset);
    fields.require(glm::determinant(motion.linear) > 0.9999, "must be a rotation, without mirroring or shear");
}

void describeField(Fields& fields, DisplacementFieldPtr& held) {
    DisplacementField field = held ? DisplacementField{held->grid, {}} : DisplacementField{};
    Vec3 size(field.grid.size);
    fields.vector("size", size, 2, 1000);
    field.grid.size = size;
    fields.vector("origin", field.grid.patientFromVoxel.offset);
    for (int axis = 0; axis < 3; ++axis)
        fields.vector(std::array{"i", "j", "k"}[axis], field.grid.patientFromVoxel.linear[axis]);
    std::string text = held ? packed(held->shiftsMm) : "";
    fields.rawText("shifts", text);
    if (!fields.isReading()) return;
    fields.require(field.grid.isUsable() && size == glm::max(size, 2.0) && voxelCount(field.grid.size) < 10'000'000,
                   "is no possible grid");
    auto shifts = unpackedShifts(text, field.grid.size);
    fields.require(shifts.has_value(), "has damaged shifts");
    field.shiftsMm = std::move(*shifts);
    held = std::make_shared<const DisplacementField>(std::move(field));
}

void describeLumen(Fields& fields, LumenEdits& lumen) {
    for (std::size_t end = 0; end < 2; ++end) {
        const char* key = end == 0 ? "first_reference" : "second_reference";
        std::optional<PatientPoint>& point = lumen.references[end];
        if (fields.holds(key, point.has_value())) fields.point(key, point.emplace(point.value_or(PatientPoint{})));
    }
    fields.points("wall_points", lumen.wallPoints, LumenEdits::kMostWallPoints);
}

}  // namespace

void describeAxes(Fields& fields, SliceAxes& axes) {
    fields.direction("right", axes.right);
    fields.direction("down", axes.down);
    fields.require(std::abs(glm::dot(axes.right, axes.down)) < 0.02, R"(needs "right" and "down" at right angles)");
}

void describePair(Fields& fields, const char* key, Vec2& value) {
    std::array parts{value.x, value.y};
    fields.numbers(key, parts, -1e13, 1e13);
    value = {parts[0], parts[1]};
}

std::size_t SceneListing::describeSource(Fields& fields, const char* key, DisplaySetPtr& displaySet) const {
    const std::vector<LoadedSeries>& series = scene_.series;
    std::size_t index =
        fields.isReading() ? 0 : std::ranges::find(series, displaySet, &LoadedSeries::displaySet) - series.begin();
    fields.whole(key, index, 0, static_cast<double>(series.size()) - 1);
    displaySet = series[index].displaySet;
    return index;
}

void SceneListing::describeContent(Fields& fields) {
    fields.items("series", sourceCount_, sourceCount_,
                 [&](Fields& own, std::size_t source) { describeSeries(own, source); });
    fields.require(scene_.series.size() == sourceCount_, R"(needs one of "series" for each source)");
    fields.list("registrations", scene_.registrations, 2 * kMaxSeries, [&](Fields& own, Registration& registration) {
        describeSource(own, "moving", registration.moving);
        describeSource(own, "fixed", registration.fixed);
        own.choice("by", registration.kind, kRegistrationKindNames);
        describeMotion(own, registration.fixedFromMoving);
        if (own.holds("field", registration.field != nullptr))
            own.object("field", [&](Fields& field) { describeField(field, registration.field); });
        own.number("agreement", registration.agreement, 0, 1);
    });
    fields.list("fusions", scene_.fusions, kMaxSeries * kMaxSeries, [&](Fields& own, FusedPair& pair) {
        describeSource(own, "base", pair.base);
        describeSource(own, "fused", pair.fused);
        own.require(pair.base != pair.fused, "needs another series");
    });
    if (fields.holds("label_files", !scene_.absent.labelFiles.empty())) {
        fields.list("label_files", scene_.absent.labelFiles, kMaxSeries, [&](Fields& own, LabelFile& file) {
            describeSource(own, "base", file.base);
            describeSource(own, "source", file.labels);
            own.require(file.base != file.labels, "needs another series");
            describeLabelStyles(own, file.style);
        });
    }
    if (fields.holds("notes", !scene_.notes.empty())) {
        fields.list("notes", scene_.notes, kMaxSeries, [&](Fields& own, StudyNotes& notes) {
            describeSource(own, "source", notes.displaySet);
            own.rawText("report", notes.reportText);
            notes.reportText = printableLines(firstBytes(notes.reportText, 2 * StudyNotes::kMostTextBytes));
            own.number("height_cm", notes.heightCm, SuvInputs::kLeastCm, SuvInputs::kMostCm);
        });
    }
    int lastId = 0;
    fields.list("annotations", scene_.annotations, kMaxAnnotations, [&](Fields& own, Annotation& annotation) {
        describeAnnotation(own, annotation);
        own.require(std::exchange(lastId, annotation.id) < annotation.id, "needs an id above that of the one before");
    });
}

void SceneListing::describeSeries(Fields& fields, std::size_t source) {
    if (fields.isReading())
        scene_.series.push_back(static_cast<const LoadedSeries&>(defaults_.emplace_back(makers_.layer(source))));
    LoadedSeries& series = scene_.series[source];
    fields.number("weight_kg", series.typedWeightKg, SuvInputs::kLeastKg, SuvInputs::kMostKg);
    changeSegments(series, [&](Segmentation& all) {
        if (fields.holds("segmentation", !all.segments.empty()))
            fields.object("segmentation", [&](Fields& own) { describeSegmentation(own, all); });
        // A short way to write a cut on the series' own grid, and the only one of version 1.
        if (!fields.holds("mask", false)) return;
        Segment cut = cutOf(CutKind::Structure, series.grid());
        cut.region = regionIn(fields, "mask");
        cut.geometry = std::make_shared<const Geometry>(Grid{cut.region->size(), series.grid().patientFromVoxel});
        all.add(cut);
    });
}

void SceneListing::describeAnnotation(Fields& fields, Annotation& annotation) {
    fields.whole("id", annotation.id, 1, 1e9);
    fields.choice("kind", annotation.kind, kAnnotationNames);
    describeSource(fields, "source", annotation.displaySet);
    const AnnotationInfo& info = annotation.info();
    fields.points("points", annotation.points, info.isOpenEnded ? kMaxAnnotationPoints : info.leastPoints);
    fields.require(annotation.isWhole(), "has too few points");
    describeAxes(fields, annotation.axes);
    fields.text("label", annotation.label, kMaxLabelBytes);
    describePair(fields, "label_shift", annotation.labelShift);
    fields.number("threshold", annotation.thresholdFraction, 0, 1);
    fields.optional("finding", annotation.finding, describeFinding);
    fields.optional("lumen", annotation.lumen, describeLumen);
    fields.require(!annotation.lumen || annotation.kind == AnnotationKind::Curve, "has a lumen, but is no curve");
    if (fields.isReading() || annotation.slab.thicknessMm > 0) describeSlab(fields, annotation.slab);
    std::erase_if(annotation.frames, [&](const HeldFrame& held) { return !holdsSeries(scene_, held.displaySet); });
    if (!fields.holds("frames", !annotation.frames.empty())) return holdFrames(scene_, kNoViewport, annotation);
    fields.list("frames", annotation.frames, kMaxSeries, [&](Fields& own, HeldFrame& held) {
        const std::size_t source = describeSource(own, "source", held.displaySet);
        own.whole("frame", held.frame, 0, 1e9);
        if (own.isReading() && !held.displaySet->missingSource) held = makers_.frame(source, held.frame);
    });
}

}  // namespace trivox
