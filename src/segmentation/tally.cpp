#include "segmentation/tally.h"

namespace trivox {

void SegmentTally::update(const Segment& segment, const VolumePtr& volume) {
    if (volume_.lock() != volume) {
        sums_.assign(volume->geometry().size().z, {});
    } else if (region_.lock() == segment.region) {
        return;
    }
    region_ = segment.region;
    volume_ = volume;
    const RegionPtr region = segment.on(volume->geometry());
    parallelFor(static_cast<int>(sums_.size()), [&](int k) {
        if (region->slice(k) && sums_[k].slice.lock() == region->slice(k)) return;
        SliceSum own{region->slice(k)};
        withVoxelType(volume->voxels().type(), [&]<class T>(T) {
            region->forEachRunOf(k, [&](const Region::Run& run, int j, int) {
                for (const T stored : std::span(volume->voxels().row<T>(j, k) + run.first, run.end - run.first)) {
                    if (!std::isfinite(stored)) continue;
                    own.sum += stored;
                    ++own.voxels;
                }
            });
        });
        sums_[k] = own;
    });
    voxels = 0;
    volumeMl = mean = 0;
    for (int k = 0; k < std::ssize(sums_); ++k) {
        if (sums_[k].voxels == 0) continue;
        voxels += sums_[k].voxels;
        volumeMl += static_cast<double>(sums_[k].voxels) * volume->geometry().voxelVolumeMm3(k) / 1000;
        mean += sums_[k].sum;
    }
    if (voxels > 0) mean = volume->rescale().valueOf(mean / static_cast<double>(voxels));
}

}  // namespace trivox
