#include "volume/volume.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "core/job.h"
#include "volume/uneven_sampler.h"

namespace trivox {
namespace {

std::uint64_t stirred(std::uint64_t sum, std::uint64_t word) {
    return std::rotl((sum ^ word) * 0x9E3779B97F4A7C15, 29);
}

template <class T>
Voxels resampleOntoGrid(const Volume& volume, bool isNearest) {
    const Index3 size = volume.geometry().grid().size;
    Voxels resampled(volume.voxels().type(), size);
    const UnevenSampler sampler(volume);
    parallelFor(size.z, [&](int k) {
        const UnevenSampler::Depth depth = sampler.depthAt(k);
        for (int j = 0; j < size.y; ++j) {
            T* row = resampled.row<T>(j, k);
            for (int i = 0; i < size.x; ++i) {
                const double stored = isNearest ? sampler.nearest({i, j}, depth) : sampler.linear({i, j}, depth);
                row[i] = static_cast<T>(stored + (std::is_integral_v<T> ? 0.5 : 0));
            }
        }
    });
    return resampled;
}

// Means would blur thin things into other values, which a transfer function shows quite differently.
template <class T>
void pick(const Voxels& from, const Index3& strides, Voxels& into) {
    const Index3 size = into.size();
    parallelFor(size.z, [&](int k) {
        for (int j = 0; j < size.y; ++j) {
            const T* row = from.row<T>(j * strides.y, k * strides.z);
            T* picked = into.row<T>(j, k);
            if (strides.x == 1) std::copy_n(row, size.x, picked);
            for (std::ptrdiff_t i = 0; i < size.x && strides.x == 2; ++i) picked[i] = row[2 * i];
        }
    });
}

}  // namespace

Volume::Volume(Voxels voxels, Geometry geometry, const Rescale& rescale, const std::optional<Vec2>& storedPadding,
               std::vector<VolumePtr> colourChannels, Meaning meaning, VolumeExtras extras)
    : voxels_(std::move(voxels)),
      geometry_(std::move(geometry)),
      rescale_(rescale),
      storedPadding_(storedPadding),
      colourChannels_(std::move(colourChannels)),
      meaning_(meaning),
      extras_(std::move(extras)) {
    if (std::ranges::all_of(extras_.graphics, &SliceGraphics::isEmpty)) extras_.graphics.clear();
    if (voxels_.size() != geometry_.size() || !(rescale.slope > 0)) throw std::logic_error("inconsistent volume");
}

double Volume::storedFallback() const {
    return voxels_.type() == VoxelType::Float32 ? rescale_.storedOf(histogram().minimum()) : 0;
}

const Histogram& Volume::histogram() const {
    return histogram_.get([&] { return Histogram(voxels_, rescale_, storedPadding_); });
}

const CellRanges& Volume::cellRanges() const {
    return cellRanges_.get([&] {
        const bool isFloat = voxels_.type() == VoxelType::Float32;
        return CellRanges::of(voxels_, storedFallback(), isFloat ? rescale_.storedOf(histogram().maximum()) : 65535);
    });
}

std::uint64_t Volume::checksum() const {
    return checksum_.get([&] {
        const Index3 size = voxels_.size();
        const std::size_t rowBytes = size.x * bytesPerVoxel(voxels_.type());
        std::vector<std::uint64_t> sums(size.z);
        parallelFor(size.z, [&](int k) {
            std::uint64_t sum = 1;
            for (int j = 0; j < size.y; ++j) {
                for (std::size_t at = 0; at < rowBytes; at += 8) {
                    std::uint64_t word = 0;
                    std::memcpy(&word, voxels_.row<std::byte>(j, k) + at, std::min<std::size_t>(8, rowBytes - at));
                    sum = stirred(sum, word);
                }
            }
            sums[k] = sum;
        });
        for (const double number : {rescale_.slope, rescale_.intercept})
            sums.push_back(std::bit_cast<std::uint32_t>(static_cast<float>(number)));
        return std::accumulate(sums.begin(), sums.end(), std::uint64_t{1}, stirred);
    });
}

VolumePtr Volume::onRegularGrid() const {
    if (geometry_.isRegular()) return shared_from_this();
    return regular_.get([&] {
        Voxels resampled = withVoxelType(
            voxels_.type(), [&]<class T>(T) { return resampleOntoGrid<T>(*this, meaning_ == Meaning::Labels); });
        std::vector<VolumePtr> channels = colourChannels_;
        for (VolumePtr& channel : channels) channel = channel->onRegularGrid();
        return std::make_shared<const Volume>(std::move(resampled), Geometry(geometry_.grid()), rescale_,
                                              storedPadding_, channels);
    });
}

VolumePtr Volume::downsampled() const {
    if (!geometry_.isRegular()) return onRegularGrid()->downsampled();
    return downsampled_.get([&] {
        Grid grid = geometry_.grid();
        const Index3 strides =
            1 + Index3(glm::lessThan(grid.spacingMm(), Vec3(std::numbers::sqrt2 * grid.smallestSpacingMm())));
        grid.size = (grid.size - 1) / strides + 1;
        for (int axis = 0; axis < 3; ++axis) grid.patientFromVoxel.linear[axis] *= strides[axis];
        Voxels picked(voxels_.type(), grid.size);
        withVoxelType(voxels_.type(), [&]<class T>(T) { pick<T>(voxels_, strides, picked); });
        return std::make_shared<const Volume>(std::move(picked), Geometry(grid), rescale_, storedPadding_);
    });
}

VolumePtr Volume::findFiltered(const Filter& filter) const {
    const std::lock_guard lock(filteredMutex_);
    std::erase_if(filtered_, [](const auto& entry) { return entry.second.expired(); });
    const auto found = std::ranges::find_if(filtered_, [&](const auto& entry) { return entry.first == filter; });
    return found != filtered_.end() ? found->second.lock() : nullptr;
}

VolumePtr Volume::filtered(const Filter& filter, Job& job) const {
    if (filter.kind == Filter::Kind::None) return onRegularGrid();
    if (VolumePtr found = findFiltered(filter)) return found;
    VolumePtr made = applyFilter(*onRegularGrid(), filter, job);
    const std::lock_guard lock(filteredMutex_);
    filtered_.emplace_back(filter, made);
    return made;
}

}  // namespace trivox
