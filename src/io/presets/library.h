#pragma once

#include <vector>

#include "core/error.h"
#include "scene/model/work_done.h"
#include "scene/presentation/preset.h"

namespace trivox {

/// In order of id.
const std::vector<Preset>& builtInPresets();
/// By id or name, in any letter case; null when there is none.
const Preset* findPreset(const std::vector<Preset>& presets, std::string_view idOrName);
const Preset* findBuiltInPreset(std::string_view idOrName);

Path userPresetFolder();

/// The *.tf.json files of a folder. An id is a file's name without that ending.
struct UserPresets {
    std::vector<Preset> presets;  ///< In order of id.
    std::vector<FileError> faults;

    static UserPresets in(const Path& folder);
};

/// Under a new id that is made from its name, so that no file is replaced. Throws FileError.
std::string saveUserPreset(const Path& folder, const Preset& preset);
void removeUserPreset(const Path& folder, const std::string& id);

}  // namespace trivox
