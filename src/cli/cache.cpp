#include <fmt/core.h>

#include "cli/subcommand.h"
#include "core/text.h"
#include "workflows/frame_cache.h"

namespace trivox::cli {

Subcommand cacheCommand() {
    return {"cache",
            "Show or clear the cache of slowly decoded volumes",
            "Example:\n  trivox-cli cache --clear",
            {{"--clear", "", "Remove every entry"}},
            [](const Arguments& arguments) {
                if (arguments.has("--clear")) FrameCache::clear();
                fmt::print("{} MB in {}\n", FrameCache::usedBytes() >> 20, printable(FrameCache::folder().string()));
            }};
}

}  // namespace trivox::cli
