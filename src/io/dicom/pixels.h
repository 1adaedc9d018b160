#pragma once

#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "io/samples.h"

class DcmFileCache;
class DcmPixelItem;

namespace trivox::dicom {

/// Integer, float or double pixel data; null when there is none.
DcmElement* pixelElementOf(const Attributes& data);

/// Throws FileError unless the pixel data can be decoded and can hold so many frames. Returns whether its transfer
/// syntax is always lossy.
bool checkPixelData(DcmFileFormat& parsed, const File& file, int frameCount);

SampleType storedTypeOf(const PixelFormat& format);
/// What `PixelReader::read` gives for a grey image.
SampleType sampleTypeOf(const PixelFormat& format);

/// Decodes the frames of one file. Throws FileError.
class PixelReader {
public:
    explicit PixelReader(const File& file);
    ~PixelReader();
    PixelReader(const PixelReader&) = delete;
    PixelReader& operator=(const PixelReader&) = delete;

    /// Grey samples before their rescale but after a Modality LUT, or three bytes of RGB per pixel.
    std::vector<std::byte> read(const ImageHeader& image);

    /// The stored numbers of a grey frame.
    std::vector<std::byte> readStored(int frame);
    /// The same with the bits that lie outside those.
    std::vector<std::byte> readCells(int frame);

    const File& file() const { return file_; }
    Attributes data() const;
    FunctionalGroups groupsOf(int frame);
    /// Gives up its file descriptor until the next read.
    void rest();

private:
    std::string streamOf(int frame, std::size_t mostBytes = SIZE_MAX);
    std::vector<std::byte> unpacked(std::vector<std::byte> bytes, std::size_t firstBit, std::string& photometric) const;
    std::vector<std::byte> decodeByLibrary(int frame, std::string& photometric);
    std::vector<std::byte> readFrame(int frame);
    std::vector<std::byte> readNative(int frame, std::string& photometric);
    std::vector<std::byte> readEncapsulated(int frame, std::string& photometric, bool& isPlanar);

    const File& file_;
    std::unique_ptr<DcmFileFormat> parsed_;
    std::unique_ptr<DcmFileCache> openFile_;
    std::vector<DcmPixelItem*> fragments_;  ///< Empty unless the pixels are encapsulated.
    std::vector<std::size_t> firstFragments_;
    std::vector<std::byte> mosaic_;
    std::vector<Attributes> perFrame_;
};

}  // namespace trivox::dicom
