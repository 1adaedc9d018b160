#pragma once

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>

#include <cstring>
#include <map>

#include "io/scan.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

// Writers of test files, made from the specifications and sharing nothing with the readers.

template <class T>
std::string bytesOf(const std::vector<T>& numbers, std::endian order = std::endian::little) {
    std::string bytes(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(T));
    for (auto at = bytes.begin(); order == std::endian::big && at != bytes.end(); at += sizeof(T))
        std::reverse(at, at + sizeof(T));
    return bytes;
}

/// A NIfTI-1 header, filled field by field at the standard's offsets.
class NiftiHeader {
public:
    NiftiHeader(const Index3& size, int datatype, std::endian order = std::endian::little);

    template <class T>
    NiftiHeader& put(std::size_t offset, const std::vector<T>& numbers) {
        bytes.replace(offset, numbers.size() * sizeof(T), bytesOf(numbers, order_));
        return *this;
    }
    NiftiHeader& sform(const Grid& grid);

    std::string bytes = std::string(352, '\0');

private:
    std::endian order_;
};

/// A float NIfTI-1 file of `field`.
std::string niftiOf(const Grid& grid, const Field& field);

using Tags = std::map<DcmTagKey, std::string>;

/// Numbers between backslashes.
std::string decimals(const std::vector<double>& numbers);

/// A 16-bit CT image at `origin`; `tags` override the defaults, and an empty value removes one.
struct DicomImage {
    int columns = 6, rows = 5;
    PatientPoint origin;
    Vec3 columnStepMm{0.8, 0, 0};
    Vec3 rowStepMm{0, 1.1, 0};
    Tags tags;
    std::vector<std::uint16_t> pixels;

    /// Stores `field` + 1024 at each pixel's position.
    DicomImage& fill(const Field& field);
    std::unique_ptr<DcmFileFormat> toFile() const;
    void write(const Path& path, E_TransferSyntax syntax = EXS_LittleEndianExplicit) const;
};

/// A whole number that tells places apart, and mirrored axes too.
double positionCode(const PatientPoint& point);

Catalogue catalogueOf(const Path& path);
/// Of the largest series.
VolumePtr loadVolume(const Path& path, int frame = 0);
/// The value of the nearest voxel; NaN outside.
double probe(const Volume& volume, const PatientPoint& point);
/// The largest difference between a voxel and `field` at the place where the volume says it is.
double worstError(const Volume& volume, const Field& field);
/// All warnings of the largest series, joined.
std::string warningsOf(const Path& path);

}  // namespace trivox::test
