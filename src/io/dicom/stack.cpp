#include "io/dicom/stack.h"

#include <fmt/core.h>

#include <map>
#include <mutex>

#include "core/text.h"
#include "io/dicom/pixels.h"
#include "io/volume_builder.h"

namespace trivox::dicom {
namespace {

using Failures = std::map<int, FileError>;

std::vector<float> rescaled(const std::vector<std::byte>& bytes, SampleType type, const Rescale& rescale) {
    std::vector<float> values(bytes.size() / bytesPerSample(type));
    withSampleType(type, [&]<class Sample>(Sample) {
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = static_cast<float>(
                rescale.valueOf(static_cast<double>(loadSample<Sample>(&bytes[i * sizeof(Sample)]))));
    });
    return values;
}

Rescale rescaleOf(const Slice& slice) {
    return slice.file->format.hasModalityLut ? Rescale{} : slice.image->rescale;
}

/// Calls `put(k, samples)` for every slice that can be decoded. A file is parsed once per core at most.
Failures decodeAll(const Slices& slices, Job& job, const std::function<void(int, const std::vector<std::byte>&)>& put) {
    std::map<const File*, std::size_t> indexOfFile;
    std::vector<std::vector<int>> batches;
    const std::size_t largestBatch = slices.size() / workerCount() + 1;
    for (int k = 0; k < std::ssize(slices); ++k) {
        const auto [entry, isNew] = indexOfFile.try_emplace(slices[k].file.get(), batches.size());
        if (!isNew && batches[entry->second].size() == largestBatch) entry->second = batches.size();
        batches.resize(std::max(batches.size(), entry->second + 1));
        batches[entry->second].push_back(k);
    }
    Failures failures;
    std::mutex mutex;
    job.beginStage("Reading images", slices.size());
    parallelFor(static_cast<int>(batches.size()), [&](int batch) {
        std::optional<PixelReader> reader;
        for (const int k : batches[batch]) {
            try {
                if (!reader) reader.emplace(*slices[k].file);
                put(k, reader->read(*slices[k].image));
            } catch (const FileError& error) {
                const std::lock_guard lock(mutex);
                failures.emplace(k, error);
            }
            job.advance();
        }
    });
    return failures;
}

/// Nothing when some slices failed.
std::optional<LoadedFrame> tryLoad(const Slices& slices, Job& job, Failures& failures) {
    const Slice& first = slices.front();
    const Geometry geometry = geometryOf(slices);
    if (first.file->format.isColour()) {
        ColourBuilder builder(first.file->path, geometry);
        failures =
            decodeAll(slices, job, [&](int k, const std::vector<std::byte>& rgb) { builder.putSlice(k, rgb.data()); });
        return failures.empty() ? std::optional(builder.finish()) : std::nullopt;
    }
    const SampleType type = sampleTypeOf(first.file->format);
    const bool isUniform = std::ranges::all_of(slices, [&](const Slice& slice) {
        return rescaleOf(slice) == rescaleOf(first) && sampleTypeOf(slice.file->format) == type;
    });
    VolumeBuilder builder(first.file->path, geometry, isUniform ? type : SampleType::Float32,
                          isUniform ? rescaleOf(first) : Rescale{});
    if (const auto padding = first.file->format.paddingRange;
        padding && isUniform && !first.file->format.hasModalityLut)
        builder.setPadding(*padding);
    failures = decodeAll(slices, job, [&](int k, const std::vector<std::byte>& bytes) {
        if (isUniform) return builder.putSlice(k, bytes.data());
        builder.putSlice(k, rescaled(bytes, sampleTypeOf(slices[k].file->format), rescaleOf(slices[k])));
    });
    return failures.empty() ? std::optional(builder.finish()) : std::nullopt;
}

}  // namespace

Geometry geometryOf(const Slices& slices) {
    const Slice& first = slices[0];
    const Index3 size = checkedSize(first.file->path, first.image->size.x, first.image->size.y, std::ssize(slices));
    const Placement placement = first.placement();
    const Vec3 columnStep = placement.alongRow * first.spacingMm().x;
    const Vec3 rowStep = placement.alongColumn * first.spacingMm().y;
    const Vec3 sliceStep =
        slices.size() == 1
            ? placement.normal() * first.image->thicknessMm.value_or(first.image->placement ? 1 : first.spacingMm().x)
            : (slices.back().placement().origin - placement.origin) / (size.z - 1.0);
    const Grid even{size, {Mat3(columnStep, rowStep, sliceStep), placement.origin.vec()}};
    if (!even.isUsable())
        throw FileError(first.file->path, "the positions and pixel size do not span a volume", kCopyAgain);
    if (slices.size() == 1) return Geometry(even);
    std::vector<PatientPoint> origins(slices.size());
    std::ranges::transform(slices, origins.begin(), [](const Slice& slice) { return slice.placement().origin; });
    return Geometry::ofSlices(size.x, size.y, columnStep, rowStep, origins);
}

LoadedFrame loadStack(const Slices& slices, Job& job) {
    Failures failures;
    std::optional<LoadedFrame> loaded = tryLoad(slices, job, failures);
    Slices left = slices;
    std::vector<std::string> warnings;
    while (!loaded) {
        const FileError& first = failures.begin()->second;
        if (failures.size() == left.size()) throw FileError(first);
        warnings.push_back(
            fmt::format("{} of {} cannot be read and left a gap.", counted(failures.size(), "slice"), slices.size()));
        for (const auto& [k, error] : failures) {
            warnings.push_back(printable(error.path().string()) + ": " + error.cause() + ".");
            left[k].image = nullptr;
        }
        std::erase_if(left, [](const Slice& slice) { return slice.image == nullptr; });
        loaded = tryLoad(left, job, failures);
    }
    loaded->warnings.insert(loaded->warnings.begin(), warnings.begin(), warnings.end());
    for (const Slice& slice : left) loaded->slices.push_back({slice.file->path, slice.image->thicknessMm.value_or(0)});
    return *loaded;
}

}  // namespace trivox::dicom
