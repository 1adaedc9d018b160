#pragma once

#include <memory>

#include "workflows/frame_cache.h"

namespace trivox {

/// The one way to a display set's voxels. A frame that anyone holds is shared, and one that is being read is waited
/// for; others stay in memory within a budget. Copies are the same store, and any thread may use it.
class VolumeStore {
public:
    static constexpr std::uint64_t kWindowBudgetBytes = std::uint64_t{1} << 30;

    explicit VolumeStore(const FrameCache& disk = FrameCache(0), std::uint64_t budgetBytes = 0);
    VolumeStore withDiskCache(const FrameCache& disk) const;

    /// As `DisplaySet::load`. Cancelling one job leaves others that want the frame to go on.
    LoadedFrame load(const DisplaySetPtr& displaySet, int frame, Job& job) const {
        return load(displaySet, frame, job, {});
    }
    /// The same. Where the display set can be read in parts, `onPart` is given ever larger ones meanwhile.
    LoadedFrame load(const DisplaySetPtr& displaySet, int frame, Job& job,
                     const std::function<void(const LoadedFrame&)>& onPart) const;
    /// Nothing unless it is in memory.
    std::optional<LoadedFrame> find(const DisplaySetPtr& displaySet, int frame) const;
    /// Frees the frames of display sets that are gone.
    void dropClosed() const;
    std::uint64_t keptBytes() const;

private:
    struct Shelf;

    FrameCache disk_;
    std::shared_ptr<Shelf> shelf_;
};

}  // namespace trivox
