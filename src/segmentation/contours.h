#pragma once

#include "core/job.h"
#include "volume/region.h"

namespace trivox {

/// Coordinates in any of some parallel planes.
struct PlaneAxes {
    Vec3 u, v, normal;

    static PlaneAxes across(const Vec3& normal);
    Vec2 placeOf(const PatientPoint& point) const { return {glm::dot(point.vec(), u), glm::dot(point.vec(), v)}; }
    double depthOf(const PatientPoint& point) const { return glm::dot(point.vec(), normal); }
    PatientPoint pointAt(const Vec2& place, double depthMm) const {
        return PatientPoint::at(u * place.x + v * place.y + normal * depthMm);
    }
};

using Outline = std::vector<PatientPoint>;

/// Closed outlines in parallel planes. A point is inside when an odd number of the nearest plane's outlines go round
/// it.
class Contours {
public:
    static constexpr std::size_t kMostPoints = 20'000'000;

    /// A prism.
    struct Level {
        double depthMm = 0;
        Vec2 reachMm{0};  ///< The depths from which and up to which it holds.
        std::vector<std::vector<Vec2>> polygons = {};

        /// The places along a line in its plane at which that enters and leaves, in steps from `start` and in order.
        std::vector<double> crossingsOf(const Vec2& start, const Vec2& step) const;
    };

    /// `usualGapMm` counts where they are too few to show how far apart they were drawn. Throws std::invalid_argument,
    /// with words for the user, unless they are flat and parallel.
    Contours(std::vector<Outline> outlines, double usualGapMm);

    /// As they were given.
    const std::vector<Outline>& outlines() const { return outlines_; }
    double gapMm() const { return gapMm_; }
    const PlaneAxes& axes() const { return axes_; }
    const std::vector<Level>& levels() const { return levels_; }
    /// Null between them.
    const Level* levelAt(double depthMm) const;
    /// The voxels whose centres lie inside. Throws Cancelled.
    Region on(const Geometry& geometry, Job& job) const;
    /// Whether each outline lies in one of its slices.
    bool liesInSlicesOf(const Geometry& geometry) const { return slicesIn(geometry).has_value(); }

private:
    std::optional<std::vector<int>> slicesIn(const Geometry& geometry) const;

    std::vector<Outline> outlines_;
    double gapMm_;
    PlaneAxes axes_;
    std::vector<Level> levels_;
};

using ContoursPtr = std::shared_ptr<const Contours>;

/// Along the edges of a slice's voxels. A hole is joined to the outline round it by a cut without width, since programs
/// disagree on what an outline within another means.
std::vector<Outline> outlinesOf(const Region& region, const Geometry& geometry, int slice);

}  // namespace trivox
