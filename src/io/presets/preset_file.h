#pragma once

#include <string_view>
#include <vector>

#include "core/error.h"
#include "transfer/transfer_function.h"

namespace trivox {

/// Parses the text of a *.tf.json file; `file` is for messages. Throws FileError.
Preset parsePreset(std::string_view text, const Path& file);
std::string presetText(const Preset& preset);

Preset readPresetFile(const Path& path);
void writePresetFile(const Path& path, const Preset& preset);

/// In order of id.
const std::vector<Preset>& builtInPresets();
/// By id or name, in any letter case; null when there is none.
const Preset* findBuiltInPreset(std::string_view idOrName);

}  // namespace trivox
