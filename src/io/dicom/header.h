#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "io/dicom/suv.h"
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

/// What tells apart the images at one position, in the order in which it sorts them.
enum FrameKey { Component, EchoMs, TimePoint, TriggerMs, Acquisition, Instance, FrameInFile, FrameKeyCount };

/// One two-dimensional image of a file: a frame, or a tile of a mosaic.
struct Image {
    int frameInFile = 0;
    glm::ivec2 corner{0};  ///< Within the frame.
    glm::ivec2 size{0};
    std::optional<Placement> placement;
    std::optional<Vec2> spacingMm;  ///< Between columns, then between rows.
    std::optional<double> thicknessMm;
    Rescale rescale;
    std::vector<StoredWindow> windows;
    std::array<double, FrameKeyCount> frameKeys{};
    std::optional<double> bValue;
    std::string units;
    bool isScout = false;
    int segmentNumber = 0;  ///< Of a segmentation's frame, unless its pixels are the numbers.
};

/// What a file's header says.
struct File {
    Path path;
    std::string instanceUid;
    PixelFormat format;
    std::vector<Image> images;
    double pixelAspect = 1;  ///< Height over width, where there is no spacing.
    std::optional<PetFacts> pet;
    // Of a segmentation.
    std::optional<double> segmentSpacingMm;
    int leastSegmentSample = 1;
    /// Names, modality, identity, flags and warnings; geometry and loader are left to `assemble`.
    DisplaySet displaySet;
};

using FilePtr = std::shared_ptr<const File>;

class Attributes;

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
