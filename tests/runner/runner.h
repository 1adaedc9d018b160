#pragma once

#include <optional>
#include <string>

#include "core/error.h"

namespace trivox::test {

/// What ctest takes for a skip.
inline constexpr int kSkipStatus = 77;

/// Runs Catch2's tests and returns the exit status. That is a skip only if nothing failed; a test that asserts nothing,
/// and a filter that matches no test, are failures.
int runTests(int argc, char** argv);

/// Real data below the folder that `variable` names. When the variable is not set, the test counts as skipped and
/// should return; when it is, missing data fail the test.
std::optional<Path> realData(const std::string& name, const char* variable = "TRIVOX_TEST_DATA");

}  // namespace trivox::test
