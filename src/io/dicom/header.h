#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "volume/series.h"

namespace trivox::dicom {

/// The Image Pixel module (PS3.3 C.7.6.3).
struct PixelFormat {
    int columns = 0, rows = 0;
    int bitsAllocated = 0, bitsStored = 0, highBit = 0;
    bool isSigned = false;

    bool operator==(const PixelFormat&) const = default;
};

/// The Image Plane module (PS3.3 C.7.6.2). Directions have unit length.
struct Placement {
    PatientPoint origin;
    Vec3 alongRow{1, 0, 0};
    Vec3 alongColumn{0, 1, 0};

    Vec3 normal() const { return glm::normalize(glm::cross(alongRow, alongColumn)); }
};

/// One two-dimensional image of a file.
struct Image {
    int frameInFile = 0;
    std::optional<Placement> placement;
    std::optional<Vec2> spacingMm;  ///< Between columns, then between rows.
    std::optional<double> thicknessMm;
    Rescale rescale;
    std::vector<Window> windows;
    /// Orders the images that share a position; compared from the first number on.
    std::vector<double> frameOrder;
};

/// What a file's header says.
struct File {
    Path path;
    std::string instanceUid;
    int instanceNumber = 0;
    PixelFormat format;
    std::vector<Image> images;
    /// Names, modality, identity and flags; geometry and loader are left to `assemble`.
    Series series;
};

using FilePtr = std::shared_ptr<const File>;

/// A sound DICOM file of another kind, such as a report.
class NotAnImage : public FileError {
public:
    using FileError::FileError;
};

bool hasPreamble(std::string_view head);
/// Whether `head` starts like a data set without preamble, as old archives store them.
bool looksLikeBareDataSet(std::string_view head);

/// Throws FileError or NotAnImage.
FilePtr readHeader(const Path& path);

}  // namespace trivox::dicom
