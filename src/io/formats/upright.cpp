#include "io/formats/upright.h"

#include <libexif/exif-data.h>

#include <cstring>
#include <memory>

namespace trivox {

int exifOrientationOf(std::string_view bytes) {
    const std::unique_ptr<ExifData, void (*)(ExifData*)> data(
        exif_data_new_from_data(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()), exif_data_unref);
    const ExifEntry* entry = data ? exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
    if (entry == nullptr || entry->format != EXIF_FORMAT_SHORT || entry->size < 2) return 1;
    const int orientation = exif_get_short(entry->data, exif_data_get_byte_order(data.get()));
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

PictureShape uprightShape(PictureShape stored, int orientation) {
    if (orientation > 4) std::swap(stored.width, stored.height);
    return stored;
}

Vec2 uprightPixel(const Vec2& pixel, const Vec2& storedSize, int orientation) {
    // It counts the corner of the first pixel clockwise from the top left, and again for transposed pictures.
    const int corner = (orientation - 1) % 4;
    const Vec2 own = orientation > 4 ? Vec2(pixel.y, pixel.x) : pixel;
    const Vec2 last = (orientation > 4 ? Vec2(storedSize.y, storedSize.x) : storedSize) - 1.0;
    return {corner == 1 || corner == 2 ? last.x - own.x : own.x, corner >= 2 ? last.y - own.y : own.y};
}

std::vector<std::byte> turnedUpright(std::vector<std::byte> pixels, const PictureShape& stored, int orientation) {
    if (orientation == 1) return pixels;
    const std::size_t width = uprightShape(stored, orientation).width;
    const std::size_t pixelBytes = pixels.size() / stored.width / stored.height;
    std::vector<std::byte> upright(pixels.size());
    const std::byte* from = pixels.data();
    for (int y = 0; y < stored.height; ++y) {
        for (int x = 0; x < stored.width; ++x, from += pixelBytes) {
            const glm::uvec2 to(uprightPixel({x, y}, {stored.width, stored.height}, orientation));
            std::memcpy(&upright[(to.y * width + to.x) * pixelBytes], from, pixelBytes);
        }
    }
    return upright;
}

}  // namespace trivox
