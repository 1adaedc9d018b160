#include "tests/support/scan_files.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/format.h>

namespace trivox::test {

NiftiHeader::NiftiHeader(const Index3& size, int datatype, std::endian order) : order_(order) {
    const Index3 dims = size;
    put<std::int32_t>(0, {348});
    put<std::int16_t>(40, {3, static_cast<std::int16_t>(dims.x), static_cast<std::int16_t>(dims.y),
                           static_cast<std::int16_t>(dims.z), 1, 1, 1, 1});
    put<std::int16_t>(70, {static_cast<std::int16_t>(datatype)});
    put<float>(76, {1, 1, 1, 1});
    put<float>(108, {352});
    bytes.replace(344, 3, "n+1");
}

NiftiHeader& NiftiHeader::sform(const Grid& grid) {
    std::vector<float> rows;
    for (int row = 0; row < 3; ++row) {
        for (int column = 0; column < 4; ++column) {
            const double lps =
                column < 3 ? grid.patientFromVoxel.linear[column][row] : grid.patientFromVoxel.offset[row];
            rows.push_back(static_cast<float>(row < 2 ? -lps : lps));
        }
    }
    return put<std::int16_t>(254, {1}).put(280, rows);
}

std::string niftiOf(const Grid& grid, const Field& field) {
    std::vector<float> voxels;
    for (int k = 0; k < grid.size.z; ++k) {
        for (int j = 0; j < grid.size.y; ++j) {
            for (int i = 0; i < grid.size.x; ++i)
                voxels.push_back(static_cast<float>(field(grid.patientFromVoxel(VoxelPoint::at({i, j, k})))));
        }
    }
    return NiftiHeader(grid.size, 16).sform(grid).bytes + bytesOf(voxels);
}

std::string decimals(const std::vector<double>& numbers) {
    return fmt::format("{:.9g}", fmt::join(numbers, "\\"));
}

DicomImage& DicomImage::fill(const Field& field) {
    pixels.clear();
    for (int j = 0; j < rows; ++j) {
        for (int i = 0; i < columns; ++i)
            pixels.push_back(static_cast<std::uint16_t>(
                std::lround(field(origin + columnStepMm * (1.0 * i) + rowStepMm * (1.0 * j)) + 1024)));
    }
    return *this;
}

std::unique_ptr<DcmFileFormat> DicomImage::toFile() const {
    static int instances = 0;
    const Vec3 u = glm::normalize(columnStepMm);
    const Vec3 v = glm::normalize(rowStepMm);
    Tags all = tags;
    all.insert({{DCM_SOPClassUID, UID_CTImageStorage},
                {DCM_SOPInstanceUID, fmt::format("2.25.{}", ++instances)},
                {DCM_StudyInstanceUID, "2.25.1000"},
                {DCM_SeriesInstanceUID, "2.25.2000"},
                {DCM_Modality, "CT"},
                {DCM_PatientName, "Test^Phantom"},
                {DCM_PatientID, "ID-4711"},
                {DCM_Columns, std::to_string(columns)},
                {DCM_Rows, std::to_string(rows)},
                {DCM_SamplesPerPixel, "1"},
                {DCM_PhotometricInterpretation, "MONOCHROME2"},
                {DCM_BitsAllocated, "16"},
                {DCM_BitsStored, "16"},
                {DCM_HighBit, "15"},
                {DCM_PixelRepresentation, "0"},
                {DCM_RescaleSlope, "1"},
                {DCM_RescaleIntercept, "-1024"},
                {DCM_ImagePositionPatient, decimals({origin.x, origin.y, origin.z})},
                {DCM_ImageOrientationPatient, decimals({u.x, u.y, u.z, v.x, v.y, v.z})},
                {DCM_PixelSpacing, decimals({glm::length(rowStepMm), glm::length(columnStepMm)})}});
    auto file = std::make_unique<DcmFileFormat>();
    for (const auto& [tag, value] : all) {
        if (!value.empty() && file->getDataset()->putAndInsertString(tag, value.c_str()).bad()) {
            throw std::runtime_error("cannot set " + tag.toString());
        }
    }
    if (!pixels.empty()) file->getDataset()->putAndInsertUint16Array(DCM_PixelData, pixels.data(), pixels.size());
    return file;
}

void DicomImage::write(const Path& path, E_TransferSyntax syntax) const {
    std::filesystem::create_directories(path.parent_path());
    if (toFile()->saveFile(path.c_str(), syntax).bad()) throw std::runtime_error("cannot write " + path.string());
}

double positionCode(const PatientPoint& point) {
    return std::round(2000 + 7 * point.x + 13 * point.y + 29 * point.z);
}

Catalogue catalogueOf(const Path& path) {
    Job job;
    return scanPaths({path}, job);
}

VolumePtr loadVolume(const Path& path, int frame) {
    Job job;
    return largestDisplaySet(catalogueOf(path))->load(frame, job).volume;
}

double probe(const Volume& volume, const PatientPoint& point) {
    const auto voxel = volume.geometry().nearestVoxel(point);
    return voxel ? volume.valueAt(*voxel) : NAN;
}

double worstError(const Volume& volume, const Field& field) {
    const Index3 size = volume.geometry().size();
    double worst = 0;
    for (int index = 0; index < size.x * size.y * size.z; ++index) {
        const Index3 voxel(index % size.x, index / size.x % size.y, index / size.x / size.y);
        const double error =
            std::abs(volume.valueAt(voxel) - field(volume.geometry().patientFromVoxel(VoxelPoint::at(voxel))));
        if (!(error <= worst)) worst = std::isnan(error) ? INFINITY : error;
    }
    return worst;
}

std::string warningsOf(const Path& path) {
    Job job;
    const DisplaySetPtr displaySet = largestDisplaySet(catalogueOf(path));
    return fmt::format("{} {}", fmt::join(displaySet->warnings, " "),
                       fmt::join(displaySet->load(0, job).warnings, " "));
}

}  // namespace trivox::test
