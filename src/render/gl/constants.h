#pragma once

#include <fmt/core.h>

#include <map>
#include <string>

#include "core/space.h"

namespace trivox::gl {

inline std::string declarationOf(const std::string& name, int value) {
    return fmt::format("const int {} = {};\n", name, value);
}
inline std::string declarationOf(const std::string& name, double value) {
    return fmt::format("const float {} = {:e};\n", name, value);
}
inline std::string declarationOf(const std::string& name, const glm::vec3& value) {
    return fmt::format("const vec3 {} = vec3({}, {}, {});\n", name, value.x, value.y, value.z);
}

/// As GLSL constants.
template <class Value>
std::string declarationsOf(const std::map<std::string, Value>& constants) {
    std::string text;
    for (const auto& [name, value] : constants) text += declarationOf(name, value);
    return text;
}

}  // namespace trivox::gl
