#include "volume/voxels.h"

#include <new>
#include "core/system.h"

namespace trivox {
namespace {

constexpr std::size_t kCacheLineBytes = 64;

std::size_t paddedStride(std::size_t voxels, VoxelType type) {
    const std::size_t bytes = voxels * bytesPerVoxel(type);
    return bytes % 512 == 0 ? voxels + kCacheLineBytes / bytesPerVoxel(type) : voxels;
}

}  // namespace

void Voxels::Unmap::operator()(void* memory) const {
    unmap(memory, bytes);
}

Voxels::Voxels(VoxelType type, const Index3& size)
    : type_(type),
      size_(size),
      rowStride_(paddedStride(size.x, type)),
      sliceStride_(paddedStride(rowStride_ * size.y, type)),
      memory_(nullptr, Unmap{byteCount() + 2 * kCacheLineBytes}) {
    if (sliceStride_ * size.z > UINT32_MAX) throw std::bad_alloc();
    memory_.reset(mapZeroes(memory_.get_deleter().bytes));
    first_ = static_cast<std::byte*>(memory_.get()) + kCacheLineBytes;
}

}  // namespace trivox
