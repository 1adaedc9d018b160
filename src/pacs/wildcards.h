#pragma once

#include <string>
#include <string_view>

namespace trivox::pacs {

/// With * and ? as in PS3.4 C.2.2.2.4, on UTF-8, and blind to the case of ASCII letters.
bool matchesPattern(std::string_view text, std::string_view pattern);
bool matchesPatternAsSpelt(std::string_view text, std::string_view pattern);
/// A pattern that matches at least as much, and needs no escaping in a URL.
std::string widenedForUrl(std::string_view pattern);

}  // namespace trivox::pacs
