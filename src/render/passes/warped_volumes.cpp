#include "render/passes/warped_volumes.h"

namespace trivox {

VolumePtr WarpedVolumes::warped(const VolumePtr& volume, const Warp& warp) {
    constexpr std::size_t kMostKept = 3;
    for (const Kept& own : kept_) {
        if (own.source.lock() == volume && own.warp == warp) return own.volume;
    }
    std::erase_if(kept_, [&](const Kept& own) { return own.source.lock() == volume; });
    if (kept_.size() == kMostKept) kept_.pop_front();
    Job job;
    return kept_
        .emplace_back(
            Kept{volume, warp,
                 resampledThrough(*volume, volume->geometry().grid(), warp, volume->histogram().minimum(), job)})
        .volume;
}

}  // namespace trivox
