#pragma once

#include <cstdint>
#include <string>

#include "core/error.h"

namespace trivox {

std::uint64_t installedMemoryBytes();
/// Zeroes that cost memory only once they are touched. Throws std::bad_alloc.
void* mapZeroes(std::size_t bytes);
void unmap(void* memory, std::size_t bytes);
/// Keeps the allocator from returning each large block to the system, and faulting the next in anew.
void reuseFreedMemory();

/// A text that changes whenever the file does.
std::string stampOf(const Path& file);
/// The same for the running program.
std::string stampOfProgram();

bool isErrorStreamATerminal();
/// Makes a write past a size limit fail like one to a full disk, rather than end the program.
void surviveFileSizeLimits();
/// Of a library, which is loaded if need be, or for null of any that is loaded. Null when there is none.
void* symbolIn(const char* library, const char* name);

}  // namespace trivox
