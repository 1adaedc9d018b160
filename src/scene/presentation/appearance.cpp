#include "scene/presentation/appearance.h"

namespace trivox {
namespace {

/// Planck's law at a red, a green and a blue wavelength.
Colour radianceAt(double kelvin) {
    constexpr double kSecondRadiationConstantNmK = 1.4388e7;
    return 1.0 / (glm::exp(kSecondRadiationConstantNmK / (Vec3(610, 550, 465) * kelvin)) - 1.0);
}

}  // namespace

TransferFunction Band::function() const {
    constexpr double kFaintPerMm = 0.0025;
    const Colour faint(0.55, 0.66, 0.8);
    TransferFunction result({{floor, faint, 0}, {floor + opaque.width / 2, faint, kFaintPerMm}});
    // Slanted a little, or the voxels' steps would show.
    const double edge = 0.05 * opaque.width;
    result.widgets = {
        {{opaque.low() - edge, opaque.low() + edge, opaque.high() - edge, opaque.high() + edge}, {1, 0.86, 0.66}, 0.9}};
    return result;
}

Colour Tone::linearGain() const {
    const Colour balance = radianceAt(Tone{}.whiteKelvin) / radianceAt(whiteKelvin);
    return balance / balance.g * std::exp2(exposureStops);
}

Colour Tone::gain() const {
    return glm::pow(linearGain(), Vec3(1 / kDisplayGamma));
}

}  // namespace trivox
