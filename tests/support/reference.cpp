#include "tests/support/reference.h"

#include <algorithm>
#include <utility>
#include "interaction/editor/parts.h"
#include "interaction/view_mapping.h"

namespace trivox::test {
namespace {

struct Interval {
    double nearMm, farMm;

    /// Keeps the depths `t` with `atOrigin + t * slope >= 0`.
    void keep(double atOrigin, double slope) {
        if (slope > 0) nearMm = std::max(nearMm, -atOrigin / slope);
        if (slope < 0) farMm = std::min(farMm, -atOrigin / slope);
        if (slope == 0 && atOrigin < 0) farMm = -1e9;
    }
};

class Marcher {
public:
    explicit Marcher(const VolumeRequest& request)
        : request_(request),
          voxelFromPatient_(request.volume->geometry().grid().patientFromVoxel.inverse()),
          last_(request.volume->geometry().size() - 1) {}

    double samplesThatCount = 0;

    Colour colourOf(const Ray& ray) {
        const VolumeProperty& presentation = request_.presentation;
        Colour colour(0);
        double transmittance = 1;
        std::optional<double> peak;
        for (const Interval& part : partsOf(ray)) {
            for (double to = part.nearMm; to < part.farMm;) {
                const double from = std::exchange(
                    to, std::min((std::floor(to / presentation.stepMm + 1e-9) + 1) * presentation.stepMm, part.farMm));
                const Vec3 voxel = voxelFromPatient_(ray.at((from + to) / 2)).vec();
                const double value = valueAt(voxel);
                if (presentation.mode == RenderMode::Mip &&
                    value > std::max(peak.value_or(-1e300), presentation.projectionWindow.low()))
                    ++samplesThatCount;
                peak = std::max(peak.value_or(-1e300), value);
                if (presentation.mode != RenderMode::Dvr) continue;
                const TransferPoint material = presentation.function.at(value);
                if (material.opacityPerMm == 0) continue;
                if (transmittance >= 0.01) ++samplesThatCount;
                const bool isProminent = -transmittance * std::log2(1 - material.opacityPerMm) >= 0.22;
                const double weight = transmittance * (1 - std::pow(1 - material.opacityPerMm, to - from));
                colour += weight * lit(material.colour, voxel, ray.direction, isProminent);
                transmittance -= weight;
            }
        }
        if (presentation.mode == RenderMode::Mip && peak) return Colour(presentation.projectionWindow.greyOf(*peak));
        return colour + transmittance * request_.background;
    }

private:
    std::vector<Interval> partsOf(const Ray& ray) const {
        Interval kept{request_.camera.isOrthographic ? -1e9 : 0, 1e9};
        const Vec3 origin = voxelFromPatient_(ray.origin).vec();
        const Vec3 direction = voxelFromPatient_.linear * ray.direction;
        for (int axis = 0; axis < 3; ++axis) {
            kept.keep(origin[axis], direction[axis]);
            kept.keep(last_[axis] - origin[axis], -direction[axis]);
        }
        for (const Plane& plane : request_.clip.halfSpaces)
            kept.keep(plane.distanceMm(ray.origin), glm::dot(plane.normal, ray.direction));
        if (!request_.clip.wedge) return {kept};
        Interval hole = kept;
        for (const Plane& plane : *request_.clip.wedge)
            hole.keep(-plane.distanceMm(ray.origin), -glm::dot(plane.normal, ray.direction));
        if (hole.nearMm >= hole.farMm) return {kept};
        return {{kept.nearMm, hole.nearMm}, {hole.farMm, kept.farMm}};
    }

    Vec3 cornerOf(const Vec3& voxel) const { return glm::clamp(glm::floor(voxel), Vec3(0), last_ - 1.0); }

    double valueAt(const Vec3& voxel) const {
        const Vec3 corner = cornerOf(voxel);
        double value = 0;
        for (int bits = 0; bits < 8; ++bits) {
            const Vec3 neighbour = corner + Vec3(bits & 1, (bits >> 1) & 1, bits >> 2);
            const Vec3 weights = 1.0 - glm::abs(voxel - neighbour);
            value += weights.x * weights.y * weights.z * request_.volume->valueAt(neighbour);
        }
        return value;
    }

    Colour lit(const Colour& colour, const Vec3& voxel, const Vec3& direction, bool isProminent) const {
        const Lighting& light = request_.presentation.lighting;
        if (!light.isOn) return colour;
        const Vec3 corner = cornerOf(voxel);
        const bool isCentral = isProminent && corner == glm::clamp(corner, Vec3(1), last_ - 2.0);
        Vec3 gradient(0);
        for (int axis = 0; axis < 3; ++axis) {
            Vec3 low = voxel;
            Vec3 high = voxel;
            low[axis] = isCentral ? voxel[axis] - 1 : corner[axis];
            high[axis] = isCentral ? voxel[axis] + 1 : corner[axis] + 1;
            gradient[axis] = valueAt(high) - valueAt(low);
        }
        if (glm::length(gradient) < 1e-9) return colour * (light.ambient + light.diffuse);
        const double facing = std::abs(glm::dot(glm::normalize(gradient * voxelFromPatient_.linear), direction));
        return colour * (light.ambient + light.diffuse * facing) + light.specular * std::pow(facing, light.shininess);
    }

    const VolumeRequest& request_;
    Affine<VoxelPoint, PatientPoint> voxelFromPatient_;
    Vec3 last_;
};

}  // namespace

Image marchReference(const VolumeRequest& request) {
    Marcher marcher(request);
    const Projection projection(request.camera, request.size.vec());
    Image image(request.size);
    for (int y = 0; y < request.size.height; ++y) {
        for (int x = 0; x < request.size.width; ++x) {
            const glm::uvec3 bytes(
                glm::clamp(marcher.colourOf(projection.rayThrough({x + 0.5, y + 0.5})), 0.0, 1.0) * 255.0 + 0.5);
            image.pixels[image.indexOf(x, y)] = bytes.r << 16 | bytes.g << 8 | bytes.b;
        }
    }
    return image;
}

double samplesThatCount(const VolumeRequest& request) {
    Marcher marcher(request);
    const Projection projection(request.camera, request.size.vec());
    for (int y = 0; y < request.size.height; ++y) {
        for (int x = 0; x < request.size.width; ++x) marcher.colourOf(projection.rayThrough({x + 0.5, y + 0.5}));
    }
    return marcher.samplesThatCount;
}

}  // namespace trivox::test
