#include "analysis/registration.h"

#include <algorithm>
#include <array>

#include "analysis/lattice.h"
#include "volume/interpolator.h"

namespace trivox {
namespace {

constexpr int kBins = 32;
constexpr double kLeastOverlap = 0.25;

/// Leads from values to places among the bins.
class Binning {
public:
    /// What lies round a CT's field of view counts as air, lest two fields of view be matched instead of the patient.
    explicit Binning(const Histogram& histogram)
        : low_(std::max(histogram.percentile(0.01), histogram.maximum() > 0 ? -950.0 : -INFINITY)),
          width_(histogram.foregroundPercentile(0.995) - low_) {
        if (!(width_ > 0)) width_ = std::max(histogram.maximum() - low_, 1e-30);
    }
    double placeOf(double value) const { return std::clamp((value - low_) / width_, 0.0, 1.0) * (kBins - 1.001); }

private:
    double low_;
    double width_;
};

double entropyOf(const auto& counts, double total) {
    double entropy = 0;
    for (const double count : counts) entropy -= count > 0 ? count / total * std::log(count / total) : 0;
    return entropy;
}

/// Scores motions at one resolution, on scattered points of the fixed volume.
class Matcher {
public:
    Matcher(const Volume& fixed, const Volume& moving, double voxelMm, int sampleCount)
        : moving_(coarsened(moving, voxelMm)), interpolator_(*moving_), binning_(moving.histogram()) {
        const VolumePtr coarse = coarsened(fixed, voxelMm);
        const Interpolator values(*coarse);
        const Binning binning(fixed.histogram());
        const Grid& grid = coarse->geometry().grid();
        // Off the voxel centres, whose pull would bias the result.
        std::vector<Vec3> voxels(sampleCount);
        for (int n = 0; n < sampleCount; ++n) voxels[n] = scatteredPoint(n) * Vec3(grid.size - 1);
        std::ranges::sort(voxels, {}, [](const Vec3& v) { return std::pair(static_cast<int>(v.z), v.y); });
        for (const Vec3& voxel : voxels) {
            const PatientPoint point = grid.patientFromVoxel(VoxelPoint::at(voxel));
            samples_.emplace_back(point, binning.placeOf(values.at(point).value_or(0)));
        }
    }

    /// As RigidFit::agreement; -1 when too few of the points overlap. It is lowered for less than `wantedOverlap`.
    double scoreOf(const auto& movingFromFixed, double wantedOverlap = 0, double leastOverlap = kLeastOverlap) const {
        std::array<double, std::size_t{kBins} * kBins> joint{};
        double total = 0;
        for (const auto& [point, row] : samples_) {
            const auto value = interpolator_.at(movingFromFixed(point));
            if (!value) continue;
            const Vec2 place(binning_.placeOf(*value), row);
            const glm::ivec2 bin(place);
            const Vec2 f = place - Vec2(bin);
            double* cell = &joint[bin.y * kBins + bin.x];
            cell[0] += (1 - f.x) * (1 - f.y);
            cell[1] += f.x * (1 - f.y);
            cell[kBins] += (1 - f.x) * f.y;
            cell[kBins + 1] += f.x * f.y;
            ++total;
        }
        if (total < std::max(200.0, leastOverlap * static_cast<double>(samples_.size()))) return -1;
        std::array<double, kBins> rows{};
        std::array<double, kBins> columns{};
        for (int bin = 0; bin < kBins * kBins; ++bin) {
            rows[bin / kBins] += joint[bin];
            columns[bin % kBins] += joint[bin];
        }
        const double apart = entropyOf(rows, total) + entropyOf(columns, total);
        // The added 0.5 keeps an overlap of bare background from winning.
        const double wanted = std::max(wantedOverlap * static_cast<double>(samples_.size()), total);
        return 2 * (apart - entropyOf(joint, total)) / (apart + 0.5) * std::sqrt(total / wanted);
    }

    double overlapOf(const Rigid& movingFromFixed) const {
        const auto count = std::ranges::count_if(
            samples_, [&](const auto& own) { return interpolator_.at(movingFromFixed(own.first)).has_value(); });
        return static_cast<double>(count) / static_cast<double>(samples_.size());
    }

private:
    VolumePtr moving_;
    Interpolator interpolator_;
    Binning binning_;
    std::vector<std::pair<PatientPoint, double>> samples_;
};

struct Candidate {
    Rigid movingFromFixed;
    double score = -1;
};

/// Tries a shift along each axis and a turn about it, both ways, and halves the step when none helps.
Candidate climb(const Matcher& matcher, const Rigid& start, const Grid& fixed, double stepMm, double finestMm,
                Job& job) {
    const Vec3 pivot = fixed.centre().vec();
    const auto motionOf = [&](const Vec3& shiftMm, const Vec3& turnMm) {
        const double radians = glm::length(turnMm) / (fixed.radiusMm() / 2);
        const Mat3 turn = radians > 0 ? rotationAbout(glm::normalize(turnMm), radians) : Mat3(1);
        return Rigid{turn, pivot - turn * pivot + shiftMm};
    };
    // Little is easier to match than much, so it would slide and tilt until hardly anything overlaps.
    const double wantedOverlap = matcher.overlapOf(start);
    Candidate best{start, matcher.scoreOf(start)};
    for (int round = 0; round < 200 && stepMm >= finestMm; ++round) {
        job.throwIfCancelled();
        std::array<Candidate, 12> tries;
        const auto tryMove = [&](const std::array<Vec3, 2>& move) {
            const Rigid moved = best.movingFromFixed * motionOf(move[0], move[1]);
            return Candidate{moved, matcher.scoreOf(moved, wantedOverlap)};
        };
        parallelFor(12, [&](int n) {
            std::array<Vec3, 2> move{Vec3(0), Vec3(0)};
            move[n / 6][n / 2 % 3] = n % 2 == 0 ? stepMm : -stepMm;
            tries[n] = tryMove(move);
        });
        // All six at once, each to the top of the parabola through its three scores.
        std::array<Vec3, 2> joint{Vec3(0), Vec3(0)};
        for (int n = 0; n < 12; n += 2) {
            const double bend = std::max(2 * best.score - tries[n].score - tries[n + 1].score, 1e-12);
            joint[n / 6][n / 2 % 3] =
                stepMm * std::clamp((tries[n].score - tries[n + 1].score) / (2 * bend), -1.0, 1.0);
        }
        const Candidate single = std::ranges::max(tries, {}, &Candidate::score);
        if (single.score <= best.score) stepMm /= 2;
        best = std::ranges::max({best, single, tryMove(joint)}, {}, &Candidate::score);
    }
    return best;
}

double boxVolumeOf(const Grid& grid) {
    return std::abs(glm::determinant(grid.patientFromVoxel.linear)) * static_cast<double>(voxelCount(grid.size));
}

}  // namespace

std::optional<RigidFit> registerRigidly(const Volume& fixed, const Volume& moving, const Rigid& start, Job& job) {
    const Grid& grid = fixed.geometry().grid();
    const Grid& other = moving.geometry().grid();
    // Points are taken from the smaller volume, so that most of them can overlap.
    if (boxVolumeOf(grid) > 1.2 * boxVolumeOf(other)) {
        auto swapped = registerRigidly(moving, fixed, start.inverse(), job);
        if (swapped) swapped->fixedFromMoving = swapped->fixedFromMoving.inverse();
        return swapped;
    }
    if (std::min({grid.size.x, grid.size.y, grid.size.z, other.size.x, other.size.y, other.size.z}) < 4)
        return std::nullopt;
    constexpr int kClimbedStarts = 4;
    job.beginStage("Registering", kClimbedStarts + 3);
    const double coarseMm = grid.radiusMm() / 24;
    const Matcher coarse(fixed, moving, coarseMm, 6000);

    // Scans of one patient differ most in how much of the body's length they cover.
    std::vector<Candidate> starts;
    const Rigid centred{start.inverse().linear, other.centre().vec() - start.inverse().linear * grid.centre().vec()};
    for (int shift = -40; shift <= 40; ++shift) {
        const Rigid shifted{centred.linear, centred.offset + Vec3(0, 0, shift * other.radiusMm() / 40)};
        starts.push_back({shifted, coarse.scoreOf(shifted)});
    }
    std::vector<Candidate> peaks;
    for (std::size_t n = 1; n + 1 < starts.size(); ++n) {
        if (starts[n].score > std::max(starts[n - 1].score, 0.0) && starts[n].score >= starts[n + 1].score)
            peaks.push_back(starts[n]);
    }
    std::ranges::sort(peaks, std::greater{}, &Candidate::score);
    peaks.resize(std::min<std::size_t>(peaks.size(), kClimbedStarts - 2));
    peaks.insert(peaks.end(), {{start.inverse()}, {centred}});
    Candidate best;
    for (const Candidate& peak : peaks) {
        Candidate found = climb(coarse, peak.movingFromFixed, grid, 2 * coarseMm, coarseMm / 4, job);
        found.score = coarse.scoreOf(found.movingFromFixed, 0.5);
        best = std::ranges::max(best, found, {}, &Candidate::score);
        job.advance();
    }
    if (best.score <= 0) return std::nullopt;
    best = climb(Matcher(fixed, moving, coarseMm / 2.5, 25'000), best.movingFromFixed, grid, coarseMm / 2,
                 coarseMm / 16, job);
    job.advance();
    best = climb(Matcher(fixed, moving, coarseMm / 6, 80'000), best.movingFromFixed, grid, coarseMm / 8, coarseMm / 100,
                 job);
    if (best.score <= 0) return std::nullopt;
    return RigidFit{best.movingFromFixed.inverse(), best.score, coarse.overlapOf(best.movingFromFixed)};
}

double agreementOf(const Volume& fixed, const Volume& moving,
                   const std::function<PatientPoint(const PatientPoint&)>& movingFromFixed) {
    const double radiusMm = std::min(fixed.geometry().grid().radiusMm(), moving.geometry().grid().radiusMm());
    return std::max(Matcher(fixed, moving, radiusMm / 144, 80'000).scoreOf(movingFromFixed, 0, 0), 0.0);
}

}  // namespace trivox
