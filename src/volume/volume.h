#pragma once

#include <memory>
#include <vector>

#include "core/lazy.h"
#include "volume/cell_ranges.h"
#include "volume/filter.h"
#include "volume/geometry.h"
#include "volume/graphics.h"
#include "volume/histogram.h"

namespace trivox {

class Volume;
using VolumePtr = std::shared_ptr<const Volume>;

/// What few volumes have beside their voxels.
struct VolumeExtras {
    /// What rounding to float took from each stored number, where whole numbers are too large for it.
    std::optional<Voxels> residuals;
    std::vector<SliceGraphics> graphics;  ///< One per slice, or none.
};

/// One time point of a series: immutable voxels and where they lie. Safe to share between threads.
class Volume : public std::enable_shared_from_this<Volume> {
public:
    /// Labels are never interpolated.
    enum class Meaning { Values, Labels };

    /// `rescale.slope` must be positive, so that stored numbers and values have the same order.
    /// `storedPadding` is the range of stored numbers that stand for "no data". The voxels of a colour volume are its
    /// brightness.
    Volume(Voxels voxels, Geometry geometry, const Rescale& rescale, const std::optional<Vec2>& storedPadding = {},
           std::vector<VolumePtr> colourChannels = {}, Meaning meaning = Meaning::Values, VolumeExtras extras = {});

    const Voxels& voxels() const { return voxels_; }
    const Geometry& geometry() const { return geometry_; }
    const Rescale& rescale() const { return rescale_; }

    const std::optional<Vec2>& storedPadding() const { return storedPadding_; }
    /// Red, green and blue, or none.
    const std::vector<VolumePtr>& colourChannels() const { return colourChannels_; }

    /// The acquired value, in the series' units.
    double valueAt(const Index3& voxel) const {
        return rescale_.valueOf(voxels_.at(voxel) + (extras_.residuals ? extras_.residuals->at(voxel) : 0));
    }
    /// Whether `voxels()` are only the nearest floats to the stored numbers.
    bool hasResiduals() const { return extras_.residuals.has_value(); }
    const std::vector<SliceGraphics>& graphics() const { return extras_.graphics; }

    /// What renderers show in place of a voxel that is not finite.
    double storedFallback() const;

    /// These are computed on first use.
    const Histogram& histogram() const;
    const CellRanges& cellRanges() const;
    /// Of the stored numbers and their rescale. Scene files hold it, so it must stay the same for the same data.
    std::uint64_t checksum() const;
    /// This volume, or for uneven slices a copy interpolated onto the display grid. For 3D pictures only.
    VolumePtr onRegularGrid() const;
    /// Every second voxel of `onRegularGrid()` along its finest axes, for previews only.
    VolumePtr downsampled() const;
    /// A smoothed copy of `onRegularGrid()`, for 3D pictures only. It is shared for as long as anyone holds it.
    VolumePtr filtered(const Filter& filter, Job& job) const;
    /// Whether `filtered` would return at once.
    bool hasFiltered(const Filter& filter) const { return filter.kind == Filter::Kind::None || findFiltered(filter); }

private:
    VolumePtr findFiltered(const Filter& filter) const;

    Voxels voxels_;
    Geometry geometry_;
    Rescale rescale_;
    std::optional<Vec2> storedPadding_;
    std::vector<VolumePtr> colourChannels_;
    Meaning meaning_;
    VolumeExtras extras_;
    Lazy<Histogram> histogram_;
    Lazy<CellRanges> cellRanges_;
    Lazy<std::uint64_t> checksum_;
    Lazy<VolumePtr> regular_;
    Lazy<VolumePtr> downsampled_;
    mutable std::mutex filteredMutex_;
    mutable std::vector<std::pair<Filter, std::weak_ptr<const Volume>>> filtered_;
};

}  // namespace trivox
