#include "transfer/transfer_function.h"

#include <algorithm>
#include <stdexcept>

namespace trivox {

TransferFunction::TransferFunction() : points_{{0, Colour(0), 0}, {1, Colour(1), 0.5}} {}

TransferFunction::TransferFunction(std::vector<TransferPoint> points) : points_(std::move(points)) {
    if (points_.empty()) throw std::invalid_argument("a transfer function needs a point");
    std::ranges::stable_sort(points_, {}, &TransferPoint::value);
}

TransferPoint TransferFunction::at(double value) const {
    const auto above = std::ranges::upper_bound(points_, value, {}, &TransferPoint::value);
    if (above == points_.begin()) return {value, above->colour, above->opacityPerMm};
    const auto below = above - 1;
    if (above == points_.end()) return {value, below->colour, below->opacityPerMm};
    const double t = (value - below->value) / (above->value - below->value);
    return {value, glm::mix(below->colour, above->colour, t), std::lerp(below->opacityPerMm, above->opacityPerMm, t)};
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

TransferFunction TransferFunction::remapped(double scale, double offset) const {
    TransferFunction moved = *this;
    for (TransferPoint& point : moved.points_) point.value = point.value * scale + offset;
    return moved;
}

TransferFunction TransferFunction::shiftedAndWidened(double shift, double factor) const {
    // The first rise is the surface that the user sees; it should stay put while its softness changes.
    const auto visible = std::ranges::find_if(points_, [](const TransferPoint& p) { return p.opacityPerMm > 0; });
    double pivot = points_.front().value;
    if (visible != points_.begin() && visible != points_.end()) pivot = ((visible - 1)->value + visible->value) / 2;
    return remapped(factor, pivot * (1 - factor) + shift);
}

}  // namespace trivox
