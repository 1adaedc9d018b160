#pragma once

#include "cli/subcommand.h"
#include "core/text.h"
#include "scene/presentation/preset.h"
#include "workflows/shaders.h"

namespace trivox::cli {

/// For an argument that may be one of `names`, in any case, or something else.
template <class Enum, class Names>
std::optional<Enum> named(const Names& names, const std::string& text) {
    const auto* found = std::ranges::find(names, lowerCase(text));
    return found == names.end() ? std::nullopt : std::optional(static_cast<Enum>(found - names.begin()));
}

/// A built-in preset, one of the user's, or a file of any program. Prints what could not be carried over.
Preset presetNamed(const std::string& nameOrPath, const std::string& entryName = "");
void printNotes(const std::vector<std::string>& notes);

/// The options of `render` that decide how values become colour.
Options propertyOptions();

/// Those options, checked and with their files read before the volume is.
class PropertyArguments {
public:
    explicit PropertyArguments(const Arguments& arguments);

    void applyTo(Layer& layer) const;

private:
    const Arguments& arguments_;
    std::optional<Preset> preset_;
    ShaderPtr shader_;
    std::shared_ptr<const Panorama> panorama_;
    std::optional<RenderMode> mode_;
};

}  // namespace trivox::cli
