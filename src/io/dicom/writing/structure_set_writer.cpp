#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {
namespace {

void addContour(const Item& roi, const Outline& outline, const Reference* image) {
    const Item contour = roi.add(DCM_ContourSequence);
    if (image != nullptr) image->putInto(contour.add(DCM_ContourImageSequence), true);
    std::vector<double> numbers;
    for (const PatientPoint& point : outline) numbers.insert(numbers.end(), {point.x, point.y, point.z});
    contour.put(DCM_ContourGeometricType, "CLOSED_PLANAR");
    contour.put(DCM_NumberOfContourPoints, std::to_string(outline.size()));
    contour.putNumbers(DCM_ContourData, numbers);
}

void addContours(const Item& roi, const Segment& segment, const std::vector<Reference>& references, Job& job) {
    const Geometry& geometry = *segment.geometry;
    const auto imageOf = [&](int slice) { return references.empty() ? nullptr : &references.at(slice); };
    if (segment.contours) {
        const bool liesInSlices = segment.contours->liesInSlicesOf(geometry);
        for (const Outline& outline : segment.contours->outlines()) {
            const auto slice = static_cast<int>(std::lround(geometry.voxelFromPatient(outline[0]).z));
            addContour(roi, outline, liesInSlices ? imageOf(std::clamp(slice, 0, geometry.size().z - 1)) : nullptr);
        }
        return;
    }
    for (int slice = 0; slice < geometry.size().z; ++slice) {
        job.throwIfCancelled();
        for (const Outline& outline : outlinesOf(*segment.region, geometry, slice))
            addContour(roi, outline, imageOf(slice));
    }
}

}  // namespace

void writeStructureSet(const LoadedSeries& layer, const std::vector<Segment>& segments, Export& into, Job& job) {
    const Origin origin(layer, into);
    if (!origin.isPlaced())
        throw FileError(into.destination(), "a structure set needs a volume that says where it lies in the patient",
                        "Export a label map instead.");
    const std::vector<Reference> references = origin.references(job);
    NewSeries series(origin, into, "structures", "RTSTRUCT", "Structures");
    const Item item = series.begin(UID_RTStructureSetStorage);
    series.putFrameOfReference(item);
    item.put(DCM_OperatorsName, "");
    item.put(DCM_StructureSetLabel, "Trivox");
    item.put(DCM_StructureSetDate, series.date());
    item.put(DCM_StructureSetTime, series.time());
    const Item frame = item.add(DCM_ReferencedFrameOfReferenceSequence);
    frame.put(DCM_FrameOfReferenceUID, origin.frameOfReferenceUid());
    if (!references.empty()) {
        const Item study = frame.add(DCM_RTReferencedStudySequence);
        study.put(DCM_ReferencedSOPClassUID, UID_RETIRED_DetachedStudyManagementSOPClass);
        study.put(DCM_ReferencedSOPInstanceUID, origin.studyUid());
        const Item referenced = study.add(DCM_RTReferencedSeriesSequence);
        referenced.put(DCM_SeriesInstanceUID, origin.seriesUid());
        addInstances(referenced, DCM_ContourImageSequence, references);
    }
    job.beginStage("Tracing contours", segments.size());
    for (std::size_t index = 0; index < segments.size(); ++index, job.advance()) {
        const Segment& segment = segments[index];
        const std::string number = std::to_string(index + 1);
        const Item roi = item.add(DCM_StructureSetROISequence);
        roi.put(DCM_ROINumber, number);
        roi.put(DCM_ReferencedFrameOfReferenceUID, origin.frameOfReferenceUid());
        roi.putText(DCM_ROIName, into.deidentifies() || segment.name.empty() ? "Structure " + number : segment.name);
        roi.put(DCM_ROIGenerationAlgorithm, algorithmWordOf(segment.coding.algorithm));
        if (!segment.coding.algorithmName.empty() && !into.deidentifies())
            roi.putText(DCM_ROIGenerationDescription, segment.coding.algorithmName);

        const Item contours = item.add(DCM_ROIContourSequence);
        contours.put(DCM_ReferencedROINumber, number);
        const Index3 rgb = glm::round(segment.colour * 255.0);
        contours.put(DCM_ROIDisplayColor, fmt::format("{}\\{}\\{}", rgb.r, rgb.g, rgb.b));
        addContours(contours, segment, references, job);

        const Item observation = item.add(DCM_RTROIObservationsSequence);
        observation.put(DCM_ObservationNumber, number);
        observation.put(DCM_ReferencedROINumber, number);
        observation.put(DCM_RTROIInterpretedType, "");
        observation.put(DCM_ROIInterpreter, "");
        if (segment.coding.type.value.empty()) continue;
        observation.addCode(DCM_RTROIIdentificationCodeSequence, segment.coding.type);
        if (!segment.coding.category.value.empty())
            observation.addCode(DCM_SegmentedPropertyCategoryCodeSequence, segment.coding.category);
    }
    series.end();
}

}  // namespace trivox::dicom
