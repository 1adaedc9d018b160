#include "volume/geometry.h"

#include <algorithm>

namespace trivox {
namespace {

/// Scanners round positions to as few as two decimals, so even stacks wobble by this much.
constexpr double kPositionToleranceMm = 0.011;
/// The display grid has at most this many slices per acquired one.
constexpr double kMaxRefinement = 6;

std::vector<double> sortedGaps(const std::vector<double>& positions) {
    std::vector<double> gaps;
    for (std::size_t k = 1; k < positions.size(); ++k) gaps.push_back(positions[k] - positions[k - 1]);
    std::ranges::sort(gaps);
    return gaps;
}

}  // namespace

bool Grid::isUsable() const {
    const Mat3& axes = patientFromVoxel.linear;
    if (!isFinite(axes[0]) || !isFinite(axes[1]) || !isFinite(axes[2]) || !isFinite(patientFromVoxel.offset)) {
        return false;
    }
    const Vec3 spacing = spacingMm();
    const bool isSane = smallestSpacingMm() > 1e-12 && spacing[dominantAxis(spacing)] < 1e9 &&
                        glm::length(patientFromVoxel.offset) < 1e12;
    return isSane && std::abs(glm::determinant(axes)) > 1e-4 * spacing.x * spacing.y * spacing.z;
}

Vec3 Grid::spacingMm() const {
    const Mat3& axes = patientFromVoxel.linear;
    return {glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])};
}

double Grid::meanSpacingMm() const {
    const Vec3 spacing = spacingMm();
    return std::cbrt(spacing.x * spacing.y * spacing.z);
}

double Grid::smallestSpacingMm() const {
    const Vec3 spacing = spacingMm();
    return std::min({spacing.x, spacing.y, spacing.z});
}

Vec3 Grid::normalOf(int axis) const {
    return glm::normalize(glm::transpose(glm::inverse(patientFromVoxel.linear))[axis]);
}

PatientPoint Grid::centre() const {
    return patientFromVoxel(VoxelPoint::at(Vec3(size - 1) / 2.0));
}

std::array<PatientPoint, 8> Grid::corners() const {
    std::array<PatientPoint, 8> corners;
    for (int corner = 0; corner < 8; ++corner) {
        const Index3 isHigh(corner & 1, (corner >> 1) & 1, corner >> 2);
        corners[corner] = patientFromVoxel(VoxelPoint::at(Vec3(isHigh * size) - 0.5));
    }
    return corners;
}

double Grid::radiusMm() const {
    double radius = 0;
    for (const PatientPoint& corner : corners()) radius = std::max(radius, glm::length(corner - centre()));
    return radius;
}

bool Grid::contains(const PatientPoint& point) const {
    const Vec3 voxel = patientFromVoxel.inverse()(point).vec();
    return voxel == glm::clamp(voxel, Vec3(-0.5), Vec3(size) - 0.5);
}

Vec2 Grid::depthRangeMm(const Plane& plane) const {
    Vec2 range(INFINITY, -INFINITY);
    for (const PatientPoint& corner : corners())
        range = {std::min(range[0], plane.distanceMm(corner)), std::max(range[1], plane.distanceMm(corner))};
    return range;
}

Geometry::Geometry(const Grid& grid)
    : size_(grid.size), grid_(grid), gridFromPatient_(grid.patientFromVoxel.inverse()) {}

Geometry Geometry::ofSlices(int columns, int rows, const Vec3& columnStepMm, const Vec3& rowStepMm,
                            const std::vector<PatientPoint>& origins) {
    const int slices = static_cast<int>(origins.size());
    const Vec3 span = origins.back() - origins.front();
    const auto gridOf = [&](int count) {
        return Grid{{columns, rows, count}, {Mat3(columnStepMm, rowStepMm, span / (count - 1.0)), origins[0].vec()}};
    };

    const Grid even = gridOf(slices);
    const double toleranceMm =
        std::clamp(kPositionToleranceMm, 0.02 * even.smallestSpacingMm(), 0.1 * even.smallestSpacingMm());
    const Vec3 normal = even.normalOf(2);
    bool isEven = true;
    std::vector<double> depthsMm;
    for (int k = 0; k < slices; ++k) {
        isEven = isEven && glm::length(even.patientFromVoxel({0, 0, 1.0 * k}) - origins[k]) <= toleranceMm;
        depthsMm.push_back(glm::dot(origins[k] - origins[0], normal));
    }
    if (isEven) return Geometry(even);

    const double intervals = std::min(depthsMm.back() / sortedGaps(depthsMm).front(), kMaxRefinement * slices);
    Geometry geometry(gridOf(std::max(static_cast<int>(std::lround(intervals)), 1) + 1));
    geometry.size_.z = slices;
    for (const PatientPoint& origin : origins) {
        geometry.sliceOriginsOnGrid_.push_back(geometry.gridFromPatient_(origin).vec());
    }
    return geometry;
}

Vec3 Geometry::spacingMm() const {
    Vec3 spacing = grid_.spacingMm();
    if (isRegular()) return spacing;
    std::vector<double> positions;
    positions.reserve(sliceOriginsOnGrid_.size());
    for (const Vec3& origin : sliceOriginsOnGrid_) positions.push_back(origin.z);
    const std::vector<double> gaps = sortedGaps(positions);
    spacing.z *= gaps[(gaps.size() - 1) / 2];
    return spacing;
}

double Geometry::sliceAt(double gridZ) const {
    if (isRegular()) return gridZ;
    const auto& origins = sliceOriginsOnGrid_;
    const auto above = std::ranges::upper_bound(origins.begin() + 1, origins.end() - 1, gridZ, {},
                                                [](const Vec3& origin) { return origin.z; });
    const auto below = above - 1;
    return static_cast<double>(below - origins.begin()) + (gridZ - below->z) / (above->z - below->z);
}

Vec3 Geometry::sliceOriginAt(double slice) const {
    if (isRegular()) return {0, 0, slice};
    const auto below = static_cast<std::size_t>(std::clamp(std::floor(slice), 0.0, size_.z - 2.0));
    return glm::mix(sliceOriginsOnGrid_[below], sliceOriginsOnGrid_[below + 1], slice - static_cast<double>(below));
}

PatientPoint Geometry::patientFromVoxel(const VoxelPoint& voxel) const {
    return grid_.patientFromVoxel(VoxelPoint{voxel.x, voxel.y, 0} + sliceOriginAt(voxel.z));
}

VoxelPoint Geometry::voxelFromPatient(const PatientPoint& point) const {
    const VoxelPoint onGrid = gridFromPatient_(point);
    const double slice = sliceAt(onGrid.z);
    const Vec3 origin = sliceOriginAt(slice);
    return {onGrid.x - origin.x, onGrid.y - origin.y, slice};
}

std::optional<Index3> Geometry::nearestVoxel(const PatientPoint& point) const {
    const VoxelPoint onGrid = gridFromPatient_(point);
    const double slice = std::floor(sliceAt(onGrid.z) + 0.5);
    if (!(slice >= 0 && slice < size_.z)) return std::nullopt;
    const Vec3 inSlice = glm::floor(onGrid.vec() - sliceOriginAt(slice) + 0.5);
    if (!(inSlice.x >= 0 && inSlice.x < size_.x && inSlice.y >= 0 && inSlice.y < size_.y)) return std::nullopt;
    return Index3(inSlice.x, inSlice.y, slice);
}

std::array<Vec3, 2> Geometry::halfGapsMm(int slice) const {
    const auto towards = [&](double side) {
        return grid_.patientFromVoxel.linear * (sliceOriginAt(slice + side / 2) - sliceOriginAt(slice));
    };
    return {towards(-1), towards(1)};
}

double Geometry::voxelVolumeMm3(int slice) const {
    const Mat3& axes = grid_.patientFromVoxel.linear;
    const auto [below, above] = halfGapsMm(slice);
    return std::abs(glm::dot(glm::cross(axes[0], axes[1]), above - below));
}

}  // namespace trivox
