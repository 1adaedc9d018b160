#pragma once

#include <string>
#include <vector>

#include "core/image.h"

namespace trivox {

struct TransferPoint {
    double value = 0;  ///< In the volume's units.
    Colour colour{1};
    double opacityPerMm = 0;

    bool operator==(const TransferPoint&) const = default;
};

/// Colour and opacity by value: linear between points, constant past the ends, a step at a repeated value.
class TransferFunction {
public:
    /// A grey ramp from 0 to 1.
    TransferFunction();
    /// Needs at least one point. Points of equal value keep their order.
    explicit TransferFunction(std::vector<TransferPoint> points);

    const std::vector<TransferPoint>& points() const { return points_; }
    TransferPoint at(double value) const;

    /// These return the index that the point has afterwards.
    std::size_t add(const TransferPoint& point);
    std::size_t replace(std::size_t index, const TransferPoint& point);
    /// The last remaining point stays.
    void remove(std::size_t index);

    /// Moves every point to `value * scale + offset`; `scale` must be positive.
    TransferFunction remapped(double scale, double offset) const;
    /// Stretches the curve by `factor` about the middle of its first rise, then moves it by `shift`.
    TransferFunction shiftedAndWidened(double shift, double factor) const;

    bool operator==(const TransferFunction&) const = default;

private:
    std::vector<TransferPoint> points_;
};

/// A named transfer function, as a *.tf.json file holds it.
struct Preset {
    /// What the points' values mean.
    enum class Scale {
        Absolute,  ///< The volume's units.
        Relative,  ///< 0 is the volume's background and 1 its bright end, for data without fixed units.
    };

    std::string id;  ///< Of a built-in preset; empty otherwise.
    std::string name;
    std::string description;
    std::string modality;  ///< The DICOM modality that it suits; empty for any.
    Scale scale = Scale::Absolute;
    bool isShaded = true;
    TransferFunction function;
    double opacityUnitMm = 1;  ///< The length that the opacities are for.

    bool operator==(const Preset&) const = default;
};

}  // namespace trivox
