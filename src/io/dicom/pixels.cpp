#include "io/dicom/pixels.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcfcache.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <fmt/core.h>
#include <zlib.h>

#include "core/text.h"
#include "io/dicom/colour.h"
#include "io/dicom/jpeg2000.h"
#include "io/dicom/rle.h"
#include "io/dicom/transfer_syntax.h"

namespace trivox::dicom {
namespace {

constexpr const char* kExportUncompressed = "Export the series again, uncompressed.";
constexpr std::uint64_t kMaxFrameBytes = std::uint64_t{1} << 30;

constexpr std::string_view kDeflatedFrames = "1.2.840.10008.1.2.8.1";
constexpr std::string_view kUncompressedFrames = "1.2.840.10008.1.2.1.98";

/// From the meta header: DCMTK takes the syntaxes that it does not know, such as HTJ2K, for uncompressed ones.
std::string transferSyntaxOf(DcmFileFormat& parsed) {
    const std::string stated = Attributes(parsed.getMetaInfo()).text(DCM_TransferSyntaxUID);
    return stated.empty() ? DcmXfer(parsed.getDataset()->getOriginalXfer()).getXferID() : stated;
}

bool isJpeg2000(const std::string& syntax) {
    return std::ranges::any_of(std::array{"90", "91", "92", "93", "201", "202", "203"},
                               [&](const char* end) { return syntax == std::string("1.2.840.10008.1.2.4.") + end; });
}

/// The offset table, then the fragments; none when the data is not encapsulated.
std::vector<DcmPixelItem*> fragmentsOf(DcmFileFormat& parsed) {
    auto* pixels = dynamic_cast<DcmPixelData*>(Attributes(parsed.getDataset()).find(DCM_PixelData));
    if (pixels == nullptr) return {};
    E_TransferSyntax syntax = EXS_Unknown;
    const DcmRepresentationParameter* parameter = nullptr;
    pixels->getOriginalRepresentationKey(syntax, parameter);
    DcmPixelSequence* sequence = nullptr;
    if (pixels->getEncapsulatedRepresentation(syntax, parameter, sequence).bad() || sequence == nullptr) return {};
    std::vector<DcmPixelItem*> items;
    for (DcmObject* item = sequence->nextInContainer(nullptr); item != nullptr; item = sequence->nextInContainer(item))
        items.push_back(static_cast<DcmPixelItem*>(item));
    return items;
}

std::uint64_t frameBits(const PixelFormat& format, bool isNative) {
    const int samples =
        isNative && format.samplesPerPixel == 3 && format.photometric.ends_with("_422") ? 2 : format.samplesPerPixel;
    return voxelCount({format.columns, format.rows, samples * format.bitsAllocated});
}

/// Where each frame begins, and then the end. Offset tables are often empty or wrong, so streams' own marks count.
std::vector<std::size_t> firstFragmentsOf(const std::vector<DcmPixelItem*>& items, std::size_t frameCount) {
    std::vector<std::size_t> firsts;
    for (std::size_t index = 1; index < items.size(); ++index) {
        std::string head(std::min<Uint32>(8, items[index]->getLength()), '\0');
        const bool mustLook = index > 1 && frameCount > 1 && items.size() != frameCount + 1;
        if (mustLook && !head.empty()) items[index]->getPartialValue(head.data(), 0, head.size());
        const bool beginsStream =
            head.starts_with("\xFF\xD8\xFF") || head.starts_with("\xFF\x4F\xFF\x51") || head.ends_with("jP  ");
        if (index == 1 || items.size() == frameCount + 1 || beginsStream) firsts.push_back(index);
    }
    firsts.push_back(items.size());
    return firsts;
}

/// Drops the bits outside BitsStored and extends the sign (PS3.5 8.1.1).
template <class Sample>
void keepStoredBits(std::vector<std::byte>& bytes, const PixelFormat& format) {
    if constexpr (std::is_integral_v<Sample>) {
        const int up = format.bitsAllocated - 1 - format.highBit;
        const int down = format.bitsAllocated - format.bitsStored;
        auto* samples = reinterpret_cast<Sample*>(bytes.data());
        const std::size_t count = down == 0 ? 0 : bytes.size() / sizeof(Sample);
        for (std::size_t i = 0; i < count; ++i)
            samples[i] = static_cast<Sample>(static_cast<Sample>(samples[i] << up) >> down);
    }
}

/// PS3.5 8.2.16.
std::vector<std::byte> inflatedFrame(const Path& path, std::string stream, std::size_t size) {
    std::vector<std::byte> bytes(std::min(size, 1032 * stream.size()));
    z_stream zlib{};
    if (inflateInit2(&zlib, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
    zlib.next_in = reinterpret_cast<Bytef*>(stream.data());
    zlib.avail_in = stream.size();
    zlib.next_out = reinterpret_cast<Bytef*>(bytes.data());
    zlib.avail_out = bytes.size();
    const int status = inflate(&zlib, Z_SYNC_FLUSH);
    inflateEnd(&zlib);
    if (status < 0 || zlib.total_out != size) throw FileError(path, "its deflated pixels are damaged", kCopyAgain);
    return bytes;
}

/// Encoders differ on whether single bits are packed before RLE.
std::vector<std::byte> decodeRleBits(const Path& path, std::string_view stream, PixelFormat format) {
    format.bitsAllocated = 8;
    try {
        return decodeRle(path, stream, format);
    } catch (const FileError&) {
        format.columns = static_cast<int>((voxelCount({format.columns, format.rows, 1}) + 7) / 8);
        format.rows = 1;
        return decodeRle(path, stream, format);
    }
}

std::vector<std::byte> throughModalityLut(const std::vector<std::byte>& bytes, const Attributes& data,
                                          const File& file) {
    const Attributes item = data.firstItem(DCM_ModalityLUTSequence);
    const auto table = LookupTable::of(item, DCM_LUTDescriptor, item.bytes(DCM_LUTData), file.format.isSigned);
    if (!table) throw FileError(file.path(), "its Modality LUT is damaged", kCopyAgain);
    return withSampleType(storedTypeOf(file.format), [&]<class Sample>(Sample) {
        std::vector<std::byte> mapped(bytes.size() / sizeof(Sample) * 2);
        for (std::size_t i = 0; i < mapped.size() / 2; ++i) {
            const std::uint16_t output = table->at(static_cast<double>(loadSample<Sample>(&bytes[i * sizeof(Sample)])));
            std::memcpy(&mapped[2 * i], &output, 2);
        }
        return mapped;
    });
}

}  // namespace

DcmElement* pixelElementOf(const Attributes& data) {
    for (const DcmTagKey& tag : {DCM_PixelData, DCM_FloatPixelData, DCM_DoubleFloatPixelData}) {
        if (DcmElement* element = data.find(tag)) return element;
    }
    return nullptr;
}

bool checkPixelData(DcmFileFormat& parsed, const File& file, int frameCount) {
    const std::string syntax = transferSyntaxOf(parsed);
    const DcmXfer known(syntax.c_str());
    const std::vector<DcmPixelItem*> items = fragmentsOf(parsed);
    const std::uint64_t bits = frameBits(file.format, items.empty());
    if (bits / 8 > kMaxFrameBytes)
        throw FileError(file.path(), "one image is larger than the limit of 1 GB",
                        "If the header is right, export it in parts.");
    if (items.empty()) {
        const Uint32 length = pixelElementOf(Attributes(parsed.getDataset()))->getLengthField();
        if (length == DCM_UndefinedLength || length < (bits * frameCount + 7) / 8) {
            throw FileError(file.path(),
                            fmt::format("its pixel data has {} of {} bytes", length == DCM_UndefinedLength ? 0 : length,
                                        (bits * frameCount + 7) / 8),
                            kCopyAgain);
        }
        return false;
    }
    const E_TransferSyntax id = known.getXfer();
    const bool isClassicJpeg = id >= EXS_JPEGProcess1 && id <= EXS_JPEGProcess14SV1;
    if (!isJpeg2000(syntax) && !isClassicJpeg && id != EXS_RLELossless && id != EXS_JPEGLSLossless &&
        id != EXS_JPEGLSLossy && syntax != kDeflatedFrames && syntax != kUncompressedFrames) {
        throw FileError(file.path(),
                        fmt::format("its compression ({}) is not supported",
                                    id == EXS_Unknown ? syntax.substr(0, 64) : known.getXferName()),
                        kExportUncompressed);
    }
    if (std::ssize(items) <= frameCount)
        throw FileError(file.path(), fmt::format("it holds {} of its {} frames", items.size() - 1, frameCount),
                        kCopyAgain);
    // The other syntaxes that allow loss are also used without it, and then only the image's own flag tells.
    return isClassicJpeg && allowsLoss(known);
}

SampleType storedTypeOf(const PixelFormat& format) {
    if (format.isFloat) return format.bitsAllocated == 32 ? SampleType::Float32 : SampleType::Float64;
    if (format.bitsAllocated <= 8)
        return format.isSigned && format.bitsAllocated == 8 ? SampleType::Int8 : SampleType::UInt8;
    if (format.bitsAllocated == 16) return format.isSigned ? SampleType::Int16 : SampleType::UInt16;
    return format.isSigned ? SampleType::Int32 : SampleType::UInt32;
}

SampleType sampleTypeOf(const PixelFormat& format) {
    return format.hasModalityLut ? SampleType::UInt16 : storedTypeOf(format);
}

PixelReader::PixelReader(const File& file)
    : file_(file),
      parsed_(openFile(file.path())),
      openFile_(std::make_unique<DcmFileCache>()),
      fragments_(fragmentsOf(*parsed_)) {
    const Attributes data(parsed_->getDataset());
    if ((pixelElementOf(data) == nullptr) != file.format.isBlank ||
        printable(data.text(DCM_SOPInstanceUID)) != file.instance.uid)
        throw FileError(file.path(), "the file has changed since it was listed", "Open it again.");
}

PixelReader::~PixelReader() = default;

Attributes PixelReader::data() const {
    return Attributes(parsed_->getDataset());
}

FunctionalGroups PixelReader::groupsOf(int frame) {
    if (perFrame_.empty()) perFrame_ = data().items(DCM_PerFrameFunctionalGroupsSequence);
    return {frame < std::ssize(perFrame_) ? perFrame_[frame] : Attributes(),
            data().firstItem(DCM_SharedFunctionalGroupsSequence), data()};
}

void PixelReader::rest() {
    openFile_ = std::make_unique<DcmFileCache>();
}

std::vector<std::byte> PixelReader::unpacked(std::vector<std::byte> bytes, std::size_t firstBit,
                                             std::string& photometric) const {
    const PixelFormat& format = file_.format;
    const std::uint64_t bits = frameBits(format, true);
    if (8 * bytes.size() < firstBit + bits) throw FileError(file_.path(), "its pixel data is cut short", kCopyAgain);
    if (format.bitsAllocated == 1) {
        std::vector<std::byte> single(bits);
        for (std::size_t i = 0; i < bits; ++i)
            single[i] = bytes[(firstBit + i) / 8] >> ((firstBit + i) % 8) & std::byte{1};
        return single;
    }
    bytes.resize(bits / 8);
    if (bits == frameBits(format, false)) return bytes;
    photometric.resize(photometric.size() - 4);
    return withFullChroma(bytes, format.bitsAllocated / 8);
}

std::vector<std::byte> PixelReader::readNative(int frame, std::string& photometric) {
    const std::uint64_t bits = frameBits(file_.format, true);
    const std::uint64_t firstBit = bits * frame;
    std::vector<std::byte> bytes((firstBit % 8 + bits + 7) / 8);
    if (!file_.format.isBlank &&
        pixelElementOf(data())->getPartialValue(bytes.data(), firstBit / 8, bytes.size(), openFile_.get()).bad())
        throw FileError(file_.path(), "its pixel data is cut short", kCopyAgain);
    return unpacked(std::move(bytes), firstBit % 8, photometric);
}

std::string PixelReader::streamOf(int frame, std::size_t mostBytes) {
    std::string stream;
    for (std::size_t index = firstFragments_[frame]; index < firstFragments_[frame + 1]; ++index) {
        const std::size_t start = stream.size();
        stream.resize(std::min(start + fragments_[index]->getLength(), mostBytes));
        if (stream.size() > start)
            fragments_[index]->getPartialValue(&stream[start], 0, stream.size() - start, openFile_.get());
    }
    return stream;
}

std::vector<std::byte> PixelReader::decodeByLibrary(int frame, std::string& photometric) {
    const PixelFormat& format = file_.format;
    DcmDataset* dataSet = parsed_->getDataset();
    // DCMTK goes by the header.
    if (format.samplesPerPixel == 3) {
        const std::string model = colourModelOfJpeg(streamOf(frame, 1 << 17)).value_or(photometric);
        if (model.starts_with("YBR") != photometric.starts_with("YBR")) photometric = model;
        dataSet->putAndInsertString(DCM_PhotometricInterpretation, photometric.c_str());
    }
    if (format.bitsAllocated == 1) dataSet->putAndInsertUint16(DCM_BitsAllocated, 8);
    const std::size_t size = frameBits(format, false) / (format.bitsAllocated == 1 ? 1 : 8);
    std::vector<std::byte> bytes(size + size % 2);
    Uint32 fragment = firstFragments_[frame];
    OFString colourModel;
    const OFCondition status = pixelElementOf(data())->getUncompressedFrame(dataSet, frame, fragment, bytes.data(),
                                                                            bytes.size(), colourModel, openFile_.get());
    if (status.bad())
        throw FileError(file_.path(), fmt::format("its pixels cannot be decoded ({})", status.text()),
                        kExportUncompressed);
    if (format.samplesPerPixel == 3 && !colourModel.empty()) photometric = colourModel;
    bytes.resize(size);
    return bytes;
}

std::vector<std::byte> PixelReader::readEncapsulated(int frame, std::string& photometric, bool& isPlanar) {
    PixelFormat format = file_.format;
    if (firstFragments_.empty()) firstFragments_ = firstFragmentsOf(fragments_, data().integer(DCM_NumberOfFrames, 1));
    if (frame + 1 >= std::ssize(firstFragments_))
        throw FileError(file_.path(), fmt::format("frame {} cannot be found in it", frame + 1), kExportUncompressed);

    const std::string syntax = transferSyntaxOf(*parsed_);
    if (syntax == kDeflatedFrames)
        return unpacked(inflatedFrame(file_.path(), streamOf(frame), (frameBits(format, true) + 7) / 8), 0,
                        photometric);
    if (syntax == kUncompressedFrames) {
        const std::string stream = streamOf(frame);
        const auto bytes = std::as_bytes(std::span(stream));
        return unpacked({bytes.begin(), bytes.end()}, 0, photometric);
    }
    const bool isRle = parsed_->getDataset()->getOriginalXfer() == EXS_RLELossless;
    if (!isRle && !isJpeg2000(syntax)) return decodeByLibrary(frame, photometric);
    if (isRle && format.bitsAllocated == 1) {
        std::vector<std::byte> bytes = decodeRleBits(file_.path(), streamOf(frame), format);
        return bytes.size() == frameBits(format, false) ? bytes : unpacked(std::move(bytes), 0, photometric);
    }
    // OpenJPEG undoes the colour transforms that belong to JPEG 2000 itself.
    if (photometric == "YBR_RCT" || photometric == "YBR_ICT") photometric = "RGB";
    isPlanar = false;
    format.bitsAllocated = std::max(format.bitsAllocated, 8);
    return (isRle ? decodeRle : decodeJpeg2000)(file_.path(), streamOf(frame), format);
}

std::vector<std::byte> PixelReader::readCells(int frame) {
    std::string photometric = file_.format.photometric;
    bool isPlanar = false;
    return fragments_.empty() ? readNative(frame, photometric) : readEncapsulated(frame, photometric, isPlanar);
}

std::vector<std::byte> PixelReader::readStored(int frame) {
    std::vector<std::byte> bytes = readCells(frame);
    withSampleType(storedTypeOf(file_.format),
                   [&]<class Sample>(Sample) { keepStoredBits<Sample>(bytes, file_.format); });
    return bytes;
}

std::vector<std::byte> PixelReader::readFrame(int frame) {
    const PixelFormat& format = file_.format;
    if (format.samplesPerPixel == 1) {
        std::vector<std::byte> bytes = readStored(frame);
        if (format.isColour()) return rgbThroughPalette(file_, bytes, storedTypeOf(format), data());
        if (format.hasModalityLut) return throughModalityLut(bytes, data(), file_);
        return bytes;
    }
    std::string photometric = format.photometric;
    bool isPlanar = format.isPlanar;
    std::vector<std::byte> bytes =
        fragments_.empty() ? readNative(frame, photometric) : readEncapsulated(frame, photometric, isPlanar);
    withSampleType(storedTypeOf(format), [&]<class Sample>(Sample) { keepStoredBits<Sample>(bytes, format); });
    return rgbOf(file_, bytes, photometric, isPlanar);
}

std::vector<std::byte> PixelReader::read(const ImageHeader& image) {
    const PixelFormat& format = file_.format;
    if (image.size == glm::ivec2(format.columns, format.rows)) return readFrame(image.frameInFile);
    if (mosaic_.empty()) mosaic_ = readFrame(0);
    const std::size_t pixelBytes = mosaic_.size() / voxelCount({format.columns, format.rows, 1});
    std::vector<std::byte> tile;
    for (std::size_t y = 0; y < static_cast<std::size_t>(image.size.y); ++y) {
        const std::byte* row = &mosaic_[((image.corner.y + y) * format.columns + image.corner.x) * pixelBytes];
        tile.insert(tile.end(), row, row + image.size.x * pixelBytes);
    }
    return tile;
}

}  // namespace trivox::dicom
