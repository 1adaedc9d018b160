#include "io/presets/library.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.h"
#include "core/files.h"
#include "core/text.h"
#include "io/presets/preset_file.h"

namespace trivox {
namespace {

constexpr std::string_view kEnding = ".tf.json";

Path fileOf(const Path& folder, const std::string& id) {
    return folder / (id + std::string(kEnding));
}

/// Letters, digits and hyphens alone, so that a name cannot choose a path.
std::string idFrom(const std::string& name) {
    std::string id;
    for (const char c : lowerCase(name).substr(0, 60)) {
        const bool isKept = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
        if (isKept || (!id.empty() && id.back() != '-')) id += isKept ? c : '-';
    }
    if (id.ends_with('-')) id.pop_back();
    return id.empty() ? "preset" : id;
}

}  // namespace

const std::vector<Preset>& builtInPresets() {
    static const std::vector<Preset> presets = [] {
        std::vector<Preset> parsed;
        for (const EmbeddedFile& file : embeddedFilesIn("tf_presets/")) {
            parsed.push_back(parsePreset(file.content, file.name));
            parsed.back().id = stemOf(file.name);
        }
        std::ranges::sort(parsed, {}, &Preset::id);
        return parsed;
    }();
    return presets;
}

const Preset* findPreset(const std::vector<Preset>& presets, std::string_view idOrName) {
    for (const auto key : {&Preset::id, &Preset::name}) {
        for (const Preset& preset : presets) {
            if (lowerCase(preset.*key) == lowerCase(idOrName)) return &preset;
        }
    }
    return nullptr;
}

const Preset* findBuiltInPreset(std::string_view idOrName) {
    return findPreset(builtInPresets(), idOrName);
}

Path userPresetFolder() {
    return configurationFolder() / "presets";
}

UserPresets UserPresets::in(const Path& folder) {
    UserPresets found;
    for (const Path& file : filesEndingIn(folder, kEnding)) {
        try {
            found.presets.push_back(readPresetFile(file));
            found.presets.back().id = file.stem().stem().string();
        } catch (const FileError& error) {
            found.faults.push_back(error);
        }
    }
    return found;
}

std::string saveUserPreset(const Path& folder, const Preset& preset) {
    std::error_code ignored;
    madeFolder(folder);
    std::string id = idFrom(preset.name);
    for (int number = 2; std::filesystem::exists(fileOf(folder, id), ignored) ||
                         std::ranges::count(builtInPresets(), id, &Preset::id) > 0;
         ++number)
        id = fmt::format("{}-{}", idFrom(preset.name), number);
    writePresetFile(fileOf(folder, id), preset);
    return id;
}

void removeUserPreset(const Path& folder, const std::string& id) {
    std::error_code error;
    std::filesystem::remove(fileOf(folder, id), error);
    if (error) throw FileError(fileOf(folder, id), error.message(), "Check the folder's permissions.");
}

}  // namespace trivox
