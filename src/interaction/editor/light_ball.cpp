#include "interaction/editor/light_ball.h"

#include <algorithm>
#include <numbers>

#include "render/plan/lamps.h"
#include "scene/presentation/slice_frame.h"

namespace trivox {
namespace {

/// In radii: how far out a light stands that shines from straight behind.
constexpr double kRingWidth = 0.3;
constexpr double kQuarterTurn = std::numbers::pi / 2;

}  // namespace

Vec2 LightBall::positionOf(const Light& light) const {
    const Vec3 direction = light.direction();
    Vec2 aside(direction.x, -direction.y);
    if (direction.z < 0)
        aside *= (1 + kRingWidth * std::asin(-direction.z) / kQuarterTurn) / std::max(glm::length(aside), 1e-20);
    return size / 2.0 + aside * radius();
}

void LightBall::move(Light& light, const Vec2& position) const {
    const Vec2 aside = (position - size / 2.0) / radius();
    const double reach = glm::length(aside);
    const double fromEye = reach <= 1 ? std::asin(reach) : kQuarterTurn * (1 + std::min((reach - 1) / kRingWidth, 0.9));
    // The middle holds it, since a light from the eye is drawn fastest.
    const Vec2 across = reach < 0.08 ? Vec2(0) : aside / reach * std::sin(fromEye);
    light.azimuthDegrees = std::round(glm::degrees(std::atan2(across.x, std::cos(fromEye)))) + 0.0;
    light.elevationDegrees = std::round(glm::degrees(std::asin(-across.y))) + 0.0;
}

void LightBall::turn(Light& light, const Vec2& direction) {
    constexpr double kStepDegrees = 5;
    light.azimuthDegrees = std::remainder(light.azimuthDegrees + kStepDegrees * direction.x, 360);
    light.elevationDegrees = std::clamp(light.elevationDegrees - kStepDegrees * direction.y, -90.0, 90.0);
}

std::size_t LightBall::nearest(const Lighting& lighting, const Vec2& position) const {
    const auto distance = [&](const Light& light) { return glm::length(positionOf(light) - position); };
    return std::ranges::min_element(lighting.lights, {}, distance) - lighting.lights.begin();
}

Overlay LightBall::draw(const Lighting& lighting, std::size_t selected) const {
    const Colour ground(0.07, 0.075, 0.085);
    const Lamps lamps(lighting);
    const auto image = std::make_shared<Image>(PixelSize{static_cast<int>(size.x), static_cast<int>(size.y)});
    for (int y = 0; y < image->size.height; ++y) {
        for (int x = 0; x < image->size.width; ++x) {
            const Vec2 p = (Vec2(x, y) + 0.5 - size / 2.0) / radius();
            const double cover = std::clamp((1 - glm::length(p)) * radius() + 0.5, 0.0, 1.0);
            const Vec3 normal(p.x, -p.y, std::sqrt(std::max(1 - glm::dot(p, p), 0.0)));
            image->pixels[image->indexOf(x, y)] =
                pixelOf(cover > 0 ? glm::mix(ground, lamps.colourAt(Colour(0.72), normal), cover) : ground);
        }
    }
    Overlay overlay{Picture{image, {0, 0}, size}};
    for (std::size_t index = 0; index < lighting.lights.size(); ++index) {
        const Vec2 position = positionOf(lighting.lights[index]);
        if (index == selected) overlay.emplace_back(Dot{position, 8, {0.35, 0.7, 1}});
        overlay.emplace_back(Dot{position, 5, lighting.lights[index].colour});
    }
    return overlay;
}

}  // namespace trivox
