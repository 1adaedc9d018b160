#pragma once

#include <atomic>

#include "io/samples.h"
#include "study/display_set.h"

namespace trivox {

/// Checks a size that a header claims against the limits, before anything is allocated. Throws FileError.
Index3 checkedSize(const Path& path, std::int64_t columns, std::int64_t rows, std::int64_t slices);

/// Turns a file's samples into a volume, slice by slice. Different slices may be put from different threads.
class VolumeBuilder {
public:
    /// `rescale` may have a negative slope. Throws FileError when the memory is not there.
    VolumeBuilder(const Path& source, const Geometry& geometry, SampleType type, const Rescale& rescale);

    /// Takes one slice of samples, columns fastest.
    void putSlice(int k, const std::byte* samples, std::endian order = std::endian::native);
    /// For a builder of Float32.
    void putSlice(int k, const std::vector<float>& samples) {
        putSlice(k, reinterpret_cast<const std::byte*>(samples.data()));
    }
    /// The lowest and the highest sample that stand for "no data".
    void setPadding(const Vec2& samples) { padding_ = samples; }

    /// `graphics` has one entry per slice, or none.
    LoadedFrame finish(std::vector<SliceGraphics> graphics = {});

private:
    template <class Sample>
    void convertSlice(int k, const std::byte* samples, std::endian order);

    std::optional<Vec2> padding_;
    Geometry geometry_;
    SampleType type_;
    Rescale rescale_;
    Voxels voxels_;
    std::optional<Voxels> residuals_;  ///< For wide integers; its memory stays untouched unless one needs it.
    std::atomic<bool> hasLargeIntegers_ = false;
    std::atomic<bool> hasRoundedIntegers_ = false;
};

/// The same for 8-bit colour.
class ColourBuilder {
public:
    ColourBuilder(const Path& source, Geometry geometry);

    /// Each pixel begins with red, green and blue.
    void putSlice(int k, const std::byte* pixels, std::size_t bytesPerPixel = 3);
    LoadedFrame finish(std::vector<SliceGraphics> graphics = {});

private:
    Geometry geometry_;
    std::vector<Voxels> planes_;  ///< Red, green, blue and brightness.
};

}  // namespace trivox
