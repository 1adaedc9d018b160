#pragma once

#include "scene/presentation/slice_frame.h"
#include "tests/support/scan_files.h"

namespace trivox::test {

/// Writes the series of one made-up study into a folder. Its UIDs follow from the patient and the date.
struct MadeStudy {
    Path folder;
    std::string date = "20240301";
    std::string name = "Example^Erin";
    std::string id = "ID-1";
    Tags tags = {};
    int seriesCount = 0;

    std::string uid() const;
    /// Slices of 24 × 20 pixels of 2 mm round the origin, which hold `lopsidedBody`. Returns the series' UID.
    std::string addSlices(const char* modality, const std::string& description, Orientation plane, const Tags& own = {},
                          int count = 5, double gapMm = 6);
    /// A CT of a small chest, whose slices are numbered from the feet. The patient lies `offsetMm` from the origin, and
    /// has a nodule of these axes at `kNodule` in the left lung.
    std::string addChest(const Vec3& noduleAxesMm, const Vec3& offsetMm = Vec3(0));
    /// `rows` is the side of the patient that its rows lead to.
    std::string addRadiograph(const std::string& view, const char* rows, PixelSize size = {48, 60});
    /// A breast with a bright spot near its outer or upper edge. With several slices, it is a tomosynthesis, whose spot
    /// is in the third slice alone.
    std::string addMammogram(const std::string& side, const std::string& view, PixelSize size,
                             bool isStoredMirrored = false, int slices = 1);
    void addFourMammograms(PixelSize size);
    /// Frame `n` holds `n`.
    std::string addClip(int frames, double frameTimeMs);

private:
    Tags nextSeries(const char* modality, const std::string& description, Tags own);
    void write(const DicomImage& image, int index) const;
};

inline constexpr int kSpotValue = 4000;
inline constexpr PatientPoint kNodule{31, -5, 7};

/// In Hounsfield units: two unequal lungs with vessels, and a spine, in a body of 140 × 100 mm.
double smallChest(const PatientPoint& point);

}  // namespace trivox::test
