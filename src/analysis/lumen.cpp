#include "analysis/lumen.h"

#include <algorithm>
#include <numbers>

#include "volume/interpolator.h"

namespace trivox {
namespace {

constexpr int kCorners = LumenSection::kCorners;
constexpr double kFarthestWallMm = 45;

double quantileOf(std::vector<double> values, double share) {
    if (values.empty()) return 0;
    const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, at);
    return *at;
}

/// The values that part the lumen from the tissue round it, and from calcium and stents.
struct LumenLevels {
    double tissue = 0, blood = 0, noise = 0;

    double wall() const { return (tissue + blood) / 2; }
    double calcium() const { return blood + std::max(0.4 * (blood - tissue), 4 * noise); }
};

class WallFinder {
public:
    WallFinder(const Volume& volume, double voxelMm)
        : values_(volume), voxelMm_(voxelMm), isCt_(volume.histogram().minimum() < -500) {}

    /// Nothing unless the middle stands out from what lies round it.
    std::optional<LumenLevels> levelsAlong(std::span<const LumenSection> sections) const {
        std::vector<double> middles;
        std::vector<double> around;
        std::vector<double> roughness;
        for (const LumenSection& section : sections) {
            const auto middle = values_.at(section.centre);
            if (!middle) continue;
            middles.push_back(*middle);
            for (int corner = 0; corner < kCorners; corner += 6) {
                const Vec3 outwards = section.directionOf(corner);
                roughness.push_back(std::abs(valueAt(section.centre + outwards * voxelMm_) - *middle));
                for (const double voxels : {6, 10, 16, 25, 40, 60}) {
                    if (const auto value = values_.at(section.centre + outwards * (voxels * voxelMm_)))
                        around.push_back(*value);
                }
            }
        }
        LumenLevels levels{quantileOf(around, 0.25), quantileOf(middles, 0.55), 1.5 * quantileOf(roughness, 0.4)};
        std::erase_if(around, [&](double value) { return value > levels.wall(); });
        // Neither fat nor lung is a vessel's wall.
        levels.tissue = isCt_ ? std::max(quantileOf(around, 0.5), 0.0) : quantileOf(around, 0.5);
        const double least = std::max({3 * levels.noise, isCt_ ? 100 : 0.2 * std::abs(levels.blood), 1e-30});
        return !around.empty() && levels.blood - levels.tissue >= least ? std::optional(levels) : std::nullopt;
    }

    /// Returns false where no wall is within reach on most sides.
    bool outline(LumenSection& section, const LumenLevels& levels) const {
        if (!moveIntoLumen(section, levels)) return true;
        for (int round = 0; round < 3; ++round) {
            if (round > 0) moveToMiddle(section, levels);
            for (int corner = 0; corner < kCorners; ++corner)
                section.radiiMm[corner] = wallMmFrom(section.centre, section.directionOf(corner), levels);
            if (std::ranges::count(section.radiiMm, kFarthestWallMm) > kCorners / 2) return false;
            closeBranches(section);
        }
        return true;
    }

private:
    double valueAt(const PatientPoint& point) const { return values_.at(point).value_or(-INFINITY); }

    bool isLumen(const PatientPoint& point, const LumenLevels& levels) const {
        const double value = valueAt(point);
        return value > levels.wall() && value < levels.calcium();
    }

    bool moveIntoLumen(LumenSection& section, const LumenLevels& levels) const {
        for (int ring = 0; ring <= 8; ++ring) {
            for (int corner = 0; corner < kCorners; corner += 2) {
                const PatientPoint point = section.centre + section.directionOf(corner) * (ring * voxelMm_ / 2);
                if (!isLumen(point, levels)) continue;
                section.centre = point;
                return true;
            }
        }
        return false;
    }

    void moveToMiddle(LumenSection& section, const LumenLevels& levels) const {
        Vec3 moment(0);
        double area = 0;
        for (int corner = 0; corner < kCorners; ++corner) {
            const double radiusMm = section.radiiMm[corner];
            moment += section.directionOf(corner) * (2 * radiusMm * radiusMm * radiusMm / 3);
            area += radiusMm * radiusMm;
        }
        if (area > 0 && isLumen(section.centre + moment / area, levels))
            section.centre = section.centre + moment / area;
    }

    double wallMmFrom(const PatientPoint& centre, const Vec3& outwards, const LumenLevels& levels) const {
        const double stepMm = voxelMm_ / 4;
        double before = valueAt(centre);
        double highest = levels.calcium();
        bool isBright = false;
        for (int step = 1; step * stepMm < kFarthestWallMm; ++step) {
            const double value = valueAt(centre + outwards * (step * stepMm));
            if (value > levels.calcium() && !isBright) {
                // A bright wall blooms. Its edge lies halfway up to its peak.
                isBright = true;
                double peak = value;
                for (int further = step + 1; valueAt(centre + outwards * (further * stepMm)) > peak; ++further)
                    peak = valueAt(centre + outwards * (further * stepMm));
                highest = std::max(highest, (levels.blood + peak) / 2);
            }
            const double level = std::clamp(value, levels.wall(), highest);
            if (level != value)
                return stepMm * (step - (std::isfinite(value) ? (value - level) / (value - before) : 0.5));
            before = value;
        }
        return kFarthestWallMm;
    }

    /// A branch or a touching vein lets a few rays out; a speck of noise stops one short.
    static void closeBranches(LumenSection& section) {
        const auto radii = section.radiiMm;
        const auto quantileRound = [&](int corner, int reach, double share) {
            std::vector<double> near;
            for (int step = -reach; step <= reach; ++step) near.push_back(radii[(corner + step + kCorners) % kCorners]);
            return quantileOf(near, share);
        };
        const double mostMm = 1.8 * quantileOf({radii.begin(), radii.end()}, 0.5);
        for (int corner = 0; corner < kCorners; ++corner) {
            const double radiusMm = quantileRound(corner, 2, 0.5);
            section.radiiMm[corner] = radiusMm > mostMm ? std::min(quantileRound(corner, 9, 0.3), mostMm) : radiusMm;
        }
    }

    Interpolator values_;
    double voxelMm_;
    bool isCt_;
};

/// The wall goes through the point, and less and less so beside it.
void pullWall(std::vector<LumenSection>& sections, std::size_t nearest, const PatientPoint& point) {
    const LumenSection own = sections[nearest];
    const Vec2 offset(glm::dot(point - own.centre, own.side), glm::dot(point - own.centre, own.up));
    const double turns = std::atan2(offset.y, offset.x) / (2 * std::numbers::pi);
    const int pulled = static_cast<int>(std::lround((turns + 1) * kCorners)) % kCorners;
    const double pullMm = glm::length(offset) - own.radiiMm[pulled];
    const double reachMm = std::max(glm::length(offset), own.diameterMm() / 2);
    for (LumenSection& section : sections) {
        const double apart = (section.alongMm - own.alongMm) / std::max(reachMm, 1e-9);
        for (int corner = 0; corner < kCorners && std::abs(apart) < 3; ++corner) {
            const double aside = std::remainder(corner - pulled, kCorners) / (kCorners / 10.0);
            double& radiusMm = section.radiiMm[corner];
            radiusMm = std::max(radiusMm + pullMm * std::exp(-apart * apart - aside * aside), 0.0);
        }
    }
}

/// Walking away from the narrowest place, the first that is as wide as is usual on that side.
std::optional<std::size_t> usualPlaceBeside(const std::vector<double>& diameters, std::size_t narrowest, int step) {
    std::vector<double> side;
    for (std::size_t at = narrowest + step; at < diameters.size(); at += step) side.push_back(diameters[at]);
    const double usualMm = quantileOf(side, 0.65);
    if (side.empty() || usualMm < 0.8 * quantileOf(diameters, 0.5)) return std::nullopt;
    const auto found =
        std::ranges::find_if(side, [&](double mm) { return mm >= 0.99 * usualMm && mm <= 1.02 * usualMm; });
    return narrowest + step * (found - side.begin() + 1);
}

Stenosis stenosisOf(const LumenProfile& profile, const Curve& curve, const LumenEdits& edits) {
    std::vector<double> diameters(profile.sections.size());
    std::ranges::transform(profile.sections, diameters.begin(), &LumenSection::diameterMm);
    std::array<std::optional<std::size_t>, 2> given;
    for (std::size_t end = 0; end < 2; ++end) {
        if (edits.references[end]) given[end] = profile.nearestTo(curve.nearestAlongMm(*edits.references[end]));
    }
    // With both references on one side, the stenosis is not between them.
    const auto smallestIn = [&](std::size_t first, std::size_t last) -> std::size_t {
        return std::ranges::min_element(&diameters[first], &diameters[last] + 1) - diameters.data();
    };
    Stenosis stenosis{smallestIn(0, diameters.size() - 1)};
    if (given[0] && given[1] && *given[0] + 2 < *given[1]) {
        const std::size_t within = smallestIn(*given[0], *given[1]);
        if (diameters[within] < 0.9 * std::min(diameters[*given[0]], diameters[*given[1]])) stenosis.narrowest = within;
    }
    const std::array usual{usualPlaceBeside(diameters, stenosis.narrowest, -1),
                           usualPlaceBeside(diameters, stenosis.narrowest, 1)};
    for (std::size_t end = 0; end < 2; ++end)
        stenosis.references[end] =
            given[end].value_or(usual[end].value_or(usual[1 - end].value_or(stenosis.narrowest)));
    const Vec2 places(stenosis.references[0], stenosis.references[1]);
    const double share = (static_cast<double>(stenosis.narrowest) - places[0]) / (places[1] - places[0]);
    stenosis.leastMm = diameters[stenosis.narrowest];
    stenosis.referenceMm = std::max(std::lerp(diameters[stenosis.references[0]], diameters[stenosis.references[1]],
                                              share >= 0 && share <= 1 ? share : 0.5),
                                    std::max(stenosis.leastMm, 1e-9));
    return stenosis;
}

}  // namespace

Vec3 LumenSection::directionOf(int corner) const {
    const double radians = 2 * std::numbers::pi * corner / kCorners;
    return side * std::cos(radians) + up * std::sin(radians);
}

double LumenSection::areaMm2() const {
    double squares = 0;
    for (const double radiusMm : radiiMm) squares += radiusMm * radiusMm;
    return std::numbers::pi * squares / kCorners;
}

double LumenSection::diameterMm() const {
    return 2 * std::sqrt(areaMm2() / std::numbers::pi);
}

Vec2 LumenSection::widthsMm() const {
    static const auto cosines = [] {
        std::array<double, kCorners> all{};
        for (int corner = 0; corner < kCorners; ++corner)
            all[corner] = std::cos(2 * std::numbers::pi * corner / kCorners);
        return all;
    }();
    Vec2 widths(INFINITY, 0);
    for (int direction = 0; direction < kCorners / 2; ++direction) {
        Vec2 reach(0);
        for (int corner = 0; corner < kCorners; ++corner) {
            const double mm = radiiMm[(direction + corner) % kCorners] * cosines[corner];
            reach = {std::min(reach[0], mm), std::max(reach[1], mm)};
        }
        widths = {std::min(widths[0], reach[1] - reach[0]), std::max(widths[1], reach[1] - reach[0])};
    }
    return widths;
}

std::size_t LumenProfile::nearestTo(double alongMm) const {
    return std::ranges::min_element(sections, {},
                                    [&](const LumenSection& own) { return std::abs(own.alongMm - alongMm); }) -
           sections.begin();
}

LumenProfile LumenProfile::of(const Volume& volume, const Curve& curve, const LumenEdits& edits) {
    constexpr int kMostSections = 600;
    // Contrast changes along a vessel, but slowly.
    constexpr int kSectionsPerLevel = 40;
    const double voxelMm = std::max(volume.geometry().grid().smallestSpacingMm(), kFarthestWallMm / 1000);
    const int count = static_cast<int>(std::clamp(curve.lengthMm() / voxelMm, 3.0, 1.0 * kMostSections));
    std::vector<LumenSection> sections(count);
    for (int n = 0; n < count; ++n) {
        const Curve::Station station = curve.at(curve.lengthMm() * n / (count - 1));
        sections[n] = {station.alongMm, station.point, station.side, glm::cross(station.tangent, station.side)};
    }
    const WallFinder finder(volume, voxelMm);
    const auto overall = finder.levelsAlong(sections);
    if (!overall) return {};
    const std::vector<LumenSection> blank = sections;
    std::atomic<int> lost = 0;
    parallelFor((count + 9) / 10, [&](int block) {
        const int first = std::max(10 * block + 5 - kSectionsPerLevel, 0);
        const auto local =
            finder.levelsAlong(std::span(blank).subspan(first, std::min(2 * kSectionsPerLevel, count - first)));
        const LumenLevels levels =
            local && local->blood > overall->wall() && local->blood < overall->calcium() ? *local : *overall;
        for (int n = 10 * block; n < std::min(10 * block + 10, count); ++n) {
            if (!finder.outline(sections[n], levels) || sections[n].areaMm2() == 0) ++lost;
        }
    });
    if (2 * lost > count) return {};

    // No single section makes a stenosis.
    LumenProfile profile{sections, {}};
    for (int n = 0; n < count; ++n) {
        const int middle = std::clamp(n, 1, count - 2);
        const double medianMm = quantileOf(
            {sections[middle - 1].diameterMm(), sections[middle].diameterMm(), sections[middle + 1].diameterMm()}, 0.5);
        const double ownMm = sections[n].diameterMm();
        for (double& radiusMm : profile.sections[n].radiiMm)
            radiusMm = ownMm > 0 ? radiusMm * medianMm / ownMm : medianMm / 2;
    }
    for (const PatientPoint& point : edits.wallPoints)
        pullWall(profile.sections, profile.nearestTo(curve.nearestAlongMm(point)), point);
    profile.stenosis = stenosisOf(profile, curve, edits);
    return profile;
}

}  // namespace trivox
