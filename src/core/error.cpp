#include "core/error.h"

#include "core/text.h"

namespace trivox {

FileError::FileError(const Path& path, const std::string& cause, const std::string& remedy)
    : std::runtime_error(printable(path.string() + ": " + cause + ". " + remedy)),
      path_(path),
      cause_(printable(cause)),
      remedy_(remedy) {}

}  // namespace trivox
