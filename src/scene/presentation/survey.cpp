#include "scene/presentation/survey.h"

#include <numeric>

#include "scene/hanging/hints.h"
#include "scene/hanging/traits.h"
#include "scene/model/masks.h"
#include "scene/presentation/defaults.h"
#include "segmentation/automatic/body.h"
#include "segmentation/voxel_array.h"

namespace trivox {
namespace {

/// Evenly spread voxels.
class Lattice {
public:
    Lattice(const Volume& volume, double count) : volume_(volume), spacingMm_(volume.geometry().spacingMm()) {
        const Vec3 extentMm = spacingMm_ * Vec3(volume.voxels().size());
        stride_ = voxelsIn(std::cbrt(extentMm.x * extentMm.y * extentMm.z / count));
    }

    const Index3& stride() const { return stride_; }
    double pointMl() const {
        return spacingMm_.x * spacingMm_.y * spacingMm_.z * static_cast<double>(voxelCount(stride_)) / 1000;
    }
    Index3 voxelsIn(double lengthMm) const { return glm::clamp(glm::round(lengthMm / spacingMm_), 1.0, 1e5); }

    /// Calls `visit(voxel, value)`.
    void forEach(const auto& visit) const {
        const Index3 size = volume_.voxels().size();
        const Index3 first = glm::min(stride_, size) / 2;
        for (int k = first.z; k < size.z; k += stride_.z) {
            for (int j = first.y; j < size.y; j += stride_.y) {
                for (int i = first.x; i < size.x; i += stride_.x) visit(Index3(i, j, k), volume_.valueAt({i, j, k}));
            }
        }
    }

    /// The lowest and the highest of a voxel's six neighbours at some distance.
    Vec2 rangeAround(const Index3& voxel, const Index3& reach) const {
        Vec2 range(INFINITY, -INFINITY);
        for (int side = 0; side < 6; ++side) {
            Index3 next = voxel;
            next[side / 2] += side % 2 == 0 ? -reach[side / 2] : reach[side / 2];
            const double value = volume_.valueAt(glm::clamp(next, Index3(0), volume_.voxels().size() - 1));
            range = {std::min(range[0], value), std::max(range[1], value)};
        }
        return range;
    }

private:
    const Volume& volume_;
    Vec3 spacingMm_;
    Index3 stride_{1};
};

}  // namespace

CtSurvey surveyCt(const DisplaySet& displaySet, const Volume& volume) {
    const Lattice lattice(volume, 300'000);
    const Index3 near = lattice.voxelsIn(1.8);
    const Index3 far = lattice.voxelsIn(6);
    double solid = 0;
    double fat = 0;
    double dense = 0;
    double lung = 0;
    double enhanced = 0;
    std::vector<double> blood;
    lattice.forEach([&](const Index3& voxel, double valueHu) {
        solid += valueHu > kSolidHu ? 1 : 0;
        fat += valueHu > -150 && valueHu < -40 ? 1 : 0;
        dense += valueHu > 600 ? 1 : 0;
        if (valueHu > -920 && valueHu < -600) {
            const Vec2 around = lattice.rangeAround(voxel, far);
            lung += around[0] > -960 && around[1] < -500 ? 1 : 0;
        }
        if (!(valueHu > 85 && valueHu < 750)) return;
        // Blood and parenchyma are even, and bone is not.
        const Vec2 around = lattice.rangeAround(voxel, near);
        if (std::max(around[1] - valueHu, valueHu - around[0]) > 0.08 * valueHu + 20) return;
        valueHu > 230 ? blood.push_back(valueHu) : void(++enhanced);
    });
    CtSurvey survey;
    const std::string named = bodyPartNamedIn(displaySet.acquisition.bodyPart);
    if (lung > 0.06 * solid) {
        survey.part = CtSurvey::Part::Chest;
    } else if (named == "head" || (named == kUnknownTrait && dense > 0.07 * solid && fat < 0.2 * solid)) {
        survey.part = CtSurvey::Part::Head;
    }
    const bool isNamedAngio = Hints(displaySet.description).hasAny("angio| cta | ctpa |arteri");
    const double bloodMl = static_cast<double>(blood.size()) * lattice.pointMl();
    if (bloodMl > (isNamedAngio ? 0.3 : 0.002 * solid * lattice.pointMl())) {
        survey.phase = CtSurvey::Phase::Arterial;
        survey.bloodHu = quantileOf(blood, 0.6);
    } else if (enhanced > 0.02 * solid) {
        survey.phase = CtSurvey::Phase::Enhanced;
    }
    return survey;
}

MrSurvey surveyMr(const DisplaySet& displaySet, const Volume& volume) {
    std::vector<double> values;
    Lattice(volume, 100'000).forEach([&](const Index3&, double value) {
        if (std::isfinite(value)) values.push_back(value);
    });
    if (values.empty()) return {};
    std::ranges::sort(values);
    const auto quantile = [&](std::span<const double> sorted, double share) {
        return sorted.empty() ? values.back() : sorted[std::lround(share * static_cast<double>(sorted.size() - 1))];
    };
    // Background and tissue are parted where each is nearest its own median.
    auto split = std::ranges::upper_bound(
        values, std::reduce(values.begin(), values.end()) / static_cast<double>(values.size()));
    for (int round = 0; round < 8; ++round)
        split = std::ranges::upper_bound(
            values, std::lerp(quantile({values.begin(), split}, 0.5), quantile({split, values.end()}, 0.5), 0.35));
    const double background = quantile({values.begin(), split}, 0.5);
    MrSurvey survey{0, quantile({split, values.end()}, 0.5)};
    survey.noiseCeiling =
        std::clamp(quantile({values.begin(), split}, 0.93), std::lerp(background, survey.tissue, 0.12),
                   std::lerp(background, survey.tissue, 0.35));
    // Vessels are few, and several times as bright as anything else.
    const double bright = quantile({split, values.end()}, 0.95);
    survey.isAngiogram =
        Hints(displaySet.description).hasAny("angio| tof| mra | cemra") ||
        (survey.tissue > 0 && quantile({split, values.end()}, 0.999) > 1.9 * bright && bright < 2 * survey.tissue);
    return survey;
}

Grid framedGridOf(const Layer& layer) {
    const Grid& grid = layer.grid();
    if (!layer.isFramedByContent) return grid;
    const Lattice lattice(*layer.volume, 60'000);
    const auto isVisible = visibilityIn(layer.volumeProperty);
    const Index3 reach = lattice.voxelsIn(4);
    std::array<std::vector<double>, 3> places;
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    lattice.forEach([&](const Index3& voxel, double value) {
        // The table may not have been found yet, but its walls are thin.
        if (!isVisible(value) || (layer.hidesTable && lattice.rangeAround(voxel, reach)[0] < kSolidHu)) return;
        const Vec3 place = voxelFromPatient(layer.volume->geometry().patientFromVoxel(VoxelPoint::at(voxel))).vec();
        for (int axis = 0; axis < 3; ++axis) places[axis].push_back(place[axis]);
    });
    if (places[0].size() < 50) return grid;
    VoxelBox box;
    for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = static_cast<int>(quantileOf(places[axis], 0.002));
        box.end[axis] = static_cast<int>(quantileOf(places[axis], 0.998)) + 1;
    }
    box = box.grownBy(lattice.stride() + (layer.hidesTable ? reach / 2 : Index3(0))).within(grid.size);
    if (box.isEmpty()) return grid;
    return {box.size(), {grid.patientFromVoxel.linear, grid.patientFromVoxel(VoxelPoint::at(box.low)).vec()}};
}

}  // namespace trivox
