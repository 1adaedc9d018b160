#include "analysis/marching_cubes.h"

#include <algorithm>
#include <stdexcept>

#include "analysis/cube_cases.h"
#include "analysis/decimation.h"

namespace trivox {
namespace {

/// Keeps points off the voxel centres, where those of several edges would fall together.
constexpr double kLeastFraction = 0.002;

/// Works on the volume with a layer of outside voxels all round, so its indices are one more than the volume's.
class Marcher {
public:
    Marcher(const Volume& volume, double level)
        : volume_(volume),
          storedLevel_(volume.rescale().storedOf(level)),
          size_(volume.voxels().size() + 2),
          planes_(size_.z) {}

    Mesh run(Job& job) {
        job.beginStage("Finding the surface", 2 * static_cast<std::size_t>(size_.z - 1));
        std::atomic<std::size_t> pointCount = 0;
        parallelFor(size_.z - 1, [&](int k) {
            findPoints(k);
            // A closed surface has about two triangles to each point.
            pointCount += planes_[k].points.size();
            if (pointCount > kMaxTriangles / 2) throw std::length_error("too many triangles");
            job.advance();
        });
        Mesh mesh;
        mesh.points.reserve(pointCount);
        for (Plane& plane : planes_) {
            plane.firstPoint = static_cast<std::uint32_t>(mesh.points.size());
            mesh.points.insert(mesh.points.end(), plane.points.begin(), plane.points.end());
            plane.points = {};
        }
        parallelFor(size_.z - 1, [&](int k) {
            findTriangles(k);
            job.advance();
        });
        for (Plane& plane : planes_) {
            mesh.triangles.insert(mesh.triangles.end(), plane.triangles.begin(), plane.triangles.end());
            plane = {};
        }
        return mesh;
    }

private:
    /// What begins in one plane of voxels.
    struct Plane {
        std::vector<std::size_t> edges;  ///< Those that the surface crosses, as `3 * voxel + axis`, in order.
        std::vector<glm::vec3> points;   ///< One on each.
        std::uint32_t firstPoint = 0;
        std::vector<std::pair<std::size_t, std::uint8_t>> cubes;  ///< Voxel and case of those that it passes through.
        std::vector<Mesh::Triangle> triangles;
    };

    std::size_t indexOf(int i, int j) const { return static_cast<std::size_t>(j) * size_.x + i; }

    std::vector<std::uint8_t> insideOf(int k) const {
        std::vector<std::uint8_t> inside(indexOf(0, size_.y));
        if (k == 0 || k == size_.z - 1) return inside;
        withVoxelType(volume_.voxels().type(), [&]<class T>(T) {
            for (int j = 1; j < size_.y - 1; ++j) {
                const T* row = volume_.voxels().row<T>(j - 1, k - 1);
                std::transform(row, row + size_.x - 2, &inside[indexOf(1, j)],
                               [level = storedLevel_](T voxel) { return voxel >= level; });
            }
        });
        return inside;
    }

    /// Half way where one end has no number: at the volume's edge, that is the outer face of the last voxel.
    glm::vec3 pointOn(const Index3& padded, int axis) const {
        const Index3 from = padded - 1;
        Index3 to = from;
        ++to[axis];
        double fraction = 0.5;
        if (from[axis] >= 0 && to[axis] < size_[axis] - 2) {
            const double low = volume_.voxels().at(from);
            const double rise = volume_.voxels().at(to) - low;
            if (std::isfinite(rise))
                fraction = std::clamp((storedLevel_ - low) / rise, kLeastFraction, 1 - kLeastFraction);
        }
        return volume_.geometry().patientFromVoxel(VoxelPoint::at(glm::mix(Vec3(from), Vec3(to), fraction))).vec();
    }

    void findPoints(int k) {
        const std::vector<std::uint8_t> low = insideOf(k);
        const std::vector<std::uint8_t> high = insideOf(k + 1);
        Plane& plane = planes_[k];
        for (int j = 0; j < size_.y - 1; ++j) {
            const auto sideAt = [&](int i) {
                const std::size_t at = indexOf(i, j);
                return low[at] | low[at + size_.x] << 2 | high[at] << 4 | high[at + size_.x] << 6;
            };
            for (int i = 0, side = 0; i < size_.x - 1; ++i) {
                const int nextSide = sideAt(i + 1);
                const int inside = side | nextSide << 1;
                side = nextSide;
                if (inside == 0 || inside == 255) continue;
                plane.cubes.emplace_back(indexOf(i, j), inside);
                for (int axis = 0; axis < 3; ++axis) {
                    if (((inside ^ inside >> (1 << axis)) & 1) == 0) continue;
                    plane.edges.push_back(3 * indexOf(i, j) + axis);
                    plane.points.push_back(pointOn({i, j, k}, axis));
                }
            }
        }
    }

    void findTriangles(int k) {
        const bool isMirrored = glm::determinant(volume_.geometry().grid().patientFromVoxel.linear) < 0;
        // Cubes come in order, so each of their edges is found by moving on from where the last cube's was.
        std::array<std::size_t, 24> cursors{};
        for (const auto& [voxel, inside] : planes_[k].cubes) {
            for (const CubeTriangle& edges : cubeCases()[inside]) {
                Mesh::Triangle triangle{};
                for (int n = 0; n < 3; ++n) {
                    const int corner = edges[n] / 3;
                    const Plane& plane = planes_[k + (corner >> 2)];
                    const std::size_t edge = 3 * (voxel + indexOf(corner & 1, corner >> 1 & 1)) + edges[n] % 3;
                    std::size_t& cursor = cursors[edges[n]];
                    while (plane.edges[cursor] < edge) ++cursor;
                    triangle[isMirrored ? 2 - n : n] = plane.firstPoint + static_cast<std::uint32_t>(cursor);
                }
                planes_[k].triangles.push_back(triangle);
            }
        }
    }

    const Volume& volume_;
    double storedLevel_;
    Index3 size_;
    std::vector<Plane> planes_;
};

}  // namespace

Mesh extractSurface(const Volume& volume, const SurfaceRecipe& recipe, Job& job) {
    Mesh mesh = Marcher(volume, recipe.level).run(job);
    smooth(mesh, recipe.smoothingRounds, job);
    decimate(mesh, recipe.keptFraction, job);
    mesh.computeNormals();
    return mesh;
}

}  // namespace trivox
