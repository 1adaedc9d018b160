#pragma once

#include <vector>

#include "core/job.h"
#include "volume/geometry.h"

namespace trivox {

/// A value for each point of a lattice, with x running fastest.
template <class T>
struct Dense {
    Dense() = default;
    explicit Dense(const Index3& given) : size(given), values(voxelCount(given)) {}

    std::size_t indexOf(const Index3& at) const {
        return (static_cast<std::size_t>(at.z) * size.y + at.y) * size.x + at.x;
    }
    T& operator[](const Index3& at) { return values[indexOf(at)]; }
    const T& operator[](const Index3& at) const { return values[indexOf(at)]; }
    /// Past its edges, the outermost values go on.
    const T& nearest(const Index3& at) const { return (*this)[glm::clamp(at, Index3(0), size - 1)]; }

    /// Trilinear, and likewise past its edges. It needs two points along each axis.
    T at(const glm::vec3& place) const {
        const glm::vec3 inside = glm::clamp(place, glm::vec3(0), glm::vec3(size - 1));
        const Index3 low = glm::min(Index3(inside), size - 2);
        const glm::vec3 f = inside - glm::vec3(low);
        const auto inRow = [&](const T* row) { return row[0] + (row[1] - row[0]) * f.x; };
        const auto inPlane = [&](const T* row) { return inRow(row) * (1 - f.y) + inRow(row + size.x) * f.y; };
        const T* first = &(*this)[low];
        return inPlane(first) * (1 - f.z) + inPlane(first + indexOf({0, 0, 1})) * f.z;
    }

    void forEach(const auto& visit) const {
        parallelFor(size.z, [&](int k) {
            for (int j = 0; j < size.y; ++j) {
                for (int i = 0; i < size.x; ++i) visit(Index3(i, j, k));
            }
        });
    }

    static Dense of(const Index3& size, const auto& valueAt) {
        Dense made(size);
        made.forEach([&](const Index3& at) { made[at] = valueAt(at); });
        return made;
    }

    Index3 size{0};
    std::vector<T> values;
};

inline Index3 unitStep(int axis) {
    return {axis == 0, axis == 1, axis == 2};
}

}  // namespace trivox
