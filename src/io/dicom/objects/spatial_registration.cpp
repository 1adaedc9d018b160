#include "io/dicom/objects/spatial_registration.h"

#include <dcmtk/dcmdata/dcdeftag.h>

#include "core/text.h"

namespace trivox::dicom {
namespace {

/// Of sixteen numbers in rows. They are rounded in the file, so the rotation is made exact again.
std::optional<Rigid> rigidMotionOf(const std::vector<double>& m) {
    if (m.size() != 16) return std::nullopt;
    const Mat3 stated(m[0], m[4], m[8], m[1], m[5], m[9], m[2], m[6], m[10]);
    const Vec3 x = glm::normalize(stated[0]);
    const Vec3 z = glm::normalize(glm::cross(x, stated[1]));
    const Rigid motion{Mat3(x, glm::cross(z, x), z), {m[3], m[7], m[11]}};
    double error = std::abs(m[12]) + std::abs(m[13]) + std::abs(m[14]) + std::abs(m[15] - 1);
    for (int axis = 0; axis < 3; ++axis) error += glm::length(stated[axis] - motion.linear[axis]);
    return error < 2e-3 && glm::length(motion.offset) < 1e9 ? std::optional(motion) : std::nullopt;
}

}  // namespace

void readSpatialRegistration(const Attributes& data, ObjectFacts& facts) {
    for (const Attributes& item : data.items(DCM_RegistrationSequence)) {
        Rigid whole;
        const std::vector<Attributes> matrices =
            item.firstItem(DCM_MatrixRegistrationSequence).items(DCM_MatrixSequence);
        for (const Attributes& matrix : matrices) {
            const auto motion = rigidMotionOf(matrix.numbers(DCM_FrameOfReferenceTransformationMatrix));
            if (!motion) facts.obstacle = "Only rigid registrations are applied";
            whole = motion.value_or(Rigid{}) * whole;
        }
        if (item.has(DCM_FrameOfReferenceUID) && !matrices.empty())
            facts.frames[printable(item.text(DCM_FrameOfReferenceUID))] = whole;
    }
    // Its own frame may be one that no series has, and then has no item.
    if (facts.frames.size() == 1 && data.has(DCM_FrameOfReferenceUID))
        facts.frames.emplace(printable(data.text(DCM_FrameOfReferenceUID)), Rigid{});
    if (facts.frames.size() < 2) facts.obstacle = "It joins no two frames of reference";
    if (data.has(DCM_DeformableRegistrationSequence)) facts.obstacle = "Only rigid registrations are applied";
}

}  // namespace trivox::dicom
