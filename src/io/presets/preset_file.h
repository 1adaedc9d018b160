#pragma once

#include <string_view>

#include "core/error.h"
#include "scene/presentation/preset.h"

namespace trivox {

/// Of a preset file of any program.
inline constexpr std::size_t kMaxPresetFileBytes = 16 << 20;
/// Of one of its curves.
inline constexpr std::size_t kMaxPresetPoints = 65'536;

/// The file's name up to its first dot.
std::string stemOf(const Path& file);

/// Parses the text of a *.tf.json file; `file` is for messages. Throws FileError.
Preset parsePreset(std::string_view text, const Path& file);
std::string presetText(const Preset& preset);

Preset readPresetFile(const Path& path);
void writePresetFile(const Path& path, const Preset& preset);

}  // namespace trivox
