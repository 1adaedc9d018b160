#include "tests/support/reference.h"

#include <algorithm>
#include <utility>
#include "interaction/editor/parts.h"
#include "interaction/view_mapping.h"
#include "volume/interpolator.h"

namespace trivox::test {
namespace {

struct Interval {
    double nearMm, farMm;
    Vec3 nearNormal{0}, farNormal{0};

    /// Keeps the depths `t` with `atOrigin + t * slope >= 0`.
    void keep(double atOrigin, double slope, const Vec3& normal) {
        if (slope > 0 && -atOrigin / slope > nearMm)
            std::tie(nearMm, nearNormal) = std::pair(-atOrigin / slope, normal);
        if (slope < 0 && -atOrigin / slope < farMm) std::tie(farMm, farNormal) = std::pair(-atOrigin / slope, normal);
        if (slope == 0 && atOrigin < 0) farMm = -1e9;
    }
};

class Marcher {
public:
    explicit Marcher(const VolumeRequest& request, ReferenceShapes shapes = {})
        : request_(request),
          shapes_(std::move(shapes)),
          voxelFromPatient_(request.volume->geometry().grid().patientFromVoxel.inverse()),
          last_(request.volume->geometry().size() - 1) {}

    double samplesThatCount = 0;

    Colour colourOf(const Ray& ray) {
        const VolumeProperty& presentation = request_.presentation;
        Colour colour(0);
        double transmittance = 1;
        std::optional<double> peak;
        for (const Interval& part : partsOf(ray)) {
            std::optional<Vec3> face;
            int lastSegment = -1;
            for (double to = part.nearMm; to < part.farMm;) {
                const double from = std::exchange(
                    to, std::min((std::floor(to / presentation.stepMm + 1e-9) + 1) * presentation.stepMm, part.farMm));
                const double middleMm = (from + to) / 2;
                const PatientPoint point = ray.at(middleMm);
                const Vec3 voxel = voxelFromPatient_(point).vec();
                const bool isRemoved = (shapes_.removed && shapes_.removed->contains(point)) ||
                                       glm::length(voxel - glm::clamp(voxel, Vec3(0), last_)) > 1e-6;
                const double value = isRemoved ? request_.volume->histogram().minimum() : valueAt(voxel);
                if (presentation.mode == RenderMode::Mip &&
                    value > std::max(peak.value_or(-1e300), presentation.projectionWindow.low()))
                    ++samplesThatCount;
                peak = std::max(peak.value_or(-1e300), value);
                if (presentation.mode != RenderMode::Dvr) continue;
                const int segment = segmentAt(point);
                const TransferPoint material =
                    (segment < 0 ? presentation.function : shapes_.segments[segment].second).at(value);
                const double own = extinctionOf(material.opacityPerMm);
                if (own < 0.1 || std::exchange(lastSegment, segment) != segment) face.reset();
                if (own >= 0.1 && !face) face = faceBefore(ray, middleMm, part);
                const glm::dvec4 glow = glowAt(point);
                if (own + glow.a == 0) continue;
                if (transmittance >= 0.01) ++samplesThatCount;
                const double weight = transmittance * (1 - std::exp2(-(own + glow.a) * (to - from)));
                const Colour shaded =
                    lit(material.colour, face ? *face : gradientAt(voxel, transmittance * own >= 0.22), ray.direction);
                colour += weight * (shaded * own + Colour(glow)) / (own + glow.a);
                transmittance -= weight;
            }
        }
        if (presentation.mode == RenderMode::Mip && peak) return Colour(presentation.projectionWindow.greyOf(*peak));
        return colour + transmittance * request_.background;
    }

private:
    static double extinctionOf(double opacityPerMm) { return std::min(-std::log2(1 - opacityPerMm), 4000.0); }

    int segmentAt(const PatientPoint& point) const {
        int segment = static_cast<int>(shapes_.segments.size()) - 1;
        while (segment >= 0 && !shapes_.segments[segment].first.contains(point)) --segment;
        return segment;
    }

    Interval inBox(const Ray& ray) const {
        Interval kept{request_.camera.isOrthographic ? -1e9 : 0, 1e9};
        const Vec3 origin = voxelFromPatient_(ray.origin).vec();
        const Vec3 direction = voxelFromPatient_.linear * ray.direction;
        for (int axis = 0; axis < 3; ++axis) {
            const Vec3 normal = glm::transpose(voxelFromPatient_.linear)[axis];
            kept.keep(origin[axis], direction[axis], normal);
            kept.keep(last_[axis] - origin[axis], -direction[axis], normal);
        }
        return kept;
    }

    /// The normal of what the ray has crossed within a step's length.
    std::optional<Vec3> faceBefore(const Ray& ray, double depthMm, const Interval& part) const {
        const double beforeMm = depthMm - request_.presentation.stepMm;
        const Interval box = inBox(ray);
        const Interval& entered = box.nearMm > part.nearMm && box.nearMm <= depthMm ? box : part;
        if (beforeMm < entered.nearMm && entered.nearNormal != Vec3(0)) return entered.nearNormal;
        const PatientPoint point = ray.at(depthMm);
        if (const int now = segmentAt(point), before = segmentAt(ray.at(beforeMm)); now != before)
            return point - shapes_.segments[std::max(now, before)].first.centre;
        if (shapes_.removed && shapes_.removed->contains(ray.at(beforeMm))) return point - shapes_.removed->centre;
        return std::nullopt;
    }

    /// Colour times extinction, and extinction.
    glm::dvec4 glowAt(const PatientPoint& point) const {
        glm::dvec4 glow(0);
        for (const FusedVolume& fused : request_.fused) {
            const Grid& grid = fused.volume->geometry().grid();
            const Vec3 voxel = grid.patientFromVoxel.inverse()(fused.fusedFromBase(point)).vec();
            if (voxel != glm::clamp(voxel, Vec3(0), Vec3(grid.size - 1))) continue;
            const TransferPoint material =
                fused.function.at(*Interpolator(*fused.volume).at(fused.fusedFromBase(point)));
            glow += glm::dvec4(material.colour, 1) * (extinctionOf(material.opacityPerMm) * fused.density);
        }
        return glow;
    }

    std::vector<Interval> partsOf(const Ray& ray) const {
        Interval kept = inBox(ray);
        if (!request_.fused.empty()) {
            const double middleMm = glm::dot(request_.volume->geometry().grid().centre() - ray.origin, ray.direction);
            const double reachMm = 3 * request_.volume->geometry().grid().radiusMm();
            kept = {std::max(middleMm - reachMm, request_.camera.isOrthographic ? -1e9 : 0), middleMm + reachMm};
        }
        for (const Plane& plane : request_.clip.halfSpaces)
            kept.keep(plane.distanceMm(ray.origin), glm::dot(plane.normal, ray.direction), plane.normal);
        if (!request_.clip.wedge) return {kept};
        Interval hole = kept;
        for (const Plane& plane : *request_.clip.wedge)
            hole.keep(-plane.distanceMm(ray.origin), -glm::dot(plane.normal, ray.direction), plane.normal);
        if (hole.nearMm >= hole.farMm) return {kept};
        return {{kept.nearMm, hole.nearMm, kept.nearNormal}, {hole.farMm, kept.farMm, hole.farNormal}};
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

    Vec3 gradientAt(Vec3 voxel, bool isProminent) const {
        voxel = glm::clamp(voxel, Vec3(0), last_);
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
        return gradient * voxelFromPatient_.linear;
    }

    Colour lit(const Colour& colour, const Vec3& gradient, const Vec3& direction) const {
        const Lighting& light = request_.presentation.lighting;
        if (!light.isOn) return colour;
        if (glm::length(gradient) < 1e-9) return colour * (light.ambient + light.diffuse);
        const double facing = std::abs(glm::dot(glm::normalize(gradient), direction));
        return colour * (light.ambient + light.diffuse * facing) + light.specular * std::pow(facing, light.shininess);
    }

    const VolumeRequest& request_;
    ReferenceShapes shapes_;
    Affine<VoxelPoint, PatientPoint> voxelFromPatient_;
    Vec3 last_;
};

}  // namespace

Image marchReference(const VolumeRequest& request, const ReferenceShapes& shapes) {
    Marcher marcher(request, shapes);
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
