#pragma once

#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {

/// A folder of made-up DICOM files.
struct DicomFolder : TemporaryFolder {
    using Change = std::function<void(DcmDataset&)>;

    /// Slice `k` of an axial stack with 2 mm between slices, which holds `positionCode`.
    void add(const std::string& name, int k, const Tags& tags = {}, const Change& change = {},
             E_TransferSyntax syntax = EXS_LittleEndianExplicit) const;
    /// An axial slice of one value, under a name of its own.
    void addUniform(int value, double zMm, const Tags& tags = {}, const Change& change = {},
                    E_TransferSyntax syntax = EXS_LittleEndianExplicit) const;
    /// An image of 16 × 12 pixels that has no position. It stores `valueAt(column, row)`, without a rescale.
    void addPicture(const std::string& name, const char* modality, Tags tags,
                    const std::function<int(int, int)>& valueAt, const Change& change = {}) const;

    /// The largest.
    DisplaySetPtr displaySet() const;
    Scene scene(int frame = 0) const;
    /// For each display set and each of its frames, the first value of every slice.
    std::vector<std::vector<std::vector<int>>> contents() const;
};

/// A new item at the end of a sequence.
DcmItem& addItem(DcmItem& parent, const DcmTag& sequence, const Tags& tags = {});
void putTags(DcmItem& item, const Tags& tags);
void putText(DcmItem& item, const DcmTag& tag, const std::string& text);
void putWords(DcmItem& item, const DcmTag& tag, const std::vector<Uint16>& words);
void putBytes(DcmItem& item, const DcmTag& tag, std::string_view bytes);
/// Frames of 6 × 5 pixels, each of one value.
void putFrames(DcmDataset& data, const std::vector<int>& values);
/// Saves `data` with these streams for pixels, in any transfer syntax.
void saveEncapsulated(DcmDataset& data, const std::string& syntax, const std::vector<std::string>& streams,
                      const Path& path);

/// All text that a view shows, each line ended by a bar.
std::string captionsOf(const Scene& scene, ViewportId view = ViewportId{0});

}  // namespace trivox::test
