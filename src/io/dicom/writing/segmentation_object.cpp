#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"
#include "io/presets/colour_spaces.h"

namespace trivox::dicom {
namespace {

void addSegment(const Item& item, const Segment& mask, std::size_t number, bool deidentifies) {
    const Item segment = item.add(DCM_SegmentSequence);
    const Code tissue{"85756007", "SCT", "Tissue"};
    segment.put(DCM_SegmentNumber, std::to_string(number));
    segment.putText(DCM_SegmentLabel,
                    deidentifies || mask.name.empty() ? fmt::format("Segment {}", number) : mask.name);
    const SegmentCoding& coding = mask.coding;
    const bool isCoded = !coding.type.value.empty();
    segment.addCode(DCM_SegmentedPropertyCategoryCodeSequence,
                    isCoded && !coding.category.value.empty() ? coding.category : tissue);
    segment.addCode(DCM_SegmentedPropertyTypeCodeSequence, isCoded ? coding.type : tissue);
    segment.put(DCM_SegmentAlgorithmType, algorithmWordOf(coding.algorithm));
    const bool isNamed = !coding.algorithmName.empty() && (!deidentifies || coding.algorithmName == "Trivox");
    if (coding.algorithm != SegmentAlgorithm::Manual)
        segment.putText(DCM_SegmentAlgorithmName, isNamed ? coding.algorithmName : "Unknown");
    const Vec3 lab = (labOf(mask.colour) + Vec3(0, 128, 128)) / Vec3(100, 255, 255);
    segment.putVector(DCM_RecommendedDisplayCIELabValue, glm::round(glm::clamp(lab, 0.0, 1.0) * 65535.0));
}

void putDimensions(const Item& item) {
    const std::string uid = newUid();
    item.add(DCM_DimensionOrganizationSequence).put(DCM_DimensionOrganizationUID, uid);
    for (const auto& [index, group] : {std::pair(DCM_ReferencedSegmentNumber, DCM_SegmentIdentificationSequence),
                                       {DCM_ImagePositionPatient, DCM_PlanePositionSequence}}) {
        const Item dimension = item.add(DCM_DimensionIndexSequence);
        dimension.put(DCM_DimensionOrganizationUID, uid);
        dimension.put(DCM_DimensionIndexPointer, index.toString());
        dimension.put(DCM_FunctionalGroupPointer, group.toString());
    }
}

void putSharedGroups(const Item& item, const Geometry& geometry, const Path& destination) {
    const PatientPoint first = geometry.patientFromVoxel({0, 0, 0});
    const Vec3 alongRow = geometry.patientFromVoxel({1, 0, 0}) - first;
    const Vec3 alongColumn = geometry.patientFromVoxel({0, 1, 0}) - first;
    const Vec3 right = glm::normalize(alongRow);
    const Vec3 down = glm::normalize(alongColumn);
    if (std::abs(glm::dot(right, down)) > 1e-3)
        throw FileError(destination, "the volume's rows and columns are not at right angles, which DICOM needs",
                        "Export a reformatted stack, and segment that.");
    const Item shared = item.add(DCM_SharedFunctionalGroupsSequence);
    shared.add(DCM_PlaneOrientationSequence)
        .putNumbers(DCM_ImageOrientationPatient, {right.x, right.y, right.z, down.x, down.y, down.z});
    const Item measures = shared.add(DCM_PixelMeasuresSequence);
    const double gapMm = std::abs(glm::dot(geometry.patientFromVoxel({0, 0, 1}) - first, glm::cross(right, down)));
    measures.putNumbers(DCM_PixelSpacing, {glm::length(alongColumn), glm::length(alongRow)});
    measures.putNumbers(DCM_SliceThickness, {geometry.isRegular() ? gapMm : geometry.spacingMm().z});
    if (geometry.isRegular()) measures.putNumbers(DCM_SpacingBetweenSlices, {gapMm});
}

struct SegmentFrame {
    std::size_t segment = 0;
    int slice = 0;
    const Region* region = nullptr;
};

/// Without a spacing to go by, a reader could not place empty slices between others, so uneven ones are all written.
std::vector<SegmentFrame> framesOf(const std::vector<Segment>& masks, const Geometry& geometry) {
    std::vector<SegmentFrame> frames;
    for (std::size_t index = 0; index < masks.size(); ++index) {
        const bool needsAll = index == 0 && !geometry.isRegular();
        for (int slice = 0; slice < geometry.size().z; ++slice) {
            if (needsAll || masks[index].region->slice(slice))
                frames.push_back({index + 1, slice, masks[index].region.get()});
        }
    }
    return frames;
}

void addFrame(const Item& item, const SegmentFrame& frame, int position, const Geometry& geometry,
              const std::vector<Reference>& references) {
    const Item groups = item.add(DCM_PerFrameFunctionalGroupsSequence);
    groups.add(DCM_FrameContentSequence).put(DCM_DimensionIndexValues, fmt::format("{}\\{}", frame.segment, position));
    groups.add(DCM_PlanePositionSequence)
        .putVector(DCM_ImagePositionPatient, geometry.patientFromVoxel({0, 0, 1.0 * frame.slice}).vec());
    groups.add(DCM_SegmentIdentificationSequence).put(DCM_ReferencedSegmentNumber, std::to_string(frame.segment));
    if (references.empty()) return;
    const Item derivation = groups.add(DCM_DerivationImageSequence);
    derivation.addCode(DCM_DerivationCodeSequence, {"113076", "DCM", "Segmentation"});
    const Item source = derivation.add(DCM_SourceImageSequence);
    references.at(frame.slice).putInto(source, true);
    source.addCode(DCM_PurposeOfReferenceCodeSequence,
                   {"121322", "DCM", "Source image for image processing operation"});
}

/// Frames follow each other without padding, lowest bit first.
void putBits(const Item& item, const std::vector<SegmentFrame>& frames, const Index3& size, Job& job) {
    const std::size_t frameBits = static_cast<std::size_t>(size.x) * size.y;
    const std::span bytes = item.putPixelBytes((frameBits * frames.size() + 7) / 8);
    for (std::size_t index = 0; index < frames.size(); ++index, job.advance()) {
        frames[index].region->forEachRunOf(frames[index].slice, [&](const Region::Run& run, int j, int) {
            const std::size_t row = index * frameBits + static_cast<std::size_t>(j) * size.x;
            for (std::size_t bit = row + run.first; bit < row + run.end; ++bit) bytes[bit / 8] |= 1 << (bit % 8);
        });
    }
}

}  // namespace

void writeSegmentation(const LoadedSeries& layer, const std::vector<Segment>& masks, Export& into, Job& job) {
    const Origin origin(layer, into);
    if (!origin.isPlaced())
        throw FileError(into.destination(), "a segmentation needs a volume that says where it lies in the patient",
                        "Export the measurements instead.");
    const Geometry& geometry = layer.volume->geometry();
    const std::vector<SegmentFrame> frames = framesOf(masks, geometry);
    if (voxelCount({geometry.size().x, geometry.size().y, 1}) * frames.size() / 8 > (std::uint64_t{2} << 30))
        throw FileError(into.destination(), "the segmentation would have more than 2 GB",
                        "Hide some segments, and export the rest apart.");
    job.beginStage("Writing DICOM", frames.size());
    const std::vector<Reference> references = origin.references(job);

    NewSeries series(origin, into, "segmentation", "SEG", "Segmentation");
    const Item item = series.begin(UID_SegmentationStorage);
    series.putImageModules(item, "DERIVED\\PRIMARY");
    series.putFrameOfReference(item);
    item.put(DCM_DeviceSerialNumber, "0");
    item.put(DCM_SegmentationType, "BINARY");
    item.put(DCM_ContentLabel, "SEGMENTATION");
    item.put(DCM_ContentDescription, "");
    item.put(DCM_ContentCreatorName, "");
    item.put(DCM_NumberOfFrames, std::to_string(frames.size()));
    for (std::size_t index = 0; index < masks.size(); ++index)
        addSegment(item, masks[index], index + 1, into.deidentifies());
    putDimensions(item);
    putSharedGroups(item, geometry, into.destination());
    std::map<int, int> positions;
    for (const SegmentFrame& frame : frames) positions[frame.slice];
    for (int position = 0; auto& entry : positions) entry.second = ++position;
    for (const SegmentFrame& frame : frames) addFrame(item, frame, positions[frame.slice], geometry, references);
    if (!references.empty()) {
        const Item referenced = item.add(DCM_ReferencedSeriesSequence);
        referenced.put(DCM_SeriesInstanceUID, origin.seriesUid());
        addInstances(referenced, DCM_ReferencedInstanceSequence, references);
    }
    item.putPixelFormat(geometry.size().x, geometry.size().y, 1, false, false);
    putBits(item, frames, geometry.size(), job);
    series.end();
}

}  // namespace trivox::dicom
