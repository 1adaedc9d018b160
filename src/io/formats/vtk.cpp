// Legacy VTK files with DATASET STRUCTURED_POINTS. The first array of the points or cells is the volume.
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/text_header.h"
#include "io/header_fields.h"
#include "io/stream_adapters.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"

namespace trivox {
namespace {

constexpr const char* kSaveAgain = "Save it as structured points with scalars.";

SampleType sampleTypeOf(const Path& path, const std::string& name) {
    static const std::map<std::string, SampleType> types{
        {"unsigned_char", SampleType::UInt8}, {"char", SampleType::Int8},
        {"signed_char", SampleType::Int8},    {"unsigned_short", SampleType::UInt16},
        {"short", SampleType::Int16},         {"unsigned_int", SampleType::UInt32},
        {"int", SampleType::Int32},           {"unsigned_long", SampleType::UInt64},
        {"long", SampleType::Int64},          {"vtktypeuint64", SampleType::UInt64},
        {"vtktypeint64", SampleType::Int64},  {"float", SampleType::Float32},
        {"double", SampleType::Float64}};
    if (!types.contains(name))
        throw FileError(path, "the VTK data type \"" + name.substr(0, 30) + "\" is not supported", kSaveAgain);
    return types.at(name);
}

/// The words of the next line that has any, in lower case.
std::vector<std::string> nextWords(const Path& path, HeaderLines& lines) {
    for (auto line = lines.next(); line; line = lines.next()) {
        if (!line->empty()) return wordsOf(lowerCase(*line));
    }
    throw FileError(path, "the file ends before its voxels", kCopyAgain);
}

void placeVoxels(const HeaderFields& fields, DisplaySet& displaySet) {
    const auto tripleOf = [&](const char* name, double otherwise) {
        const std::vector<double> n = fields.numbers(name, 3);
        return n.empty() ? Vec3(otherwise) : Vec3(n[0], n[1], n[2]);
    };
    std::vector<std::int64_t> sizes = fields.integers("DIMENSIONS", 3);
    const char* spacingName = fields.anyOf({"SPACING", "ASPECT_RATIO"});
    Vec3 spacing = tripleOf(spacingName, 1);
    Vec3 origin = tripleOf("ORIGIN", 0);
    for (int axis = 0; axis < 3; ++axis) {
        if (sizes[axis] == 1 && spacing[axis] == 0) spacing[axis] = 1;
        if (!fields.has("CELL_DATA") || sizes[axis] == 1) continue;
        --sizes[axis];
        origin[axis] += spacing[axis] / 2;
    }
    Grid grid = plainGrid(checkedSize(fields.path(), sizes[0], sizes[1], sizes[2]), spacing, origin);
    if (const std::vector<double> d = fields.numbers("DIRECTION", 9); !d.empty()) {
        grid.patientFromVoxel.linear =
            Mat3(d[0], d[3], d[6], d[1], d[4], d[7], d[2], d[5], d[8]) * grid.patientFromVoxel.linear;
    }
    displaySet.hasOrientation = false;
    displaySet.hasSpacing = fields.has(spacingName);
    setGrid(displaySet, grid);
}

/// Reads the lines that introduce the array. Returns where its numbers start.
std::uint64_t describeArray(HeaderLines& lines, bool isText, DisplaySet& displaySet, VoxelBlock& block) {
    const Path& path = displaySet.source;
    std::vector<std::string> words = nextWords(path, lines);
    const std::string kind = words[0];
    if (kind == "field") words = nextWords(path, lines);
    words.resize(4, "1");
    const auto count = [&](std::size_t index) {
        return checkedFrameCount(
            path, static_cast<std::int64_t>(std::clamp(parseNumber(words[index]).value_or(0), 0.0, 1e9)));
    };
    std::uint64_t offset = lines.offset();
    if (kind == "color_scalars") {
        // Bytes in a binary file, and fractions in a text one.
        block.type = isText ? SampleType::Float32 : SampleType::UInt8;
        if (isText) block.rescale.slope = 255;
        displaySet.frameCount = count(2);
    } else if (kind == "scalars" || kind == "vectors" || kind == "field") {
        block.type = sampleTypeOf(path, words[kind == "field" ? 3 : 2]);
        displaySet.frameCount = kind == "vectors" ? 3 : count(kind == "field" ? 1 : 3);
        const bool hasTable =
            kind == "scalars" && lowerCase(trimmed(InputFile(path).textAt(offset, 64))).starts_with("lookup_table");
        if (hasTable) nextWords(path, lines);
        offset = lines.offset();
    } else {
        throw FileError(path, "its first array is not one of scalars or vectors", kSaveAgain);
    }
    if (kind != "vectors" && block.type == SampleType::UInt8 &&
        (displaySet.frameCount == 3 || displaySet.frameCount == 4)) {
        block.components = displaySet.frameCount == 3 ? VoxelBlock::Components::Rgb : VoxelBlock::Components::Rgba;
        displaySet.frameCount = 1;
    }
    block.axesBeforeFrames = displaySet.frameCount > 1 ? 0 : 3;
    return offset;
}

bool looksLikeVtk(std::string_view head) {
    const std::vector<std::string> words = wordsOf(lowerCase(withoutByteOrderMark(head).substr(0, 60)));
    return words.size() >= 3 && words[0] == "#" && words[1] == "vtk" && words[2] == "datafile";
}

DisplaySet readVtk(const Path& path) {
    HeaderLines lines(path);
    nextWords(path, lines);
    lines.next();  // The title, which may be empty.
    HeaderFields fields(path);
    while (!fields.has("POINT_DATA") && !fields.has("CELL_DATA")) {
        const std::vector<std::string> words = nextWords(path, lines);
        std::string rest;
        for (std::size_t index = 1; index < words.size(); ++index) rest += words[index] + " ";
        fields.set(words[0], rest);
        if (fields.word("DATASET", "structured_points") != "structured_points")
            throw NotAnImage(path, "a VTK data set that is not structured points", kSaveAgain);
    }
    if (fields.has("ASCII") == fields.has("BINARY")) fields.fail("ASCII or BINARY", "must stand once");
    const bool isText = fields.has("ASCII");

    DisplaySet displaySet;
    displaySet.source = path;
    placeVoxels(fields, displaySet);
    const char* countName = fields.anyOf({"POINT_DATA", "CELL_DATA"});
    if (static_cast<std::uint64_t>(fields.integer(countName, 0)) != voxelCount(displaySet.geometry.size()))
        fields.fail(countName, "does not fit DIMENSIONS");
    VoxelBlock block;
    const std::uint64_t offset = describeArray(lines, isText, displaySet, block);
    block.order = isText ? std::endian::native : std::endian::big;
    block.open = [=, type = block.type] {
        return isText ? parsedNumbers(openPlain(path, offset), type) : openPlain(path, offset);
    };
    attachVoxelBlock(displaySet, block);
    return displaySet;
}

}  // namespace

extern const VolumeFormat kVtkFormat{looksLikeVtk, readVtk};

}  // namespace trivox
