#include "workflows/frame_cache.h"

#include <fmt/core.h>
#include <zlib.h>

#include <map>
#include <set>

#include "core/files.h"
#include "core/system.h"
#include "workflows/volume_store.h"

namespace trivox {
namespace {

namespace fs = std::filesystem;

/// An entry is its key, a Head, the voxels as they lie in memory, and a checksum.
struct Head {
    std::uint64_t voxelType = 0;

    Rescale rescale;
    Vec2 padding{1, 0};  ///< Reversed when there is none.
};

std::vector<SliceSource> sourcesOf(const DisplaySet& displaySet, int frame) {
    return displaySet.sourcesOf ? displaySet.sourcesOf(frame) : std::vector<SliceSource>{};
}

/// Changes with any source file, and with the program, since a reader may have been corrected.
std::string keyOf(const DisplaySet& displaySet, int frame) {
    const Index3 size = displaySet.geometry.size();
    std::string key = fmt::format("trivox-cache 2 {} {} {} {} {} {}\n", TRIVOX_VERSION, displaySet.uid, frame, size.x,
                                  size.y, size.z);
    std::set<Path> files;
    for (const SliceSource& source : sourcesOf(displaySet, frame)) files.insert(source.file);
    if (files.empty()) files.insert(displaySet.files.begin(), displaySet.files.end());
    for (const Path& file : files) key += stampOf(file);
    // Which other files were scanned with them may decide what a frame holds.
    for (const SliceSource& source : sourcesOf(displaySet, frame)) key += fmt::format(" {}", source.image.frameInFile);
    key += fmt::format(" {}", displaySet.suvInputs ? displaySet.suvInputs->uptakeS.value_or(0) : 0);
    key += stampOfProgram();
    return key;
}

uLong checksumOf(std::initializer_list<std::span<const std::byte>> parts) {
    uLong sum = 0;
    for (const auto part : parts)
        sum = part.empty() ? sum : crc32_z(sum, reinterpret_cast<const Bytef*>(part.data()), part.size());
    return sum;
}

template <class T>
auto bytesOf(T& value) {
    if constexpr (std::is_const_v<T>) {
        return std::as_bytes(std::span(&value, 1));
    } else {
        return std::as_writable_bytes(std::span(&value, 1));
    }
}

std::optional<LoadedFrame> readEntry(const Path& path, const std::string& key, const DisplaySet& displaySet,
                                     int frame) try {
    const InputFile file(path);
    std::uint64_t offset = key.size();
    const auto take = [&](std::span<std::byte> into) {
        return file.readAt((offset += into.size()) - into.size(), into) == into.size();
    };
    Head head;
    if (file.textAt(0, key.size()) != key || !take(bytesOf(head)) || head.voxelType > 2) return std::nullopt;
    Voxels voxels(static_cast<VoxelType>(head.voxelType), displaySet.geometry.size());
    const std::span memory(voxels.row<std::byte>(0, 0), voxels.byteCount());
    uLong checksum = 0;
    if (!take(memory) || !take(bytesOf(checksum)) || checksum != checksumOf({bytesOf(head), memory})) {
        return std::nullopt;
    }
    const auto padding = head.padding.x <= head.padding.y ? std::optional(head.padding) : std::nullopt;
    LoadedFrame loaded{std::make_shared<const Volume>(std::move(voxels), displaySet.geometry, head.rescale, padding)};
    loaded.slices = sourcesOf(displaySet, frame);
    std::error_code ignored;
    fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
    return loaded;
} catch (const FileError&) {
    return std::nullopt;
}

void writeEntry(const Path& path, const std::string& key, const LoadedFrame& loaded) try {
    const Volume& volume = *loaded.volume;
    const Head head{static_cast<std::uint64_t>(volume.voxels().type()), volume.rescale(),
                    volume.storedPadding().value_or(Head{}.padding)};
    const std::span memory(volume.voxels().row<std::byte>(0, 0), volume.voxels().byteCount());
    const uLong checksum = checksumOf({bytesOf(head), memory});

    privateCacheFolder("frames");
    OutputFile file(path, Access::OwnerOnly);
    file.write(key);
    for (const auto part :
         std::initializer_list<std::span<const std::byte>>{bytesOf(head), memory, bytesOf(checksum)}) {
        file.write({reinterpret_cast<const char*>(part.data()), part.size()});
    }
    file.commit();
} catch (const FileError&) {
    return;
}

/// Removes the entries that were used longest ago until the rest fit, and returns the size of those.
std::uint64_t trimTo(std::uint64_t limitBytes) {
    std::error_code error;
    std::multimap<fs::file_time_type, Path, std::greater<>> newestFirst;
    for (const fs::directory_entry& entry : fs::directory_iterator(FrameCache::folder(), error))
        newestFirst.emplace(entry.last_write_time(error), entry.path());
    std::uint64_t keptBytes = 0;
    bool isFull = false;
    for (const auto& [time, path] : newestFirst) {
        const std::uint64_t size = fs::file_size(path, error);
        if (error) continue;
        isFull = isFull || size >= limitBytes - keptBytes;
        if (isFull) fs::remove(path, error);
        keptBytes += isFull ? 0 : size;
    }
    return keptBytes;
}

Path entryPathOf(const std::string& key) {
    return FrameCache::folder() / fmt::format("{:016x}", std::hash<std::string>()(key));
}

}  // namespace

Path FrameCache::folder() {
    return cacheFolder() / "frames";
}

std::uint64_t FrameCache::usedBytes() {
    return trimTo(UINT64_MAX);
}

void FrameCache::clear() {
    trimTo(0);
}

bool FrameCache::mayHold(const DisplaySet& displaySet, int frame) const {
    std::error_code ignored;
    return limitBytes_ > 0 && std::filesystem::exists(entryPathOf(keyOf(displaySet, frame)), ignored);
}

LoadedFrame FrameCache::load(const DisplaySet& displaySet, int frame, Job& job) const {
    if (limitBytes_ == 0 || displaySet.files.empty() || !displaySet.archive.empty() || displaySet.isColour ||
        displaySet.rawLayout || displaySet.map)
        return displaySet.load(frame, job);
    const std::string key = keyOf(displaySet, frame);
    const Path path = entryPathOf(key);
    job.beginStage("Looking in the cache", 0);
    if (auto cached = readEntry(path, key, displaySet, frame)) return *cached;

    const auto started = std::chrono::steady_clock::now();
    LoadedFrame loaded = displaySet.load(frame, job);
    const auto spent = std::chrono::steady_clock::now() - started;
    constexpr std::uint64_t kBytesPerMs = 150'000;
    const std::uint64_t bytes = loaded.volume->voxels().byteCount();
    // A frame with gaps is read afresh, so that its warnings are seen each time.
    const bool isWhole = loaded.warnings.empty() && loaded.volume->geometry().grid() == displaySet.geometry.grid() &&
                         loaded.volume->geometry().size() == displaySet.geometry.size();
    const bool isPlain =
        !loaded.volume->hasResiduals() && loaded.volume->graphics().empty() && displaySet.segments.empty();
    if (isWhole && isPlain && spent >= slowLoad_ && spent >= std::chrono::milliseconds(bytes / kBytesPerMs) &&
        bytes < limitBytes_ && key == keyOf(displaySet, frame)) {
        job.beginStage("Saving to the cache", 0);
        writeEntry(path, key, loaded);
        trimTo(limitBytes_);
    }
    return loaded;
}

}  // namespace trivox
