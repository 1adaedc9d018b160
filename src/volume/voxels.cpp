#include "volume/voxels.h"

#include <sys/mman.h>

#include <new>

namespace trivox {
namespace {

constexpr std::size_t kCacheLineBytes = 64;

std::size_t paddedStride(std::size_t voxels, VoxelType type) {
    const std::size_t bytes = voxels * bytesPerVoxel(type);
    return bytes % 512 == 0 ? voxels + kCacheLineBytes / bytesPerVoxel(type) : voxels;
}

}  // namespace

void Voxels::Unmap::operator()(void* memory) const {
    ::munmap(memory, bytes);
}

Voxels::Voxels(VoxelType type, const Index3& size)
    : type_(type),
      size_(size),
      rowStride_(paddedStride(size.x, type)),
      sliceStride_(paddedStride(rowStride_ * size.y, type)),
      memory_(nullptr, Unmap{byteCount() + 2 * kCacheLineBytes}) {
    if (sliceStride_ * size.z > UINT32_MAX) throw std::bad_alloc();
    const std::size_t bytes = memory_.get_deleter().bytes;
    void* memory = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    memory_.reset(memory);
    // Rays cross a page per slice; huge pages keep them in the TLB.
    ::madvise(memory, bytes, MADV_HUGEPAGE);
    first_ = static_cast<std::byte*>(memory) + kCacheLineBytes;
}

}  // namespace trivox
