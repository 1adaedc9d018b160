#include <fmt/core.h>

#include "cli/command.h"
#include "io/presets/preset_file.h"

namespace trivox::cli {

Command tfListCommand() {
    return {"tf list",
            "List the built-in presets",
            "The first word of a line is what --tf takes.\n\nExample:\n  trivox-cli tf list",
            {},
            [](const Arguments&) {
                for (const Preset& preset : builtInPresets()) fmt::print("{:<20}{}\n", preset.id, preset.description);
            }};
}

}  // namespace trivox::cli
