#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "io/dicom/frame_keys.h"
#include "io/dicom/pet_facts.h"
#include "io/dicom/value_mapping.h"
#include "scene/presentation/slice_frame.h"
#include "study/display_set.h"

namespace trivox::dicom {

/// The Image Pixel module (PS3.3 C.7.6.3).
struct PixelFormat {
    int columns = 0, rows = 0;
    int samplesPerPixel = 1;
    int bitsAllocated = 0, bitsStored = 0, highBit = 0;
    bool isSigned = false;
    bool isFloat = false;
    bool isPlanar = false;
    bool isBlank = false;  ///< The file has overlay planes and no pixel data.
    std::string photometric;
    bool hasModalityLut = false;
    std::optional<Vec2> paddingRange;  ///< Of stored numbers that stand for "no data".

    bool isColour() const { return samplesPerPixel == 3 || photometric == "PALETTE COLOR"; }
};

/// The Image Plane module (PS3.3 C.7.6.2). Directions have unit length.
struct Placement {
    PatientPoint origin;
    Vec3 alongRow{1, 0, 0};
    Vec3 alongColumn{0, 1, 0};

    Vec3 normal() const { return glm::normalize(glm::cross(alongRow, alongColumn)); }
};

/// One two-dimensional image of a file: a frame, or a tile of a mosaic.
struct ImageHeader {
    int frameInFile = 0;
    glm::ivec2 corner{0};  ///< Within the frame.
    glm::ivec2 size{0};
    std::optional<Placement> placement;
    std::optional<Vec2> spacingMm;  ///< Between columns, then between rows.
    std::optional<double> thicknessMm;
    PixelValues values;
    std::vector<StoredWindow> windows;
    FrameKeys keys;
    bool isScout = false;
    // Of a segmentation's frame.
    int segmentNumber = 0;  ///< Unless its pixels are the numbers.
    std::optional<ImageReference> segmentedImage;
};

/// What a file's header says.
struct File {
    Instance instance;
    std::string seriesTime;
    PixelFormat format;
    std::vector<ImageHeader> images;  ///< None in an object without pixels.
    double pixelAspect = 1;           ///< Height over width, where there is no spacing.
    bool hasGraphics = false;         ///< Overlay planes, a shutter or a supplemental palette.
    bool isCompressed = false;
    std::optional<PetFacts> pet;
    // Of a segmentation.
    std::optional<double> segmentSpacingMm;
    int leastSegmentSample = 1;
    std::optional<int> backgroundSample;  ///< Of a label map.
    bool mayOverlap = false;
    /// Names, modality, identity, flags and warnings; geometry and loader are left to `assemble`.
    DisplaySet displaySet;

    const Path& path() const { return instance.file; }
};

using FilePtr = std::shared_ptr<const File>;

class Attributes;

/// How Trivox's own Derivation Description begins for a series that was made across gaps.
inline constexpr const char* kInterpolatedDerivation = "Interpolated across missing or uneven slices.";

/// YYYY-MM-DD for DICOM's YYYYMMDD.
std::string dateOf(const std::string& digits);
/// UIDs, names, identity and flags, of any kind of object.
DisplaySet namesOf(const Attributes& data);

bool hasPreamble(std::string_view head);
/// Whether `head` starts like a data set without preamble, as old archives store them.
bool looksLikeBareDataSet(std::string_view head);

/// Throws FileError or NotAnImage.
FilePtr readHeader(const Path& path);

}  // namespace trivox::dicom
