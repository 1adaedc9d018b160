#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace trivox {

using Path = std::filesystem::path;

/// A file that cannot be read or written. Cause and remedy never hold patient details.
class FileError : public std::runtime_error {
public:
    FileError(const Path& path, const std::string& cause, const std::string& remedy);

    const Path& path() const { return path_; }
    const std::string& cause() const { return cause_; }
    const std::string& remedy() const { return remedy_; }

private:
    Path path_;
    std::string cause_;
    std::string remedy_;
};

/// A sound file of another kind, such as a report or a mesh.
class NotAnImage : public FileError {
public:
    using FileError::FileError;
};

/// The usual remedy for a cut or corrupt file.
inline constexpr const char* kCopyAgain = "Copy or export the file again.";
/// The usual remedy for a text file with a mistake in it.
inline constexpr const char* kCorrectIt = "Correct it in a text editor, or save the file again.";

}  // namespace trivox
