#pragma once

#include <atomic>

#include "io/samples.h"
#include "volume/series.h"

namespace trivox {

/// Checks a size that a header claims against the limits, before anything is allocated. Throws FileError.
Index3 checkedSize(const Path& path, std::int64_t columns, std::int64_t rows, std::int64_t slices);

/// Turns a file's samples into a volume, slice by slice. Different slices may be put from different threads.
class VolumeBuilder {
public:
    /// `rescale` may have a negative slope. Throws FileError when the memory is not there.
    VolumeBuilder(const Path& source, const Geometry& geometry, SampleType type, const Rescale& rescale);

    /// Takes one slice of samples, columns fastest, that lie `stride` samples apart.
    void putSlice(int k, const std::byte* samples, std::endian order = std::endian::native, std::size_t stride = 1);

    LoadedFrame finish();

private:
    template <class Sample>
    void convertSlice(int k, const std::byte* samples, std::endian order, std::size_t stride);

    Geometry geometry_;
    SampleType type_;
    Rescale rescale_;
    Voxels voxels_;
    std::atomic<bool> hasRoundedIntegers_ = false;
};

}  // namespace trivox
