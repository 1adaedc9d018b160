#include "io/presets/colour_spaces.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace trivox {
namespace {

/// From linear sRGB to CIE XYZ, as shares of the white D65.
const Mat3 kXyzFromRgb = glm::transpose(
    Mat3(Vec3(0.4124, 0.3576, 0.1805) / 0.9505, Vec3(0.2126, 0.7152, 0.0722), Vec3(0.0193, 0.1192, 0.9505) / 1.089));

template <class Map>
Vec3 eachOf(const Vec3& v, const Map& map) {
    return {map(v.x), map(v.y), map(v.z)};
}

/// The hue is in turns.
Vec3 hsvOf(const Colour& c) {
    const double value = std::max({c.r, c.g, c.b});
    const double chroma = value - std::min({c.r, c.g, c.b});
    if (chroma == 0) return {0, 0, value};
    const int top = c.r == value ? 0 : (c.g == value ? 1 : 2);
    return {glm::fract((2 * top + (c[(top + 1) % 3] - c[(top + 2) % 3]) / chroma) / 6), chroma / value, value};
}

/// Moreland's "Diverging color maps for scientific visualization" (2009): Lab in polar form, by way of white.
Colour blendDiverging(const Colour& from, const Colour& to, double share) {
    constexpr double kGreyBelow = 0.05;
    constexpr double kThirdOfPi = std::numbers::pi / 3;
    const auto polarOf = [](const Vec3& lab) {
        const double size = glm::length(lab);
        const double saturation = size > 1e-3 ? std::acos(std::min(lab.x / size, 1.0)) : 0;
        return Vec3(size, saturation, saturation > 1e-3 ? std::atan2(lab.z, lab.y) : 0);
    };
    std::array ends{polarOf(labOf(from)), polarOf(labOf(to))};
    const double apart = std::abs(std::remainder(ends[0].z - ends[1].z, 2 * std::numbers::pi));
    if (std::min(ends[0].y, ends[1].y) > kGreyBelow && apart > kThirdOfPi) {
        ends[share < 0.5 ? 1 : 0] = {std::max({ends[0].x, ends[1].x, 88.0}), 0, 0};
        share = share < 0.5 ? 2 * share : 2 * share - 1;
    }
    for (const std::size_t side : {0, 1}) {
        Vec3& grey = ends[side];
        const Vec3& vivid = ends[1 - side];
        if (grey.y >= kGreyBelow || vivid.y <= kGreyBelow) continue;
        const double spin =
            vivid.y * std::sqrt(std::max(grey.x * grey.x - vivid.x * vivid.x, 0.0)) / (vivid.x * std::sin(vivid.y));
        grey.z = vivid.z + (vivid.z > -kThirdOfPi ? spin : -spin);
    }
    const Vec3 p = glm::mix(ends[0], ends[1], share);
    return colourOfLab(p.x * Vec3(std::cos(p.y), std::sin(p.y) * std::cos(p.z), std::sin(p.y) * std::sin(p.z)));
}

}  // namespace

Colour blendIn(ColourSpace space, const Colour& from, const Colour& to, double share) {
    if (space == ColourSpace::Rgb) return glm::mix(from, to, share);
    if (space == ColourSpace::Lab) return colourOfLab(glm::mix(labOf(from), labOf(to), share));
    if (space == ColourSpace::Diverging) return blendDiverging(from, to, share);
    const Vec3 first = hsvOf(from);
    Vec3 last = hsvOf(to);
    if (space == ColourSpace::WrappedHsv) last.x = first.x + std::remainder(last.x - first.x, 1.0);
    return colourOfHsv(glm::mix(first, last, share));
}

Colour colourOfHsv(const Vec3& hsv) {
    const Colour pure = glm::clamp(glm::abs(glm::fract(hsv.x - Vec3(0, 1, 2) / 3.0) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
    return glm::mix(Colour(1), pure, hsv.y) * hsv.z;
}

Vec3 labOf(const Colour& colour) {
    const Vec3 linear =
        eachOf(colour, [](double c) { return c > 0.04045 ? std::pow((c + 0.055) / 1.055, 2.4) : c / 12.92; });
    const Vec3 f =
        eachOf(kXyzFromRgb * linear, [](double t) { return t > 0.008856 ? std::cbrt(t) : 7.787 * t + 16.0 / 116; });
    return {116 * f.y - 16, 500 * (f.x - f.y), 200 * (f.y - f.z)};
}

Colour colourOfLab(const Vec3& lab) {
    const double fy = (lab.x + 16) / 116;
    const Vec3 xyz = eachOf({fy + lab.y / 500, fy, fy - lab.z / 200},
                            [](double f) { return f * f * f > 0.008856 ? f * f * f : (f - 16.0 / 116) / 7.787; });
    const Colour colour = eachOf(glm::inverse(kXyzFromRgb) * xyz, [](double c) {
        return c > 0.0031308 ? 1.055 * std::pow(c, 1 / 2.4) - 0.055 : 12.92 * c;
    });
    // Too bright a colour is dimmed as a whole, which keeps its hue.
    return glm::max(colour / std::max({colour.r, colour.g, colour.b, 1.0}), 0.0);
}

}  // namespace trivox
