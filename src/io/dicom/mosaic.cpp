#include "io/dicom/mosaic.h"

#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/dicom/images.h"
#include "io/samples.h"

namespace trivox::dicom {

std::map<std::string, std::vector<std::string>> parseCsaHeader(std::string_view bytes) {
    // After the count come entries of 84 bytes: a name of 64, and at 76 the number of items. Each item has 16 bytes,
    // with its length at 4, and then its text, padded to a multiple of four.
    constexpr std::size_t kEntryBytes = 84;
    constexpr std::size_t kItemBytes = 16;
    std::map<std::string, std::vector<std::string>> values;
    const auto numberAt = [&](std::size_t offset) -> std::size_t {
        return loadSample<std::uint32_t>(&bytes[offset], std::endian::little);
    };
    const auto textAt = [&](std::size_t offset, std::size_t length) {
        const std::string_view text = bytes.substr(offset, length);
        return std::string(trimmed(text.substr(0, text.find('\0'))));
    };
    for (std::size_t at = bytes.starts_with("SV10") ? 16 : 8; at + kEntryBytes <= bytes.size();) {
        std::vector<std::string>& items = values[textAt(at, 64)];
        std::size_t count = numberAt(at + 76);
        for (at += kEntryBytes; count > 0; --count) {
            if (at + kItemBytes > bytes.size() || numberAt(at + 4) > bytes.size() - at - kItemBytes) return values;
            const std::size_t length = numberAt(at + 4);
            if (length > 0) items.push_back(textAt(at + kItemBytes, length));
            at += kItemBytes + (length + 3) / 4 * 4;
        }
    }
    return values;
}

namespace {

constexpr const char* kKeepPrivate = "Export it again with its private attributes.";

std::vector<ImageHeader> tilesOfMosaic(const Path& path, const Attributes& data, const ImageHeader& whole) {
    auto csa = parseCsaHeader(data.bytes(data.vendorTag({0x0029, 0x10, "SIEMENS CSA HEADER", "SIEMENS"})));
    const auto csaNumber = [&](const char* name, std::size_t index) {
        return index < csa[name].size() ? parseNumber(csa[name][index]).value_or(0) : 0;
    };
    const double count = csaNumber("NumberOfImagesInMosaic", 0);
    const Vec3 csaNormal(csaNumber("SliceNormalVector", 0), csaNumber("SliceNormalVector", 1),
                         csaNumber("SliceNormalVector", 2));
    const auto gapMm = data.has(DCM_SpacingBetweenSlices) ? data.number(DCM_SpacingBetweenSlices) : whole.thicknessMm;
    const int side = static_cast<int>(std::ceil(std::sqrt(std::clamp(count, 1.0, 1e4))));
    // Without the header's own normal, the slices could be stacked as their mirror image.
    if (count < 1 || count > 1e4 || !whole.placement || !whole.spacingMm || !gapMm ||
        whole.size % side != glm::ivec2(0) || std::abs(glm::dot(csaNormal, whole.placement->normal())) < 0.9) {
        throw FileError(path, "a Siemens mosaic without the private header that says how its slices lie", kKeepPrivate);
    }

    // The position is that of the first pixel if the whole mosaic were one slice, centred where the first tile is.
    const glm::ivec2 tileSize = whole.size / side;
    Placement placement = *whole.placement;
    const Vec2 insetMm = Vec2(whole.size - tileSize) / 2.0 * *whole.spacingMm;
    const PatientPoint first = placement.origin + placement.alongRow * insetMm.x + placement.alongColumn * insetMm.y;
    const Vec3 step = placement.normal() * std::copysign(*gapMm, glm::dot(csaNormal, placement.normal()));
    std::vector<ImageHeader> tiles(static_cast<std::size_t>(count), whole);
    for (int index = 0; index < std::ssize(tiles); ++index) {
        placement.origin = first + step * (1.0 * index);
        tiles[index].placement = placement;
        tiles[index].size = tileSize;
        tiles[index].corner = glm::ivec2(index % side, index / side) * tileSize;
    }
    return tiles;
}

/// The rows of a grid need not be as many as its columns, and each tile has an item with its own position.
std::vector<ImageHeader> tilesOfGrid(const Path& path, const Attributes& data, const ImageHeader& whole) {
    const std::vector<Attributes> items = data.items(data.vendorTag({0x0065, 0x51, kUihCreator, "UIH"}));
    const std::vector<double> stated = data.vendorNumbers({0x0065, 0x50, kUihCreator, "UIH"}, EVR_DS);
    const auto count =
        static_cast<int>(std::clamp(stated.empty() ? static_cast<double>(items.size()) : stated[0], 1.0, 1e4));
    const auto columns = static_cast<int>(std::ceil(std::sqrt(count)));
    const glm::ivec2 layout(columns, (count + columns - 1) / columns);
    std::vector<ImageHeader> tiles;
    for (int index = 0; index < std::min<std::ptrdiff_t>(count, std::ssize(items)); ++index) {
        const Attributes& oriented = items[index].has(DCM_ImageOrientationPatient) ? items[index] : data;
        ImageHeader tile = whole;
        tile.placement =
            placementOf(items[index].numbers(DCM_ImagePositionPatient), oriented.numbers(DCM_ImageOrientationPatient));
        tile.size = whole.size / layout;
        tile.corner = glm::ivec2(index % columns, index / columns) * tile.size;
        if (tile.placement) tiles.push_back(tile);
    }
    if (std::ssize(tiles) != count || !whole.spacingMm || whole.size % layout != glm::ivec2(0))
        throw FileError(path, "a UIH grid without the private sequence that says where its slices lie", kKeepPrivate);
    return tiles;
}

}  // namespace

std::vector<ImageHeader> tilesOf(const Path& path, const Attributes& data, const ImageHeader& whole) {
    const std::string type = data.text(DCM_ImageType);
    if (type.find("MOSAIC") != std::string::npos) return tilesOfMosaic(path, data, whole);
    const bool isGrid = type.find("VFRAME") != std::string::npos ||
                        data.items(data.vendorTag({0x0065, 0x51, kUihCreator, "UIH"})).size() > 1;
    return isGrid ? tilesOfGrid(path, data, whole) : std::vector{whole};
}

}  // namespace trivox::dicom
