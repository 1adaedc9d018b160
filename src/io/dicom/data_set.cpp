#include "io/dicom/data_set.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include <algorithm>
#include <mutex>

#include <dcmtk/dcmdata/dcistrmb.h>
#include <dcmtk/dcmdata/dcostrmb.h>
#include <cmath>
#include "core/files.h"
#include "core/text.h"
#include "io/samples.h"
#include "scene/measurement/measurements.h"

namespace trivox::dicom {
namespace {

/// Fails once the parser has recursed too deep or taken in too much. DCMTK has no limit of its own on either.
template <class Stream>
class GuardedStream final : public Stream {
public:
    using Stream::Stream;

    const char* excess() const { return excess_; }

    OFBool good() const override { return excess_ == nullptr && Stream::good(); }
    OFCondition status() const override { return excess_ != nullptr ? EC_CorruptedData : Stream::status(); }
    offile_off_t avail() override { return excess_ != nullptr ? 0 : Stream::avail(); }
    offile_off_t read(void* buffer, offile_off_t length) override {
        // Over a hundred levels of sequences; real files have fewer than ten.
        constexpr std::uintptr_t kMaxStackBytes = 256 << 10;
        constexpr offile_off_t kMaxBytes = offile_off_t{1} << 30;
        constexpr long kMaxReads = 30'000'000;
        if (stackTop_ - stackPosition() > kMaxStackBytes) excess_ = "its sequences nest too deep";
        if (length > kMaxBytes - readBytes_ || ++reads_ > kMaxReads) excess_ = "its header is too large";
        const offile_off_t count = excess_ != nullptr ? 0 : Stream::read(buffer, length);
        readBytes_ += count;
        return count;
    }

private:
    static std::uintptr_t stackPosition() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

    std::uintptr_t stackTop_ = stackPosition();
    offile_off_t readBytes_ = 0;
    long reads_ = 0;
    const char* excess_ = nullptr;
};

OFCondition parse(DcmInputStream& stream, E_TransferSyntax syntax, DcmObject& into) try {
    OFCondition status = stream.status();
    into.transferInit();
    if (status.good()) status = into.read(stream, syntax);
    into.transferEnd();
    return status;
} catch (const std::logic_error&) {
    // DCMTK indexes past the ends of some damaged values.
    return EC_CorruptedData;
}

bool hasNoType(DcmElement& element) {
    return element.ident() == EVR_OB || element.ident() == EVR_UN || element.ident() == EVR_UNKNOWN;
}

}  // namespace

void setUpLibrary(const Path& path) {
    static std::once_flag once;
    std::call_once(once, [] {
        OFLog::configure(OFLogger::OFF_LOG_LEVEL);
        DJDecoderRegistration::registerCodecs();
        DJLSDecoderRegistration::registerCodecs();
        dcmEnableUnknownVRConversion.set(OFTrue);
    });
    // Without it, implicit-VR files would load "successfully" with unusable values.
    if (!dcmDataDict.isDictionaryLoaded()) {
        throw FileError(path, "DCMTK's data dictionary is missing", "Install DCMTK again, or correct DCMDICTPATH.");
    }
}

std::unique_ptr<DcmFileFormat> openFile(const Path& path) {
    setUpLibrary(path);
    auto file = std::make_unique<DcmFileFormat>();
    GuardedStream<DcmInputFileStream> stream(path.c_str());
    // A file that has gone, or may not be read, is not damaged: this says why it does not open.
    if (!stream.good()) const InputFile unopened(path);
    const OFCondition status = parse(stream, EXS_Unknown, *file);
    if (stream.excess() != nullptr)
        throw FileError(path, std::string("the DICOM file is refused: ") + stream.excess(), kCopyAgain);
    if (status == EC_StreamNotifyClient || status == EC_InvalidStream || status == EC_SequDelimitationItemMissing) {
        throw FileError(path, "the DICOM file is cut short", kCopyAgain);
    }
    if (status.bad())
        throw FileError(path, std::string("the DICOM file is damaged (") + status.text() + ")", kCopyAgain);
    return file;
}

std::unique_ptr<DcmDataset> parseDataSet(std::string_view bytes, E_TransferSyntax syntax) {
    auto data = std::make_unique<DcmDataset>();
    GuardedStream<DcmInputBufferStream> stream;
    stream.setBuffer(bytes.data(), std::ssize(bytes));
    stream.setEos();
    return bytes.empty() || (parse(stream, syntax, *data).good() && stream.excess() == nullptr) ? std::move(data)
                                                                                                : nullptr;
}

void encode(DcmFileFormat& file, E_TransferSyntax syntax, const Path& path,
            const std::function<void(std::string_view)>& write) {
    std::vector<char> buffer(256 << 10);
    DcmOutputBufferStream stream(buffer.data(), std::ssize(buffer));
    file.transferInit();
    OFCondition status = EC_StreamNotifyClient;
    while (status == EC_StreamNotifyClient) {
        status = file.write(stream, syntax, EET_ExplicitLength, nullptr, EGL_withoutGL);
        void* bytes = nullptr;
        offile_off_t count = 0;
        stream.flushBuffer(bytes, count);
        write({static_cast<const char*>(bytes), static_cast<std::size_t>(count)});
    }
    file.transferEnd();
    if (status.bad())
        throw FileError(path, std::string("it cannot be encoded as DICOM (") + status.text() + ")",
                        "Try a smaller export.");
}

Attributes Attributes::indexed(DcmItem& item) {
    std::vector<DcmObject*> elements;
    for (DcmObject* element = item.nextInContainer(nullptr); element != nullptr;
         element = item.nextInContainer(element))
        elements.push_back(element);
    Attributes attributes(&item);
    attributes.index_ = std::make_shared<const std::vector<DcmObject*>>(std::move(elements));
    return attributes;
}

// Elements are in order, so this stops early; DCMTK's own search builds a stack for every call.
DcmElement* Attributes::find(const DcmTagKey& tag) const {
    if (item_ == nullptr) return nullptr;
    DcmObject* element = nullptr;
    if (index_) {
        const auto found =
            std::ranges::partition_point(*index_, [&](const DcmObject* own) { return own->getTag() < tag; });
        if (found != index_->end()) element = *found;
    } else {
        element = item_->nextInContainer(nullptr);
        while (element != nullptr && element->getTag() < tag) element = item_->nextInContainer(element);
    }
    return element != nullptr && element->getTag() == tag ? static_cast<DcmElement*>(element) : nullptr;
}

bool Attributes::has(const DcmTagKey& tag) const {
    DcmElement* element = find(tag);
    return element != nullptr && !element->isEmpty(OFFalse);
}

std::string Attributes::bytes(const DcmTagKey& tag) const {
    DcmElement* element = find(tag);
    if (element == nullptr || !element->isLeaf() || element->getLengthField() > (16 << 20)) return {};
    std::string value(element->getLengthField(), '\0');
    if (!value.empty() && element->getPartialValue(value.data(), 0, value.size(), nullptr, EBO_LittleEndian).bad())
        return {};
    return value;
}

std::string Attributes::text(const DcmTagKey& tag) const {
    DcmElement* element = find(tag);
    if (element == nullptr) return {};
    // Private attributes of an implicit-VR file have no type; the ones that are asked for as text are text.
    if (element->isaString() || hasNoType(*element)) return std::string(trimmed(bytes(tag)));
    OFString value;
    if (element->getLengthField() > (1 << 20) || element->getOFStringArray(value, OFFalse).bad()) return {};
    return {value.c_str(), value.size()};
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
    return static_cast<int>(std::clamp<double>(number(tag).value_or(otherwise), -1e9, 1e9));
}

std::vector<Attributes> Attributes::items(const DcmTagKey& tag) const {
    std::vector<Attributes> result;
    DcmElement* sequence = find(tag);
    if (sequence == nullptr || sequence->ident() != EVR_SQ) return result;
    for (DcmObject* item = sequence->nextInContainer(nullptr); item != nullptr;
         item = sequence->nextInContainer(item)) {
        result.emplace_back(static_cast<DcmItem*>(item));
    }
    return result;
}

Attributes Attributes::firstItem(const DcmTagKey& tag) const {
    DcmElement* sequence = find(tag);
    return Attributes(sequence != nullptr && sequence->ident() == EVR_SQ
                          ? static_cast<DcmItem*>(sequence->nextInContainer(nullptr))
                          : nullptr);
}

std::optional<double> Attributes::word(const DcmTagKey& tag, bool isSigned) const {
    const std::string value = bytes(tag);
    if (value.size() != 2) return std::nullopt;
    return isSigned ? loadSample<std::int16_t>(value.data(), std::endian::little)
                    : loadSample<std::uint16_t>(value.data(), std::endian::little);
}

std::optional<DcmTagKey> Attributes::pointer(const DcmTagKey& tag) const {
    DcmElement* element = find(tag);
    DcmTagKey value;
    return element != nullptr && element->getTagVal(value).good() ? std::optional(value) : std::nullopt;
}

DcmTagKey Attributes::vendorTag(const VendorTag& tag) const {
    const auto inBlock = [&](Uint16 block) { return DcmTagKey(tag.group, block << 8 | tag.offset); };
    const DcmTagKey absent(0xFFFF, 0xFFFF);
    if (groupsBetween(tag.group, tag.group).empty()) return absent;
    for (Uint16 block = 0x10; block <= 0x20; ++block) {
        if (lowerCase(text({tag.group, block})) == lowerCase(tag.creator)) return inBlock(block);
    }
    const bool isOfVendor =
        !tag.manufacturer.empty() && lowerCase(text(DCM_Manufacturer)).starts_with(lowerCase(tag.manufacturer));
    return isOfVendor && !has({tag.group, 0x10}) ? inBlock(0x10) : absent;
}

std::vector<double> Attributes::vendorNumbers(const VendorTag& tag, DcmEVR type) const {
    const DcmTagKey key = vendorTag(tag);
    DcmElement* element = find(key);
    if (element == nullptr || !hasNoType(*element) || DcmVR(type).isaString()) return numbers(key);
    const std::string value = bytes(key);
    return withSampleType(
        type == EVR_FD ? SampleType::Float64 : (type == EVR_FL ? SampleType::Float32 : SampleType::Int16),
        [&]<class Sample>(Sample) {
            std::vector<double> values;
            for (std::size_t at = 0; at + sizeof(Sample) <= value.size(); at += sizeof(Sample))
                values.push_back(static_cast<double>(loadSample<Sample>(&value[at], std::endian::little)));
            return std::ranges::all_of(values, [](double number) { return std::isfinite(number); })
                       ? values
                       : std::vector<double>{};
        });
}

std::vector<Uint16> Attributes::groupsBetween(Uint16 first, Uint16 last) const {
    std::vector<Uint16> groups;
    for (DcmObject* element = item_ != nullptr ? item_->nextInContainer(nullptr) : nullptr;
         element != nullptr && element->getGTag() <= last; element = item_->nextInContainer(element)) {
        if (element->getGTag() >= first && (groups.empty() || groups.back() != element->getGTag()))
            groups.push_back(element->getGTag());
    }
    return groups;
}

std::optional<LookupTable> LookupTable::of(const Attributes& data, const DcmTagKey& descriptor,
                                           const std::string& bytes, bool isInputSigned) {
    const std::string fields = data.bytes(descriptor);
    if (fields.size() != 6) return std::nullopt;
    const auto word = [](const std::string& from, std::size_t index) {
        return loadSample<std::uint16_t>(&from[2 * index], std::endian::little);
    };
    const std::size_t count = word(fields, 0) == 0 ? 65536 : word(fields, 0);
    LookupTable table{
        isInputSigned ? static_cast<std::int16_t>(word(fields, 1)) : word(fields, 1), word(fields, 2), {}};
    // 8-bit entries come both packed and one to a word.
    const bool isPacked = bytes.size() < 2 * count;
    if (bytes.size() < count || table.bits < 1 || table.bits > 16 || (isPacked && table.bits > 8)) return std::nullopt;
    table.outputs.resize(count);
    for (std::size_t index = 0; index < count; ++index)
        table.outputs[index] = isPacked ? static_cast<std::uint8_t>(bytes[index]) : word(bytes, index);
    if (std::ranges::max(table.outputs) >> table.bits != 0) table.bits = 16;
    return table;
}

std::uint16_t LookupTable::at(double input) const {
    return outputs[input > firstInput
                       ? static_cast<std::size_t>(std::min(input - firstInput, static_cast<double>(outputs.size() - 1)))
                       : 0];
}

}  // namespace trivox::dicom
