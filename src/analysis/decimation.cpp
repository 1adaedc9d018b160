// Written here because meshoptimizer's simplifier pinches thin walls together, and printers refuse such meshes.
#include "analysis/decimation.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace trivox {
namespace {

/// A sum of squared distances to planes (Garland and Heckbert, 1997).
struct Quadric {
    Vec3 squares{0}, products{0}, linear{0};
    double constant = 0;

    static Quadric ofPlane(const Vec3& areaNormal, const Vec3& point) {
        const Vec3 n = areaNormal / std::sqrt(std::max(glm::length(areaNormal), 1e-300));
        const double d = -glm::dot(n, point);
        return {n * n, 2.0 * n * Vec3(n.y, n.z, n.x), 2 * d * n, d * d};
    }
    Quadric operator+(const Quadric& q) const {
        return {squares + q.squares, products + q.products, linear + q.linear, constant + q.constant};
    }
    double at(const Vec3& p) const {
        return glm::dot(p, squares * p + products * Vec3(p.y, p.z, p.x) + linear) + constant;
    }
};

/// Point `gone` joins point `kept`, which stays where it is.
struct Collapse {
    float cost;
    std::uint32_t gone, kept;
};

/// Works in passes. Within one, a point takes part in one collapse at most, so its list of triangles stays true.
class Decimator {
public:
    explicit Decimator(Mesh& mesh) : mesh_(mesh), quadrics_(mesh.points.size()) {
        for (const Mesh::Triangle& triangle : mesh.triangles) {
            const Quadric plane = Quadric::ofPlane(mesh.areaNormalOf(triangle), mesh.points[triangle[0]]);
            for (const std::uint32_t point : triangle) quadrics_[point] = quadrics_[point] + plane;
        }
    }

    /// Tries the cheapest `share` of the edges. Returns how many triangles went, which is at most about `most`.
    std::size_t pass(double share, std::size_t most, const Job& job) {
        listTriangles();
        std::vector<bool> isTaken(mesh_.points.size());
        std::size_t removed = 0;
        for (const Collapse& collapse : cheapest(share)) {
            if (removed >= most) break;
            if (isTaken[collapse.gone] || isTaken[collapse.kept] || !keepsTopology(collapse) || foldsOver(collapse))
                continue;
            job.throwIfCancelled();
            for (const std::uint32_t index : trianglesAt(collapse.gone))
                std::ranges::replace(mesh_.triangles[index], collapse.gone, collapse.kept);
            quadrics_[collapse.kept] = quadrics_[collapse.kept] + quadrics_[collapse.gone];
            isTaken[collapse.gone] = isTaken[collapse.kept] = true;
            removed += 2;
        }
        return std::erase_if(mesh_.triangles, isCollapsed);
    }

private:
    static bool isCollapsed(const Mesh::Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; }

    void listTriangles() {
        starts_.assign(mesh_.points.size() + 1, 0);
        for (const Mesh::Triangle& triangle : mesh_.triangles) {
            for (const std::uint32_t point : triangle) ++starts_[point];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        lists_.resize(starts_.back());
        for (std::uint32_t index = 0; index < mesh_.triangles.size(); ++index) {
            for (const std::uint32_t point : mesh_.triangles[index]) lists_[--starts_[point]] = index;
        }
    }

    std::span<const std::uint32_t> trianglesAt(std::uint32_t point) const {
        return std::span(lists_).subspan(starts_[point], starts_[point + 1] - starts_[point]);
    }

    std::vector<Collapse> cheapest(double share) const {
        std::vector<Collapse> collapses;
        collapses.reserve(mesh_.triangles.size() * 3 / 2);
        for (const Mesh::Triangle& triangle : mesh_.triangles) {
            for (int corner = 0; corner < 3; ++corner) {
                const std::uint32_t a = triangle[corner];
                const std::uint32_t b = triangle[(corner + 1) % 3];
                if (a > b) continue;
                const Quadric both = quadrics_[a] + quadrics_[b];
                const glm::vec2 costs(both.at(mesh_.points[a]), both.at(mesh_.points[b]));
                collapses.push_back(costs[0] < costs[1] ? Collapse{costs[0], b, a} : Collapse{costs[1], a, b});
            }
        }
        const auto count = static_cast<std::ptrdiff_t>(share * static_cast<double>(collapses.size()));
        std::ranges::nth_element(collapses, collapses.begin() + count, {}, &Collapse::cost);
        collapses.resize(count);
        std::ranges::sort(collapses, {}, &Collapse::cost);
        return collapses;
    }

    /// The two may share no neighbours but the far corners of their own two triangles, and must be more than a
    /// tetrahedron's edge.
    bool keepsTopology(const Collapse& collapse) {
        neighbours_.clear();
        for (const std::uint32_t point : {collapse.gone, collapse.kept}) {
            for (const std::uint32_t index : trianglesAt(point)) {
                const Mesh::Triangle& t = mesh_.triangles[index];
                if (!isCollapsed(t)) neighbours_.push_back(t[0] == point ? t[1] : (t[1] == point ? t[2] : t[0]));
            }
        }
        std::ranges::sort(neighbours_);
        const auto shared = std::ranges::unique(neighbours_).size();
        return shared == 2 && neighbours_.size() > 6;
    }

    bool foldsOver(const Collapse& collapse) const {
        return std::ranges::any_of(trianglesAt(collapse.gone), [&](std::uint32_t index) {
            Mesh::Triangle moved = mesh_.triangles[index];
            std::ranges::replace(moved, collapse.gone, collapse.kept);
            if (isCollapsed(moved)) return false;
            const Vec3 before = mesh_.areaNormalOf(mesh_.triangles[index]);
            const Vec3 after = mesh_.areaNormalOf(moved);
            return glm::dot(before, after) <= 0.3 * glm::length(before) * glm::length(after);
        });
    }

    Mesh& mesh_;
    std::vector<Quadric> quadrics_;
    std::vector<std::uint32_t> starts_;
    std::vector<std::uint32_t> lists_;
    std::vector<std::uint32_t> neighbours_;
};

void dropUnusedPoints(Mesh& mesh) {
    constexpr std::uint32_t kUnused = ~0U;
    std::vector<std::uint32_t> numbers(mesh.points.size(), kUnused);
    std::vector<glm::vec3> points;
    for (Mesh::Triangle& triangle : mesh.triangles) {
        for (std::uint32_t& point : triangle) {
            if (numbers[point] == kUnused) {
                numbers[point] = static_cast<std::uint32_t>(points.size());
                points.push_back(mesh.points[point]);
            }
            point = numbers[point];
        }
    }
    mesh.points = std::move(points);
}

}  // namespace

void decimate(Mesh& mesh, double share, Job& job) {
    const auto wanted = static_cast<std::size_t>(share * static_cast<double>(mesh.triangles.size()));
    if (wanted >= mesh.triangles.size()) return;
    job.beginStage("Decimating", mesh.triangles.size() - wanted);
    Decimator decimator(mesh);
    // Edges that cannot go gather among the cheapest, so more are tried when few went.
    for (double tried = 0.3; tried < 1 && mesh.triangles.size() > wanted;) {
        const std::size_t removed = decimator.pass(tried, mesh.triangles.size() - wanted, job);
        job.advance(removed);
        if (removed <= mesh.triangles.size() / 50) tried += 0.115;
    }
    dropUnusedPoints(mesh);
}

}  // namespace trivox
