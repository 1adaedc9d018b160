#pragma once

#include <chrono>

#include "study/display_set.h"

namespace trivox {

/// Keeps frames that were slow to decode on the disk, readable by their owner alone. An entry is tied to the size, time
/// and identity of every source file. A cache that is damaged, full or read-only only costs time.
class FrameCache {
public:
    static constexpr std::uint64_t kDefaultLimitBytes = std::uint64_t{4} << 30;

    /// A load is kept when it took at least `slowLoad`, and longer than reading its voxels back would.
    explicit FrameCache(std::uint64_t limitBytes = kDefaultLimitBytes,
                        std::chrono::milliseconds slowLoad = std::chrono::milliseconds(400))
        : limitBytes_(limitBytes), slowLoad_(slowLoad) {}

    /// As `series.load`.
    LoadedFrame load(const DisplaySet& displaySet, int frame, Job& job) const;

    bool mayHold(const DisplaySet& displaySet, int frame) const;

    static Path folder();
    static std::uint64_t usedBytes();
    static void clear();

private:
    std::uint64_t limitBytes_;
    std::chrono::milliseconds slowLoad_;
};

}  // namespace trivox
