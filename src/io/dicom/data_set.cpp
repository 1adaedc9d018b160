#include "io/dicom/data_set.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include <algorithm>
#include <mutex>

#include "core/text.h"

namespace trivox::dicom {
namespace {

void setUpLibrary(const Path& path) {
    static std::once_flag once;
    std::call_once(once, [] {
        OFLog::configure(OFLogger::OFF_LOG_LEVEL);
        DJDecoderRegistration::registerCodecs();
        DJLSDecoderRegistration::registerCodecs();
        DcmRLEDecoderRegistration::registerCodecs();
        dcmEnableUnknownVRConversion.set(OFTrue);
    });
    // Without it, implicit-VR files would load "successfully" with unusable values.
    if (!dcmDataDict.isDictionaryLoaded()) {
        throw FileError(path, "DCMTK's data dictionary is missing", "Install DCMTK again, or correct DCMDICTPATH.");
    }
}

}  // namespace

std::unique_ptr<DcmFileFormat> openFile(const Path& path) {
    setUpLibrary(path);
    auto file = std::make_unique<DcmFileFormat>();
    const OFCondition status = file->loadFile(path.c_str());
    if (status == EC_StreamNotifyClient || status == EC_InvalidStream || status == EC_SequDelimitationItemMissing) {
        throw FileError(path, "the DICOM file is cut short", kCopyAgain);
    }
    if (status.bad())
        throw FileError(path, std::string("the DICOM file is damaged (") + status.text() + ")", kCopyAgain);
    return file;
}

DcmElement* Attributes::find(const DcmTagKey& tag) const {
    if (item_ == nullptr) return nullptr;
    DcmElement* element = nullptr;
    item_->findAndGetElement(tag, element);
    return element;
}

bool Attributes::has(const DcmTagKey& tag) const {
    DcmElement* element = find(tag);
    return element != nullptr && !element->isEmpty(OFFalse);
}

std::string Attributes::text(const DcmTagKey& tag) const {
    constexpr Uint32 kLongestText = 1 << 20;
    DcmElement* element = find(tag);
    OFString value;
    if (element == nullptr || element->getLengthField() > kLongestText ||
        element->getOFStringArray(value, OFFalse).bad())
        return {};
    return std::string(trimmed({value.c_str(), value.size()}));
}

std::vector<double> Attributes::numbers(const DcmTagKey& tag) const {
    std::string values = text(tag);
    // Some exporters write the decimal comma of their locale.
    std::ranges::replace(values, ',', '.');
    return parseNumbers(values, '\\').value_or(std::vector<double>{});
}

std::optional<double> Attributes::number(const DcmTagKey& tag) const {
    const std::vector<double> values = numbers(tag);
    return values.empty() ? std::nullopt : std::optional(values[0]);
}

int Attributes::integer(const DcmTagKey& tag, int otherwise) const {
    return static_cast<int>(std::clamp<double>(number(tag).value_or(otherwise), -2e9, 2e9));
}

}  // namespace trivox::dicom
