#include "io/transform_file.h"

#include <fmt/format.h>

#include <bit>

#include "core/files.h"

namespace trivox {
namespace {

std::string numbersOf(const Vec3& v, const char* separator) {
    return fmt::format("{}", fmt::join(std::array{v.x, v.y, v.z}, separator));
}

std::string affineTextOf(const Rigid& motion) {
    const Mat3 rows = glm::transpose(motion.linear);
    return fmt::format(
        "#Insight Transform File V1.0\n#Transform 0\nTransform: AffineTransform_double_3_3\nParameters: {} {} {} "
        "{}\nFixedParameters: 0 0 0\n",
        numbersOf(rows[0], " "), numbersOf(rows[1], " "), numbersOf(rows[2], " "), numbersOf(motion.offset, " "));
}

std::string fieldBytesOf(const DisplacementField& field, const Rigid& movingFromFixed) {
    const auto& [axes, origin] = field.grid.patientFromVoxel;
    const Index3& size = field.grid.size;
    std::string bytes = fmt::format(
        "NRRD0004\ntype: float\ndimension: 4\nspace: left-posterior-superior\nsizes: 3 {} {} {}\nspace directions: "
        "none ({}) ({}) ({})\n"
        "kinds: vector domain domain domain\nendian: {}\nencoding: raw\nspace origin: ({})\n\n",
        size.x, size.y, size.z, numbersOf(axes[0], ","), numbersOf(axes[1], ","), numbersOf(axes[2], ","),
        std::endian::native == std::endian::little ? "little" : "big", numbersOf(origin, ","));
    const auto whole = Dense<glm::vec3>::of(size, [&](const Index3& node) {
        const PatientPoint point = field.grid.patientFromVoxel(VoxelPoint::at(node));
        return glm::vec3(movingFromFixed(point + Vec3(field.shiftsMm[node])) - point);
    });
    return bytes.append(reinterpret_cast<const char*>(whole.values.data()), whole.values.size() * sizeof(glm::vec3));
}

}  // namespace

void writeTransformFile(const Path& path, const Registration& registration) {
    if (extensionOf(path) != (registration.field ? ".nrrd" : ".tfm"))
        throw FileError(path,
                        registration.field ? "a deformation is saved as a displacement field"
                                           : "a rigid motion is saved as an ITK transform",
                        registration.field ? "Choose a name that ends in .nrrd." : "Choose a name that ends in .tfm.");
    const Rigid movingFromFixed = registration.fixedFromMoving.inverse();
    writeWholeFile(
        path, registration.field ? fieldBytesOf(*registration.field, movingFromFixed) : affineTextOf(movingFromFixed));
}

}  // namespace trivox
