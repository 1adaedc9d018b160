#include "cli/composition.h"
#include "cli/source.h"
#include "core/files.h"

namespace trivox::cli {
namespace {

void writeScene(const Arguments& arguments) {
    const Path path = arguments.text("--output");
    if (extensionOf(path) != kSceneExtension) arguments.reject("--output", "a name that ends in .trivox");
    const OpenedScene composed = composedScene(arguments);
    saveScene(path, composed.scene, composed.picture);
}

}  // namespace

Subcommand sceneCommand() {
    return {"scene", "Write a scene, for the window or the other commands",
            "PATH may be a scene itself, which is then added to and saved under the new name.\n\n"
            "Example:\n  trivox-cli scene phantom:head --add length:-60,0,30,60,0,30:Width --slab-mm 10 -o head.trivox",
            sourceOptions() + compositionOptions() +
                Options{{"--window", "WIDTH,LEVEL", "Of the slices"},
                        {"-o,--output", "FILE", "The new .trivox file", Option::Count::Required}},
            writeScene};
}

}  // namespace trivox::cli
