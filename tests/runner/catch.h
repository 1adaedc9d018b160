#pragma once

// Debian 12 has version 2 of Catch2, and Debian 13 version 3. The tests use the names of version 2.
#if __has_include(<catch2/catch.hpp>)
#include <catch2/catch.hpp>
#else
#include <catch2/catch_approx.hpp>
#include <catch2/catch_template_test_macros.hpp>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_all.hpp>
#include <catch2/matchers/catch_matchers_all.hpp>

using Catch::Approx;

namespace Catch {
using Matchers::Equals, Matchers::Matches, Matchers::StartsWith, Matchers::UnorderedEquals, Matchers::VectorContains;

inline auto Contains(const std::string& text, CaseSensitive sensitivity = CaseSensitive::Yes) {
    return Matchers::ContainsSubstring(text, sensitivity);
}
}  // namespace Catch
#endif
