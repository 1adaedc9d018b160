#pragma once

#include "core/job.h"
#include "volume/region.h"

// All of these throw Cancelled.
namespace trivox {

/// How much the values of neighbouring voxels scatter round a point, as a standard deviation.
double noiseAround(const Volume& volume, const PatientPoint& point);
/// The median of the acquired voxels within a ball, or else the nearest one's value; NaN outside the volume.
double medianAround(const Volume& volume, const PatientPoint& point, double radiusMm);

/// The voxels from `range[0]` to `range[1]` that are connected to the one at `seed`, and no farther from it than
/// `reachMm`.
Region grownFrom(const Volume& volume, const PatientPoint& seed, const Vec2& range, double reachMm, Job& job);

/// The same for values that differ from the seed's by no more than noise does, after smoothing.
Region grownAlike(const Volume& volume, const PatientPoint& seed, double reachMm, Job& job);

inline constexpr std::size_t kMostSeedKinds = 250;
/// Shares the box round some seeds out among them. A voxel goes to the one that reaches it over the least change in
/// value (Zhu and others, 2014: fast GrowCut), and through values like its own.
std::vector<Region> grownFromSeeds(const Volume& volume, const std::vector<Region>& seeds, Job& job);

}  // namespace trivox
