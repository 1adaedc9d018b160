#include "segmentation/automatic/lesion.h"

#include <numbers>
#include <numeric>

#include "analysis/statistics.h"
#include "segmentation/growing.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "segmentation/voxel_array.h"

namespace trivox {
namespace {

constexpr double kFarthestMm = 70;
constexpr int kRayCount = 300;
constexpr const char* kNoLesion =
    "Nothing there stands out from its surroundings. Click in the lesion's middle, or drag across it.";

/// Evenly over the sphere, on a Fibonacci spiral.
Vec3 rayDirection(int index) {
    const double z = 1 - (2 * index + 1.0) / kRayCount;
    const double turn = index * std::numbers::pi * (3 - std::sqrt(5.0));
    return {std::sqrt(1 - z * z) * Vec2(std::cos(turn), std::sin(turn)), z};
}

/// The values along rays from a point, as far as the volume goes.
struct Profiles {
    Profiles(const Volume& volume, const PatientPoint& from, double blurMm)
        : centre(from), stepMm(0.7 * volume.geometry().grid().smallestSpacingMm()), rays(kRayCount) {
        stepMm = std::max(stepMm, kFarthestMm / 400);
        parallelFor(kRayCount, [&](int ray) {
            const Vec3 direction = rayDirection(ray);
            for (int step = 0; step * stepMm < kFarthestMm; ++step) {
                const PatientPoint point = from + direction * (step * stepMm);
                const auto voxel = volume.geometry().nearestVoxel(point);
                if (!voxel) break;
                double sum = volume.valueAt(*voxel);
                for (int side = 0; side < 6 && blurMm > 0; ++side) {
                    Vec3 aside(0);
                    aside[side / 2] = side % 2 == 0 ? blurMm : -blurMm;
                    sum += volume.valueAt(volume.geometry().nearestVoxel(point + aside).value_or(*voxel));
                }
                if (!std::isfinite(sum)) break;
                rays[ray].push_back(blurMm > 0 ? sum / 7 : sum);
            }
        });
    }

    /// The first step from which on two values lie outside a range; nothing when there is none.
    std::optional<std::size_t> exitOf(int ray, const Vec2& range) const {
        const auto isOutside = [&](double value) { return value < range[0] || value > range[1]; };
        const auto found =
            std::ranges::adjacent_find(rays[ray], [&](double a, double b) { return isOutside(a) && isOutside(b); });
        return found != rays[ray].end() ? std::optional<std::size_t>(found - rays[ray].begin()) : std::nullopt;
    }

    /// Where the rays leave the range, without those that run on much farther than most, as along a vessel or the
    /// pleura.
    std::vector<Vec3> borderOf(const Vec2& range) const {
        std::vector<Vec3> border;
        std::vector<double> lengthsMm;
        for (int ray = 0; ray < kRayCount; ++ray) {
            const auto exit = exitOf(ray, range);
            if (!exit) continue;
            lengthsMm.push_back(std::max(static_cast<double>(*exit) - 0.5, 0.0) * stepMm);
            border.push_back(rayDirection(ray) * lengthsMm.back());
        }
        std::erase_if(border, [longestMm = 1.7 * quantileOf(lengthsMm, 0.5) + 1](const Vec3& own) {
            return glm::length(own) > longestMm;
        });
        return border;
    }

    PatientPoint centre;
    double stepMm;
    std::vector<std::vector<double>> rays;
};

struct Contrast {
    double inside = 0, outside = 0;
    bool isInLung = false;

    /// Beyond the lesion's own value it ends too, so that a bleed stops at the skull.
    Vec2 rangeAt(double share) const {
        const double level = std::lerp(inside, outside, share);
        const double beyond = inside + (isInLung ? 10 : 2) * (inside - outside);
        return {std::min(level, beyond), std::max(level, beyond)};
    }
};

std::optional<Contrast> lungContrastOf(const Profiles& profiles, double insideHu) {
    std::vector<double> darkest;
    for (const std::vector<double>& ray : profiles.rays) {
        const std::size_t near = std::min(ray.size(), static_cast<std::size_t>(40 / profiles.stepMm));
        const double lowHu =
            quantileOf(std::vector(ray.begin(), ray.begin() + static_cast<std::ptrdiff_t>(near)), 0.15);
        if (lowHu < -650) darkest.push_back(lowHu);
    }
    const double lungHu = quantileOf(darkest, 0.5);
    if (darkest.size() < 0.3 * kRayCount || insideHu < lungHu + 120) return std::nullopt;
    return Contrast{std::min(insideHu, 40.0), lungHu, true};
}

/// What lies just beyond the first clear change, on most rays.
Contrast contrastOf(const Profiles& profiles, double inside, double leastChange, double drawnRadiusMm) {
    std::array<std::vector<double>, 2> beyond;
    for (int ray = 0; ray < kRayCount; ++ray) {
        const std::vector<double>& values = profiles.rays[ray];
        const auto exit = drawnRadiusMm > 0 ? static_cast<std::size_t>(drawnRadiusMm / profiles.stepMm)
                                            : profiles.exitOf(ray, inside + Vec2(-1, 1) * leastChange);
        if (!exit || values.empty()) continue;
        const double value =
            values[std::min(*exit + static_cast<std::size_t>(2 + 2.5 / profiles.stepMm), values.size() - 1)];
        if (std::abs(value - inside) > (drawnRadiusMm > 0 ? 0 : leastChange / 2))
            beyond[value > inside ? 1 : 0].push_back(value);
    }
    const std::vector<double>& most = beyond[beyond[1].size() > beyond[0].size() ? 1 : 0];
    if (most.size() < 0.25 * kRayCount) throw NothingFound(kNoLesion);
    return {inside, quantileOf(most, 0.5)};
}

/// The voxels of `region` within the convex hull of some points, which are given from `centre`.
Region withinHull(const Region& region, const Geometry& geometry, const PatientPoint& centre,
                  const std::vector<Vec3>& points, double marginMm) {
    std::vector<std::pair<Vec3, double>> faces;
    for (int ray = 0; ray < kRayCount; ++ray) {
        auto& [normal, distanceMm] = faces.emplace_back(rayDirection(ray), -INFINITY);
        for (const Vec3& point : points) distanceMm = std::max(distanceMm, glm::dot(point, normal) + marginMm);
    }
    const Vec3 step = geometry.grid().patientFromVoxel.linear[0];
    return region & Region(region.size(), region.bounds(), [&](int j, int k, Region::Runs& runs) {
               const Vec3 first = geometry.patientFromVoxel({0, 1.0 * j, 1.0 * k}) - centre;
               Vec2 span(0, region.size().x - 1);
               for (const auto& [normal, distanceMm] : faces) {
                   const double slope = glm::dot(step, normal);
                   const double place = (distanceMm - glm::dot(first, normal)) / slope;
                   span = slope < 0 ? Vec2(std::max(span[0], place), span[1]) : Vec2(span[0], std::min(span[1], place));
               }
               if (span[0] <= span[1])
                   Region::add(runs, static_cast<int>(std::ceil(span[0])), static_cast<int>(span[1]) + 1);
           });
}

/// Whether it reaches a side of the box that is not the volume's own edge.
bool fills(const Region& region, const VoxelBox& box) {
    const VoxelBox grown = region.bounds().grownBy(Index3(1)).within(region.size());
    return (grown | box) != box;
}

FoundSegment focusAt(const Volume& volume, const LesionHint& hint) {
    const Geometry& geometry = volume.geometry();
    const double nearMm = std::max({hint.drawnRadiusMm, 6.0, 1.5 * geometry.grid().meanSpacingMm()});
    const Region reach =
        ballOf(geometry, hint.point, hint.drawnRadiusMm > 0 ? 1.2 * hint.drawnRadiusMm : 2 * kFarthestMm);
    const Statistics near = statisticsOf(volume, ballOf(geometry, hint.point, nearMm) & reach);
    if (!(near.maximum > 0)) throw NothingFound(kNoLesion);
    const auto focusOf = [&](double maximum, int steps) {
        return partAbove(volume, reach, maximum * (0.41 - 0.04 * steps), near.brightest);
    };
    // The click may be in a cooler part of the focus; what is much hotter is a neighbour, such as the bladder.
    const double hottest = statisticsOf(volume, focusOf(near.maximum, 0)).maximum;
    const bool isOwn = !focusOf(hottest, 0).isEmpty();
    FoundSegment found{focusOf(isOwn ? hottest : near.maximum, hint.steps)};
    if (!isOwn || (hint.drawnRadiusMm == 0 && fills(found.region, reach.bounds())))
        found.doubt = "The focus runs into other uptake. Drag across it to confine it.";
    return found;
}

}  // namespace

FoundSegment lesionAt(const Volume& volume, const LesionHint& hint, Job& job) {
    const Geometry& geometry = volume.geometry();
    job.beginStage("Finding the lesion", 0);
    if (!geometry.nearestVoxel(hint.point)) throw NothingFound("That point lies outside the volume.");
    if (hint.scan == LesionHint::Scan::Emission) return focusAt(volume, hint);
    const bool isCt = hint.scan == LesionHint::Scan::Ct;
    const double pixelMm = geometry.grid().smallestSpacingMm();
    const double noise = noiseAround(volume, hint.point);
    const double inside = medianAround(volume, hint.point, std::max({hint.drawnRadiusMm / 2, 1.5, 1.1 * pixelMm}));
    if (!std::isfinite(inside)) throw NothingFound(kNoLesion);
    const auto inLung = isCt ? lungContrastOf(Profiles(volume, hint.point, 0), inside) : std::nullopt;
    const double blurMm = inLung ? 0 : std::max(1.0, pixelMm);
    Profiles profiles(volume, hint.point, blurMm);
    const double leastChange = std::max(1.4 * noise, isCt ? 10 : 0.12 * std::abs(inside));
    Contrast contrast = inLung ? *inLung : contrastOf(profiles, inside, leastChange, hint.drawnRadiusMm);

    std::vector<Vec3> border = profiles.borderOf(contrast.rangeAt(0.5));
    for (int round = 0; round < 3 && hint.drawnRadiusMm == 0 && !border.empty(); ++round) {
        const Vec3 shift = std::accumulate(border.begin(), border.end(), Vec3(0)) * (1.5 / kRayCount);
        const double there = medianAround(volume, profiles.centre + shift, 1.1 * pixelMm);
        if (!(there >= contrast.rangeAt(0.5)[0] && there <= contrast.rangeAt(0.5)[1])) break;
        profiles = Profiles(volume, profiles.centre + shift, blurMm);
        border = profiles.borderOf(contrast.rangeAt(0.5));
    }
    std::vector<double> radiiMm(border.size());
    std::ranges::transform(border, radiiMm.begin(), [](const Vec3& own) { return glm::length(own); });
    const double radiusMm = hint.drawnRadiusMm > 0 ? hint.drawnRadiusMm : quantileOf(radiiMm, 0.5);
    if (border.size() < 0.15 * kRayCount && hint.drawnRadiusMm == 0) throw NothingFound(kNoLesion);
    if (!inLung) contrast.inside = medianAround(volume, profiles.centre, std::max(0.6 * radiusMm, 1.1 * pixelMm));

    const double reachMm = inLung ? 3 * radiusMm + 6 : std::min(6 * radiusMm + 10, 1.4 * kFarthestMm);
    const VoxelBox box =
        boxAround(geometry, {&profiles.centre, 1}, hint.drawnRadiusMm > 0 ? 1.5 * radiusMm + 4 : reachMm);
    VoxelArray<float> values = valuesIn(volume, box);
    // As much as it takes to keep noise from crossing the level.
    const double contrastToNoise = std::abs(contrast.inside - contrast.outside) / std::max(noise, 1e-20);
    blur(values, std::min(4 * pixelMm / contrastToNoise, std::max(radiusMm / 4, pixelMm)) / geometry.spacingMm());
    // Readers outline a nodule outside its half-way value.
    const Vec2 range = contrast.rangeAt((inLung ? 0.58 : 0.5) + 0.055 * hint.steps);
    Region alike =
        values.where([&](std::size_t at) { return values.values[at] >= range[0] && values.values[at] <= range[1]; })
            .shifted(box.low, geometry.size());
    if (hint.drawnRadiusMm > 0) alike = alike & ballOf(geometry, hint.point, radiusMm * (1.2 + 0.04 * hint.steps));

    const Region middle = ballOf(geometry, profiles.centre,
                                 std::max(radiusMm / 2, geometry.spacingMm()[dominantAxis(geometry.spacingMm())]));
    const auto bulkOf = [&](const Region& region) {
        const double neckMm = std::min(0.3 * radiusMm, 3.0);
        const Region core = largestIsland(islandsTouching(eroded(region, geometry, neckMm, job), middle), geometry);
        return islandsTouching(core.isEmpty() ? region : region & dilated(core, geometry, neckMm + 2 * pixelMm, job),
                               middle);
    };
    FoundSegment found{bulkOf(withHolesFilled(alike))};
    if (fills(found.region, box.grownBy(Index3(-2))) && hint.drawnRadiusMm == 0) {
        found.region = bulkOf(withinHull(alike, geometry, profiles.centre, border, 0.5 * pixelMm + 0.4 * hint.steps));
        found.doubt = inLung ? "The nodule touches the chest wall or a large vessel. Check its border there."
                             : "The lesion runs into tissue of the same value. Check its border there.";
    }
    found.region = withHolesFilled(found.region);
    if (found.region.isEmpty()) throw NothingFound(kNoLesion);
    if (found.doubt.empty() && contrastToNoise < 2)
        found.doubt = "The lesion is faint against the noise. Check its border.";
    return found;
}

}  // namespace trivox
