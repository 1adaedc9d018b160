#include "analysis/mesh.h"

#include <meshoptimizer.h>

#include <glm/vec4.hpp>

namespace trivox {
namespace {

constexpr std::size_t kPointBytes = sizeof(glm::vec3);

std::uint32_t* indicesOf(Mesh& mesh) {
    return reinterpret_cast<std::uint32_t*>(mesh.triangles.data());
}

/// Moves each point by `share` of the way to the mean of its neighbours.
void relax(Mesh& mesh, float share) {
    std::vector<glm::vec4> pulls(mesh.points.size(), glm::vec4(0));
    for (const Mesh::Triangle& triangle : mesh.triangles) {
        for (int corner = 0; corner < 3; ++corner) {
            const std::uint32_t from = triangle[corner];
            pulls[from] += glm::vec4(mesh.points[triangle[(corner + 1) % 3]] - mesh.points[from], 1);
        }
    }
    for (std::size_t point = 0; point < pulls.size(); ++point)
        mesh.points[point] += glm::vec3(pulls[point]) * (share / std::max(pulls[point].w, 1.0F));
}

}  // namespace

Vec3 Mesh::areaNormalOf(const Triangle& triangle) const {
    const Vec3 first = points[triangle[0]];
    return glm::cross(Vec3(points[triangle[1]]) - first, Vec3(points[triangle[2]]) - first);
}

void Mesh::computeNormals() {
    std::vector<Vec3> sums(points.size(), Vec3(0));
    for (const Triangle& triangle : triangles) {
        const Vec3 normal = areaNormalOf(triangle);
        for (const std::uint32_t point : triangle) sums[point] += normal;
    }
    normals.resize(points.size());
    for (std::size_t point = 0; point < points.size(); ++point)
        normals[point] = sums[point] / std::max(glm::length(sums[point]), 1e-300);
}

double Mesh::volumeMm3() const {
    double sum = 0;
    for (const Triangle& triangle : triangles)
        sum += glm::dot(Vec3(points[triangle[0]]) - Vec3(points[0]), areaNormalOf(triangle));
    return sum / 6;
}

void smooth(Mesh& mesh, int rounds, Job& job) {
    job.beginStage("Smoothing the surface", rounds);
    for (int round = 0; round < rounds; ++round) {
        relax(mesh, 0.5F);
        relax(mesh, -0.52F);
        job.advance();
    }
}

Mesh meshOfCorners(const std::vector<glm::vec3>& corners) {
    Mesh mesh;
    mesh.triangles.resize(corners.size() / 3);
    mesh.points.resize(meshopt_generateVertexRemap(indicesOf(mesh), nullptr, corners.size(), corners.data(),
                                                   corners.size(), kPointBytes));
    meshopt_remapVertexBuffer(mesh.points.data(), corners.data(), corners.size(), kPointBytes, indicesOf(mesh));
    return mesh;
}

}  // namespace trivox
