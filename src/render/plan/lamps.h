#pragma once

#include "scene/presentation/appearance.h"

namespace trivox {

/// Blinn-Phong lighting for what is not ray cast. Normals have x to the right, y up, and z towards the viewer.
class Lamps {
public:
    explicit Lamps(const Lighting& lighting) : lighting_(lighting) {
        for (const Light& light : lighting.lights) directions_.push_back(light.direction());
    }

    Colour colourAt(const Colour& colour, const Vec3& normal) const {
        Colour lit = colour * lighting_.ambient;
        for (std::size_t index = 0; index < directions_.size(); ++index) {
            const Vec3 half = glm::normalize(directions_[index] + Vec3(0, 0, 1 + 1e-9));
            const double highlight = std::pow(std::max(glm::dot(normal, half), 0.0), lighting_.shininess);
            lit += lighting_.lights[index].colour * lighting_.lights[index].intensity *
                   (colour * lighting_.diffuse * std::max(glm::dot(normal, directions_[index]), 0.0) +
                    lighting_.specular * highlight);
        }
        return lit;
    }

private:
    Lighting lighting_;
    std::vector<Vec3> directions_;
};

}  // namespace trivox
