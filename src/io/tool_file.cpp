#include "io/tool_file.h"

#include "core/text.h"
#include "io/scenes/fields.h"
#include "io/volume_file.h"

namespace trivox {
namespace {

Path nameWithinFolder(const JsonNode& root, const char* key, const Path& otherwise) {
    if (!root.has(key)) return otherwise;
    Path name = Path(root[key].text()).lexically_normal();
    if (name.empty() || name.is_absolute() || *name.begin() == ".." || name == ".")
        root[key].fail("must be a name within the program's own folder");
    return name;
}

}  // namespace

OutsideTool toolOfText(std::string_view text, const Path& file) {
    constexpr std::size_t kMostWords = 200;
    const JsonDocument document(text, file, "trivox-tool", 1);
    const JsonNode root = document.root();
    Fields fields(root);
    OutsideTool tool;
    tool.id = file.stem().stem().string();
    fields.text("name", tool.name, 100);
    if (tool.name.empty()) tool.name = printable(tool.id);
    for (const JsonNode& word : root.itemsOf("command", kMostWords)) tool.command.push_back(word.text());
    fields.require(!tool.command.empty() && !tool.command[0].empty(),
                   R"(needs a "command": a list of the program and its arguments)");
    const Path program = tool.command[0];
    fields.require(program.is_absolute() || !program.has_parent_path(),
                   "must give the program's whole path, or its name alone");
    fields.choice("gives", tool.gives, OutsideTool::kGivesNames);
    tool.input = nameWithinFolder(root, "input", tool.input);
    tool.output = nameWithinFolder(root, "output", tool.output);
    fields.require(isVolumeFileName(tool.input), R"(needs an "input" that ends in .nii, .nii.gz or .nrrd)");
    fields.require(tool.input != tool.output, R"(needs an "output" other than its "input")");
    fields.texts("modalities", tool.modalities, kMostWords);
    fields.texts("labels", tool.labelNames, kMaxSegments);
    fields.number("minutes", tool.limitMinutes, 0.001, 1e4);
    return tool;
}

}  // namespace trivox
