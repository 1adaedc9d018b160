// MetaImage: .mha, and .mhd with its data beside it.
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/text_header.h"
#include "io/header_fields.h"
#include "io/stream_adapters.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

SampleType sampleTypeOf(const HeaderFields& fields) {
    // MET_LONG has four bytes on every platform.
    static const std::map<std::string, SampleType> types{
        {"met_char", SampleType::Int8},       {"met_uchar", SampleType::UInt8},
        {"met_short", SampleType::Int16},     {"met_ushort", SampleType::UInt16},
        {"met_int", SampleType::Int32},       {"met_uint", SampleType::UInt32},
        {"met_long", SampleType::Int32},      {"met_ulong", SampleType::UInt32},
        {"met_long_long", SampleType::Int64}, {"met_ulong_long", SampleType::UInt64},
        {"met_float", SampleType::Float32},   {"met_double", SampleType::Float64}};
    std::string name = fields.word("ElementType");
    if (name.ends_with("_array")) name.resize(name.size() - 6);
    if (!types.contains(name)) fields.fail("ElementType", "is not a type of number");
    return types.at(name);
}

bool flagOf(const HeaderFields& fields, const char* name, bool otherwise) {
    const std::string word = fields.word(name, otherwise ? "true" : "false");
    if (word != "true" && word != "false" && word != "1" && word != "0") fields.fail(name, "must be True or False");
    return word == "true" || word == "1";
}

/// MetaImage names the side that each axis starts from, so RAI is LPS.
std::optional<Mat3> anatomicalAxes(const HeaderFields& fields) {
    const std::string letters = fields.word("AnatomicalOrientation", "?");
    Mat3 axes(0.0);
    for (int axis = 0; axis < 3 && letters.size() == 3; ++axis) {
        const std::size_t side = std::string_view("rlapis").find(letters[axis]);
        if (side != std::string_view::npos) axes[axis][static_cast<int>(side / 2)] = side % 2 == 0 ? 1 : -1;
    }
    return glm::determinant(axes) != 0 ? std::optional(axes) : std::nullopt;
}

void placeVoxels(const HeaderFields& fields, const std::vector<std::int64_t>& sizes, DisplaySet& displaySet) {
    const std::size_t count = sizes.size();
    const int spatial = std::min(static_cast<int>(count), 3);
    const std::vector<double> spacing = fields.numbers(fields.anyOf({"ElementSpacing", "ElementSize"}), count);
    const std::vector<double> origin = fields.numbers(fields.anyOf({"Offset", "Position", "Origin"}), count);
    const std::vector<double> matrix =
        fields.numbers(fields.anyOf({"TransformMatrix", "Rotation", "Orientation"}), count * count);
    const auto unit = millimetresPer(fields.word("DistanceUnits", "mm"));
    Grid grid{checkedSize(fields.path(), sizes[0], sizes[1], count > 2 ? sizes[2] : 1), {}};
    Affine<PatientPoint, VoxelPoint>& affine = grid.patientFromVoxel;
    for (int axis = 0; axis < spatial; ++axis) {
        // The matrix lists each axis's direction in turn.
        for (int row = 0; row < spatial && !matrix.empty(); ++row)
            affine.linear[axis][row] = matrix[axis * count + row];
        if (!spacing.empty()) affine.linear[axis] *= spacing[axis] * unit.value_or(1);
        if (!origin.empty()) affine.offset[axis] = origin[axis] * unit.value_or(1);
    }
    displaySet.hasSpacing = !spacing.empty();
    displaySet.hasOrientation = spatial == 3 && !matrix.empty();
    // Programs disagree on whether these letters place anything, so the matrix alone does, and they only vouch for it.
    if (const auto named = anatomicalAxes(fields); named && spatial == 3) {
        bool agrees = true;
        for (int axis = 0; axis < 3; ++axis) agrees = agrees && glm::dot((*named)[axis], affine.linear[axis]) > 0;
        if (!agrees && !matrix.empty())
            displaySet.warnings.emplace_back(
                "AnatomicalOrientation contradicts TransformMatrix; the matrix is used, so check left and right.");
        displaySet.hasOrientation = displaySet.hasOrientation || agrees;
    }
    setGrid(displaySet, grid);
}

void arrangeFrames(const HeaderFields& fields, const std::vector<std::int64_t>& sizes, DisplaySet& displaySet,
                   VoxelBlock& block) {
    for (std::size_t axis = 3; axis < sizes.size(); ++axis) addFrameAxis(displaySet, sizes[axis]);
    const std::int64_t channels = fields.integer("ElementNumberOfChannels", 1);
    if (block.type == SampleType::UInt8 && (channels == 3 || channels == 4)) {
        block.components = channels == 3 ? VoxelBlock::Components::Rgb : VoxelBlock::Components::Rgba;
    } else if (channels != 1) {
        if (displaySet.frameCount > 1)
            fields.fail("ElementNumberOfChannels", "cannot be combined with a fourth dimension");
        displaySet.frameCount = checkedFrameCount(fields.path(), channels);
        block.axesBeforeFrames = 0;
    }
}

void attachData(const HeaderFields& fields, HeaderLines& lines, DisplaySet& displaySet, VoxelBlock block) {
    const Path& path = fields.path();
    const std::string name = fields.word("ElementDataFile");
    const std::uint64_t localOffset = lines.offset();
    std::vector<Path> files;
    if ((name + " ").starts_with("list ")) {
        for (auto line = lines.next(); line; line = lines.next()) {
            if (!line->empty()) files.push_back(dataFileOf(path, *line));
        }
    } else if (name != "local") {
        const std::string text = fields.text("ElementDataFile");
        files = numberedDataFiles(path, wordsOf(text), block.totalBytes(displaySet))
                    .value_or(std::vector{dataFileOf(path, text)});
    }
    const std::size_t parts = name == "local" ? 1 : files.size();
    if (parts == 0 || block.totalBytes(displaySet) % parts != 0)
        fields.fail("ElementDataFile", "names a number of files that does not fit DimSize");

    const bool isText = !flagOf(fields, "BinaryData", true);
    const bool isPacked = flagOf(fields, "CompressedData", false);
    const std::int64_t headerBytes = fields.integer("HeaderSize", 0);
    const std::uint64_t partBytes = block.totalBytes(displaySet) / parts;
    const auto openPart = [=, type = block.type](const Path& file) {
        std::uint64_t offset = headerBytes > 0 ? headerBytes : (file == path ? localOffset : 0);
        if (const std::uint64_t size = InputFile(file).size(); headerBytes == -1 && !isPacked)
            offset = size - std::min(size, partBytes);
        ByteStreamPtr stream = isPacked ? openDeflated(file, offset) : openPlain(file, offset);
        return isText ? parsedNumbers(std::move(stream), type) : std::move(stream);
    };
    const bool isBigEndian = flagOf(fields, fields.anyOf({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}), false);
    block.order = isText ? std::endian::native : (isBigEndian ? std::endian::big : std::endian::little);
    block.open = [=] {
        return files.size() > 1 ? concatenated(files, partBytes, openPart) : openPart(files.empty() ? path : files[0]);
    };
    displaySet.files = {path};
    displaySet.files.insert(displaySet.files.end(), files.begin(), files.end());
    attachVoxelBlock(displaySet, block);
}

bool looksLikeMetaImage(std::string_view head) {
    for (const std::string_view line : split(withoutByteOrderMark(head.substr(0, head.find('\0'))), '\n')) {
        for (const std::string_view part : split(line, '\r')) {
            if (part.find('=') != std::string_view::npos &&
                lowerCase(trimmed(part.substr(0, part.find('=')))) == "ndims")
                return true;
        }
    }
    return false;
}

DisplaySet readMetaImage(const Path& path) {
    HeaderFields fields(path);
    HeaderLines lines(path);
    while (!fields.has("ElementDataFile")) {
        const auto line = lines.next();
        if (!line) fields.fail("ElementDataFile", "is missing");
        const std::size_t equals = line->find('=');
        if (equals != std::string::npos && !lowerCase(*line).starts_with("comment"))
            fields.set(line->substr(0, equals), line->substr(equals + 1));
    }
    if (fields.word("ObjectType", "image") != "image")
        throw NotAnImage(path, "a MetaIO object that is not an image", "Choose an image.");
    const std::int64_t dimension = fields.integers("NDims", 1)[0];
    if (dimension < 2 || dimension > 10) fields.fail("NDims", "must lie from 2 to 10");
    const std::vector<std::int64_t> sizes = fields.integers("DimSize", dimension);

    DisplaySet displaySet;
    displaySet.source = path;
    const std::string modality = fields.word("Modality", "unknown");
    if (modality == "met_mod_ct" || modality == "met_mod_mr")
        displaySet.modality = modality == "met_mod_ct" ? "CT" : "MR";
    VoxelBlock block;
    block.type = sampleTypeOf(fields);
    const std::vector<double> slope = fields.numbers("ElementToIntensityFunctionSlope", 1);
    const std::vector<double> intercept = fields.numbers("ElementToIntensityFunctionOffset", 1);
    block.rescale = {slope.empty() || slope[0] == 0 ? 1 : slope[0], intercept.empty() ? 0 : intercept[0]};
    placeVoxels(fields, sizes, displaySet);
    arrangeFrames(fields, sizes, displaySet, block);
    attachData(fields, lines, displaySet, block);
    return displaySet;
}

}  // namespace

extern const VolumeFormat kMetaImageFormat{looksLikeMetaImage, readMetaImage};

}  // namespace trivox
