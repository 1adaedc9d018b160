#include "workflows/volume_store.h"

#include <condition_variable>
#include <map>
#include <mutex>

namespace trivox {

struct VolumeStore::Shelf {
    struct Entry {
        bool isLoading = false;
        std::weak_ptr<const Volume> volume;
        LoadedFrame frame;  ///< With its volume for as long as the budget has room for it.
        std::uint64_t bytes = 0;
    };
    struct Frames {
        std::map<int, Entry> entries;
        std::uint64_t usedAt = 0;
    };

    std::optional<LoadedFrame> find(const DisplaySetPtr& displaySet, int frame) {
        Frames& frames = sets[displaySet];
        frames.usedAt = ++clock;
        const Entry& entry = frames.entries[frame];
        LoadedFrame found = entry.frame;
        found.volume = entry.volume.lock();
        return found.volume ? std::optional(found) : std::nullopt;
    }

    void release(Frames& frames) {
        for (auto& [number, entry] : frames.entries) {
            keptBytes -= std::exchange(entry.bytes, 0);
            entry.frame.volume = nullptr;
        }
    }

    /// Room is made at the cost of other display sets only: cine would else drop each frame just before its turn.
    void keep(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded) {
        Frames& own = sets[displaySet];
        Entry& entry = own.entries[frame] = {false, loaded.volume, loaded};
        // With its histogram and the like.
        const std::uint64_t bytes =
            loaded.volume->voxels().byteCount() * (1 + loaded.volume->colourChannels().size()) + (1 << 20);
        std::map<std::uint64_t, Frames*> oldestFirst;
        for (auto& [key, frames] : sets) oldestFirst.emplace(frames.usedAt, &frames);
        for (const auto& [usedAt, frames] : oldestFirst) {
            if (keptBytes + bytes > budgetBytes && bytes <= budgetBytes && frames != &own) release(*frames);
        }
        if (keptBytes + bytes > budgetBytes) {
            entry.frame.volume = nullptr;
        } else {
            keptBytes += entry.bytes = bytes;
        }
    }

    std::uint64_t budgetBytes = 0;
    std::uint64_t keptBytes = 0;
    std::uint64_t clock = 0;
    std::map<std::weak_ptr<const DisplaySet>, Frames, std::owner_less<>> sets;
    std::mutex mutex;
    std::condition_variable loadEnded;
};

VolumeStore::VolumeStore(const FrameCache& disk, std::uint64_t budgetBytes)
    : disk_(disk), shelf_(std::make_shared<Shelf>()) {
    shelf_->budgetBytes = budgetBytes;
}

VolumeStore VolumeStore::withDiskCache(const FrameCache& disk) const {
    VolumeStore same = *this;
    same.disk_ = disk;
    return same;
}

LoadedFrame VolumeStore::load(const DisplaySetPtr& displaySet, int frame, Job& job,
                              const std::function<void(const LoadedFrame&)>& onPart) const {
    std::unique_lock lock(shelf_->mutex);
    Shelf::Entry& entry = shelf_->sets[displaySet].entries[frame];
    while (entry.isLoading) {
        job.beginStage("Reading images", 0);
        shelf_->loadEnded.wait_for(lock, std::chrono::milliseconds(20));
    }
    if (auto found = shelf_->find(displaySet, frame)) return *found;
    entry.isLoading = true;
    lock.unlock();
    try {
        LoadedFrame loaded;
        // Each part is a copy, so they grow by a half.
        const bool hasParts = onPart && displaySet->loadPart && !disk_.mayHold(*displaySet, frame);
        for (int count = 3; hasParts && 4 * count < 3 * displaySet->geometry.size().z; count += 2 * ((count + 3) / 4)) {
            loaded = displaySet->loadPart(count, job);
            if (!loaded.partOffset) break;
            onPart(loaded);
        }
        if (!loaded.volume || loaded.partOffset) loaded = disk_.load(*displaySet, frame, job);
        lock.lock();
        shelf_->keep(displaySet, frame, loaded);
        shelf_->loadEnded.notify_all();
        return loaded;
    } catch (...) {
        if (!lock) lock.lock();
        entry.isLoading = false;
        throw;
    }
}

std::optional<LoadedFrame> VolumeStore::find(const DisplaySetPtr& displaySet, int frame) const {
    const std::lock_guard lock(shelf_->mutex);
    return shelf_->find(displaySet, frame);
}

void VolumeStore::dropClosed() const {
    const std::lock_guard lock(shelf_->mutex);
    for (auto set = shelf_->sets.begin(); set != shelf_->sets.end();) {
        const bool isGone = set->first.expired();
        if (isGone) shelf_->release(set->second);
        set = isGone ? shelf_->sets.erase(set) : std::next(set);
    }
}

std::uint64_t VolumeStore::keptBytes() const {
    const std::lock_guard lock(shelf_->mutex);
    return shelf_->keptBytes;
}

}  // namespace trivox
