#include "transfer/transfer_function.h"

#include <algorithm>
#include <stdexcept>

namespace trivox {

Material Material::blendedWith(const Material& other, double share) const {
    Material blend;
    for (const auto& [key, member] : kMaterialFractions) blend.*member = std::lerp(this->*member, other.*member, share);
    return blend;
}

double TransferWidget::weightAt(double value) const {
    if (value >= values[1] && value <= values[2]) return 1;
    if (value <= values[0] || value >= values[3]) return 0;
    return value < values[1] ? (value - values[0]) / (values[1] - values[0])
                             : (values[3] - value) / (values[3] - values[2]);
}

double TransferRegion::weightAt(double value, double gradient) const {
    const auto fade = [](const Window& range, double x, double narrowing) {
        const double outside = std::abs(x - range.level) / range.width - narrowing / 2;
        return std::clamp(1 - outside / kFeather, 0.0, 1.0);
    };
    return fade(values, value, isTriangle ? std::min(gradient / gradients.high(), 1.0) : 1) *
           fade(gradients, gradient, 1);
}

TransferFunction::TransferFunction() : points_{{0, Colour(0), 0}, {1, Colour(1), 0.5}} {}

TransferFunction::TransferFunction(std::vector<TransferPoint> points) : points_(std::move(points)) {
    if (points_.empty()) throw std::invalid_argument("a transfer function needs a point");
    std::ranges::stable_sort(points_, {}, &TransferPoint::value);
}

TransferPoint TransferFunction::curveAt(double value) const {
    const auto above = std::ranges::upper_bound(points_, value, {}, &TransferPoint::value);
    if (above == points_.begin()) return {value, above->colour, above->opacityPerMm, above->style, above->material};
    const auto below = above - 1;
    if (above == points_.end()) return {value, below->colour, below->opacityPerMm, below->style, below->material};
    const double t = (value - below->value) / (above->value - below->value);
    // Styles do not blend: the point that gives more of the opacity decides.
    return {value, glm::mix(below->colour, above->colour, t), std::lerp(below->opacityPerMm, above->opacityPerMm, t),
            t * above->opacityPerMm > (1 - t) * below->opacityPerMm ? above->style : below->style,
            below->material.blendedWith(above->material, t)};
}

TransferPoint TransferFunction::at(double value) const {
    TransferPoint point = curveAt(value);
    for (const TransferWidget& widget : widgets) {
        const double weight = widget.weightAt(value);
        const double added = weight * widget.opacityPerMm;
        if (widget.hides) {
            point.opacityPerMm *= 1 - weight;
        } else if (added > 0) {
            const double share = added / (added + point.opacityPerMm);
            point.colour = glm::mix(point.colour, widget.colour, share);
            point.material = point.material.blendedWith(widget.material, share);
            if (added >= point.opacityPerMm) point.style = widget.style;
            point.opacityPerMm += added * (1 - point.opacityPerMm);
        }
    }
    return point;
}

double TransferFunction::gradientFactorAt(double gradient) const {
    if (gradientOpacity.empty()) return 1;
    const auto above = std::ranges::upper_bound(gradientOpacity, gradient, {}, &GradientPoint::gradient);
    if (above == gradientOpacity.begin()) return above->factor;
    const auto below = above - 1;
    if (above == gradientOpacity.end()) return below->factor;
    return std::lerp(below->factor, above->factor, (gradient - below->gradient) / (above->gradient - below->gradient));
}

std::vector<double> TransferFunction::knots() const {
    std::vector<double> values;
    values.reserve(points_.size() + 4 * widgets.size());
    for (const TransferPoint& point : points_) values.push_back(point.value);
    for (const TransferWidget& widget : widgets)
        values.insert(values.end(), widget.values.begin(), widget.values.end());
    std::ranges::sort(values);
    return values;
}

std::size_t TransferFunction::add(const TransferPoint& point) {
    const auto added = points_.insert(std::ranges::upper_bound(points_, point.value, {}, &TransferPoint::value), point);
    return static_cast<std::size_t>(added - points_.begin());
}

std::size_t TransferFunction::replace(std::size_t index, const TransferPoint& point) {
    points_.at(index) = point;
    for (; index > 0 && points_[index - 1].value > point.value; --index) std::swap(points_[index - 1], points_[index]);
    for (; index + 1 < points_.size() && points_[index + 1].value < point.value; ++index) {
        std::swap(points_[index + 1], points_[index]);
    }
    return index;
}

void TransferFunction::remove(std::size_t index) {
    if (points_.size() > 1 && index < points_.size())
        points_.erase(points_.begin() + static_cast<std::ptrdiff_t>(index));
}

TransferFunction TransferFunction::withValuesRemapped(double scale, double offset) const {
    TransferFunction moved = *this;
    for (TransferPoint& point : moved.points_) point.value = point.value * scale + offset;
    for (TransferWidget& widget : moved.widgets) {
        for (double& value : widget.values) value = value * scale + offset;
    }
    for (TransferRegion& region : moved.regions) region.values = region.values.remapped(scale, offset);
    return moved;
}

TransferFunction TransferFunction::remapped(double scale, double offset) const {
    TransferFunction moved = withValuesRemapped(scale, offset);
    for (GradientPoint& point : moved.gradientOpacity) point.gradient *= scale;
    for (TransferRegion& region : moved.regions) region.gradients = region.gradients.remapped(scale, 0);
    return moved;
}

TransferFunction TransferFunction::shiftedAndWidened(double shift, double factor) const {
    // The first rise is the surface that the user sees; it should stay put while its softness changes.
    const auto visible = std::ranges::find_if(points_, [](const TransferPoint& p) { return p.opacityPerMm > 0; });
    double pivot = points_.front().value;
    if (visible == points_.end() && !widgets.empty()) pivot = (widgets[0].values[0] + widgets[0].values[1]) / 2;
    if (visible == points_.end() && !regions.empty()) pivot = regions[0].values.level;
    if (visible != points_.begin() && visible != points_.end()) pivot = ((visible - 1)->value + visible->value) / 2;
    return withValuesRemapped(factor, pivot * (1 - factor) + shift);
}

}  // namespace trivox
