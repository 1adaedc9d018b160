// MRC and CCP4 maps, after MRC2014. The header is 256 words of four bytes, numbered from 1.
#include <fmt/core.h>

#include "io/formats/formats.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"

namespace trivox {
namespace {

constexpr std::size_t kHeaderBytes = 1024;
constexpr double kMmPerAngstrom = 1e-7;

struct Words {
    std::string_view bytes;
    std::endian order;

    std::int32_t integer(std::size_t word) const { return loadSample<std::int32_t>(&bytes[4 * (word - 1)], order); }
    Index3 integers(std::size_t word) const { return {integer(word), integer(word + 1), integer(word + 2)}; }
    Vec3 reals(std::size_t word) const {
        const auto real = [&](std::size_t w) { return std::bit_cast<float>(integer(w)); };
        return {real(word), real(word + 1), real(word + 2)};
    }

    /// Which of x, y and z (1, 2, 3) the columns, rows and sections run along.
    bool hasAxisOrder() const {
        const Index3 axes = integers(17);
        return std::ranges::is_permutation(std::array{axes.x, axes.y, axes.z}, std::array{1, 2, 3});
    }
    bool isPlausible() const {
        const Index3 size = integers(1);
        return std::min({size.x, size.y, size.z}) > 0 && integer(4) >= 0 && integer(4) <= 101 &&
               (hasAxisOrder() || (bytes.substr(208, 3) == "MAP" && integers(17) == Index3(0) && size.x < 65536));
    }
};

/// The machine stamp is often wrong or missing, so the byte order is the one in which the header makes sense.
std::optional<Words> headerWordsOf(std::string_view head) {
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        if (head.size() >= kHeaderBytes && Words{head, order}.isPlausible()) return Words{head, order};
    }
    return std::nullopt;
}

void chooseSamples(const Path& path, const Words& words, VoxelBlock& block) {
    // IMOD flags signed bytes in its own word. Other writers before MRC2014 meant unsigned ones, which their range
    // shows.
    constexpr std::int32_t kImodStamp = 1146047817;
    const bool hasSignedBytes = words.integer(39) == kImodStamp ? (words.integer(40) & 1) != 0
                                                                : !(words.reals(20).y > 127 && words.reals(20).x >= 0);
    const int mode = words.integer(4);
    if (mode == 0) {
        block.type = hasSignedBytes ? SampleType::Int8 : SampleType::UInt8;
    } else if (mode >= 1 && mode <= 4) {
        block.type = mode % 2 == 1 ? SampleType::Int16 : SampleType::Float32;
        if (mode >= 3) block.components = VoxelBlock::Components::Complex;
    } else if (mode == 6 || mode == 12) {
        block.type = mode == 6 ? SampleType::UInt16 : SampleType::Float16;
    } else if (mode == 16) {
        block.components = VoxelBlock::Components::Rgb;
    } else {
        throw FileError(path, fmt::format("MRC mode {} is not supported", mode),
                        "Save the map with 8-bit, 16-bit or floating-point voxels.");
    }
}

/// The steps between samples along the cell's edges, with the first along x and the second in the xy plane.
Mat3 cellSteps(const Words& words) {
    Vec3 degrees = words.reals(14);
    if (degrees == Vec3(0)) degrees = Vec3(90);
    const Vec3 cosines = glm::sin(glm::radians(90.0 - degrees));
    const double sinGamma = std::sqrt(1 - cosines.z * cosines.z);
    const double cy = (cosines.x - cosines.y * cosines.z) / sinGamma;
    const Vec3 step = words.reals(11) / Vec3(words.integers(8)) * kMmPerAngstrom;
    return {Vec3(1, 0, 0) * step.x, Vec3(cosines.z, sinGamma, 0) * step.y,
            Vec3(cosines.y, cy, std::sqrt(1 - cosines.y * cosines.y - cy * cy)) * step.z};
}

bool looksLikeMrc(std::string_view head) {
    return headerWordsOf(head).has_value();
}

DisplaySet readMrc(const Path& path) {
    const std::string head = openPlainOrGzip(path)->readText(kHeaderBytes);
    const auto words = headerWordsOf(head);
    if (!words || words->integer(24) < 0) throw FileError(path, "the MRC header is damaged", kCopyAgain);
    DisplaySet displaySet;
    displaySet.source = path;
    displaySet.hasOrientation = false;

    // Space groups 401 to 630 are stacks of volumes, each of MZ sections.
    Index3 size = words->integers(1);
    const int sectionsPerVolume = words->integer(10);
    if (words->integer(23) > 400 && words->integer(23) <= 630 && sectionsPerVolume > 0 &&
        size.z % sectionsPerVolume == 0) {
        displaySet.frameCount = checkedFrameCount(path, size.z / sectionsPerVolume);
        size.z = sectionsPerVolume;
    }
    Grid grid{checkedSize(path, size.x, size.y, size.z), {}};
    const Index3 axes = words->hasAxisOrder() ? words->integers(17) - 1 : Index3(0, 1, 2);
    Mat3 steps = cellSteps(*words);
    if (size.z == 1 && !(glm::length(steps[2]) > 0)) steps[2] = {0, 0, steps[0].x};
    Affine<PatientPoint, VoxelPoint>& affine = grid.patientFromVoxel;
    affine.linear = Mat3(steps[axes.x], steps[axes.y], steps[axes.z]);
    const Vec3 origin = words->reals(50);
    affine.offset =
        origin != Vec3(0) && isFinite(origin) ? origin * kMmPerAngstrom : affine.linear * Vec3(words->integers(5));
    displaySet.hasSpacing = grid.isUsable();
    setGrid(displaySet, displaySet.hasSpacing ? grid : Grid{size, {}});

    VoxelBlock block;
    block.open = [path] { return openPlainOrGzip(path); };
    block.skipBytes = kHeaderBytes + words->integer(24);
    block.order = words->order;
    chooseSamples(path, *words, block);
    attachVoxelBlock(displaySet, block);
    return displaySet;
}

}  // namespace

extern const VolumeFormat kMrcFormat{looksLikeMrc, readMrc, true};

}  // namespace trivox
