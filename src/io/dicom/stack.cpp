#include "io/dicom/stack.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <fmt/core.h>

#include "io/dicom/data_set.h"
#include "io/volume_builder.h"

namespace trivox::dicom {
namespace {

SampleType sampleTypeOf(const PixelFormat& format) {
    if (format.bitsAllocated == 8) return format.isSigned ? SampleType::Int8 : SampleType::UInt8;
    if (format.bitsAllocated == 16) return format.isSigned ? SampleType::Int16 : SampleType::UInt16;
    return format.isSigned ? SampleType::Int32 : SampleType::UInt32;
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

std::vector<std::byte> decode(const Slice& slice) {
    const File& file = *slice.file;
    const auto parsed = openFile(file.path);
    DcmDataset* dataSet = parsed->getDataset();
    DcmElement* pixels = nullptr;
    const std::size_t size = voxelCount({file.format.columns, file.format.rows, file.format.bitsAllocated / 8});
    std::vector<std::byte> bytes(size + size % 2);
    Uint32 fragment = 0;
    OFString colourModel;
    OFCondition status = dataSet->findAndGetElement(DCM_PixelData, pixels);
    if (status.good()) {
        status = pixels->getUncompressedFrame(dataSet, slice.image->frameInFile, fragment, bytes.data(),
                                              static_cast<Uint32>(bytes.size()), colourModel);
    }
    if (status.bad()) {
        throw FileError(file.path,
                        fmt::format("its pixels ({}) cannot be decoded: {}",
                                    DcmXfer(dataSet->getOriginalXfer()).getXferName(), status.text()),
                        "Export the series again, uncompressed.");
    }
    withSampleType(sampleTypeOf(file.format),
                   [&]<class Sample>(Sample) { keepStoredBits<Sample>(bytes, file.format); });
    return bytes;
}

std::vector<float> rescaled(const std::vector<std::byte>& bytes, SampleType type, const Rescale& rescale) {
    std::vector<float> values(bytes.size() / bytesPerSample(type));
    withSampleType(type, [&]<class Sample>(Sample) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            values[i] = static_cast<float>(
                rescale.valueOf(static_cast<double>(loadSample<Sample>(&bytes[i * sizeof(Sample)]))));
        }
    });
    return values;
}

}  // namespace

LoadedFrame loadStack(const std::vector<Slice>& slices, const Geometry& geometry, Job& job) {
    const Slice& first = slices.front();
    const SampleType type = sampleTypeOf(first.file->format);
    const bool isUniform = std::ranges::all_of(slices, [&](const Slice& slice) {
        return slice.image->rescale == first.image->rescale && sampleTypeOf(slice.file->format) == type;
    });
    VolumeBuilder builder(first.file->path, geometry, isUniform ? type : SampleType::Float32,
                          isUniform ? first.image->rescale : Rescale{});
    job.beginStage("Reading images", slices.size());
    parallelFor(static_cast<int>(slices.size()), [&](int k) {
        const std::vector<std::byte> bytes = decode(slices[k]);
        if (isUniform) {
            builder.putSlice(k, bytes.data());
        } else {
            const std::vector<float> values =
                rescaled(bytes, sampleTypeOf(slices[k].file->format), slices[k].image->rescale);
            builder.putSlice(k, reinterpret_cast<const std::byte*>(values.data()));
        }
        job.advance();
    });
    return builder.finish();
}

}  // namespace trivox::dicom
