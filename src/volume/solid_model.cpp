#include "volume/solid_model.h"

#include <algorithm>
#include <array>

namespace trivox {
namespace {

constexpr int kBlockSide = 8;
constexpr double kLowestValue = -1024;
constexpr double kFarMm = 1e4;

double distanceTo(const Ellipsoid& ellipsoid, const Vec3& p) {
    const Vec3 scaled = (p - ellipsoid.centre) / ellipsoid.radii + 1e-9;
    const double level = glm::length(scaled);
    // The level's excess over its gradient: exact on the surface and for spheres.
    return level * (level - 1) / glm::length(scaled / ellipsoid.radii);
}

double distanceTo(const Cone& cone, const Vec3& p) {
    const Vec3 axis = cone.to - cone.from;
    const double t = std::clamp(glm::dot(p - cone.from, axis) / glm::dot(axis, axis), 0.0, 1.0);
    return glm::length(p - cone.from - axis * t) - (cone.fromRadius + (cone.toRadius - cone.fromRadius) * t);
}

double distanceTo(const Shape& shape, Vec3 p) {
    if (shape.isMirrored) p.x = std::abs(p.x);
    return std::visit([&](const auto& form) { return distanceTo(form, p - shape.offsetMm); }, shape.form);
}

double roundedMinimum(double a, double b, double blend) {
    const double overlap = blend - std::abs(a - b);
    return std::min(a, b) - (overlap > 0 ? overlap * overlap / (4 * blend) : 0);
}

double distanceTo(const std::vector<Shape>& shapes, const Vec3& p) {
    double distance = kFarMm;
    for (std::size_t next = 0; next < shapes.size();) {
        const Shape& first = shapes[next++];
        double body = distanceTo(first, p);
        for (; next < shapes.size() && shapes[next].continuesPrevious; ++next)
            body = std::min(body, distanceTo(shapes[next], p));
        if (first.operation == Shape::Operation::Add) {
            distance = roundedMinimum(distance, body, first.blendMm);
        } else {
            distance =
                -roundedMinimum(-distance, first.operation == Shape::Operation::Cut ? body : -body, first.blendMm);
        }
    }
    return distance;
}

/// The shapes that can matter within `reachMm` of `centre`.
std::vector<Shape> shapesNear(const std::vector<Shape>& shapes, const Vec3& centre, double reachMm) {
    std::vector<Shape> near;
    bool hasBodyBegun = false;
    for (const Shape& shape : shapes) {
        hasBodyBegun = hasBodyBegun && shape.continuesPrevious;
        if (shape.operation != Shape::Operation::Keep && distanceTo(shape, centre) > reachMm + 1.5 * shape.blendMm)
            continue;
        near.push_back(shape);
        near.back().continuesPrevious = hasBodyBegun;
        hasBodyBegun = true;
    }
    return near;
}

/// 1 along the winding zero set of a few crossed waves, and 0 away from it.
double grooveAt(const Vec3& p) {
    const Vec3 q = Vec3(std::abs(p.x) + 0.06 * p.x, p.y, p.z) * 0.2;
    const double waves = std::sin(q.x + 1.3 * std::sin(0.7 * q.y)) + std::sin(0.9 * q.y + 1.4 * std::sin(0.8 * q.z)) +
                         std::sin(1.1 * q.z + 1.2 * std::sin(0.6 * q.x));
    return 1 / (1 + 14 * waves * waves);
}

/// Roughly normal, with unit deviation: the sum of four bytes of a hash.
double noiseAt(std::uint64_t index) {
    for (int round = 0; round < 2; ++round) index = (index ^ (index >> 29) ^ 0x5BD1E995) * 0x9E3779B97F4A7C15;
    const auto byte = [&](int n) { return static_cast<double>((index >> (32 + 8 * n)) & 255); };
    return (byte(0) + byte(1) + byte(2) + byte(3) - 510) / 147.8;
}

class Block {
public:
    Block(const Grid& grid, const Index3& first, double background) : grid_(grid), first_(first) {
        values_.fill(background);
    }

    void paint(const Solid& solid) {
        const Vec3 centre = grid_.patientFromVoxel(VoxelPoint::at(Vec3(first_) + (kBlockSide - 1) / 2.0)).vec();
        const double edgeMm = 1.1 * glm::length(grid_.spacingMm());
        const double reachMm = 0.6 * kBlockSide * glm::length(grid_.spacingMm()) + edgeMm;
        const Coat& core = solid.coats.back();
        const std::vector<Shape> shapes = shapesNear(solid.shapes, centre, reachMm + core.depthMm);
        const double centreDepthMm = -distanceTo(shapes, centre);
        if (centreDepthMm < -reachMm) return;
        if (centreDepthMm > reachMm + core.depthMm + core.foldsMm) {
            values_.fill(core.value);
            return;
        }
        for (int index = 0; index < kVoxels; ++index) {
            const Vec3 p = grid_.patientFromVoxel(VoxelPoint::at(voxelOf(index))).vec();
            const double depthMm = -distanceTo(shapes, p);
            if (depthMm < -edgeMm) continue;
            const double groove = core.foldsMm > 0 ? grooveAt(p) : 0;
            for (const Coat& coat : solid.coats) {
                const double cover =
                    glm::smoothstep(-edgeMm / 2, edgeMm / 2, depthMm - coat.depthMm - groove * coat.foldsMm);
                values_[index] += (coat.value - values_[index]) * cover;
            }
        }
    }

    void store(Voxels& voxels, double noise) const {
        for (int index = 0; index < kVoxels; ++index) {
            const Index3 v = voxelOf(index);
            if (v.x >= grid_.size.x || v.y >= grid_.size.y || v.z >= grid_.size.z) continue;
            const double value = values_[index] + noise * noiseAt(v.x + 1024ULL * (v.y + 1024ULL * v.z));
            voxels.row<std::uint16_t>(v.y, v.z)[v.x] =
                static_cast<std::uint16_t>(std::clamp(value - kLowestValue + 0.5, 0.0, 65535.0));
        }
    }

private:
    static constexpr int kVoxels = kBlockSide * kBlockSide * kBlockSide;

    Index3 voxelOf(int index) const {
        return first_ + Index3(index % kBlockSide, index / kBlockSide % kBlockSide, index / (kBlockSide * kBlockSide));
    }

    const Grid& grid_;
    Index3 first_;
    std::array<double, kVoxels> values_{};
};

}  // namespace

VolumePtr voxelise(const SolidModel& model, const Grid& grid, Job& job) {
    Voxels voxels(VoxelType::UInt16, grid.size);
    const Index3 blocks = (grid.size - 1) / kBlockSide + 1;
    const int rows = blocks.y * blocks.z;
    job.beginStage("Generating the sample", rows);
    parallelFor(rows, [&](int row) {
        for (int x = 0; x < blocks.x; ++x) {
            Block block(grid, Index3(x, row % blocks.y, row / blocks.y) * kBlockSide, model.backgroundValue);
            for (const Solid& solid : model.solids) block.paint(solid);
            block.store(voxels, model.noise);
        }
        job.advance();
    });
    return std::make_shared<const Volume>(std::move(voxels), Geometry(grid), Rescale{1, kLowestValue});
}

}  // namespace trivox
