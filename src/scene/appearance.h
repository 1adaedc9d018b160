#pragma once

#include "core/grey_curve.h"
#include "transfer/transfer_function.h"

namespace trivox {

enum class Interpolation { Nearest, Linear };

/// How values become grey in a slice.
struct SliceLook {
    Window window;
    bool isInverted = false;
    Interpolation interpolation = Interpolation::Linear;
    std::shared_ptr<const GreyCurve> curve = nullptr;  ///< In place of the straight ramp.

    bool operator==(const SliceLook&) const = default;
};

enum class RenderMode { Dvr, Mip };

/// A two-sided Blinn-Phong light at the camera.
struct Lighting {
    bool isOn = true;
    double ambient = 0.2;
    double diffuse = 0.8;
    double specular = 0.2;
    int shininess = 20;

    bool operator==(const Lighting&) const = default;
};

/// How values become colour in 3D.
struct VolumeLook {
    RenderMode mode = RenderMode::Dvr;
    TransferFunction function;
    double opacityUnitMm = 1;  ///< The length that the function's opacities are for.
    Window projectionWindow;   ///< For MIP.
    bool isProjectionInverted = false;
    Lighting lighting;
    double stepMm = 0.5;
    bool isJittered = true;

    bool operator==(const VolumeLook&) const = default;
};

}  // namespace trivox
