#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <set>
#include "core/text.h"
#include "io/dicom/writing/content.h"
#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"
#include "io/dicom/writing/report_terms.h"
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
struct Finding {
    const Annotation* annotation;
    Measurements measurements;
    const Measured* measured;
    Rigid seriesFromAnnotation;
    std::string trackingUid;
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
    if (annotation.kind == AnnotationKind::Cobb) return {{"POLYLINE", {p[0], p[1]}}, {"POLYLINE", {p[2], p[3]}}};
    if (annotation.kind == AnnotationKind::Bidirectional) {
        const std::size_t first =
            (glm::length(p[1] - p[0]) >= glm::length(p[3] - p[2])) == (quantity == Quantity::Length) ? 0 : 2;
        return {{"POLYLINE", {p[first], p[first + 1]}}};
    }
    if (annotation.isLine()) return {{"POLYLINE", annotation.strokes().at(0)}};
    return {annotation.kind == AnnotationKind::Angle ? Graphic{"POLYLINE", p} : Graphic{"POINT", {p[0]}}};
}

/// In the patient where the series says how it lies, or else in the pixels of a radiograph.
void addGraphic(const Content& parent, const char* relation, const Code& name, const Graphic& graphic,
                const Finding& finding) {
    const Measured& measured = *finding.measured;
    const Geometry& geometry = measured.layer.volume->geometry();
    const bool isPlaced = measured.origin.isPlaced();
    if (!isPlaced && (measured.references.size() != 1 || graphic.type == "ELLIPSOID")) return;
    std::vector<double> numbers;
    for (const PatientPoint& own : graphic.points) {
        const PatientPoint point = finding.seriesFromAnnotation(own);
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

void addGroup(const Content& parent, const Finding& finding, bool deidentifies) {
    const Annotation& annotation = *finding.annotation;
    const Origin& origin = finding.measured->origin;
    const Code sourceName{"121112", "DCM", "Source of Measurement"};
    const bool isSphere = annotation.kind == AnnotationKind::Sphere;
    const bool isRegion = isSphere || annotation.isClosed();
    const Content group = parent.addContainer({"125007", "DCM", "Measurement Group"},
                                              !isRegion || !origin.isPlaced() ? "" : (isSphere ? "1411" : "1410"));
    group.addText(kContext, {"112039", "DCM", "Tracking Identifier"},
                  annotation.label.empty() || deidentifies
                      ? fmt::format("{} {}", annotation.info().label, annotation.id)
                      : annotation.label);
    group.addUid(kContext, {"112040", "DCM", "Tracking Unique Identifier"}, finding.trackingUid);
    if (isRegion)
        addGraphic(group, "CONTAINS",
                   isSphere ? Code{"121231", "DCM", "Volume Surface"} : Code{"111030", "DCM", "Image Region"},
                   regionGraphicOf(annotation), finding);
    if (isSphere && origin.isPlaced())
        group.addUid("CONTAINS", {"121232", "DCM", "Source series for segmentation"}, origin.seriesUid());
    if (!isRegion && finding.measurements.values.empty())
        addGraphic(group, "CONTAINS", sourceName, lineGraphicsOf(annotation, Quantity::Value)[0], finding);

    for (const auto& [quantity, value] : finding.measurements.values) {
        const Term term = termOf(quantity, annotation.kind, finding.measurements);
        const Content number = group.addNumber(term.name, value, term.unit);
        if (term.derivation) number.addConcept(kModifier, {"121401", "DCM", "Derivation"}, *term.derivation);
        for (const Graphic& graphic : isRegion ? std::vector<Graphic>{} : lineGraphicsOf(annotation, quantity))
            addGraphic(number, "INFERRED FROM", sourceName, graphic, finding);
    }
    const std::string caveat =
        joined({origin.displaySet().sideAndView(),
                origin.displaySet().frameCount > 1 ? fmt::format("Frame {}", finding.measured->layer.frame + 1) : "",
                finding.measurements.caveat()},
               "; ");
    if (!caveat.empty()) group.addText("CONTAINS", {"121106", "DCM", "Comment"}, caveat);
}

void putEvidence(const Item& item, const std::vector<Finding>& findings) {
    std::map<std::string, std::vector<Reference>> bySeries;
    std::set<const Measured*> listed;
    for (const Finding& finding : findings) {
        const Measured& measured = *finding.measured;
        if (!measured.references.empty() && listed.insert(&measured).second)
            std::ranges::copy(measured.references, std::back_inserter(bySeries[measured.origin.seriesUid()]));
    }
    if (bySeries.empty()) return;
    const Item study = item.add(DCM_CurrentRequestedProcedureEvidenceSequence);
    study.put(DCM_StudyInstanceUID, findings[0].measured->origin.studyUid());
    for (const auto& [uid, references] : bySeries) {
        const Item series = study.add(DCM_ReferencedSeriesSequence);
        series.put(DCM_SeriesInstanceUID, uid);
        addInstances(series, DCM_ReferencedSOPSequence, references);
    }
}

void writeReport(const std::vector<Finding>& findings, Export& into) {
    NewSeries series(findings[0].measured->origin, into, "report", "SR", "Measurements");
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
    putEvidence(root, findings);

    root.makeContainer({"126000", "DCM", "Imaging Measurement Report"}, "1500");
    root.addConcept(kModifier, {"121049", "DCM", "Language of Content Item and Descendants"},
                    {"en", "RFC5646", "English"});
    root.addConcept(kContext, {"121005", "DCM", "Observer Type"}, {"121007", "DCM", "Device"});
    root.addUid(kContext, {"121012", "DCM", "Device Observer UID"}, uidFrom("Trivox"));
    root.addText(kContext, {"121013", "DCM", "Device Observer Name"}, "Trivox");
    root.addConcept(kModifier, {"121058", "DCM", "Procedure reported"}, {"363679005", "SCT", "Imaging procedure"});
    const Content measurements = root.addContainer({"126010", "DCM", "Imaging Measurements"});
    for (const Finding& finding : findings) addGroup(measurements, finding, into.deidentifies());
    series.end();
}

}  // namespace

void writeReports(const Scene& scene, Export& into, Job& job) {
    job.beginStage("Measuring", scene.annotations.size());
    std::map<std::pair<const DisplaySet*, int>, Measured> measured;
    // An anonymiser may have given two patients one study UID.
    PatientIndex patients;
    std::map<std::pair<std::size_t, std::string>, std::vector<Finding>> byStudy;
    for (const Annotation& annotation : scene.annotations) {
        job.advance();
        const std::string trackingUid = newUid();
        for (const Measurements& measurements :
             annotation.isWhole() ? measurementsOf(scene, annotation) : std::vector<Measurements>{}) {
            const Measured& own = measured
                                      .try_emplace({measurements.layer->displaySet.get(), measurements.layer->frame},
                                                   *measurements.layer, into, job)
                                      .first->second;
            byStudy[{patients.numberOf(own.origin.displaySet().identity), own.origin.studyUid()}].push_back(
                {&annotation, measurements, &own,
                 motionBetween(seriesOf(scene, annotation.displaySet), *measurements.layer), trackingUid});
        }
    }
    if (byStudy.empty())
        throw FileError(into.destination(), "there is no measurement to report", "Measure something first.");
    for (const auto& [uid, findings] : byStudy) writeReport(findings, into);
}

}  // namespace trivox::dicom
