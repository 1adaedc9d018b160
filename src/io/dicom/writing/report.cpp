#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <deque>
#include <set>
#include "core/text.h"
#include "io/dicom/writing/content.h"
#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"
#include "io/dicom/writing/report_terms.h"
#include "scene/findings/figures.h"
#include "scene/model/series.h"
#include "study/catalogue.h"

namespace trivox::dicom {
namespace {

constexpr const char* kContext = "HAS OBS CONTEXT";
constexpr const char* kModifier = "HAS CONCEPT MOD";

/// A series that was measured.
struct Measured {
    Measured(const LoadedSeries& shown, Export& into, Job& job)
        : layer(shown), origin(shown, into), references(origin.references(job)) {}

    LoadedSeries layer;
    Origin origin;
    std::vector<Reference> references;
};

/// An annotation's figures in one series.
struct Group {
    const Annotation* annotation;
    Measurements measurements;
    const Measured* measured;
    Rigid seriesFromAnnotation;
    std::string trackingUid;
    std::optional<StoredObject> segmentation = {};
    int segmentNumber = 0;
};

/// In the terms of PS3.3 C.18.9.
struct Graphic {
    std::string type;
    std::vector<PatientPoint> points;
};

Graphic regionGraphicOf(const Annotation& annotation) {
    const PatientPoint centre = annotation.anchor();
    if (annotation.kind == AnnotationKind::Sphere) {
        const Mat3 radii(annotation.radiusMm());
        return {"ELLIPSOID",
                {centre - radii[0], centre + radii[0], centre - radii[1], centre + radii[1], centre - radii[2],
                 centre + radii[2]}};
    }
    if (annotation.kind == AnnotationKind::Ellipse) {
        Vec3 major = annotation.axes.right * glm::dot(annotation.points[0] - centre, annotation.axes.right);
        Vec3 minor = annotation.axes.down * glm::dot(annotation.points[0] - centre, annotation.axes.down);
        if (glm::length(major) < glm::length(minor)) std::swap(major, minor);
        return {"ELLIPSE", {centre - major, centre + major, centre - minor, centre + minor}};
    }
    Graphic polygon{"POLYGON", annotation.strokes().at(0)};
    if (polygon.points.back() != polygon.points.front()) polygon.points.push_back(polygon.points.front());
    return polygon;
}

/// What a figure of an annotation without an area was taken from.
std::vector<Graphic> lineGraphicsOf(const Annotation& annotation, Quantity quantity) {
    const std::vector<PatientPoint>& p = annotation.points;
    if (annotation.kind == AnnotationKind::Cobb || quantity == Quantity::Ratio)
        return {{"POLYLINE", {p[0], p[1]}}, {"POLYLINE", {p[2], p[3]}}};
    if (annotation.kind == AnnotationKind::Ratio)
        return {{"POLYLINE", quantity == Quantity::Length ? std::vector{p[0], p[1]} : std::vector{p[2], p[3]}}};
    if (annotation.kind == AnnotationKind::Perpendicular) return {{"POLYLINE", annotation.strokes().at(1)}};
    if (quantity > Quantity::Value) return {};
    if (annotation.kind == AnnotationKind::Bidirectional) {
        if (quantity > Quantity::ShortAxis) return {};
        const std::size_t first =
            (glm::length(p[1] - p[0]) >= glm::length(p[3] - p[2])) == (quantity == Quantity::Length) ? 0 : 2;
        return {{"POLYLINE", {p[first], p[first + 1]}}};
    }
    if (annotation.isLine()) return {{"POLYLINE", annotation.strokes().at(0)}};
    return {annotation.kind == AnnotationKind::Angle ? Graphic{"POLYLINE", p} : Graphic{"POINT", {p[0]}}};
}

/// In the patient where the series says how it lies, or else in the pixels of a radiograph.
void addGraphic(const Content& parent, const char* relation, const Code& name, const Graphic& graphic,
                const Group& own) {
    const Measured& measured = *own.measured;
    const Geometry& geometry = measured.layer.volume->geometry();
    const bool isPlaced = measured.origin.isPlaced();
    if (!isPlaced && (measured.references.size() != 1 || graphic.type == "ELLIPSOID")) return;
    std::vector<double> numbers;
    for (const PatientPoint& corner : graphic.points) {
        const PatientPoint point = own.seriesFromAnnotation(corner);
        // SCOORD counts from the first pixel's corner.
        const Vec3 at = isPlaced ? point.vec() : geometry.voxelFromPatient(point).vec() + 0.5;
        numbers.insert(numbers.end(), &at.x, &at.x + (isPlaced ? 3 : 2));
    }
    const Content node = parent.addChild(relation, isPlaced ? "SCOORD3D" : "SCOORD", name);
    node.put(DCM_GraphicType, !isPlaced && graphic.type == "POLYGON" ? "POLYLINE" : graphic.type);
    node.putNumbers(DCM_GraphicData, numbers);
    if (isPlaced) return node.put(DCM_ReferencedFrameOfReferenceUID, measured.origin.frameOfReferenceUid());
    Reference image = measured.references[0];
    if (measured.origin.header().integer(DCM_NumberOfFrames) > 1)
        image.frames = std::to_string(measured.layer.slices->at(0).image.frameInFile + 1);
    image.putInto(
        node.addChild("SELECTED FROM", "IMAGE", {"260753009", "SCT", "Source"}).add(DCM_ReferencedSOPSequence), true);
}

/// What it takes to make the observation again.
void addFindingItems(const Content& group, const Group& own, const FindingTag& tag, bool deidentifies) {
    const FindingCodes codes;
    const Annotation& annotation = *own.annotation;
    const auto addChoice = [&](const Code& name, std::string_view value, const char* label) {
        group.addConcept("CONTAINS", name, {std::string(value), kOwnScheme, label});
    };
    const Code count{"1", "UCUM", "no units"};
    const auto role = static_cast<std::size_t>(tag.role);
    const auto status = static_cast<std::size_t>(tag.status);
    if (tag.isNode) group.addConcept(kModifier, codes.site, codes.node);
    addChoice(codes.role, FindingTag::kRoleNames[role], FindingTag::kRoleLabels[role]);
    addChoice(codes.status, FindingTag::kStatusNames[status], FindingTag::kStatusLabels[status]);
    if (annotation.id != 0) addChoice(codes.tool, annotation.info().id, annotation.info().label);
    if (!tag.organ.empty() && !deidentifies) group.addText("CONTAINS", codes.organ, tag.organ);
    if (tag.earlierCount > 0) group.addNumber(codes.earlier, tag.earlierCount, count);
    const DisplaySet& displaySet = *annotation.displaySet;
    group.addUid("CONTAINS", codes.series, own.measured->origin.seriesUid());
    if (const std::size_t mark = displaySet.uid.find('#'); mark != std::string::npos && own.measured->origin.isDicom())
        group.addText("CONTAINS", codes.part, displaySet.uid.substr(mark + 1));
    if (displaySet.frameCount > 1) group.addNumber(codes.frame, own.measured->layer.frame + 1, count);
    if (annotation.slab.thicknessMm > 0) {
        const auto mode = static_cast<std::size_t>(annotation.slab.mode);
        group.addNumber(codes.slab, annotation.slab.thicknessMm, {"mm", "UCUM", "millimeter"});
        addChoice(codes.slabMode, kSlabModeNames[mode], kSlabModeLabels[mode]);
    }
    if (annotation.kind == AnnotationKind::Sphere && !own.measurements.has(Quantity::ThresholdPercent))
        group.addNumber(codes.threshold, 100 * annotation.thresholdFraction, {"%", "UCUM", "percent"});
}

void addGroup(const Content& parent, const Group& own, bool deidentifies) {
    const FindingCodes codes;
    const Annotation& annotation = *own.annotation;
    const Origin& origin = own.measured->origin;
    const Code sourceName{"121112", "DCM", "Source of Measurement"};
    const bool isSphere = annotation.kind == AnnotationKind::Sphere;
    const bool isRegion = isSphere || annotation.isClosed();
    const Content group = parent.addContainer(
        {"125007", "DCM", "Measurement Group"},
        own.segmentation ? "1411" : (!isRegion || !origin.isPlaced() ? "" : (isSphere ? "1411" : "1410")));
    const bool isFinding = annotation.finding && !annotation.finding->isProposed;
    const std::string& name = isFinding ? annotation.finding->name : annotation.label;
    group.addText(kContext, codes.trackingName,
                  name.empty() || deidentifies
                      ? (isFinding ? "Finding " + hexDigestOf(own.trackingUid, 4)
                                   : fmt::format("{} {}", annotation.info().label, annotation.id))
                      : name);
    group.addUid(kContext, codes.trackingUid, own.trackingUid);
    if (own.segmentation) {
        const Item reference = group.addChild("CONTAINS", "IMAGE", codes.segment).add(DCM_ReferencedSOPSequence);
        Reference{own.segmentation->sopClass, own.segmentation->instanceUid}.putInto(reference, false);
        reference.putWords(DCM_ReferencedSegmentNumber, {static_cast<std::uint16_t>(own.segmentNumber)});
    }
    if (isRegion)
        addGraphic(group, "CONTAINS",
                   isSphere ? Code{"121231", "DCM", "Volume Surface"} : Code{"111030", "DCM", "Image Region"},
                   regionGraphicOf(annotation), own);
    if ((isSphere || own.segmentation) && origin.isPlaced())
        group.addUid("CONTAINS", {"121232", "DCM", "Source series for segmentation"}, origin.seriesUid());
    if (!isRegion && own.measurements.values.empty())
        addGraphic(group, "CONTAINS", sourceName,
                   annotation.kind == AnnotationKind::Arrow && isFinding ? Graphic{"POLYLINE", annotation.points}
                                                                         : Graphic{"POINT", {annotation.points[0]}},
                   own);

    for (const auto& [quantity, value] : own.measurements.values) {
        const Term term = termOf(quantity, annotation.kind, own.measurements);
        const Content number = group.addNumber(term.name, value, term.unit);
        if (term.derivation) number.addConcept(kModifier, {"121401", "DCM", "Derivation"}, *term.derivation);
        for (const Graphic& graphic : isRegion ? std::vector<Graphic>{} : lineGraphicsOf(annotation, quantity))
            addGraphic(number, "INFERRED FROM", sourceName, graphic, own);
    }
    if (isFinding && own.measurements.layer->displaySet == annotation.displaySet)
        addFindingItems(group, own, *annotation.finding, deidentifies);
    const std::string caveat =
        joined({origin.displaySet().sideAndView(),
                origin.displaySet().frameCount > 1 ? fmt::format("Frame {}", own.measured->layer.frame + 1) : "",
                own.measurements.caveat()},
               "; ");
    if (!caveat.empty()) group.addText("CONTAINS", {"121106", "DCM", "Comment"}, caveat);
}

void putEvidence(const Item& item, const std::vector<Group>& groups) {
    std::map<std::string, std::vector<Reference>> bySeries;
    std::set<const Measured*> listed;
    for (const Group& own : groups) {
        const Measured& measured = *own.measured;
        if (const auto& object = own.segmentation)
            bySeries[object->seriesUid].push_back({object->sopClass, object->instanceUid});
        if (!measured.references.empty() && listed.insert(&measured).second)
            std::ranges::copy(measured.references, std::back_inserter(bySeries[measured.origin.seriesUid()]));
    }
    if (bySeries.empty()) return;
    const Item study = item.add(DCM_CurrentRequestedProcedureEvidenceSequence);
    study.put(DCM_StudyInstanceUID, groups[0].measured->origin.studyUid());
    for (const auto& [uid, references] : bySeries) {
        const Item series = study.add(DCM_ReferencedSeriesSequence);
        series.put(DCM_SeriesInstanceUID, uid);
        addInstances(series, DCM_ReferencedSOPSequence, references);
    }
}

void writeReport(const std::vector<Group>& groups, const std::string& text, Export& into) {
    NewSeries series(groups[0].measured->origin, into, "report", "SR", "Measurements");
    const Content root(series.begin(UID_Comprehensive3DSRStorage));
    root.put(DCM_CompletionFlag, "COMPLETE");
    root.put(DCM_VerificationFlag, "UNVERIFIED");
    root.putEmptySequence(DCM_ReferencedPerformedProcedureStepSequence);
    root.putEmptySequence(DCM_PerformedProcedureCodeSequence);
    if (into.deidentifies())
        root.addCode(DCM_DeidentificationMethodCodeSequence, {"113104", "DCM", "Clean Structured Content Option"});
    const Item scheme = root.add(DCM_CodingSchemeIdentificationSequence);
    scheme.put(DCM_CodingSchemeDesignator, kOwnScheme);
    scheme.put(DCM_CodingSchemeName, "Trivox");
    putEvidence(root, groups);

    root.makeContainer({"126000", "DCM", "Imaging Measurement Report"}, "1500");
    root.addConcept(kModifier, {"121049", "DCM", "Language of Content Item and Descendants"},
                    {"en", "RFC5646", "English"});
    root.addConcept(kContext, {"121005", "DCM", "Observer Type"}, {"121007", "DCM", "Device"});
    root.addUid(kContext, {"121012", "DCM", "Device Observer UID"}, uidFrom("Trivox"));
    root.addText(kContext, {"121013", "DCM", "Device Observer Name"}, "Trivox");
    root.addConcept(kModifier, {"121058", "DCM", "Procedure reported"}, {"363679005", "SCT", "Imaging procedure"});
    const Content measurements = root.addContainer({"126010", "DCM", "Imaging Measurements"});
    for (const Group& own : groups) addGroup(measurements, own, into.deidentifies());
    if (!text.empty() && !into.deidentifies())
        root.addContainer(FindingCodes{}.evaluations)
            .addChild("CONTAINS", "TEXT", FindingCodes{}.text)
            .put(DCM_TextValue, text);
    series.end();
}

/// Sorts what was measured by study.
class GroupCollector {
public:
    GroupCollector(const Scene& scene, Export& into, Job& job) : scene_(scene), into_(into), job_(job) {}

    void add(const Annotation& annotation, const std::vector<Measurements>& all,
             const std::optional<StoredObject>& segmentation = {}, int segmentNumber = 0) {
        const bool isFinding = annotation.finding && !annotation.finding->isProposed;
        const std::string trackingUid = isFinding ? into_.uidFor(annotation.finding->uid) : newUid();
        for (const Measurements& measurements : all) {
            const LoadedSeries& layer = *measurements.layer;
            const Measured& series =
                measured_.try_emplace({layer.displaySet.get(), layer.frame}, layer, into_, job_).first->second;
            byStudy[{patients_.numberOf(layer.displaySet->identity), series.origin.studyUid()}].push_back(
                {&annotation, measurements, &series,
                 motionNear(seriesOf(scene_, annotation.displaySet), layer, annotation.anchor()), trackingUid,
                 segmentation, segmentNumber});
        }
    }

    /// Each stands in the report by its two axes.
    void addSegmentsOf(const LoadedSeries& series) {
        std::vector<const Segment*> tracked;
        std::vector<Segment> masks;
        for (const Segment& own : series.segments()) {
            if (!own.finding || own.finding->isProposed || own.on(series.volume->geometry())->isEmpty()) continue;
            tracked.push_back(&own);
            masks.push_back(own);
            masks.back().region = own.on(series.volume->geometry());
        }
        const bool hasObject =
            !masks.empty() && !into_.isOneFile() && series.displaySet->hasOrientation && series.displaySet->hasSpacing;
        if (hasObject) writeSegmentation(series, masks, into_, job_);
        for (std::size_t index = 0; index < tracked.size(); ++index) {
            const Figures figures = Figures::of(scene_, {&series, nullptr, tracked[index]}).value_or(Figures{});
            const LesionAxes axes = figures.axes.value_or(LesionAxes{});
            Annotation& callipers = axes_.emplace_back(
                Annotation{0,
                           AnnotationKind::Bidirectional,
                           series.displaySet,
                           {axes.longAxis[0], axes.longAxis[1], axes.shortAxis[0], axes.shortAxis[1]}});
            callipers.finding = tracked[index]->finding;
            std::vector<Measurements> all = measurementsOf(scene_, series, *tracked[index]);
            if (figures.longMm)
                all[0].values.insert({{Quantity::Length, axes.longMm()}, {Quantity::ShortAxis, axes.shortMm()}});
            add(callipers, all, hasObject ? std::optional(into_.lastAdded()) : std::nullopt,
                static_cast<int>(index) + 1);
        }
    }

    std::map<std::pair<std::size_t, std::string>, std::vector<Group>> byStudy;

private:
    const Scene& scene_;
    Export& into_;
    Job& job_;
    std::map<std::pair<const DisplaySet*, int>, Measured> measured_;
    // An anonymiser may have given two patients one study UID.
    PatientIndex patients_;
    std::deque<Annotation> axes_;
};

}  // namespace

void writeReports(const Scene& scene, Export& into, Job& job) {
    job.beginStage("Measuring", scene.annotations.size());
    GroupCollector collector(scene, into, job);
    for (const Annotation& annotation : scene.annotations) {
        job.advance();
        const bool isExpected =
            annotation.finding && annotation.finding->isProposed && annotation.kind == AnnotationKind::Point;
        if (annotation.isWhole() && !isExpected) collector.add(annotation, measurementsOf(scene, annotation));
    }
    for (const LoadedSeries& series : scene.series) collector.addSegmentsOf(series);
    if (collector.byStudy.empty())
        throw FileError(into.destination(), "there is no measurement to report", "Measure something first.");
    for (const auto& [uid, groups] : collector.byStudy)
        writeReport(groups, notesOn(scene, groups[0].measured->layer.displaySet).reportText, into);
}

}  // namespace trivox::dicom
