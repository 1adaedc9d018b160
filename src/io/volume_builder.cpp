#include "io/volume_builder.h"

#include <fmt/core.h>

#include <limits>
#include "core/system.h"

namespace trivox {
namespace {

constexpr const char* kCropIt = "If the header is right, crop or downsample the volume.";

VoxelType voxelTypeFor(SampleType type) {
    const std::size_t bytes = bytesPerSample(type);
    return bytes == 1 ? VoxelType::UInt8
                      : (bytes == 2 && type != SampleType::Float16 ? VoxelType::UInt16 : VoxelType::Float32);
}

Voxels allocate(const Path& source, VoxelType type, const Index3& size) {
    const std::uint64_t bytes = voxelCount(size) * bytesPerVoxel(type);
    try {
        if (bytes > installedMemoryBytes()) throw std::bad_alloc();
        return {type, size};
    } catch (const std::bad_alloc&) {
        throw FileError(source, fmt::format("the voxels need {} MB of memory, more than is available", bytes >> 20),
                        kCropIt);
    }
}

/// Whole numbers that span 16 bits at most are kept as such: half the memory, and faster to render.
std::optional<Voxels> narrowed(const Voxels& wide, float lowest, float highest) {
    if (highest - lowest > 65535) return std::nullopt;
    const Index3 size = wide.size();
    Voxels narrow(VoxelType::UInt16, size);
    parallelFor(size.z, [&](int k) {
        for (int j = 0; j < size.y; ++j) {
            const auto* row = wide.row<float>(j, k);
            std::transform(row, row + size.x, narrow.row<std::uint16_t>(j, k),
                           [&](float voxel) { return static_cast<std::uint16_t>(voxel - lowest); });
        }
    });
    return narrow;
}

}  // namespace

Index3 checkedSize(const Path& path, std::int64_t columns, std::int64_t rows, std::int64_t slices) {
    const std::string claim = fmt::format("the header gives a size of {} × {} × {} voxels", columns, rows, slices);
    if (std::min({columns, rows, slices}) < 1) throw FileError(path, claim, kCopyAgain);
    if (std::max({columns, rows, slices}) > kMaxVoxelsPerAxis ||
        static_cast<std::uint64_t>(columns * rows * slices) > kMaxVoxels) {
        throw FileError(
            path, fmt::format("{}, past the limits of {} per axis and {} in all", claim, kMaxVoxelsPerAxis, kMaxVoxels),
            kCropIt);
    }
    return {columns, rows, slices};
}

VolumeBuilder::VolumeBuilder(const Path& source, const Geometry& geometry, SampleType type, const Rescale& rescale)
    : geometry_(geometry),
      type_(type),
      rescale_(rescale),
      voxels_(allocate(source, voxelTypeFor(type), geometry.size())) {
    if (voxels_.type() == VoxelType::Float32 && type < SampleType::Float32)
        residuals_ = allocate(source, VoxelType::Float32, geometry.size());
}

template <class Sample>
void VolumeBuilder::convertSlice(int k, const std::byte* samples, std::endian order) {
    const int width = voxels_.size().x;
    const bool isReversed = rescale_.slope < 0;
    for (int j = 0; j < voxels_.size().y; ++j, samples += width * sizeof(Sample)) {
        if constexpr (std::is_integral_v<Sample> && sizeof(Sample) <= 2) {
            using Stored = std::make_unsigned_t<Sample>;
            // Flipping the sign bit adds the offset; flipping all bits reverses the order.
            const auto flips = static_cast<Stored>(std::numeric_limits<Sample>::min() ^ (isReversed ? -1 : 0));
            auto* row = voxels_.row<Stored>(j, k);
            if (order == std::endian::native) {
                for (int i = 0; i < width; ++i) row[i] = loadSample<Stored>(samples + i * sizeof(Sample)) ^ flips;
            } else {
                for (int i = 0; i < width; ++i)
                    row[i] = loadSample<Stored>(samples + i * sizeof(Sample), order) ^ flips;
            }
        } else {
            auto* row = voxels_.row<float>(j, k);
            for (int i = 0; i < width; ++i) {
                const auto sample = loadSample<Sample>(samples + i * sizeof(Sample), order);
                row[i] = isReversed ? -static_cast<float>(sample) : static_cast<float>(sample);
                const auto exact = static_cast<double>(sample);
                if (!std::is_integral_v<Sample> || std::abs(exact) <= 0x1p24) continue;
                residuals_->row<float>(j, k)[i] = static_cast<float>((isReversed ? -exact : exact) - row[i]);
                hasLargeIntegers_ = true;
                if (std::abs(exact) > 0x1p48) hasRoundedIntegers_ = true;
            }
        }
    }
}

void VolumeBuilder::putSlice(int k, const std::byte* samples, std::endian order) {
    withSampleType(type_, [&]<class Sample>(Sample) { convertSlice<Sample>(k, samples, order); });
}

LoadedFrame VolumeBuilder::finish(std::vector<SliceGraphics> graphics) {
    const double sampleAtZero = withSampleType(type_, [&]<class Sample>(Sample) -> double {
        if (voxels_.type() == VoxelType::Float32) return 0;
        return static_cast<double>(rescale_.slope < 0 ? std::numeric_limits<Sample>::max()
                                                      : std::numeric_limits<Sample>::min());
    });
    Rescale rescale{std::abs(rescale_.slope), rescale_.valueOf(sampleAtZero)};

    LoadedFrame frame;
    if (hasRoundedIntegers_) frame.warnings.emplace_back("Whole numbers beyond ±2⁴⁸ are rounded to 14 digits.");
    if (residuals_ && !hasLargeIntegers_) {
        residuals_.reset();
        const Histogram range(voxels_, Rescale{});
        if (auto narrow = narrowed(voxels_, static_cast<float>(range.minimum()), static_cast<float>(range.maximum()))) {
            voxels_ = std::move(*narrow);
            rescale.intercept = rescale.valueOf(range.minimum());
        }
    }
    if (padding_) {
        const Vec2 stored(std::round(rescale.storedOf(rescale_.valueOf(padding_->x))),
                          std::round(rescale.storedOf(rescale_.valueOf(padding_->y))));
        padding_ = Vec2(std::min(stored.x, stored.y), std::max(stored.x, stored.y));
    }
    frame.volume = std::make_shared<const Volume>(std::move(voxels_), geometry_, rescale, padding_,
                                                  std::vector<VolumePtr>{}, Volume::Meaning::Values,
                                                  VolumeExtras{std::move(residuals_), std::move(graphics)});
    return frame;
}

ColourBuilder::ColourBuilder(const Path& source, Geometry geometry) : geometry_(std::move(geometry)) {
    for (int plane = 0; plane < 4; ++plane) planes_.push_back(allocate(source, VoxelType::UInt8, geometry_.size()));
}

void ColourBuilder::putSlice(int k, const std::byte* pixels, std::size_t bytesPerPixel) {
    for (int j = 0; j < geometry_.size().y; ++j) {
        std::array<std::uint8_t*, 4> rows{};
        for (int plane = 0; plane < 4; ++plane) rows[plane] = planes_[plane].row<std::uint8_t>(j, k);
        for (int i = 0; i < geometry_.size().x; ++i, pixels += bytesPerPixel) {
            for (int channel = 0; channel < 3; ++channel) rows[channel][i] = static_cast<std::uint8_t>(pixels[channel]);
            rows[3][i] = static_cast<std::uint8_t>((77 * rows[0][i] + 150 * rows[1][i] + 29 * rows[2][i]) >> 8);
        }
    }
}

LoadedFrame ColourBuilder::finish(std::vector<SliceGraphics> graphics) {
    std::vector<VolumePtr> channels(3);
    for (int channel = 0; channel < 3; ++channel)
        channels[channel] = std::make_shared<const Volume>(std::move(planes_[channel]), geometry_, Rescale{});
    return {std::make_shared<const Volume>(std::move(planes_[3]), geometry_, Rescale{}, std::nullopt, channels,
                                           Volume::Meaning::Values, VolumeExtras{std::nullopt, std::move(graphics)})};
}

}  // namespace trivox
