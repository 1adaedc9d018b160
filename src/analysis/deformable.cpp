#include "analysis/deformable.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "analysis/self_similarity.h"

// Gauss-Newton steps on the squared difference of descriptors, from coarse to fine, against stretching and bending.
namespace trivox {
namespace {

constexpr int kPointsPerCell = 3;
constexpr float kStretchCost = 0.1F;
constexpr float kBendCost = 0.25F;
/// A descriptor that is further off than this counts less and less.
constexpr float kOutlier = 0.3F;
constexpr float kBrightnessWeight = 0.3F;

/// In steps of a level's lattice, at every kPointsPerCell-th of its points.
using Shifts = Dense<glm::vec3>;

/// The mismatch near one node, as a quadratic in its step.
struct NodeTerms {
    glm::mat3 curvature{0};
    glm::vec3 slope{0};

    void add(const NodeTerms& other, float share) {
        curvature += other.curvature * share;
        slope += other.slope * share;
    }
};

/// Cubes along the patient's axes, over what both volumes cover and some way round it.
Grid latticeOf(const Grid& fixed, const Grid& moved, double mostPoints) {
    Vec3 low;
    Vec3 extent;
    for (int axis = 0; axis < 3; ++axis) {
        const Vec2 own = fixed.depthRangeMm({{}, Mat3(1)[axis]});
        const Vec2 other = moved.depthRangeMm({{}, Mat3(1)[axis]});
        const double roomMm = 0.1 * fixed.radiusMm();
        low[axis] = std::max(std::min(own[0], std::max(other[0], own[0] - roomMm)), other[0] - roomMm);
        const double high = std::min(std::max(own[1], std::min(other[1], own[1] + roomMm)), other[1] + roomMm);
        extent[axis] = std::max(high - low[axis], fixed.meanSpacingMm());
    }
    const double stepMm = std::max({std::cbrt(extent.x * extent.y * extent.z / mostPoints), fixed.meanSpacingMm(),
                                    extent[dominantAxis(extent)] / 2000});
    return {glm::max(Index3(extent / stepMm) + 1, 4), {Mat3(stepMm), low + stepMm / 2}};
}

Index3 nodeCountOf(const Index3& points) {
    return (points - 1) / kPointsPerCell + 2;
}

glm::vec3 laplacianAt(const Shifts& shifts, const Index3& at) {
    const glm::vec3* own = &shifts[at];
    glm::vec3 sum(0);
    for (int axis = 0; axis < 3; ++axis) {
        const auto stride = static_cast<std::ptrdiff_t>(shifts.indexOf(unitStep(axis)));
        if (at[axis] > 0) sum += *own - own[-stride];
        if (at[axis] < shifts.size[axis] - 1) sum += *own - own[stride];
    }
    return sum;
}

/// The slope of what stretching and bending cost.
Shifts strainOf(const Shifts& shifts) {
    const Shifts first = Shifts::of(shifts.size, [&](const Index3& at) { return laplacianAt(shifts, at); });
    return Shifts::of(shifts.size,
                      [&](const Index3& at) { return kStretchCost * first[at] + kBendCost * laplacianAt(first, at); });
}

double innerProductOf(const Shifts& a, const Shifts& b) {
    return std::inner_product(a.values.begin(), a.values.end(), b.values.begin(), 0.0, std::plus(),
                              [](const glm::vec3& u, const glm::vec3& v) { return glm::dot(u, v); });
}

/// By conjugate gradients, with each node's own block as the preconditioner.
Shifts stepFor(const Dense<NodeTerms>& terms, const Shifts& shifts) {
    constexpr int kRounds = 16;
    const glm::mat3 damping(1e-3F);
    const auto inverses = Dense<glm::mat3>::of(terms.size, [&](const Index3& at) {
        return glm::inverse(terms[at].curvature + damping + glm::mat3(6 * kStretchCost + 42 * kBendCost));
    });
    const std::size_t count = shifts.values.size();
    Shifts rest = strainOf(shifts);
    for (std::size_t n = 0; n < count; ++n) rest.values[n] = -rest.values[n] - terms.values[n].slope;
    Shifts step(shifts.size);
    Shifts direction(shifts.size);
    Shifts wish(shifts.size);
    double before = INFINITY;
    for (int round = 0; round < kRounds; ++round) {
        for (std::size_t n = 0; n < count; ++n) wish.values[n] = inverses.values[n] * rest.values[n];
        const double now = innerProductOf(rest, wish);
        if (now < 1e-12) break;
        const auto kept = static_cast<float>(now / std::exchange(before, now));
        for (std::size_t n = 0; n < count; ++n) direction.values[n] = wish.values[n] + kept * direction.values[n];
        Shifts pull = strainOf(direction);
        for (std::size_t n = 0; n < count; ++n)
            pull.values[n] += (terms.values[n].curvature + damping) * direction.values[n];
        const auto length = static_cast<float>(now / innerProductOf(direction, pull));
        for (std::size_t n = 0; n < count; ++n) {
            step.values[n] += length * direction.values[n];
            rest.values[n] -= length * pull.values[n];
        }
    }
    return step;
}

/// Smooths round each cell that is squeezed nearly flat, until there is none.
void unfold(Shifts& shifts) {
    constexpr double kLeastJacobian = 0.1;
    for (int round = 0;; ++round) {
        const auto squeezed = Dense<char>::of(shifts.size - 1, [&](const Index3& cell) {
            return static_cast<char>(leastJacobianIn(shifts, cell, glm::mat3(1.0F / kPointsPerCell)) < kLeastJacobian);
        });
        if (std::ranges::count(squeezed.values, 1) == 0) return;
        // Shrinking all shifts ends it for certain.
        const float kept = round < 100 ? 1 : 0.9F;
        shifts = Shifts::of(shifts.size, [&](const Index3& at) {
            bool isCorner = false;
            for (int n = 0; n < 8; ++n)
                isCorner = isCorner || squeezed.nearest(at - Index3(n & 1, n >> 1 & 1, n >> 2)) != 0;
            return kept * (shifts[at] - (isCorner ? laplacianAt(shifts, at) / 10.0F : glm::vec3(0)));
        });
    }
}

/// One resolution.
class LevelMatcher {
public:
    LevelMatcher(const Sampled& fixed, const Sampled& moving)
        : fixed_(descriptorsOf(fixed)), moving_(descriptorsOf(moving)), warped_(fixed.size) {}

    void improve(Shifts& shifts, int rounds, Job& job) {
        for (int round = 0; round < rounds; ++round) {
            warp(shifts);
            // Brightness counts as far as the two scans agree in it.
            if (round == 0 || round == rounds / 2)
                weights_.parts[Descriptor::kBrightness] =
                    kBrightnessWeight *
                    std::clamp(4 * static_cast<float>(brightnessCorrelationOf(fixed_, warped_)) - 0.6F, 0.0F, 1.0F);
            const Shifts step = stepFor(termsOf(shifts.size), shifts);
            // The quadratics lie above the mismatch, so their steps fall short.
            for (std::size_t n = 0; n < step.values.size(); ++n)
                shifts.values[n] += 1.5F * step.values[n] / std::max(1.0F, glm::length(step.values[n]));
            job.throwIfCancelled();
        }
        unfold(shifts);
    }

private:
    void warp(const Shifts& shifts) {
        warped_.forEach([&](const Index3& at) {
            const glm::vec3 place = glm::vec3(at) + shifts.at(glm::vec3(at) / static_cast<float>(kPointsPerCell));
            Descriptor& own = warped_[at] = moving_.at(place);
            if (place != glm::clamp(place, glm::vec3(0), glm::vec3(moving_.size - 1)))
                own.parts[Descriptor::kInside] = 0;
        });
    }

    /// Of a point that is not at the lattice's edge.
    NodeTerms termsAt(const Index3& at) const {
        const Descriptor* fixed = &fixed_[at];
        const Descriptor* warped = &warped_[at];
        const float inside = fixed->parts[Descriptor::kInside] * warped->parts[Descriptor::kInside];
        if (inside <= 0) return {};
        const auto dot = [&](const Descriptor& a, const Descriptor& b) {
            std::array<float, 4> sums{};
            for (int n = 0; n < 4; ++n)
                sums[n] = a.parts[n] * weights_.parts[n] * b.parts[n] +
                          a.parts[n + 4] * weights_.parts[n + 4] * b.parts[n + 4];
            return (sums[0] + sums[2]) + (sums[1] + sums[3]);
        };
        const Descriptor miss = *warped - *fixed;
        // The mean of both scans' slopes converges faster than either.
        std::array<Descriptor, 3> slopes{};
        for (int axis = 0; axis < 3; ++axis) {
            const auto stride = static_cast<std::ptrdiff_t>(fixed_.indexOf(unitStep(axis)));
            slopes[axis] = (fixed[stride] - fixed[-stride] + (warped[stride] - warped[-stride])) * 0.25F;
        }
        // What only one scan holds, such as a new lesion, pulls less.
        const float weight = inside / std::sqrt(1 + dot(miss, miss) / (kOutlier * kOutlier));
        NodeTerms terms;
        for (int a = 0; a < 3; ++a) {
            terms.slope[a] = weight * dot(slopes[a], miss);
            for (int b = 0; b <= a; ++b)
                terms.curvature[a][b] = terms.curvature[b][a] = weight * dot(slopes[a], slopes[b]);
        }
        return terms;
    }

    Dense<NodeTerms> termsOf(const Index3& nodeCount) const {
        Dense<NodeTerms> terms(nodeCount);
        const Index3 last = fixed_.size - 1;
        const auto shareOf = [](int point) { return static_cast<float>(point % kPointsPerCell) / kPointsPerCell; };
        const auto addRow = [&](int j, int k, std::vector<NodeTerms>& row) {
            row.assign(nodeCount.x, {});
            for (int i = 1; i < last.x; ++i) {
                const NodeTerms own = termsAt({i, j, k});
                row[i / kPointsPerCell].add(own, 1 - shareOf(i));
                row[i / kPointsPerCell + 1].add(own, shareOf(i));
            }
            for (int side = 0; side < 4; ++side) {
                const float share =
                    (side % 2 == 0 ? 1 - shareOf(j) : shareOf(j)) * (side < 2 ? 1 - shareOf(k) : shareOf(k));
                NodeTerms* nodes = &terms[{0, j / kPointsPerCell + side % 2, k / kPointsPerCell + side / 2}];
                for (int i = 0; i < nodeCount.x && share > 0; ++i) nodes[i].add(row[i], share);
            }
        };
        // Neighbouring layers of cells share nodes, and so take turns.
        for (const int parity : {0, 1}) {
            parallelFor(nodeCount.z / 2, [&](int pair) {
                std::vector<NodeTerms> row;
                const int first = (2 * pair + parity) * kPointsPerCell;
                for (int k = std::max(first, 1); k < std::min(first + kPointsPerCell, last.z); ++k) {
                    for (int j = 1; j < last.y; ++j) addRow(j, k, row);
                }
            });
        }
        return terms;
    }

    Dense<Descriptor> fixed_, moving_, warped_;
    Descriptor weights_{{1, 1, 1, 1, 1, 1, 0, 0}};
};

}  // namespace

DisplacementField registerDeformably(const Volume& fixed, const Volume& moving, const Rigid& movingFromFixed,
                                     Job& job) {
    constexpr int kMostLevels = 4;
    job.beginStage("Registering deformably", kMostLevels + 1);
    const Grid lattice =
        latticeOf(fixed.geometry().grid(), moving.geometry().grid().movedBy(movingFromFixed.inverse()), 1.5e6);
    std::vector<std::array<Sampled, 2>> levels{
        {sampledOn(fixed, lattice), sampledOn(moving, lattice.movedBy(movingFromFixed))}};
    while (std::ssize(levels) < kMostLevels && glm::all(glm::greaterThanEqual(levels.back()[0].size, Index3(14))))
        levels.push_back({halved(levels.back()[0]), halved(levels.back()[1])});

    Shifts shifts(Index3(2));
    for (; !levels.empty(); levels.pop_back()) {
        job.advance();
        const auto& [own, other] = levels.back();
        shifts =
            Shifts::of(nodeCountOf(own.size), [&](const Index3& at) { return 2.0F * shifts.at(glm::vec3(at) / 2.0F); });
        LevelMatcher(own, other).improve(shifts, levels.size() == 1 ? 6 : 16, job);
    }
    for (glm::vec3& shift : shifts.values) shift *= static_cast<float>(lattice.smallestSpacingMm());
    return {{shifts.size, {lattice.patientFromVoxel.linear * double{kPointsPerCell}, lattice.patientFromVoxel.offset}},
            std::move(shifts)};
}

double likenessOf(const Volume& fixed, const Volume& moving, const Rigid& movingFromFixed) {
    const Grid lattice =
        latticeOf(fixed.geometry().grid(), moving.geometry().grid().movedBy(movingFromFixed.inverse()), 2e5);
    return brightnessCorrelationOf(descriptorsOf(halved(sampledOn(fixed, lattice))),
                                   descriptorsOf(halved(sampledOn(moving, lattice.movedBy(movingFromFixed)))));
}

}  // namespace trivox
