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
/// Gl throws BackendError rather than fall back. Of several cards, one whose name holds `card` is taken.
std::unique_ptr<Renderer> makeRenderer(Backend backend, const std::string& card = {});

/// Uses `preferred`, and the CPU for each volume that `preferred` cannot draw, and for all once its card was reset.
std::unique_ptr<Renderer> withCpuFallback(std::unique_ptr<Renderer> preferred);

}  // namespace trivox
