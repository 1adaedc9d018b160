#include "tests/support/segmentation_file.h"
#include <dcmtk/dcmdata/dcuid.h>
#include "tests/support/dicom_folder.h"

namespace trivox::test {

void writeSegmentation(const Path& path, const Grid& grid, const std::vector<std::pair<std::string, Field>>& segments,
                       Tags tags) {
    tags.insert({{DCM_SOPClassUID, UID_SegmentationStorage},
                 {DCM_Modality, "SEG"},
                 {DCM_SeriesInstanceUID, "2.25.77"},
                 {DCM_SegmentationType, "BINARY"},
                 {DCM_BitsAllocated, "1"},
                 {DCM_BitsStored, "1"},
                 {DCM_HighBit, "0"},
                 {DCM_RescaleSlope, ""},
                 {DCM_RescaleIntercept, ""},
                 {DCM_ImagePositionPatient, ""},
                 {DCM_ImageOrientationPatient, ""},
                 {DCM_PixelSpacing, ""}});
    const auto file = DicomImage{.columns = grid.size.x, .rows = grid.size.y, .tags = tags}.toFile();
    DcmDataset& data = *file->getDataset();
    const Vec3 spacingMm = grid.spacingMm();
    const Vec3 u = grid.patientFromVoxel.linear[0] / spacingMm.x;
    const Vec3 v = grid.patientFromVoxel.linear[1] / spacingMm.y;
    DcmItem& shared = addItem(data, DCM_SharedFunctionalGroupsSequence, {});
    addItem(shared, DCM_PlaneOrientationSequence,
            {{DCM_ImageOrientationPatient, decimals({u.x, u.y, u.z, v.x, v.y, v.z})}});
    addItem(shared, DCM_PixelMeasuresSequence,
            {{DCM_PixelSpacing, decimals({spacingMm.y, spacingMm.x})}, {DCM_SliceThickness, decimals({spacingMm.z})}});
    std::vector<bool> bits;
    int frames = 0;
    for (std::size_t index = 0; index < segments.size(); ++index) {
        const std::string number = std::to_string(index + 1);
        // Pure red in sRGB, as a DICOM CIELAB value.
        addItem(data, DCM_SegmentSequence,
                {{DCM_SegmentNumber, number},
                 {DCM_SegmentLabel, segments[index].first},
                 {DCM_RecommendedDisplayCIELabValue, R"(34891\53480\50167)"}});
        for (int k = grid.size.z - 1; k >= 0; --k) {
            std::vector<bool> frame(grid.size.x * grid.size.y);
            for (int n = 0; n < std::ssize(frame); ++n)
                frame[n] = segments[index].second(
                               grid.patientFromVoxel(VoxelPoint::at(Index3(n % grid.size.x, n / grid.size.x, k)))) > 0;
            if (std::ranges::count(frame, true) == 0) continue;
            bits.insert(bits.end(), frame.begin(), frame.end());
            const PatientPoint origin = grid.patientFromVoxel({0, 0, 1.0 * k});
            DcmItem& groups = addItem(data, DCM_PerFrameFunctionalGroupsSequence, {});
            addItem(groups, DCM_PlanePositionSequence,
                    {{DCM_ImagePositionPatient, decimals({origin.x, origin.y, origin.z})}});
            addItem(groups, DCM_SegmentIdentificationSequence, {{DCM_ReferencedSegmentNumber, number}});
            ++frames;
        }
    }
    std::vector<Uint8> bytes((bits.size() + 15) / 16 * 2);
    for (std::size_t n = 0; n < bits.size(); ++n) bytes[n / 8] |= (bits[n] ? 1 : 0) << (n % 8);
    data.putAndInsertString(DCM_NumberOfFrames, std::to_string(frames).c_str());
    data.putAndInsertUint8Array(DCM_PixelData, bytes.data(), bytes.size());
    if (file->saveFile(path.c_str(), EXS_LittleEndianExplicit).bad())
        throw std::runtime_error("cannot write " + path.string());
}

}  // namespace trivox::test
