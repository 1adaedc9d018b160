// NRRD, versions 1 to 5.
#include <fmt/core.h>

#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/image_notes.h"
#include "io/formats/label_tables.h"
#include "io/formats/text_header.h"
#include "io/header_fields.h"
#include "io/stream_adapters.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

struct Header {
    HeaderFields fields;
    std::vector<Path> listedFiles;
    std::uint64_t endOffset = 0;
    std::map<std::string, std::string> keys = {};  ///< In lower case.
};

Header parseHeader(const Path& path) {
    Header header{HeaderFields(path), {}};
    HeaderLines lines(path);
    lines.next();
    bool isListing = false;
    // The first empty line ends the header, unless the fields that every header needs are yet to come.
    const auto isComplete = [&] {
        return header.fields.has("sizes") && header.fields.has("type") && header.fields.has("encoding");
    };
    for (auto line = lines.next(); line; line = lines.next()) {
        if (line->empty() && isComplete() && extensionOf(path) != ".nhdr") break;
        const std::size_t colon = line->find(':');
        if (line->empty() || line->starts_with('#')) continue;
        if (isListing) {
            header.listedFiles.push_back(dataFileOf(path, *line));
        } else if (colon == std::string::npos) {
            throw FileError(path, "a line of the header is not \"field: value\"",
                            "Correct the header, or export the file again.");
        } else if (line->compare(colon, 2, ":=") == 0) {
            header.keys[lowerCase(trimmed(line->substr(0, colon)))] = trimmed(line->substr(colon + 2));
        } else {
            header.fields.set(line->substr(0, colon), line->substr(colon + 1));
            isListing = header.fields.has("data file") && (header.fields.word("data file") + " ").starts_with("list ");
        }
    }
    header.endOffset = lines.offset();
    return header;
}

SampleType nrrdTypeOf(const HeaderFields& fields) {
    static const std::vector<std::pair<SampleType, std::string>> spellings{
        {SampleType::Int8, "|signed char|int8|int8_t|char|"},
        {SampleType::UInt8, "|uchar|unsigned char|uint8|uint8_t|"},
        {SampleType::Int16, "|short|short int|signed short|signed short int|int16|int16_t|"},
        {SampleType::UInt16, "|ushort|unsigned short|unsigned short int|uint16|uint16_t|"},
        {SampleType::Int32, "|int|signed int|int32|int32_t|"},
        {SampleType::UInt32, "|uint|unsigned int|uint32|uint32_t|"},
        {SampleType::Int64, "|longlong|long long|long long int|signed long long|signed long long int|int64|int64_t|"},
        {SampleType::UInt64, "|ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t|"},
        {SampleType::Float32, "|float|"},
        {SampleType::Float64, "|double|"}};
    for (const auto& [type, names] : spellings) {
        if (names.find(fmt::format("|{}|", fields.word("type"))) != std::string::npos) return type;
    }
    fields.fail("type", "is not a type of number");
}

/// "(1,0,0) none (0, 2, 0)": an empty entry for "none". A fourth component, time, is dropped; a missing third is 0.
std::vector<std::optional<Vec3>> vectorsOf(const HeaderFields& fields, const char* name, std::size_t count) {
    std::vector<std::optional<Vec3>> vectors;
    const std::string text = lowerCase(fields.text(name));
    for (std::string_view rest = text; !(rest = trimmed(rest)).empty();) {
        const std::size_t end = rest.starts_with("none") ? 3 : rest.find(')');
        const std::string_view entry = rest.substr(0, end);
        auto numbers =
            entry.starts_with('(') && end != std::string_view::npos ? parseNumbers(entry.substr(1), ',') : std::nullopt;
        if (rest.starts_with("none") || (end != std::string_view::npos && entry.starts_with("(nan"))) {
            vectors.emplace_back();
        } else if (numbers && numbers->size() >= 2 && numbers->size() <= 4) {
            const bool isTimeAlone = numbers->size() == 4 && (*numbers)[3] != 0 && count > 1;
            numbers->resize(3);
            vectors.push_back(isTimeAlone ? std::nullopt
                                          : std::optional(Vec3((*numbers)[0], (*numbers)[1], (*numbers)[2])));
        } else {
            fields.fail(name, "is not made of vectors such as (1,0,0)");
        }
        rest.remove_prefix(end + 1);
    }
    if (vectors.size() != count)
        fields.fail(name, fmt::format("has {} where {} are needed", counted(vectors.size(), "vector"), count));
    return vectors;
}

/// The signs that turn the named space into LPS; nothing when it is not a patient's.
std::optional<Vec3> signsOf(const HeaderFields& fields) {
    std::string space = fields.word("space", "none");
    if (space.ends_with("-time")) space.resize(space.size() - 5);
    if (space == "right-anterior-superior" || space == "ras" || space == "rast") return Vec3(-1, -1, 1);
    if (space == "left-anterior-superior" || space == "las" || space == "last") return Vec3(1, -1, 1);
    if (space == "left-posterior-superior" || space == "lps" || space == "lpst") return Vec3(1);
    if (space != "none" && space != "scanner-xyz" && space != "3d-right-handed" && space != "3d-left-handed")
        fields.fail("space", "is not one that NRRD defines");
    return std::nullopt;
}

double millimetresPerUnit(const HeaderFields& fields, const char* name, std::size_t index) {
    const std::string text = fields.has(name) ? fields.text(name) : "";
    const std::vector<std::string_view> quoted = split(text, '"');
    if (2 * index + 1 >= quoted.size() || trimmed(quoted[2 * index + 1]).empty()) return 1;
    const auto scale = millimetresPer(quoted[2 * index + 1]);
    if (!scale) fields.fail(name, "names a unit of length that Trivox does not know");
    return *scale;
}

/// What each axis of the array is.
struct Axes {
    std::vector<std::int64_t> sizes;
    std::vector<std::string> kinds;
    std::vector<std::optional<Vec3>> directions;
    std::vector<std::size_t> spatial;

    explicit Axes(const HeaderFields& fields) {
        const std::int64_t dimension = fields.integers("dimension", 1)[0];
        if (dimension < 1 || dimension > 16) fields.fail("dimension", "must lie from 1 to 16");
        sizes = fields.integers("sizes", dimension);
        kinds = wordsOf(fields.word("kinds", "???"));
        kinds.resize(dimension, "???");
        if (fields.has("space directions")) directions = vectorsOf(fields, "space directions", dimension);
        const std::vector<double> spacings = fields.numbers("spacings", dimension, true);
        const bool hasSomeSpacing = std::ranges::any_of(spacings, [](double s) { return !std::isnan(s); });
        for (std::size_t axis = 0; axis < sizes.size() && spatial.size() < 3; ++axis) {
            const bool isOpen = (kinds[axis] == "???" || kinds[axis] == "none") &&
                                (!hasSomeSpacing || !std::isnan(spacings[axis]) || dimension <= 3);
            if (directions.empty() ? isOpen || kinds[axis] == "domain" || kinds[axis] == "space"
                                   : directions[axis].has_value())
                spatial.push_back(axis);
        }
        if (spatial.empty()) fields.fail("kinds", "leaves no axis in space");
    }
};

void placeVoxels(const HeaderFields& fields, const Axes& axes, DisplaySet& displaySet) {
    std::array<std::int64_t, 3> size{1, 1, 1};
    for (std::size_t n = 0; n < axes.spatial.size(); ++n) size[n] = axes.sizes[axes.spatial[n]];
    Grid grid{checkedSize(fields.path(), size[0], size[1], size[2]), {}};
    Affine<PatientPoint, VoxelPoint>& affine = grid.patientFromVoxel;
    const auto signs = signsOf(fields);
    displaySet.hasOrientation = signs && !axes.directions.empty();

    if (!axes.directions.empty()) {
        const Vec3 scale = signs.value_or(Vec3(1)) * Vec3(millimetresPerUnit(fields, "space units", 0),
                                                          millimetresPerUnit(fields, "space units", 1),
                                                          millimetresPerUnit(fields, "space units", 2));
        for (std::size_t n = 0; n < axes.spatial.size(); ++n)
            affine.linear[static_cast<int>(n)] = axes.directions[axes.spatial[n]].value_or(Vec3(0)) * scale;
        if (fields.has("space origin"))
            affine.offset = vectorsOf(fields, "space origin", 1)[0].value_or(Vec3(0)) * scale;
        if (axes.spatial.size() < 3)
            affine.linear[2] =
                glm::normalize(glm::cross(affine.linear[0], affine.linear[1])) * glm::length(affine.linear[0]);
        return setGrid(displaySet, grid);
    }
    const std::size_t count = axes.sizes.size();
    const std::vector<double> spacings = fields.numbers("spacings", count, true);
    const std::vector<double> mins = fields.numbers("axis mins", count, true);
    const std::vector<double> maxs = fields.numbers("axis maxs", count, true);
    std::vector<std::string> centres = wordsOf(fields.word(fields.anyOf({"centers", "centerings"}), "cell"));
    centres.resize(count);
    for (int n = 0; n < std::ssize(axes.spatial); ++n) {
        const std::size_t axis = axes.spatial[n];
        const auto at = [axis](const std::vector<double>& values) { return values.empty() ? NAN : values[axis]; };
        const bool isNode = centres[axis] == "node";
        const double spacing =
            std::isnan(at(spacings)) ? (at(maxs) - at(mins)) / (grid.size[n] - (isNode ? 1 : 0)) : at(spacings);
        const double unit = millimetresPerUnit(fields, "units", axis);
        if (std::isfinite(spacing)) affine.linear[n][n] = spacing * unit;
        if (std::isfinite(spacing + at(mins))) affine.offset[n] = (at(mins) + (isNode ? 0 : spacing / 2)) * unit;
        displaySet.hasSpacing = displaySet.hasSpacing && (std::isfinite(spacing) || grid.size[n] == 1);
    }
    setGrid(displaySet, displaySet.hasSpacing ? grid : Grid{grid.size, {}});
}

/// Every axis that is not in space or a colour counts frames.
void arrangeFrames(const HeaderFields& fields, const Axes& axes, DisplaySet& displaySet, VoxelBlock& block) {
    std::optional<int> axesBefore;
    int spatialSeen = 0;
    for (std::size_t axis = 0; axis < axes.sizes.size(); ++axis) {
        const std::int64_t size = axes.sizes[axis];
        const std::string& kind = axes.kinds[axis];
        if (std::ranges::find(axes.spatial, axis) != axes.spatial.end()) {
            ++spatialSeen;
        } else if (axis == 0 && block.type == SampleType::UInt8 && (size == 3 || size == 4) &&
                   (kind.starts_with("rgb") || kind.ends_with("-color")) && !kind.starts_with("hsv") &&
                   !kind.starts_with("xyz")) {
            block.components = size == 3 ? VoxelBlock::Components::Rgb : VoxelBlock::Components::Rgba;
        } else if (axis == 0 && size == 2 && kind == "complex") {
            block.components = VoxelBlock::Components::Complex;
        } else if (size != 1) {
            if (axesBefore && *axesBefore != spatialSeen)
                fields.fail("kinds", "puts axes that are not in space at two places");
            axesBefore = spatialSeen;
            addFrameAxis(displaySet, size);
        }
    }
    block.axesBeforeFrames = axesBefore.value_or(3);
}

/// How to get at the samples of one data file.
struct Encoding {
    std::string name;
    SampleType type;
    std::int64_t skipLines;
    std::int64_t skipBytes;  ///< -1: the samples end with the file.
    std::uint64_t dataBytes;

    bool isText() const { return name == "txt" || name == "text" || name == "ascii"; }

    ByteStreamPtr open(const Path& file, std::uint64_t offset) const {
        ByteStreamPtr stream = openPlain(file, offset);
        for (std::int64_t lines = 0; lines < skipLines && offset < HeaderLines::kMaxHeaderBytes; ++offset) {
            const std::string character = stream->readText(1);
            if (character.empty()) break;
            if (character == "\n") ++lines;
        }
        if (name == "gz" || name == "gzip") stream = openDeflated(file, offset);
        if (name == "bz2" || name == "bzip2") stream = openBzip2(file, offset);
        stream->skip(skipBytes >= 0 ? skipBytes
                                    : stream->mostRemainingBytes() - std::min(dataBytes, stream->mostRemainingBytes()));
        if (name == "hex") return parsedHex(std::move(stream));
        return isText() ? parsedNumbers(std::move(stream), type) : std::move(stream);
    }
};

void attachData(const Header& header, DisplaySet& displaySet, VoxelBlock block) {
    const HeaderFields& fields = header.fields;
    std::vector<Path> files = header.listedFiles;
    if (fields.has("data file") && files.empty()) {
        files = numberedDataFiles(fields.path(), wordsOf(fields.text("data file")), block.totalBytes(displaySet))
                    .value_or(std::vector{dataFileOf(fields.path(), fields.text("data file"))});
    }
    const std::size_t parts = std::max<std::size_t>(files.size(), 1);
    if (block.totalBytes(displaySet) / bytesPerSample(block.type) % parts != 0)
        fields.fail("data file", "names a number of files that does not fit the sizes");
    const Encoding encoding{fields.word("encoding"), block.type, fields.integer("line skip", 0),
                            fields.integer("byte skip", 0), block.totalBytes(displaySet) / parts};
    if (std::string("|raw|txt|text|ascii|hex|gz|gzip|bz2|bzip2|").find("|" + encoding.name + "|") == std::string::npos)
        fields.fail("encoding", "is not one that NRRD defines");
    if (encoding.skipBytes < (encoding.name == "raw" ? -1 : 0))
        fields.fail("byte skip", "may be -1 only for raw data, and never less");
    if (encoding.isText()) {
        block.order = std::endian::native;
    } else if (bytesPerSample(block.type) > 1) {
        if (fields.word("endian") != "little" && fields.word("endian") != "big")
            fields.fail("endian", "must be little or big");
        block.order = fields.word("endian") == "big" ? std::endian::big : std::endian::little;
    }
    block.open = [=, path = fields.path(), offset = header.endOffset] {
        if (files.size() > 1)
            return concatenated(files, encoding.dataBytes,
                                [encoding](const Path& file) { return encoding.open(file, 0); });
        return files.empty() ? encoding.open(path, offset) : encoding.open(files[0], 0);
    };
    displaySet.files = {fields.path()};
    displaySet.files.insert(displaySet.files.end(), files.begin(), files.end());
    attachVoxelBlock(displaySet, block);
}

bool looksLikeNrrd(std::string_view head) {
    return lowerCase(trimmed(withoutByteOrderMark(head)).substr(0, 6)) == "nrrd00";
}

DisplaySet readNrrd(const Path& path) {
    const Header header = parseHeader(path);
    const Axes axes(header.fields);
    DisplaySet displaySet;
    displaySet.source = path;
    VoxelBlock block;
    block.type = nrrdTypeOf(header.fields);
    placeVoxels(header.fields, axes, displaySet);
    arrangeFrames(header.fields, axes, displaySet, block);
    attachData(header, displaySet, block);
    displaySet.segments = segmentsInKeys(header.keys);
    if (header.keys.contains("notes")) applyNotes(header.keys.at("notes"), displaySet);
    return displaySet;
}

}  // namespace

extern const VolumeFormat kNrrdFormat{looksLikeNrrd, readNrrd};

}  // namespace trivox
