#include "io/dicom/tags.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"

namespace trivox::dicom {
namespace {

constexpr std::size_t kLongestValue = 1024;

bool mayIdentify(DcmElement& element) {
    const DcmTag& tag = element.getTag();
    const DcmEVR type = element.ident();
    const bool isInstitution = tag.getGroup() == 8 && tag.getElement() >= 0x50 && tag.getElement() <= 0x9D &&
                               tag != DCM_Modality && tag != DCM_Manufacturer;
    return tag.getGroup() == 0x10 || tag.getGroup() == 0x38 || tag.isPrivate() || isInstitution || tag == DCM_StudyID ||
           tag == DCM_StationName || tag == DCM_InstitutionalDepartmentName || type == EVR_ST || type == EVR_UT ||
           type == EVR_PN || type == EVR_DA || type == EVR_DT || type == EVR_LT;
}

std::string valueOf(const Attributes& data, DcmElement& element, const std::string& characterSet) {
    const DcmEVR type = element.ident();
    const Uint32 length = element.getLengthField();
    if (length == DCM_UndefinedLength) return "(compressed)";
    if (type == EVR_OB || type == EVR_OW || type == EVR_PixelData || type == EVR_UN ||
        length > (element.isaString() ? 1 << 20 : kLongestValue)) {
        const std::string bytes = length <= 64 ? std::string(trimmed(data.bytes(element.getTag()))) : "";
        return !bytes.empty() && printable(bytes) == bytes ? bytes : fmt::format("({})", counted(length, "byte"));
    }
    const std::string text = data.text(element.getTag());
    const char* meaning = type == EVR_UI ? dcmFindNameOfUID(text.c_str()) : nullptr;
    return decodeText(text.substr(0, kLongestValue), characterSet) +
           (meaning != nullptr ? fmt::format(" ({})", meaning) : (text.size() > kLongestValue ? "…" : ""));
}

void addRows(DcmItem& item, int depth, std::string characterSet, bool showsIdentity, std::vector<TagRow>& rows) {
    const Attributes data(&item);
    if (data.has(DCM_SpecificCharacterSet)) characterSet = data.text(DCM_SpecificCharacterSet);
    std::vector<DcmElement*> elements;
    for (DcmObject* object = item.nextInContainer(nullptr); object != nullptr; object = item.nextInContainer(object))
        elements.push_back(static_cast<DcmElement*>(object));
    for (DcmElement* element : elements) {
        DcmTag tag = element->getTag();
        rows.push_back({depth, fmt::format("({:04X},{:04X})", tag.getGroup(), tag.getElement()), tag.getTagName(),
                        DcmVR(tag.getEVR()).getValidVRName(), ""});
        if (!showsIdentity && mayIdentify(*element)) {
            rows.back().value = "(hidden)";
        } else if (element->ident() != EVR_SQ) {
            rows.back().value = valueOf(data, *element, characterSet);
        } else {
            int number = 0;
            for (DcmObject* child = element->nextInContainer(nullptr); child != nullptr;
                 child = element->nextInContainer(child)) {
                rows.push_back({depth + 1, "", fmt::format("Item {}", ++number), "", ""});
                addRows(*static_cast<DcmItem*>(child), depth + 2, characterSet, showsIdentity, rows);
            }
        }
    }
}

}  // namespace

std::vector<TagRow> listTags(const Path& path, bool showsIdentity) {
    const auto parsed = openFile(path);
    std::vector<TagRow> rows;
    addRows(*parsed->getMetaInfo(), 0, "", showsIdentity, rows);
    addRows(*parsed->getDataset(), 0, "", showsIdentity, rows);
    return rows;
}

}  // namespace trivox::dicom
