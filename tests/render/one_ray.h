#pragma once

#include "tests/render/backends.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

/// Half a level for rounding to bytes, and a little for floats.
inline constexpr double kByte = 0.6 / 255;

/// One ray along +y through the origin, in a volume that spans 20 mm that way.
inline VolumeRequest rayThrough(const Field& field, const TransferFunction& function) {
    VolumeRequest request;
    request.volume = volumeOf(Geometry(uprightGrid({7, 11, 6}, {1.1, 2, 3})), VoxelType::Float32, field);
    request.camera.eye = {0, -50.3, 0};
    request.size = {1, 1};
    request.presentation.function = function;
    request.presentation.lighting.isOn = false;
    return request;
}

inline VolumeRequest rayThroughUniform(double opacityPerMm) {
    return rayThrough([](const PatientPoint&) { return 5; }, TransferFunction({{0, Colour(1), opacityPerMm}}));
}

inline void checkColour(const VolumeRequest& request, const Colour& expected, double tolerance = kByte) {
    forEachRenderer([&](Renderer& renderer) {
        if (request.presentation.needsOpenGl() && renderer.name().starts_with("CPU")) return;
        const Colour colour = Colour(renderer.render(request).image.rgbAt(0, 0)) / 255.0;
        CAPTURE(renderer.name());
        for (int channel = 0; channel < 3; ++channel)
            CHECK(colour[channel] == Approx(expected[channel]).margin(tolerance));
    });
}

/// The value is y, from -10 to 10.
inline double rising(const PatientPoint& p) {
    return p.y;
}

}  // namespace trivox::test
