#include "render/gl/proxies.h"

#include <algorithm>

namespace trivox::gl {
namespace {

/// Along each axis. Single cells would make four times the triangles, and save few samples.
constexpr int kCellsPerBlock = 2;

std::size_t indexIn(const Index3& size, const Index3& p) {
    return (static_cast<std::size_t>(p.z) * size.y + p.y) * size.x + p.x;
}

template <class Visit>
void forEachIndex(const Index3& size, const Visit& visit) {
    for (int z = 0; z < size.z; ++z) {
        for (int y = 0; y < size.y; ++y) {
            for (int x = 0; x < size.x; ++x) visit(Index3(x, y, z));
        }
    }
}

void addFace(const Vec3& low, const Vec3& high, int axis, bool isHigh, std::vector<glm::vec4>& vertices) {
    for (const int corner : {0, 1, 3, 0, 3, 2}) {
        Vec3 vertex;
        vertex[axis] = isHigh ? high[axis] : low[axis];
        for (const int side : {1, 2})
            vertex[(axis + side) % 3] = ((corner & side) != 0 ? high : low)[(axis + side) % 3];
        vertices.emplace_back(vertex, 0);
    }
}

Vec3 sliceNormalOf(const RayPlan& plan) {
    if (plan.sampling.technique == Technique::ViewSlices) return plan.forward;
    Vec3 best(0);
    for (const HalfSpace& face : plan.box) {
        const Vec3 normal(face);
        if (glm::dot(normal - best, Vec3(plan.forward)) > 0) best = normal;
    }
    return best;
}

}  // namespace

std::vector<glm::vec4> hullOf(const RayPlan& plan, bool usesClearances) {
    const Index3 blocks = usesClearances ? (plan.cellCount + (kCellsPerBlock - 1)) / kCellsPerBlock : Index3(1);
    std::vector<bool> occupied(voxelCount(blocks), !usesClearances);
    forEachIndex(usesClearances ? plan.cellCount : Index3(0), [&](const Index3& cell) {
        if ((*plan.distanceMap)[indexIn(plan.cellCount, cell)] == 0)
            occupied[indexIn(blocks, cell / kCellsPerBlock)] = true;
    });
    const auto isOccupied = [&](const Index3& block) {
        return block == glm::clamp(block, Index3(0), blocks - 1) && occupied[indexIn(blocks, block)];
    };
    // The outermost blocks reach past the volume, so that its own faces lie inside.
    const auto cornerOf = [&](const Index3& block) {
        const Vec3 inner((block * kCellsPerBlock + plan.firstCell) * CellRanges::kVoxelsPerCell);
        return glm::mix(glm::mix(inner, Vec3(plan.boxVoxels[0]) - 1.0, glm::equal(block, Index3(0))),
                        Vec3(plan.boxVoxels[1]) + 1.0, glm::equal(block, blocks));
    };
    std::vector<glm::vec4> vertices;
    forEachIndex(blocks, [&](const Index3& block) {
        for (int face = 0; face < 6 && isOccupied(block); ++face) {
            Index3 neighbour = block;
            neighbour[face / 2] += face % 2 == 1 ? 1 : -1;
            if (!isOccupied(neighbour))
                addFace(cornerOf(block), cornerOf(block + 1), face / 2, face % 2 == 1, vertices);
        }
    });
    return vertices;
}

bool mayEyeBeInHull(const RayPlan& plan, bool usesClearances) {
    const Vec3 eye = plan.eyeVoxel;
    if (plan.isOrthographic || eye != glm::clamp(eye, Vec3(plan.boxVoxels[0]) - 2.0, Vec3(plan.boxVoxels[1]) + 2.0))
        return false;
    if (!usesClearances) return true;
    const Index3 cell = glm::clamp(Index3(plan.eyeVoxel - plan.firstCellVoxel()) / CellRanges::kVoxelsPerCell,
                                   Index3(0), plan.cellCount - 1);
    return (*plan.distanceMap)[indexIn(plan.cellCount, cell)] <= kCellsPerBlock;
}

SliceStack::SliceStack(const RayPlan& plan)
    : normal(sliceNormalOf(plan)), spacingMm(plan.stepMm * glm::dot(normal, plan.forward)) {
    // A slab can hold some of the volume where its slice passes just outside.
    const Grid grid = plan.boxGrid();
    const Vec3 room = 2.0 * plan.stepMm / (grid.spacingMm() * Vec3(grid.size));
    const std::array<Plane, 6> faces = CropBox{-room, 1.0 + room}.faces(grid);
    const PatientPoint eye = PatientPoint::at(plan.eyeMm);
    const double centre = glm::dot(grid.centre() - eye, Vec3(normal)) / spacingMm;
    const double reach = grid.radiusMm() / spacingMm + 2;
    std::vector<double> distancesMm(static_cast<std::size_t>(2 * reach) + 2);
    double number = std::floor(centre - reach) + 0.5;
    for (double& distanceMm : distancesMm) distanceMm = number++ * spacingMm;
    // From within the volume, a ray meets the slices on one side of the eye only.
    if (!plan.isOrthographic) std::ranges::sort(distancesMm, {}, [](double mm) { return std::abs(mm); });
    for (const double distanceMm : distancesMm) {
        const auto corners = CrossSection::of({eye + Vec3(normal) * distanceMm, normal}, faces).corners;
        for (std::size_t corner = 2; corner < corners.size(); ++corner) {
            for (const std::size_t index : {std::size_t{0}, corner - 1, corner})
                vertices.emplace_back(corners[index] - eye, distanceMm);
        }
    }
}

}  // namespace trivox::gl
