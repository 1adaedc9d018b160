#pragma once

#include <string>
#include <vector>

#include "core/error.h"
#include "core/job.h"

namespace trivox {

/// Runs a program in a folder, without a shell or any input, until it ends. The last percentage that it prints is the
/// job's progress. Whatever it started ends with it. Returns how it failed, with its last words; empty when it did not.
/// Throws Cancelled.
std::string failureOfProgram(std::vector<std::string> arguments, const Path& folder, double limitMinutes, Job& job);

/// Whether it is the user's or the system's, and strangers cannot change it.
bool isSafeFromOthers(const Path& path);

}  // namespace trivox
