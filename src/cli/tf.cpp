#include <fmt/core.h>

#include "cli/source.h"
#include "cli/volume_property.h"
#include "core/files.h"
#include "core/text.h"
#include "io/presets/exchange.h"
#include "io/presets/library.h"

namespace trivox::cli {
namespace {

void list(const Arguments& arguments) {
    if (arguments.has("FILE")) {
        for (const ImportedPreset& entry : readAnyPresets(arguments.text("FILE"))) {
            if (entry.refusal.empty()) fmt::print("{}\n", entry.preset.name);
        }
        return;
    }
    const UserPresets own = UserPresets::in(userPresetFolder());
    for (const Preset& preset : builtInPresets()) fmt::print("{:<19} {}\n", preset.id, preset.description);
    for (const Preset& preset : own.presets) fmt::print("{:<19} Yours: {}\n", printable(preset.id), preset.name);
    for (const FileError& fault : own.faults) printWarnings({printable(fault.what())});
}

void convertPreset(const Arguments& arguments) {
    const Path out = arguments.text("OUT");
    if (extensionOf(out) != ".vp" && (extensionOf(out) != ".json" || extensionOf(out.stem()) == ".vp"))
        arguments.reject("OUT", "a name that ends in .tf.json or .vp");
    if (std::error_code ignored; std::filesystem::equivalent(out, arguments.text("FILE"), ignored))
        arguments.reject("OUT", "another name than FILE");
    printNotes(exportPreset(out, presetNamed(arguments.text("FILE"), arguments.text("--name"))));
}

}  // namespace

Subcommand tfListCommand() {
    return {"tf list",
            "List the built-in presets and your own, or those in a file",
            "Without FILE, the first word of a line is what --tf takes.\n\nExample:\n  trivox-cli tf list",
            {{"FILE", "FILE", "A preset file of any program that 'tf convert' reads"}},
            list};
}

Subcommand tfConvertCommand() {
    return {
        "tf convert",
        "Convert a preset to *.tf.json, or to 3D Slicer's .vp",
        "It reads presets of Trivox, 3D Slicer, ParaView, VolView, MRIcroGL and Horos, and notes on standard error\n"
        "what it could not carry over.\n\nExample:\n  trivox-cli tf convert ct-bone bone.vp",
        {{"FILE", "FILE", "A preset file, or a preset from 'tf list'", Option::Count::Required},
         {"OUT", "OUT", "The new file: .tf.json or .vp", Option::Count::Required},
         {"--name", "PRESET", "Which one, in a file of several"}},
        convertPreset};
}

}  // namespace trivox::cli
