#pragma once

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <functional>
#include "core/error.h"

namespace trivox::dicom {

/// Before any other use of DCMTK. Throws a FileError that names `path`.
void setUpLibrary(const Path& path);

/// Parses a file, leaving large values on the disk. Throws FileError.
std::unique_ptr<DcmFileFormat> openFile(const Path& path);

/// Null when it is damaged.
std::unique_ptr<DcmDataset> parseDataSet(std::string_view bytes, E_TransferSyntax syntax);
/// As a file with a header, piece by piece. Throws a FileError that names `path`.
void encode(DcmFileFormat& file, E_TransferSyntax syntax, const Path& path,
            const std::function<void(std::string_view)>& write);

/// A private attribute.
struct VendorTag {
    Uint16 group = 0;
    Uint16 offset = 0;  ///< Within its creator's block.
    std::string_view creator;
    /// How the Manufacturer begins. Where an anonymiser took the creator out, that vendor's first block counts.
    std::string_view manufacturer;
};

/// Typed, forgiving access to the attributes of a data set or sequence item. Absent and empty are the same.
class Attributes {
public:
    explicit Attributes(DcmItem* item = nullptr) : item_(item) {}

    /// Quicker for hundreds of questions. The item must then stay as it is.
    static Attributes indexed(DcmItem& item);

    bool exists() const { return item_ != nullptr; }
    bool has(const DcmTagKey& tag) const;
    /// All values with their backslashes, trimmed, in the file's own character set.
    std::string text(const DcmTagKey& tag) const;
    /// Empty when any value is not a finite number.
    std::vector<double> numbers(const DcmTagKey& tag) const;
    std::optional<double> number(const DcmTagKey& tag) const;
    int integer(const DcmTagKey& tag, int otherwise = 0) const;
    /// A 16-bit value by its bits: files disagree with themselves on whether such are US or SS.
    std::optional<double> word(const DcmTagKey& tag, bool isSigned) const;
    /// The tag that an AT value names.
    std::optional<DcmTagKey> pointer(const DcmTagKey& tag) const;
    /// The value as it stands in a little-endian file, up to 16 MB.
    std::string bytes(const DcmTagKey& tag) const;

    std::vector<Attributes> items(const DcmTagKey& tag) const;
    /// Empty when there is no item.
    Attributes firstItem(const DcmTagKey& tag) const;

    /// Where a vendor's attribute stands in this data set; a tag that is never present when its creator is not there.
    DcmTagKey vendorTag(const VendorTag& tag) const;
    /// `type` is what the vendor writes, which an implicit-VR file does not say.
    std::vector<double> vendorNumbers(const VendorTag& tag, DcmEVR type) const;
    /// Those that have an attribute.
    std::vector<Uint16> groupsBetween(Uint16 first, Uint16 last) const;

    DcmElement* find(const DcmTagKey& tag) const;

private:
    DcmItem* item_;
    std::shared_ptr<const std::vector<DcmObject*>> index_;
};

/// A Modality, VOI or palette lookup table (PS3.3 C.11.1).
struct LookupTable {
    int firstInput = 0;
    int bits = 16;
    std::vector<std::uint16_t> outputs;

    /// Nothing when it is absent or inconsistent.
    static std::optional<LookupTable> of(const Attributes& data, const DcmTagKey& descriptor, const std::string& bytes,
                                         bool isInputSigned);
    std::uint16_t at(double input) const;
};

}  // namespace trivox::dicom
