#include "io/scenes/sources.h"

#include <fmt/format.h>
#include <zlib.h>

#include "io/phantom.h"
#include "io/scenes/fields.h"

namespace trivox {
namespace {

std::string checksumOf(const Volume& volume) {
    return fmt::format("{:016x}", volume.checksum());
}

constexpr std::string_view kSliceMark = "middle-slice-";

/// A part is known by the one slice that all parts have.
std::string middleChecksumOf(const Volume& volume, int slice) {
    const Index3 size = volume.voxels().size();
    std::vector<float> row(size.x);
    uLong checksum = 0;
    for (int j = 0; j < size.y; ++j) {
        for (int i = 0; i < size.x; ++i) row[i] = static_cast<float>(volume.valueAt({i, j, slice}));
        checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(row.data()), sizeof(float) * row.size());
    }
    return fmt::format("{}{:08x}", kSliceMark, checksum);
}

bool areAlike(const Grid& a, const Grid& b) {
    return a.size == b.size &&
           std::ranges::equal(a.corners(), b.corners(), [&](const PatientPoint& p, const PatientPoint& q) {
               return glm::length(p - q) < 0.01 * a.smallestSpacingMm();
           });
}

Path absoluteOf(const Path& path) {
    std::error_code ignored;
    return std::filesystem::absolute(path.empty() ? "." : path, ignored).lexically_normal();
}

Path ownFileOf(const DisplaySet& displaySet) {
    return absoluteOf(displaySet.archive.empty() ? displaySet.source : displaySet.archive);
}

}  // namespace

SourceRecord SourceRecord::of(const LoadedSeries& layer, const std::optional<Path>& sceneFolder) {
    const DisplaySet& displaySet = *layer.displaySet;
    SourceRecord record;
    if (displaySet.missingSource) {
        record = *displaySet.missingSource;
        if (!sceneFolder)
            return {record.modality, record.grid, record.frame, record.checksum, {}, {}, {}, {}, {},
                    record.raw,      record.map};
        if (!record.folder.empty()) record.folderFromScene = record.folder.lexically_relative(absoluteOf(*sceneFolder));
        return record;
    }
    record.modality = displaySet.modality;
    record.grid = layer.partOffset ? displaySet.geometry.grid() : layer.grid();
    record.frame = layer.frame;
    record.checksum = layer.partOffset
                          ? middleChecksumOf(*layer.volume, displaySet.geometry.size().z / 2 - *layer.partOffset)
                          : checksumOf(*layer.volume);
    record.map = displaySet.map;
    if (displaySet.rawLayout) record.raw = *displaySet.rawLayout;
    if (isPhantomPath(displaySet.source)) record.files = {displaySet.source};
    if (!sceneFolder || isPhantomPath(displaySet.source)) return record;

    record.firstFile = displaySet.source.filename();
    if (displaySet.uid.find_first_not_of("0123456789.#") == std::string::npos) record.uid = displaySet.uid;
    record.files = displaySet.archive.empty() ? displaySet.files : std::vector{displaySet.archive};
    if (displaySet.archive.empty()) std::ranges::copy(displaySet.placingFiles, std::back_inserter(record.files));
    for (Path& file : record.files) file = absoluteOf(file);
    record.folder = record.files[0].parent_path();
    for (const Path& file : record.files) {
        while (*file.lexically_relative(record.folder).begin() == "..") record.folder = record.folder.parent_path();
    }
    for (Path& file : record.files) file = file.lexically_relative(record.folder);
    record.folderFromScene = record.folder.lexically_relative(absoluteOf(*sceneFolder));
    return record;
}

void SourceRecord::describe(Fields& fields) {
    const auto describeSize = [](Fields& own, Index3& size) {
        Vec3 numbers(size);
        own.vector("size", numbers, 1, 1e6);
        size = numbers;
    };
    fields.text("modality", modality);
    describeSize(fields, grid.size);
    fields.vector("origin", grid.patientFromVoxel.offset);
    for (int axis = 0; axis < 3; ++axis)
        fields.vector(std::array{"i", "j", "k"}[axis], grid.patientFromVoxel.linear[axis]);
    fields.whole("frame", frame, 0, 1e9);
    fields.text("checksum", checksum);
    if (fields.holds("uid", !uid.empty())) fields.text("uid", uid);
    fields.path("folder", folder);
    fields.path("folder_from_scene", folderFromScene);
    fields.path("first_file", firstFile);
    fields.paths("files", files, kMaxFiles);
    fields.optional("map", map, [](Fields& own, MapRecipe& recipe) {
        own.choice("kind", recipe.kind, MapRecipe::kKindNames);
        own.whole("frame", recipe.frame, 0, 1e9);
        own.number("b_value", recipe.bValue, 0, MapRecipe::kMostBValue);
        own.flag("corrects_motion", recipe.correctsMotion);
    });
    fields.optional("raw", raw, [&](Fields& own, RawLayout& layout) {
        bool isBigEndian = layout.order == std::endian::big;
        describeSize(own, layout.size);
        own.choice("type", layout.type, kSampleTypeNames);
        own.flag("big_endian", isBigEndian);
        layout.order = isBigEndian ? std::endian::big : std::endian::little;
        own.whole("offset", layout.offsetBytes, 0, 1e15);
        if (own.holds("spacing_mm", layout.spacingMm.has_value()))
            own.vector("spacing_mm", layout.spacingMm.emplace(layout.spacingMm.value_or(Vec3(1))), 1e-12);
    });
}

StateRecord StateRecord::of(const DisplaySet& object, const DisplaySet& series) {
    return {object.uid, ownFileOf(object), ownFileOf(object).lexically_relative(ownFileOf(series).parent_path())};
}

void StateRecord::describe(Fields& fields) {
    fields.text("uid", uid);
    fields.path("file", file);
    fields.path("file_from_series", fileFromSeries);
}

std::vector<Path> StateRecord::placesFor(const DisplaySet& series) const {
    return {(ownFileOf(series).parent_path() / fileFromSeries).lexically_normal(), file};
}

bool SourceRecord::hasGridOf(const DisplaySet& displaySet) const {
    return areAlike(grid, displaySet.geometry.grid());
}

bool SourceRecord::matches(const Volume& volume) const {
    return areAlike(grid, volume.geometry().grid()) &&
           checksum == (checksum.starts_with(kSliceMark) ? middleChecksumOf(volume, volume.voxels().size().z / 2)
                                                         : checksumOf(volume));
}

}  // namespace trivox
