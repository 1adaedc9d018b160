#include "core/embedded.h"

#include <stdexcept>
#include <string>

namespace trivox {

std::vector<EmbeddedFile> embeddedFilesIn(std::string_view folder) {
    std::vector<EmbeddedFile> found;
    for (const EmbeddedFile& file : allEmbeddedFiles()) {
        if (file.name.starts_with(folder)) found.push_back(file);
    }
    return found;
}

std::string_view embeddedFile(std::string_view name) {
    for (const EmbeddedFile& file : allEmbeddedFiles()) {
        if (file.name == name) return file.content;
    }
    throw std::logic_error("no embedded file " + std::string(name));
}

}  // namespace trivox
