#include "analysis/lesion_axes.h"

#include <algorithm>
#include <map>

namespace trivox {
namespace {

using Chord = std::array<PatientPoint, 2>;

double lengthOfChord(const Chord& chord) {
    return glm::length(chord[1] - chord[0]);
}

/// The border of a round shape lies about a fifth of a pixel past the farthest centres.
Chord outToBorder(const Chord& chord, const Vec3& direction, double pixelMm) {
    const Vec3 half = direction * (std::max(lengthOfChord(chord) + 0.4 * pixelMm, pixelMm) / 2);
    return {midpointOf(chord[0], chord[1]) - half, midpointOf(chord[0], chord[1]) + half};
}

}  // namespace

LesionAxes LesionAxes::of(const Region& region, const Geometry& geometry, int sliceAxis) {
    const int along = sliceAxis == 0 ? 1 : 0;
    const int across = 3 - sliceAxis - along;
    const auto pointOf = [&](const Index3& voxel) { return geometry.patientFromVoxel(VoxelPoint::at(voxel)); };
    // Per slice and row, the first and the last voxel.
    std::map<int, std::map<int, std::array<Index3, 2>>> ends;
    region.forEachRun([&](const Region::Run& run, int j, int k) {
        for (int i = run.first; i < run.end; i = along == 0 ? std::max(i + 1, run.end - 1) : i + 1) {
            const Index3 voxel(i, j, k);
            ends[voxel[sliceAxis]].try_emplace(voxel[across], std::array{voxel, voxel}).first->second[1] = voxel;
        }
    });
    Chord longest;
    std::pair<double, std::size_t> best(-1, 0);
    int slice = 0;
    for (const auto& [number, rows] : ends) {
        std::vector<PatientPoint> rim;
        for (const auto& [row, pair] : rows) rim.insert(rim.end(), {pointOf(pair[0]), pointOf(pair[1])});
        for (auto a = rim.begin(); a != rim.end(); ++a) {
            for (auto b = a; b != rim.end(); ++b) {
                const std::pair size(glm::dot(*b - *a, *b - *a), rows.size());
                if (size > best) std::tie(best, longest, slice) = std::tuple(size, Chord{*a, *b}, number);
            }
        }
    }

    const Mat3& edges = geometry.grid().patientFromVoxel.linear;
    const double pixelMm = std::sqrt(glm::length(glm::cross(edges[along], edges[across])));
    const Vec3 direction = glm::normalize(best.first > 0 ? longest[1] - longest[0] : edges[along]);
    const Vec3 aside = glm::normalize(glm::cross(geometry.grid().normalOf(sliceAxis), direction));
    // In strips across the long axis, how far it reaches to each side.
    const double stripMm = 1.5 * pixelMm;
    std::map<long, Vec2> reaches;
    VoxelBox box = region.bounds();
    std::tie(box.low[sliceAxis], box.end[sliceAxis]) = std::pair(slice, slice + 1);
    (region & Region::ofBox(region.size(), box)).forEachVoxel([&](const Index3& voxel) {
        const Vec3 offset = pointOf(voxel) - longest[0];
        const double sideMm = glm::dot(offset, aside);
        Vec2& reach = reaches.try_emplace(std::lround(glm::dot(offset, direction) / stripMm), sideMm).first->second;
        reach = {std::min(reach[0], sideMm), std::max(reach[1], sideMm)};
    });
    const auto [strip, reach] =
        *std::ranges::max_element(reaches, {}, [](const auto& own) { return own.second[1] - own.second[0]; });
    const PatientPoint foot = longest[0] + direction * (static_cast<double>(strip) * stripMm);
    return {outToBorder(longest, direction, pixelMm),
            outToBorder({foot + aside * reach[0], foot + aside * reach[1]}, aside, pixelMm)};
}

}  // namespace trivox
