#pragma once

#include "core/system.h"

namespace trivox {

/// A shared library that is loaded on first use, since it brings dozens of others that would slow every start.
class LazyLibrary {
public:
    /// `purpose` completes "the library that …".
    constexpr LazyLibrary(const char* file, const char* purpose) : file_(file), purpose_(purpose) {}

    /// Throws FileError.
    void* symbol(const char* name) const {
        void* found = symbolIn(file_, name);
        if (found == nullptr)
            throw FileError(file_, std::string("the library that ") + purpose_ + " is missing", "Install it.");
        return found;
    }

private:
    const char* file_;
    const char* purpose_;
};

#define TRIVOX_LAZY(library, function) reinterpret_cast<decltype(&(function))>((library).symbol(#function))

}  // namespace trivox
