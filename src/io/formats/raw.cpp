#include "io/formats/raw.h"

#include <fmt/core.h>

#include <regex>

#include "core/files.h"
#include "core/text.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"

namespace trivox {
namespace {

std::optional<SampleType> typeInName(const std::string& name) {
    // "uint16" holds "int16", and stands before it in the list.
    for (std::size_t index = 0; index < kSampleTypeNames.size(); ++index) {
        if (name.find(kSampleTypeNames[index]) != std::string::npos) return static_cast<SampleType>(index);
    }
    for (const auto& [word, type] : {std::pair{"uchar", SampleType::UInt8},
                                     {"8bit", SampleType::UInt8},
                                     {"ushort", SampleType::UInt16},
                                     {"16bit", SampleType::UInt16},
                                     {"short", SampleType::Int16},
                                     {"float", SampleType::Float32},
                                     {"double", SampleType::Float64}}) {
        if (name.find(word) != std::string::npos) return type;
    }
    return std::nullopt;
}

/// Square slices that fill the file, as near to a cube as can be; sides and types that scanners favour win.
void guessSize(std::uint64_t fileBytes, const std::vector<SampleType>& types, RawLayout& layout) {
    double bestScore = 1e9;
    for (const SampleType type : types) {
        for (std::uint64_t side = 2; side <= 8192; ++side) {
            const std::uint64_t sliceBytes = side * side * bytesPerSample(type);
            const std::uint64_t slices = fileBytes / sliceBytes;
            if (fileBytes % sliceBytes != 0 || slices == 0 || slices > kMaxVoxelsPerAxis) continue;
            const double tallness = std::log(static_cast<double>(slices) / static_cast<double>(side));
            const double score = (tallness > 0 ? 2 * tallness : -tallness) + (std::has_single_bit(side) ? 0 : 0.9) +
                                 (type == types[0] ? 0 : 0.6);
            if (score >= bestScore) continue;
            bestScore = score;
            layout.size = Index3(side, side, slices);
            layout.type = type;
        }
    }
}

}  // namespace

DisplaySet readRaw(const Path& path, const RawLayout& layout) {
    DisplaySet displaySet;
    displaySet.source = path;
    displaySet.rawLayout = std::make_shared<const RawLayout>(layout);
    displaySet.hasOrientation = false;
    displaySet.hasSpacing = layout.spacingMm.has_value();
    setGrid(displaySet, plainGrid(checkedSize(path, layout.size.x, layout.size.y, layout.size.z),
                                  layout.spacingMm.value_or(Vec3(1))));
    const std::uint64_t fileBytes = InputFile(path).size();
    if (fileBytes < layout.fileBytes()) {
        throw FileError(
            path, fmt::format("this size and type need {} bytes, but the file has {}", layout.fileBytes(), fileBytes),
            "Check the size, the type and the offset.");
    }
    if (fileBytes > layout.fileBytes()) {
        displaySet.warnings.push_back(
            fmt::format("{} bytes at the end of the file are left over; check the size, the type and the offset.",
                        fileBytes - layout.fileBytes()));
    }
    VoxelBlock block;
    block.open = [path] { return openPlain(path); };
    block.skipBytes = layout.offsetBytes;
    block.type = layout.type;
    block.order = layout.order;
    attachVoxelBlock(displaySet, block);
    return displaySet;
}

RawLayout guessRawLayout(const std::string& fileName, std::uint64_t fileBytes) {
    const std::string name = lowerCase(fileName);
    const auto namedType = typeInName(name);
    const std::vector<SampleType> types =
        namedType ? std::vector{*namedType} : std::vector{SampleType::UInt16, SampleType::UInt8, SampleType::Float32};
    RawLayout layout;
    if (std::regex_search(name, std::regex("[-_.](be|msb|big)([-_.]|endian|$)"))) layout.order = std::endian::big;

    std::smatch match;
    if (std::regex_search(name, match, std::regex(R"((?:^|\D)(\d{1,5})[-x_](\d{1,5})[-x_](\d{1,5})(?:\D|$))"))) {
        layout.size = {std::stoi(match[1]), std::stoi(match[2]), std::stoi(match[3])};
        for (const SampleType type : types) {
            layout.type = type;
            if (layout.fileBytes() == fileBytes) return layout;
        }
        // A little more than the voxels is most likely a header.
        for (const SampleType type : types) {
            layout.type = type;
            if (layout.fileBytes() > fileBytes ||
                fileBytes - layout.fileBytes() > std::min<std::uint64_t>(65536, fileBytes / 4))
                continue;
            layout.offsetBytes = fileBytes - layout.fileBytes();
            return layout;
        }
    }
    layout.size = Index3(1);
    layout.type = types[0];
    guessSize(fileBytes, types, layout);
    return layout;
}

}  // namespace trivox
