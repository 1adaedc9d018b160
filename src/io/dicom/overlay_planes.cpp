#include "io/dicom/overlay_planes.h"

#include "io/dicom/pixels.h"

namespace trivox::dicom {

std::vector<OverlayPlane> overlayPlanesOf(const Attributes& data) {
    std::vector<OverlayPlane> planes;
    for (const Uint16 group : data.groupsBetween(0x6000, 0x601E)) {
        const auto tag = [&](Uint16 element) { return DcmTagKey(group, element); };
        if (group % 2 != 0) continue;
        OverlayPlane plane{
            group, {data.integer(tag(0x0011)), data.integer(tag(0x0010))}, {}, data.integer(tag(0x0051), 1) - 1, {}};
        if (const std::vector<double> origin = data.numbers(tag(0x0050)); origin.size() == 2)
            plane.origin = glm::clamp(Vec2(origin[1], origin[0]), -1e5, 1e5) - 1.0;
        if (data.integer(tag(0x0015)) > 1 || data.has(tag(0x0051)))
            plane.frameCount = std::max(data.integer(tag(0x0015)), 1);
        plane.hasOwnData = data.has(tag(0x3000));
        plane.bit = data.integer(tag(0x0102));
        // Some files keep the description of a plane that was taken out.
        if (plane.hasOwnData || data.integer(tag(0x0100)) > 1) planes.push_back(plane);
    }
    return planes;
}

bool OverlayPlane::isReadable(const Attributes& data, const PixelFormat& format) const {
    if (size.x < 1 || size.y < 1 || std::max(size.x, size.y) > kMaxVoxelsPerAxis) return false;
    if (hasOwnData)
        return 8ULL * data.find({group, 0x3000})->getLengthField() / voxelCount({size, 1}) >=
               static_cast<unsigned>(frameCount.value_or(1));
    const bool isSpare = bit > format.highBit || bit <= format.highBit - format.bitsStored;
    return format.samplesPerPixel == 1 && !format.isFloat && format.bitsAllocated <= 16 && bit >= 0 &&
           bit < format.bitsAllocated && isSpare;
}

void OverlayPlane::drawInto(std::vector<bool>& marked, PixelReader& reader, const PixelFormat& format,
                            int frame) const {
    if (hasOwnData) return drawOwnData(marked, reader.data(), format, frame);
    const std::size_t count = voxelCount({format.columns, format.rows, 1});
    const std::vector<std::byte> cells = reader.readCells(frame);
    const bool isWide = format.bitsAllocated == 16;
    for (std::size_t index = 0; index < count; ++index) {
        const unsigned cell =
            isWide ? loadSample<std::uint16_t>(&cells[2 * index]) : static_cast<unsigned>(cells[index]);
        if ((cell >> bit & 1) == 0) continue;
        marked.resize(count);
        marked[index] = true;
    }
}

void OverlayPlane::drawOwnData(std::vector<bool>& marked, const Attributes& data, const PixelFormat& format,
                               int frame) const {
    const glm::ivec2 imageSize(format.columns, format.rows);
    const int own = frameCount ? frame - firstFrame : 0;
    if (own < 0 || own >= frameCount.value_or(1)) return;
    const std::uint64_t firstBit = voxelCount({size, own});
    std::vector<std::uint8_t> bytes((firstBit % 8 + voxelCount({size, 1}) + 7) / 8);
    data.find({group, 0x3000})->getPartialValue(bytes.data(), firstBit / 8, bytes.size(), nullptr, EBO_LittleEndian);
    const glm::ivec2 first = glm::max(origin, 0);
    const glm::ivec2 end = glm::min(origin + size, imageSize);
    for (int y = first.y; y < end.y; ++y) {
        for (int x = first.x; x < end.x; ++x) {
            const std::size_t at = firstBit % 8 + voxelCount({size.x, y - origin.y, 1}) + (x - origin.x);
            if ((bytes[at / 8] >> at % 8 & 1) == 0) continue;
            marked.resize(voxelCount({imageSize, 1}));
            marked[voxelCount({imageSize.x, y, 1}) + x] = true;
        }
    }
}

}  // namespace trivox::dicom
