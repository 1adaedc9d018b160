#include <nifti2_io.h>

#include <map>

#include "io/formats/formats.h"

namespace trivox {
namespace {

template <class Header>
void fillGeometry(const VolumeLayout& layout, Header& header) {
    const Affine<PatientPoint, VoxelPoint>& affine = layout.grid.patientFromVoxel;
    const Vec3 spacing = layout.hasSpacing ? layout.grid.spacingMm() : Vec3(0);
    for (int axis = 0; axis < 8; ++axis) header.pixdim[axis] = axis >= 1 && axis <= 3 ? spacing[axis - 1] : 1;
    header.xyzt_units = layout.hasSpacing ? NIFTI_UNITS_MM : NIFTI_UNITS_UNKNOWN;
    if (layout.frameStep) {
        header.pixdim[4] = layout.frameStep->step;
        header.toffset = layout.frameStep->offset;
        header.xyzt_units |= layout.frameStep->unitCode;
    }
    if (!layout.hasOrientation) return;

    nifti_dmat44 ras{};
    for (int column = 0; column < 4; ++column) {
        const Vec3 lps = column < 3 ? affine.linear[column] : affine.offset;
        header.srow_x[column] = ras.m[0][column] = -lps.x;
        header.srow_y[column] = ras.m[1][column] = -lps.y;
        header.srow_z[column] = ras.m[2][column] = lps.z;
    }
    header.sform_code = layout.niftiSpaceCode > 0 ? layout.niftiSpaceCode : NIFTI_XFORM_SCANNER_ANAT;

    // A quaternion cannot hold shear, and a qform that is nearly right would mislead.
    if (std::abs(glm::determinant(affine.linear)) < (1 - 1e-8) * spacing.x * spacing.y * spacing.z) return;
    Vec3 quaternion;
    double handedness = 1;
    nifti_dmat44_to_quatern(ras, &quaternion.x, &quaternion.y, &quaternion.z, nullptr, nullptr, nullptr, nullptr,
                            nullptr, nullptr, &handedness);
    header.qform_code = header.sform_code;
    header.quatern_b = quaternion.x;
    header.quatern_c = quaternion.y;
    header.quatern_d = quaternion.z;
    header.qoffset_x = ras.m[0][3];
    header.qoffset_y = ras.m[1][3];
    header.qoffset_z = ras.m[2][3];
    header.pixdim[0] = handedness;
}

template <class Header>
std::string headerOf(const VolumeLayout& layout, std::string_view magic) {
    static const std::map<SampleType, int> codes{{SampleType::UInt8, DT_UINT8},    {SampleType::Int16, DT_INT16},
                                                 {SampleType::UInt16, DT_UINT16},  {SampleType::Int32, DT_INT32},
                                                 {SampleType::UInt32, DT_UINT32},  {SampleType::Float32, DT_FLOAT32},
                                                 {SampleType::Float64, DT_FLOAT64}};
    Header header{};
    header.sizeof_hdr = sizeof header;
    std::ranges::copy(magic, header.magic);
    const Index3 size = layout.grid.size;
    std::ranges::copy(std::array{layout.frameCount > 1 ? 4 : 3, size.x, size.y, size.z, layout.frameCount, 1, 1, 1},
                      header.dim);
    header.datatype = layout.isColour ? DT_RGB24 : codes.at(layout.type);
    header.bitpix = layout.isColour ? 24 : 8 * bytesPerSample(layout.type);
    // An extension begins with its size, a multiple of 16, and its code.
    const std::array<std::int32_t, 3> lead{layout.labelTable.empty() ? 0 : 1,
                                           static_cast<std::int32_t>((layout.labelTable.size() + 23) / 16 * 16), 0};
    std::string extensions = std::string(reinterpret_cast<const char*>(lead.data()), sizeof lead) + layout.labelTable;
    extensions.resize(layout.labelTable.empty() ? 4 : 4 + lead[1]);
    header.vox_offset = sizeof header + extensions.size();
    header.scl_slope = 1;
    layout.notes.copy(header.descrip, sizeof header.descrip - 1);
    fillGeometry(layout, header);
    return std::string(reinterpret_cast<const char*>(&header), sizeof header) + extensions;
}

}  // namespace

std::string niftiHeader(const VolumeLayout& layout) {
    const Index3 size = layout.grid.size;
    if (std::max({size.x, size.y, size.z, layout.frameCount}) <= INT16_MAX)
        return headerOf<nifti_1_header>(layout, "n+1");
    return headerOf<nifti_2_header>(layout, {"n+2\0\r\n\032\n", 8});
}

}  // namespace trivox
