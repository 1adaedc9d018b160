#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/space.h"

namespace trivox {

/// Signed integers are stored with an offset, which the volume's rescale takes back.
enum class VoxelType { UInt8, UInt16, Float32 };

constexpr std::size_t bytesPerVoxel(VoxelType type) {
    return type == VoxelType::UInt8 ? 1 : (type == VoxelType::UInt16 ? 2 : 4);
}

/// Calls `function` with a zero of the C++ type that `type` stands for.
template <class Function>
decltype(auto) withVoxelType(VoxelType type, const Function& function) {
    if (type == VoxelType::UInt8) return function(std::uint8_t{});
    if (type == VoxelType::UInt16) return function(std::uint16_t{});
    return function(float{});
}

/// Padded voxel indices must fit 32 bits.
inline constexpr std::uint64_t kMaxVoxels = 3'500'000'000;
inline constexpr int kMaxVoxelsPerAxis = 65'535;

/// A zero-filled block of stored numbers. A few bytes before and after it may be read, so that kernels can
/// load several neighbours at once.
class Voxels {
public:
    /// Throws std::bad_alloc when the memory is not there.
    Voxels(VoxelType type, const Index3& size);

    VoxelType type() const { return type_; }
    const Index3& size() const { return size_; }
    /// In voxels. Strides avoid powers of two, which would put all neighbours in one cache set.
    std::size_t rowStride() const { return rowStride_; }
    std::size_t sliceStride() const { return sliceStride_; }
    std::size_t byteCount() const { return sliceStride_ * size_.z * bytesPerVoxel(type_); }

    template <class T>
    const T* row(int j, int k) const {
        return reinterpret_cast<const T*>(first_ + (j * rowStride_ + k * sliceStride_) * bytesPerVoxel(type_));
    }
    template <class T>
    T* row(int j, int k) {
        return reinterpret_cast<T*>(first_ + (j * rowStride_ + k * sliceStride_) * bytesPerVoxel(type_));
    }

    double at(const Index3& voxel) const {
        return withVoxelType(type_, [&]<class T>(T) -> double { return row<T>(voxel.y, voxel.z)[voxel.x]; });
    }

private:
    struct Unmap {
        std::size_t bytes;
        void operator()(void* memory) const;
    };

    VoxelType type_;
    Index3 size_;
    std::size_t rowStride_;
    std::size_t sliceStride_;
    std::unique_ptr<void, Unmap> memory_;
    std::byte* first_ = nullptr;
};

}  // namespace trivox
