#include "io/dicom/stack.h"

#include <fmt/core.h>

#include <map>
#include <mutex>

#include "core/system.h"
#include "core/text.h"
#include "io/dicom/graphics.h"
#include "io/dicom/pixels.h"
#include "io/volume_builder.h"

namespace trivox::dicom {

class ReaderPool {
public:
    std::unique_ptr<PixelReader> take(const File& file) {
        const std::string stamp = stampOf(file.path());
        const std::lock_guard lock(mutex_);
        const auto found = std::ranges::find_if(
            idle_, [&](const auto& entry) { return &entry.second->file() == &file && entry.first == stamp; });
        if (found == idle_.end()) return nullptr;
        std::unique_ptr<PixelReader> reader = std::move(found->second);
        idle_.erase(found);
        return reader;
    }

    void giveBack(std::unique_ptr<PixelReader> reader) {
        constexpr std::size_t kMostIdle = 4;
        reader->rest();
        const std::string stamp = stampOf(reader->file().path());
        const std::lock_guard lock(mutex_);
        if (idle_.size() == kMostIdle) idle_.erase(idle_.begin());
        idle_.emplace_back(stamp, std::move(reader));
    }

private:
    std::mutex mutex_;
    std::vector<std::pair<std::string, std::unique_ptr<PixelReader>>> idle_;
};

namespace {

using Failures = std::map<int, FileError>;

/// The samples of the parts so far. The whole takes them out, so that it needs little more memory than without parts.
class DecodedSlices {
public:
    using Samples = std::shared_ptr<const std::vector<std::byte>>;

    Samples of(PixelReader& reader, const ImageHeader& image, bool keeps) {
        std::unique_lock lock(mutex_);
        Samples samples = keeps ? kept_[&image] : std::exchange(kept_[&image], nullptr);
        if (samples) return samples;
        lock.unlock();
        samples = std::make_shared<const std::vector<std::byte>>(reader.read(image));
        lock.lock();
        if (keeps) kept_[&image] = samples;
        return samples;
    }

private:
    std::mutex mutex_;
    std::map<const ImageHeader*, Samples> kept_;
};

/// What a load may share with others.
struct Decoding {
    ReaderPool* pool = nullptr;
    DecodedSlices* decoded = nullptr;
    bool keepsDecoded = false;
};

Rescale rescaleOf(const Slice& slice) {
    return {slice.image->values.rescale.slope * slice.decayFactor,
            slice.image->values.rescale.intercept * slice.decayFactor};
}

std::vector<float> valuesOf(const std::vector<std::byte>& bytes, const Slice& slice) {
    const SampleType type = sampleTypeOf(slice.file->format);
    const Rescale rescale = rescaleOf(slice);
    const PixelValues& mapping = slice.image->values;
    std::vector<float> values(bytes.size() / bytesPerSample(type));
    withSampleType(type, [&]<class Sample>(Sample) {
        const auto storedAt = [&](std::size_t i) {
            return static_cast<double>(loadSample<Sample>(&bytes[i * sizeof(Sample)]));
        };
        for (std::size_t i = 0; i < values.size() && mapping.ranges; ++i)
            values[i] = static_cast<float>(mapping.valueOf(storedAt(i)) * slice.decayFactor);
        for (std::size_t i = 0; i < values.size() && !mapping.ranges; ++i)
            values[i] = static_cast<float>(rescale.valueOf(storedAt(i)));
    });
    return values;
}

/// Calls `put(k, samples)` for every slice that can be decoded. A file is parsed once per core at most.
Failures decodeAll(const Slices& slices, const Decoding& decoding, std::vector<SliceGraphics>& graphics, Job& job,
                   const std::function<void(int, const std::vector<std::byte>&)>& put) {
    ReaderPool* pool = decoding.pool;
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
        const File& file = *slices[batches[batch][0]].file;
        const bool isPooled = pool != nullptr && file.images.back().frameInFile >= std::ssize(slices);
        std::unique_ptr<PixelReader> reader = isPooled ? pool->take(file) : nullptr;
        for (const int k : batches[batch]) {
            try {
                if (!reader) reader = std::make_unique<PixelReader>(file);
                if (decoding.decoded != nullptr) {
                    put(k, *decoding.decoded->of(*reader, *slices[k].image, decoding.keepsDecoded));
                } else {
                    put(k, reader->read(*slices[k].image));
                }
                if (file.hasGraphics) graphics[k] = graphicsOf(*reader, file, *slices[k].image);
            } catch (const FileError& error) {
                const std::lock_guard lock(mutex);
                failures.emplace(k, error);
            }
            job.advance();
        }
        if (isPooled && reader) pool->giveBack(std::move(reader));
    });
    return failures;
}

/// Nothing when some slices failed.
std::optional<LoadedFrame> tryLoad(const Slices& slices, const Decoding& decoding, Job& job, Failures& failures) {
    const Slice& first = slices.front();
    const Geometry geometry = geometryOf(slices);
    std::vector<SliceGraphics> graphics(slices.size());
    if (first.file->format.isColour()) {
        ColourBuilder builder(first.file->path(), geometry);
        failures = decodeAll(slices, decoding, graphics, job,
                             [&](int k, const std::vector<std::byte>& rgb) { builder.putSlice(k, rgb.data()); });
        return failures.empty() ? std::optional(builder.finish(std::move(graphics))) : std::nullopt;
    }
    const SampleType type = sampleTypeOf(first.file->format);
    const bool isUniform = std::ranges::all_of(slices, [&](const Slice& slice) {
        return rescaleOf(slice) == rescaleOf(first) && sampleTypeOf(slice.file->format) == type &&
               !slice.image->values.ranges;
    });
    VolumeBuilder builder(first.file->path(), geometry, isUniform ? type : SampleType::Float32,
                          isUniform ? rescaleOf(first) : Rescale{});
    if (const auto padding = first.file->format.paddingRange;
        padding && isUniform && !first.file->format.hasModalityLut)
        builder.setPadding(*padding);
    failures = decodeAll(slices, decoding, graphics, job, [&](int k, const std::vector<std::byte>& bytes) {
        if (isUniform) return builder.putSlice(k, bytes.data());
        builder.putSlice(k, valuesOf(bytes, slices[k]));
    });
    return failures.empty() ? std::optional(builder.finish(std::move(graphics))) : std::nullopt;
}

LoadedFrame loadAroundGaps(const Slices& slices, const Decoding& decoding, Job& job) {
    Failures failures;
    std::optional<LoadedFrame> loaded = tryLoad(slices, decoding, job, failures);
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
        loaded = tryLoad(left, decoding, job, failures);
    }
    loaded->warnings.insert(loaded->warnings.begin(), warnings.begin(), warnings.end());
    for (const Slice& slice : left) loaded->slices.push_back(slice.source());
    return *loaded;
}

}  // namespace

Geometry geometryOf(const Slices& slices) {
    const Slice& first = slices[0];
    const Index3 size = checkedSize(first.file->path(), first.image->size.x, first.image->size.y, std::ssize(slices));
    const Placement placement = first.placement();
    const Vec3 columnStep = placement.alongRow * first.spacingMm().x;
    const Vec3 rowStep = placement.alongColumn * first.spacingMm().y;
    const Vec3 sliceStep =
        slices.size() == 1
            ? placement.normal() * first.image->thicknessMm.value_or(first.image->placement ? 1 : first.spacingMm().x)
            : (slices.back().placement().origin - placement.origin) / (size.z - 1.0);
    const Grid even{size, {Mat3(columnStep, rowStep, sliceStep), placement.origin.vec()}};
    if (!even.isUsable())
        throw FileError(first.file->path(), "the positions and pixel size do not span a volume", kCopyAgain);
    if (slices.size() == 1) return Geometry(even);
    std::vector<PatientPoint> origins(slices.size());
    std::ranges::transform(slices, origins.begin(), [](const Slice& slice) { return slice.placement().origin; });
    return Geometry::ofSlices(size.x, size.y, columnStep, rowStep, origins);
}

std::shared_ptr<ReaderPool> makeReaderPool() {
    return std::make_shared<ReaderPool>();
}

LoadedFrame loadStack(const Slices& slices, ReaderPool* pool, Job& job) {
    return loadAroundGaps(slices, {pool}, job);
}

bool isWorthLoadingInParts(const Slices& slices) {
    constexpr int kLeastPixels = 1'000'000;
    constexpr std::size_t kLeastSlices = 8;
    const Slice& first = slices[0];
    return slices.size() >= kLeastSlices && first.file->isCompressed && first.file->displaySet.modality == "MG" &&
           first.image->size.x * first.image->size.y >= kLeastPixels;
}

void loadInParts(const Slices& slices, DisplaySet& displaySet) {
    struct Shared {
        Slices slices;
        std::mutex mutex;
        std::weak_ptr<DecodedSlices> decoded;

        std::shared_ptr<DecodedSlices> hold() {
            const std::lock_guard lock(mutex);
            std::shared_ptr<DecodedSlices> held = decoded.lock();
            if (!held) decoded = held = std::make_shared<DecodedSlices>();
            return held;
        }
    };
    const auto shared = std::make_shared<Shared>();
    shared->slices = slices;
    displaySet.load = [shared](int, Job& job) {
        return loadAroundGaps(shared->slices, {nullptr, shared->hold().get()}, job);
    };
    displaySet.loadPart = [shared, loadWhole = displaySet.load](int sliceCount, Job& job) {
        const int offset = static_cast<int>(shared->slices.size()) / 2 - sliceCount / 2;
        const Slices part(shared->slices.begin() + offset, shared->slices.begin() + offset + sliceCount);
        const std::shared_ptr<DecodedSlices> decoded = shared->hold();
        Failures failures;
        std::optional<LoadedFrame> loaded = tryLoad(part, {nullptr, decoded.get(), true}, job, failures);
        // Only the whole can say which slices are missing.
        if (!loaded) return loadWhole(0, job);
        for (const Slice& slice : part) loaded->slices.push_back(slice.source());
        loaded->volume = {
            std::make_shared<std::pair<VolumePtr, std::shared_ptr<DecodedSlices>>>(loaded->volume, decoded),
            loaded->volume.get()};
        loaded->partOffset = offset;
        return *loaded;
    };
    displaySet.loadPreview = [loadPart = displaySet.loadPart](Job& job) { return loadPart(1, job).volume; };
}

}  // namespace trivox::dicom
