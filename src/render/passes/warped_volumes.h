#pragma once

#include <list>

#include "render/plan/request.h"

namespace trivox {

/// Resamples fused volumes through their warps, once, so that the kernels know rigid motions only.
class WarpedVolumes {
public:
    /// For a request of either kind.
    template <class AnyRequest>
    AnyRequest appliedTo(AnyRequest request) {
        for (auto& fused : request.fused) {
            if (!fused.warp.isNone()) fused.volume = warped(fused.volume, std::exchange(fused.warp, {}));
        }
        std::erase_if(kept_, [](const Kept& own) { return own.source.expired(); });
        return request;
    }

private:
    struct Kept {
        std::weak_ptr<const Volume> source;
        Warp warp;
        VolumePtr volume;
    };

    VolumePtr warped(const VolumePtr& volume, const Warp& warp);

    std::list<Kept> kept_;
};

}  // namespace trivox
