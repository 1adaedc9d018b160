#include "analysis/frame_maps.h"

#include "analysis/dense.h"

namespace trivox {
namespace {

/// Of the line through the logarithms of the signals above 0, by least squares.
struct DiffusionFit {
    double count = 0, sumB = 0, sumBB = 0, sumLog = 0, sumBLog = 0;

    void add(double b, double signal) {
        if (!(signal > 0) || !std::isfinite(signal)) return;
        ++count;
        sumB += b;
        sumBB += b * b;
        sumLog += std::log(signal);
        sumBLog += b * std::log(signal);
    }

    double valueFor(const MapRecipe& recipe) const {
        const double spread = count * sumBB - sumB * sumB;
        if (spread <= 1e-9 * count * sumBB) return 0;
        const double adc = (sumB * sumLog - count * sumBLog) / spread;
        if (recipe.kind == MapRecipe::Kind::Adc) return 1e6 * adc;
        // In noise the signal may seem to rise with b, and would grow without bound.
        const double decay = std::max(adc, 0.0);
        return std::exp((sumLog + decay * sumB) / count - decay * recipe.bValue);
    }
};

/// Times count from the first frame's.
struct TimeCourse {
    float first = NAN, peak = -INFINITY, last = 0, peakS = 0, startS = 0, lastS = 0;

    void add(double timeS, double value) {
        if (peak == -INFINITY) std::tie(first, startS) = std::pair<float, float>(value, timeS);
        std::tie(last, lastS) = std::pair<float, float>(value, timeS - startS);
        if (last > peak) std::tie(peak, peakS) = std::tie(last, lastS);
    }

    double valueFor(const MapRecipe& recipe) const {
        using enum MapRecipe::Kind;
        if (recipe.kind == Subtraction) return last - first;
        if (recipe.kind == Enhancement) return first > 0 ? 100 * (last - first) / first : 0;
        if (recipe.kind == WashIn) return (peak - first) / peakS;
        return recipe.kind == WashOut ? (peak - last) / (lastS - peakS) : peakS;
    }
};

template <class Sums>
VolumePtr mapBy(const MapRecipe& recipe, const std::vector<MapInput>& inputs, const std::function<VolumePtr(int)>& load,
                Job& job) {
    const VolumePtr first = load(inputs[0].frame);
    Dense<Sums> sums(first->geometry().size());
    for (const MapInput& input : inputs) {
        const VolumePtr volume = &input == inputs.data() ? first : load(input.frame);
        job.beginStage("Calculating the map", 0);
        sums.forEach([&](const Index3& voxel) { sums[voxel].add(input.place, volume->valueAt(voxel)); });
    }
    Voxels voxels(VoxelType::Float32, sums.size);
    sums.forEach([&](const Index3& voxel) {
        const auto value = static_cast<float>(sums[voxel].valueFor(recipe));
        voxels.row<float>(voxel.y, voxel.z)[voxel.x] = std::isfinite(value) ? value : 0;
    });
    return std::make_shared<const Volume>(std::move(voxels), first->geometry(), Rescale{});
}

}  // namespace

VolumePtr calculatedMap(const MapRecipe& recipe, const std::vector<MapInput>& inputs,
                        const std::function<VolumePtr(int frame)>& load, Job& job) {
    return (recipe.isOfDiffusion() ? mapBy<DiffusionFit> : mapBy<TimeCourse>)(recipe, inputs, load, job);
}

}  // namespace trivox
