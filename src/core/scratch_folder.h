#pragma once

#include "core/error.h"

namespace trivox {

/// A folder of the cache that only its owner can read, and that goes when this does. Those of a program that crashed
/// go when the next is made.
class ScratchFolder {
public:
    /// Throws a FileError that names `subject`.
    explicit ScratchFolder(const Path& subject);
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    const Path& path() const { return path_; }

private:
    Path path_;
};

}  // namespace trivox
