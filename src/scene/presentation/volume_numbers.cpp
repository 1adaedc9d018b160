#include "scene/presentation/volume_numbers.h"

#include <algorithm>
#include <limits>

namespace trivox {
namespace {

template <class... Members>
VolumeNumber numberAt(std::string id, const char* label, const char* unit, double lowest, double highest,
                      Members... members) {
    using Number = std::remove_cvref_t<decltype((VolumeProperty{}.*....*members))>;
    std::ranges::replace(id, '_', '-');
    return {id,
            label,
            unit,
            lowest,
            highest,
            std::is_integral_v<Number>,
            [=](const VolumeProperty& own) { return static_cast<double>((own.*....*members)); },
            [=](VolumeProperty& own, double value) { (own.*....*members) = static_cast<Number>(value); }};
}

std::vector<VolumeNumber> listNumbers() {
    using Own = VolumeProperty;
    std::vector<VolumeNumber> all{
        numberAt("threshold", "Threshold", "", -1e30, 1e30, &Own::threshold),
        numberAt("mida", "DVR to MIP", "", -1, 1, &Own::midaBlend),
        numberAt("density", "Density", "", kDensityRange[0], kDensityRange[1], &Own::density),
        numberAt("step-mm", "Step length", "mm", 1e-15, 1e9, &Own::stepMm),
        numberAt("exposure", "Exposure", "stops", -4, 4, &Own::tone, &Tone::exposureStops),
        numberAt("white-balance", "White balance", "K", 2000, 20000, &Own::tone, &Tone::whiteKelvin),
        numberAt("gamma", "Gamma", "", 0.2, 5, &Own::tone, &Tone::gamma),
        numberAt("shininess", "Shininess", "", 1, kMostShininess, &Own::lighting, &Lighting::shininess),
        numberAt("bounces", "Bounces", "", 1, LightingRig::kMostBounces, &Own::rig, &LightingRig::bounces),
        numberAt("samples", "Samples", "", 1, Cinematic::kMostSamples, &Own::cinematic, &Cinematic::samples),
        numberAt("seed", "Seed", "", 0, std::numeric_limits<int>::max(), &Own::cinematic, &Cinematic::seed),
        numberAt("aperture", "Aperture", "", 0, 1, &Own::cinematic, &Cinematic::aperture),
        numberAt("gradient-voxels", "Gradient reach", "voxels", Filter::kLeastSigmaVoxels, Filter::kMostSigmaVoxels,
                 &Own::sampling, &Sampling::gradientVoxels),
        numberAt("filter-voxels", "Filter sigma", "voxels", Filter::kLeastSigmaVoxels, Filter::kMostSigmaVoxels,
                 &Own::sampling, &Sampling::filter, &Filter::sigmaVoxels)};
    for (const auto& [key, member] : kLightingFractions)
        all.push_back(numberAt(key, "Lighting", "", 0, 1, &Own::lighting, member));
    for (const RigNumber& own : kRigNumbers)
        all.push_back(numberAt(own.key, "Cinematic lighting", "", own.lowest, own.highest, &Own::rig, own.member));
    return all;
}

}  // namespace

const std::vector<VolumeNumber>& volumeNumbers() {
    static const std::vector<VolumeNumber> numbers = listNumbers();
    return numbers;
}

const VolumeNumber& volumeNumber(std::string_view id) {
    return volumeNumbers().at(std::ranges::find(volumeNumbers(), id, &VolumeNumber::id) - volumeNumbers().begin());
}

}  // namespace trivox
