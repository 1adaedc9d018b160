#pragma once

namespace trivox {

/// From stored numbers to values in the volume's units.
struct Rescale {
    double slope = 1;
    double intercept = 0;

    double valueOf(double stored) const { return stored * slope + intercept; }
    double storedOf(double value) const { return (value - intercept) / slope; }
    bool operator==(const Rescale&) const = default;
};

}  // namespace trivox
