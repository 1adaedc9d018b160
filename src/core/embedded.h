#pragma once

#include <string_view>
#include <vector>

namespace trivox {

/// A shader, preset, recipe or icon that was compiled in.
struct EmbeddedFile {
    std::string_view name;  ///< The path from the project's root.
    std::string_view content;
};

const std::vector<EmbeddedFile>& allEmbeddedFiles();

/// Those whose name starts with `folder`, in order of name.
std::vector<EmbeddedFile> embeddedFilesIn(std::string_view folder);
std::string_view embeddedFile(std::string_view name);

}  // namespace trivox
