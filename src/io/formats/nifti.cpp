#include <fmt/core.h>
#include <nifti2_io.h>

#include <map>

#include "core/files.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/image_notes.h"
#include "io/formats/label_tables.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"
#include "io/voxel_block.h"

namespace trivox {
namespace {

constexpr std::int32_t kNifti1Bytes = sizeof(nifti_1_header);
constexpr std::int32_t kNifti2Bytes = sizeof(nifti_2_header);

using PatientFromVoxel = Affine<PatientPoint, VoxelPoint>;

std::optional<std::endian> byteOrderOf(std::string_view head) {
    if (head.size() < 48) return std::nullopt;
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        const auto size = loadSample<std::int32_t>(head.data(), order);
        if (size == kNifti1Bytes || size == kNifti2Bytes) return order;
    }
    return std::nullopt;
}

/// The other half of a pair, packed or not, in either letter case.
std::optional<Path> partnerOf(const Path& path, const std::string& ownExtension,
                              std::initializer_list<const char*> extensions) {
    const Path unpacked = extensionOf(path) == ".gz" ? Path(path).replace_extension() : path;
    if (extensionOf(unpacked) != ownExtension) return std::nullopt;
    for (const char* extension : extensions) {
        std::error_code ignored;
        Path partner = Path(unpacked).replace_extension(extension);
        if (std::filesystem::is_regular_file(partner, ignored)) return partner;
    }
    return std::nullopt;
}

void chooseSamples(const Path& path, int datatype, VoxelBlock& block) {
    using enum SampleType;
    using enum VoxelBlock::Components;
    static const std::map<int, std::pair<SampleType, VoxelBlock::Components>> kinds{
        {DT_UINT8, {UInt8, Scalar}},     {DT_INT8, {Int8, Scalar}},          {DT_UINT16, {UInt16, Scalar}},
        {DT_INT16, {Int16, Scalar}},     {DT_UINT32, {UInt32, Scalar}},      {DT_INT32, {Int32, Scalar}},
        {DT_UINT64, {UInt64, Scalar}},   {DT_INT64, {Int64, Scalar}},        {DT_FLOAT32, {Float32, Scalar}},
        {DT_FLOAT64, {Float64, Scalar}}, {DT_COMPLEX64, {Float32, Complex}}, {DT_COMPLEX128, {Float64, Complex}},
        {DT_RGB24, {UInt8, Rgb}},        {DT_RGBA32, {UInt8, Rgba}}};
    // The standard fixes neither the layout of 128-bit floats nor the bit order of 1-bit voxels.
    if (!kinds.contains(datatype)) {
        throw FileError(path,
                        fmt::format("data type {} ({}) is not supported", datatype, nifti_datatype_string(datatype)),
                        "Save the volume with voxels of 8 to 64 bits.");
    }
    std::tie(block.type, block.components) = kinds.at(datatype);
}

/// NIfTI's world is RAS.
template <class Number>
PatientFromVoxel fromRasRows(const Number* x, const Number* y, const Number* z, double mmPerUnit) {
    const auto column = [&](int c) { return Vec3(-x[c], -y[c], z[c]) * mmPerUnit; };
    return {Mat3(column(0), column(1), column(2)), column(3)};
}

double largestDisagreementMm(const Grid& a, const Grid& b) {
    double largest = 0;
    for (int corner = 0; corner < 8; ++corner) {
        largest = std::max(largest, glm::length(a.corners()[corner] - b.corners()[corner]));
    }
    return largest;
}

template <class Header>
void placeVoxels(const Header& header, bool isAnalyze, const Index3& size, DisplaySet& displaySet) {
    const int unit = isAnalyze ? NIFTI_UNITS_MM : XYZT_TO_SPACE(header.xyzt_units);
    const double mmPerUnit = unit == NIFTI_UNITS_METER ? 1000 : (unit == NIFTI_UNITS_MICRON ? 0.001 : 1);
    Vec3 spacing = glm::abs(Vec3(header.pixdim[1], header.pixdim[2], header.pixdim[3]));
    for (int axis = 0; axis < 3; ++axis) {
        if (size[axis] == 1 && !(spacing[axis] > 0)) spacing[axis] = 1;
    }
    const Grid plain = plainGrid(size, spacing * mmPerUnit);

    const Grid sform{size, fromRasRows(header.srow_x, header.srow_y, header.srow_z, mmPerUnit)};
    const nifti_dmat44 q = nifti_quatern_to_dmat44(header.quatern_b, header.quatern_c, header.quatern_d,
                                                   header.qoffset_x, header.qoffset_y, header.qoffset_z, spacing.x,
                                                   spacing.y, spacing.z, header.pixdim[0] < 0 ? -1 : 1);
    const Grid qform{size, fromRasRows(q.m[0], q.m[1], q.m[2], mmPerUnit)};
    const bool claimsSform = !isAnalyze && header.sform_code > 0;
    // nifticlib would put 1 mm in place of a missing voxel size.
    const bool hasQform = !isAnalyze && header.qform_code > 0 && plain.isUsable() && qform.isUsable();

    if (claimsSform && sform.isUsable()) {
        displaySet.geometry = Geometry(sform);
        displaySet.niftiSpaceCode = header.sform_code;
        const double apartMm = hasQform ? largestDisagreementMm(sform, qform) : 0;
        if (apartMm > 0.1 * sform.smallestSpacingMm()) {
            const bool isMirrored =
                glm::determinant(sform.patientFromVoxel.linear) * glm::determinant(qform.patientFromVoxel.linear) < 0;
            displaySet.warnings.push_back(fmt::format(
                "The qform and the sform conflict by up to {} mm{}; the sform is used.", formatNumber(apartMm, 3),
                isMirrored ? " and are mirror images, so check left and right" : ""));
        }
        return;
    }
    if (claimsSform) displaySet.warnings.emplace_back("The sform cannot be inverted and is ignored.");
    if (hasQform) {
        displaySet.geometry = Geometry(qform);
        displaySet.niftiSpaceCode = header.qform_code;
        return;
    }
    displaySet.hasOrientation = false;
    displaySet.hasSpacing = plain.isUsable();
    displaySet.geometry = Geometry(displaySet.hasSpacing ? plain : Grid{size, {}});
}

/// When the fourth axis is the only further one, and is time.
template <class Header>
void addTimes(const Header& header, DisplaySet& displaySet) {
    static const std::map<int, double> secondsPer{
        {NIFTI_UNITS_SEC, 1}, {NIFTI_UNITS_MSEC, 1e-3}, {NIFTI_UNITS_USEC, 1e-6}};
    const auto unit = secondsPer.find(XYZT_TO_TIME(header.xyzt_units));
    if (displaySet.frameCount < 2 || displaySet.frameCount != header.dim[4] ||
        !(header.pixdim[4] > 0 && header.pixdim[4] < 1e12))
        return;
    displaySet.niftiFrameStep = {header.pixdim[4], std::isfinite(header.toffset) ? header.toffset : 0,
                                 XYZT_TO_TIME(header.xyzt_units)};
    for (int frame = 0; frame < displaySet.frameCount && unit != secondsPer.end(); ++frame) {
        FrameInfo& info = displaySet.frames.emplace_back();
        const double timeS =
            (displaySet.niftiFrameStep->offset + frame * displaySet.niftiFrameStep->step) * unit->second;
        info.values.timeS = timeS == 0 ? 0 : roundedToDigits(timeS, std::abs(timeS), 7);
        info.label = formatNumber(timeS, 4) + " s";
    }
}

template <class Header>
DisplaySet displaySetFrom(const Path& path, const std::string& head, std::endian order) {
    if (head.size() < sizeof(Header)) throw FileError(path, "the header is cut short", kCopyAgain);
    Header header;
    std::memcpy(&header, head.data(), sizeof header);
    const int version = sizeof header == kNifti2Bytes ? 2 : 1;
    const bool isAnalyze = version == 1 && NIFTI_VERSION(header) == 0;
    if (order != std::endian::native) swap_nifti_header(&header, version);

    if (header.dim[0] < 1 || header.dim[0] > 7) {
        throw FileError(path, fmt::format("the header gives {} dimensions", header.dim[0]), kCopyAgain);
    }
    const auto extent = [&](int axis) -> std::int64_t { return axis <= header.dim[0] ? header.dim[axis] : 1; };
    DisplaySet displaySet;
    displaySet.source = path;
    // Some writers leave 0 in the axes that they do not use.
    for (int axis = 4; axis <= 7; ++axis) addFrameAxis(displaySet, extent(axis) == 0 ? 1 : extent(axis));
    placeVoxels(header, isAnalyze, checkedSize(path, extent(1), extent(2), extent(3)), displaySet);
    if (header.cal_max > header.cal_min && std::isfinite(header.cal_max - header.cal_min)) {
        displaySet.storedWindows.push_back({Window::between(header.cal_min, header.cal_max)});
    }

    VoxelBlock block;
    chooseSamples(path, header.datatype, block);
    block.order = order;
    if (std::isfinite(header.scl_slope) && header.scl_slope != 0) {
        block.rescale = {header.scl_slope, std::isfinite(header.scl_inter) ? header.scl_inter : 0.0};
    }
    const auto offset = static_cast<double>(header.vox_offset);
    if (!(offset >= 0 && offset < 1e15)) throw FileError(path, "the offset of the voxels is not valid", kCopyAgain);
    block.skipBytes = static_cast<std::uint64_t>(offset);

    Path dataFile = path;
    if (!isAnalyze && header.magic[1] == '+') {
        block.skipBytes = std::max<std::uint64_t>(block.skipBytes, sizeof header + 4);
    } else if (const auto partner = partnerOf(path, ".hdr", {".img", ".IMG", ".img.gz", ".IMG.GZ"})) {
        dataFile = *partner;
    } else {
        throw FileError(path, "this header's voxels are in an .img file, which is missing",
                        "Keep the .hdr and the .img together, under one name.");
    }
    block.open = [dataFile] {
        return extensionOf(dataFile) == ".img" ? openPlain(dataFile) : openPlainOrGzip(dataFile);
    };
    displaySet.files = {path};
    if (dataFile != path) displaySet.files.push_back(dataFile);
    attachVoxelBlock(displaySet, block);
    if (!isAnalyze) {
        const int channels = header.intent_code == NIFTI_INTENT_RGB_VECTOR
                                 ? 3
                                 : (header.intent_code == NIFTI_INTENT_RGBA_VECTOR ? 4 : 0);
        if (!displaySet.isColour && channels > 0 && header.dim[0] > 3 && extent(header.dim[0]) == channels)
            mergeColourFrames(displaySet, channels);
        addTimes(header, displaySet);
        applyNotes({header.descrip, strnlen(header.descrip, sizeof header.descrip)}, displaySet);
    }
    constexpr std::uint64_t kMostExtensionBytes = 4 << 20;
    if (dataFile == path && block.skipBytes > sizeof header + 4)
        displaySet.segments =
            segmentsInExtensions(openPlainOrGzip(path)->readText(std::min(block.skipBytes, kMostExtensionBytes)));
    return displaySet;
}

bool looksLikeNifti(std::string_view head) {
    return byteOrderOf(head).has_value();
}

DisplaySet readNifti(const Path& path) {
    const std::string head = openPlainOrGzip(path)->readText(kNifti2Bytes);
    const auto order = byteOrderOf(head);
    if (!order) throw FileError(path, "not a NIfTI header", kCopyAgain);
    return loadSample<std::int32_t>(head.data(), *order) == kNifti1Bytes
               ? displaySetFrom<nifti_1_header>(path, head, *order)
               : displaySetFrom<nifti_2_header>(path, head, *order);
}

}  // namespace

std::optional<Path> niftiHeaderFor(const Path& imageFile) {
    return partnerOf(imageFile, ".img", {".hdr", ".HDR", ".hdr.gz", ".HDR.GZ"});
}

extern const VolumeFormat kNiftiFormat{looksLikeNifti, readNifti, true};

}  // namespace trivox
