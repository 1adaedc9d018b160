#pragma once

#include <vector>

#include "core/error.h"
#include "scene/presentation/preset.h"

namespace trivox {

/// One entry of a preset file.
struct ImportedPreset {
    Preset preset;
    std::vector<std::string> notes = {};  ///< What could not be carried over, or had to be assumed.
    std::string refusal = {};             ///< Why only the name of `preset` is of use; usually empty.
};

/// Whether the name is that of a preset file of Trivox or of another program.
bool isPresetFileName(const Path& path);

/// Tells the format by the content. At least one entry is not refused. Throws FileError.
std::vector<ImportedPreset> parseAnyPresets(std::string_view bytes, const Path& file);
std::vector<ImportedPreset> readAnyPresets(const Path& path);

/// The one of that name, in any letter case; without a name, the only one. Throws FileError.
const ImportedPreset& choosePreset(const std::vector<ImportedPreset>& entries, const std::string& name,
                                   const Path& file);

/// As 3D Slicer's .vp if the name ends so, and otherwise as *.tf.json. Returns what the file could not hold.
std::vector<std::string> exportPreset(const Path& path, const Preset& preset);

}  // namespace trivox
