#pragma once

#include <optional>
#include <string_view>

#include "render/renderer.h"

namespace trivox {

enum class Backend { Auto, Cpu, Gl };

inline constexpr std::array<std::string_view, 3> kBackendNames{"auto", "cpu", "gl"};

const char* nameOf(Backend backend);
std::optional<Backend> backendNamed(std::string_view name);

/// Auto is OpenGL on a graphics card. Without one it is the CPU, or software OpenGL for what needs OpenGL.
/// Gl throws BackendError rather than fall back.
std::unique_ptr<Renderer> makeRenderer(Backend backend);

/// Uses `preferred`, and the CPU for each volume that `preferred` cannot draw.
std::unique_ptr<Renderer> withCpuFallback(std::unique_ptr<Renderer> preferred);

}  // namespace trivox
