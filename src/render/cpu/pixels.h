#pragma once

#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// A packet is the block of pixels that the lanes stand for, row by row.
inline constexpr int kPacketWidth = kLanes >= 8 ? 4 : (kLanes >= 4 ? 2 : 1);
inline constexpr int kPacketHeight = kLanes / kPacketWidth;

HWY_INLINE Ints columnsFrom(int left) {
    return allInts(left) + (hn::Iota(kInts, 0) & allInts(kPacketWidth - 1));
}
HWY_INLINE Ints rowsFrom(int top) {
    return allInts(top) + hn::ShiftRight<std::countr_zero(unsigned{kPacketWidth})>(hn::Iota(kInts, 0));
}

/// As Image holds them.
HWY_INLINE Ints packedPixels(const Floats3& colour, Floats opacity) {
    const auto byte = [](Floats value) HWY_ATTR { return truncated(hn::MulAdd(saturate(value), all(255), all(0.5F))); };
    return hn::ShiftLeft<24>(byte(opacity)) | hn::ShiftLeft<16>(byte(colour.x)) | hn::ShiftLeft<8>(byte(colour.y)) |
           byte(colour.z);
}

/// Writes those of a packet's pixels that lie in a picture.
template <class Tag, class T>
HWY_INLINE void storePacket(Tag tag, hn::Vec<Tag> packet, const glm::ivec2& corner, PixelSize size, T* picture) {
    HWY_ALIGN hn::TFromD<Tag> lanes[kLanes];
    hn::Store(packet, tag, lanes);
    const int columns = std::min(kPacketWidth, size.width - corner.x);
    for (int row = 0; row < std::min(kPacketHeight, size.height - corner.y); ++row) {
        T* into = picture + static_cast<std::size_t>(corner.y + row) * size.width + corner.x;
        const auto copy = [&](int count) { std::memcpy(into, &lanes[row * kPacketWidth], count * sizeof(T)); };
        // With a constant count, the copy is one instruction.
        columns == kPacketWidth ? copy(kPacketWidth) : copy(columns);
    }
}

/// Calls `visit` with the corner of each part of a block that lies in a picture. It goes to and fro, so that each is a
/// neighbour of the one before.
template <class Visit>
HWY_INLINE void forEachPart(PixelSize picture, const glm::ivec2& corner, const glm::ivec2& blockSize,
                            const glm::ivec2& partSize, const Visit& visit) {
    const glm::ivec2 counts =
        (glm::min(glm::ivec2(picture.width, picture.height) - corner, blockSize) + partSize - 1) / partSize;
    for (int row = 0; row < counts.y; ++row) {
        for (int column = 0; column < counts.x; ++column)
            visit(corner + partSize * glm::ivec2(row % 2 == 0 ? column : counts.x - 1 - column, row));
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
