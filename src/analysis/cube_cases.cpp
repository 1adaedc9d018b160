#include "analysis/cube_cases.h"

#include <algorithm>
#include <bit>
#include <map>
#include <span>
#include <stdexcept>

namespace trivox {
namespace {

std::uint8_t edgeBetween(unsigned a, unsigned b) {
    return static_cast<std::uint8_t>(3 * std::min(a, b) + std::countr_zero(a ^ b));
}

bool shareFace(int a, int b) {
    for (int axis = 0; axis < 3; ++axis) {
        if (axis != a % 3 && axis != b % 3 && ((a / 3 ^ b / 3) >> axis & 1) == 0) return true;
    }
    return false;
}

/// The contour on the cube's faces, as the edge that follows each. Every run of inside corners round a face is cut off
/// by itself. That rule sees the face alone, so the cube on its other side draws the same lines.
std::map<std::uint8_t, std::uint8_t> contourOf(unsigned inside) {
    std::map<std::uint8_t, std::uint8_t> next;
    for (unsigned face = 0; face < 6; ++face) {
        const unsigned axis = face / 2;
        const unsigned base = (face % 2) << axis;
        const unsigned u = 1U << (axis + 1) % 3;
        const unsigned v = 1U << (axis + 2) % 3;
        std::array ring{base, base | u, base | u | v, base | v};
        if (face % 2 == 0) std::ranges::reverse(ring);
        const auto isInside = [&](int n) { return (inside >> ring[n % 4] & 1) != 0; };
        for (int before = 0; before < 4; ++before) {
            if (isInside(before) || !isInside(before + 1)) continue;
            int last = before + 1;
            while (isInside(last + 1)) ++last;
            next[edgeBetween(ring[before], ring[(before + 1) % 4])] = edgeBetween(ring[last % 4], ring[(last + 1) % 4]);
        }
    }
    return next;
}

/// Draws no new line within a face, where the neighbouring cube might draw it too.
bool triangulate(std::span<const std::uint8_t> loop, std::vector<CubeTriangle>& into) {
    if (loop.size() < 3) return true;
    const std::size_t before = into.size();
    for (std::size_t apex = 1; apex + 1 < loop.size(); ++apex) {
        if (apex > 1 && shareFace(loop.front(), loop[apex])) continue;
        if (apex + 2 < loop.size() && shareFace(loop.back(), loop[apex])) continue;
        into.push_back({loop.front(), loop[apex], loop.back()});
        if (triangulate(loop.first(apex + 1), into) && triangulate(loop.subspan(apex), into)) return true;
        into.resize(before);
    }
    return false;
}

}  // namespace

const std::array<std::vector<CubeTriangle>, 256>& cubeCases() {
    static const auto cases = [] {
        std::array<std::vector<CubeTriangle>, 256> all;
        for (unsigned inside = 0; inside < 256; ++inside) {
            for (auto next = contourOf(inside); !next.empty();) {
                std::vector<std::uint8_t> loop;
                for (auto link = next.extract(next.begin()); link; link = next.extract(link.mapped()))
                    loop.push_back(link.key());
                if (!triangulate(loop, all[inside])) throw std::logic_error("a cube's contour cannot be filled");
            }
        }
        return all;
    }();
    return cases;
}

}  // namespace trivox
