#pragma once

#include "render/overlay.h"
#include "scene/presentation/appearance.h"

namespace trivox {

/// A lit ball, on which each light is a dot where it shines straight down. Lights from behind stand round it.
struct LightBall {
    Vec2 size;

    Vec2 positionOf(const Light& light) const;
    void move(Light& light, const Vec2& position) const;
    /// By a step of the keys, in a direction on the screen.
    static void turn(Light& light, const Vec2& direction);
    std::size_t nearest(const Lighting& lighting, const Vec2& position) const;
    Overlay draw(const Lighting& lighting, std::size_t selected) const;

private:
    double radius() const { return std::min(size.x, size.y) / 2.7; }
};

}  // namespace trivox
