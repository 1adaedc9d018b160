#include <map>

#include "segmentation/contours.h"

namespace trivox {
namespace {

/// The top left corner of a voxel.
using Corner = std::array<int, 2>;
/// Steps from a corner, by one voxel.
using Edges = std::multimap<Corner, Corner>;

/// Each goes with the region on its right. Rows come first in a corner, so the map begins at the top left.
Edges edgesOf(const Region& region, int slice) {
    Edges edges;
    region.forEachRunOf(slice, [&](const Region::Run& run, int j, int k) {
        edges.emplace(Corner{j + 1, run.first}, Corner{j, run.first});
        edges.emplace(Corner{j, run.end}, Corner{j + 1, run.end});
        for (int i = run.first; i < run.end; ++i) {
            if (!region.contains({i, j - 1, k})) edges.emplace(Corner{j, i}, Corner{j, i + 1});
            if (!region.contains({i, j + 1, k})) edges.emplace(Corner{j + 1, i + 1}, Corner{j + 1, i});
        }
    });
    return edges;
}

/// Takes all edges that hang together with `start` out, as one closed path (Hierholzer's algorithm).
std::vector<Corner> takeCircuit(Edges& edges, const Corner& start) {
    std::vector<Corner> circuit;
    for (std::vector<Corner> trail{start}; !trail.empty();) {
        if (const auto edge = edges.find(trail.back()); edge != edges.end()) {
            trail.push_back(edges.extract(edge).mapped());
        } else {
            circuit.push_back(trail.back());
            trail.pop_back();
        }
    }
    circuit.pop_back();
    return circuit;
}

/// From each hole's top left corner to the left, as far as the next outline.
void cutToHoles(Edges& edges, const Region& region, int slice) {
    const Edges uncut = edges;
    for (Edges left = edges; !left.empty();) {
        const Corner top = left.begin()->first;
        takeCircuit(left, top);
        if (region.contains({top[1], top[0], slice})) continue;
        for (Corner from = top; from == top || !uncut.contains(from); --from[1]) {
            edges.emplace(from, Corner{from[0], from[1] - 1});
            edges.emplace(Corner{from[0], from[1] - 1}, from);
        }
    }
}

}  // namespace

std::vector<Outline> outlinesOf(const Region& region, const Geometry& geometry, int slice) {
    Edges edges = edgesOf(region, slice);
    cutToHoles(edges, region, slice);
    std::vector<Outline> outlines;
    while (!edges.empty()) {
        const std::vector<Corner> circuit = takeCircuit(edges, Corner(edges.begin()->first));
        Outline& outline = outlines.emplace_back();
        for (std::size_t index = 0; index < circuit.size(); ++index) {
            const Corner& before = circuit[(index + circuit.size() - 1) % circuit.size()];
            const Corner& own = circuit[index];
            const Corner& after = circuit[(index + 1) % circuit.size()];
            if (before[0] + after[0] != 2 * own[0] || before[1] + after[1] != 2 * own[1])
                outline.push_back(geometry.patientFromVoxel({own[1] - 0.5, own[0] - 0.5, 1.0 * slice}));
        }
    }
    return outlines;
}

}  // namespace trivox
