#include "io/dicom/writing/item.h"

#include <dcmtk/dcmdata/dcpixel.h>
#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "io/dicom/charset.h"

namespace trivox::dicom {
namespace {

/// With as many digits as fit a decimal string's 16 characters.
std::string decimalOf(double number) {
    for (int digits = 12;; --digits) {
        std::string text = fmt::format("{:.{}g}", number + 0.0, digits);
        if (text.size() <= 16) return text;
    }
}

DcmPixelData& newPixelData(DcmItem& item, DcmEVR type) {
    auto* pixels = new DcmPixelData(DCM_PixelData);
    pixels->setVR(type);
    item.insert(pixels, OFTrue);
    return *pixels;
}

}  // namespace

void Item::putText(const DcmTag& tag, std::string text) const {
    if (tag.getEVR() != EVR_UT) std::ranges::replace(text, '\\', '/');
    put(tag, std::string(firstBytes(text, tag.getVR().getMaxValueLength())));
}

void Item::putNumbers(const DcmTag& tag, const std::vector<double>& numbers) const {
    std::string values;
    for (const double number : numbers) values.append(values.empty() ? 0 : 1, '\\').append(decimalOf(number));
    put(tag, values);
}

Item Item::add(const DcmTag& sequence) const {
    DcmItem* added = nullptr;
    constexpr long kAppend = -2;
    if (item_->findOrCreateSequenceItem(sequence, added, kAppend).bad()) throw std::bad_alloc();
    return Item(*added);
}

void Item::addCode(const DcmTag& sequence, const Code& code) const {
    const Item item = add(sequence);
    item.putText(code.value.size() > 16 ? DCM_LongCodeValue : DCM_CodeValue, code.value);
    item.put(DCM_CodingSchemeDesignator, code.scheme);
    item.putText(DCM_CodeMeaning, code.meaning);
}

void Item::copy(const DcmTag& tag, const Attributes& source, bool isRequired) const {
    const std::string values = decodeText(source.text(tag), source.text(DCM_SpecificCharacterSet));
    if (isRequired || !values.empty()) put(tag, values);
}

std::span<std::uint8_t> Item::putPixelBytes(std::size_t count) const {
    Uint8* bytes = nullptr;
    if (count >= UINT32_MAX - 1 || newPixelData(*item_, EVR_OB).createUint8Array(count + count % 2, bytes).bad())
        throw std::bad_alloc();
    std::fill_n(bytes, count + count % 2, 0);
    return {bytes, count};
}

std::span<std::uint16_t> Item::putPixelWords(std::size_t count) const {
    Uint16* words = nullptr;
    if (count >= INT32_MAX || newPixelData(*item_, EVR_OW).createUint16Array(count, words).bad())
        throw std::bad_alloc();
    return {words, count};
}

void Item::putPixelFormat(int columns, int rows, int bits, bool isColour, bool isSigned) const {
    put(DCM_PhotometricInterpretation, isColour ? "RGB" : "MONOCHROME2");
    if (isColour) put(DCM_PlanarConfiguration, "0");
    for (const auto& [tag, number] : {std::pair(DCM_Columns, columns),
                                      {DCM_Rows, rows},
                                      {DCM_SamplesPerPixel, isColour ? 3 : 1},
                                      {DCM_BitsAllocated, bits},
                                      {DCM_BitsStored, bits},
                                      {DCM_HighBit, bits - 1},
                                      {DCM_PixelRepresentation, isSigned ? 1 : 0}})
        put(tag, std::to_string(number));
}

}  // namespace trivox::dicom
