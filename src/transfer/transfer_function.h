#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "core/image.h"
#include "core/window.h"

namespace trivox {

/// How a tissue is shaded: by the lights, or by a picture of a ball of some material (a matcap).
enum class Style { Lit, Clay, Wet, Metal, Pearl, Ink };
inline constexpr std::array<std::string_view, 6> kStyleNames{"lit", "clay", "wet", "metal", "pearl", "ink"};

/// What only cinematic rendering shows of a tissue. All are from 0 to 1.
struct Material {
    double roughness = 0.4;
    double specular = 0.5;  ///< At 0.5 it reflects 4% head on, about as wet tissue does.
    double emission = 0;

    Material blendedWith(const Material& other, double share) const;
    bool operator==(const Material&) const = default;
};

/// By their names in files.
inline constexpr std::array<std::pair<const char*, double Material::*>, 3> kMaterialFractions{
    {{"roughness", &Material::roughness}, {"specular", &Material::specular}, {"emission", &Material::emission}}};

struct TransferPoint {
    double value = 0;  ///< In the volume's units.
    Colour colour{1};
    double opacityPerMm = 0;
    Style style = Style::Lit;
    Material material = {};

    bool operator==(const TransferPoint&) const = default;
};

/// A trapezoid of one colour over the curve; a tent when its top has no width.
struct TransferWidget {
    std::array<double, 4> values{};  ///< Foot, top, top and foot, in rising order.
    Colour colour{1};
    double opacityPerMm = 0.3;
    Style style = Style::Lit;
    bool hides = false;  ///< It takes away the opacity under it, rather than adding its own.
    Material material = {};

    bool isTent() const { return values[1] == values[2]; }
    /// 1 on the top, and 0 outside the feet.
    double weightAt(double value) const;
    bool operator==(const TransferWidget&) const = default;
};

/// Tissue that is told apart by value and by gradient magnitude, in the volume's units per millimetre.
struct TransferRegion {
    /// A region fades out beyond its edges, over this share of its width and height.
    static constexpr double kFeather = 0.15;

    Window values;
    Window gradients;
    Colour colour{1};
    double opacityPerMm = 0.3;
    Style style = Style::Lit;
    bool isTriangle = false;  ///< It narrows in proportion to the gradient, which keeps a boundary evenly thick.

    double weightAt(double value, double gradient) const;
    /// The values at which the weight can be above 0.
    Window reach() const { return {values.width * (1 + 2 * kFeather), values.level}; }
    bool operator==(const TransferRegion&) const = default;
};

struct GradientPoint {
    double gradient = 0;
    double factor = 1;

    bool operator==(const GradientPoint&) const = default;
};

inline constexpr std::size_t kMaxWidgets = 64;
inline constexpr std::size_t kMaxRegions = 8;

/// Colour and opacity by value. Its curve is linear between points, constant past the ends, and steps at a repeated
/// value. Widgets lie over the curve, in order. Gradient opacity scales both, and regions lie over all.
class TransferFunction {
public:
    /// A grey ramp from 0 to 1.
    TransferFunction();
    /// Needs at least one point. Points of equal value keep their order.
    explicit TransferFunction(std::vector<TransferPoint> points);

    const std::vector<TransferPoint>& points() const { return points_; }
    TransferPoint curveAt(double value) const;
    /// The curve under its widgets.
    TransferPoint at(double value) const;
    double gradientFactorAt(double gradient) const;

    /// The values of all points and of the widgets' corners, in order. Outside them `at` is constant.
    std::vector<double> knots() const;

    /// These return the index that the point has afterwards.
    std::size_t add(const TransferPoint& point);
    std::size_t replace(std::size_t index, const TransferPoint& point);
    /// The last remaining point stays.
    void remove(std::size_t index);

    /// Its points and widgets. `change` must leave their values alone.
    void forEachTissue(const auto& change) {
        for (TransferPoint& point : points_) change(point);
        for (TransferWidget& widget : widgets) change(widget);
    }

    /// For values that become `value * scale + offset`; `scale` must be positive.
    TransferFunction remapped(double scale, double offset) const;
    /// Stretches it along the values by `factor` about the middle of its first rise, then moves it by `shift`.
    TransferFunction shiftedAndWidened(double shift, double factor) const;

    bool operator==(const TransferFunction&) const = default;

    std::vector<TransferWidget> widgets;
    /// In rising order of gradient; linear between points and constant past the ends. Without any, the factor is 1.
    std::vector<GradientPoint> gradientOpacity;
    std::vector<TransferRegion> regions;

private:
    TransferFunction withValuesRemapped(double scale, double offset) const;

    std::vector<TransferPoint> points_;
};

}  // namespace trivox
