#pragma once

#include <string>
#include <vector>

namespace trivox::pacs {

// Servers differ in how they match a name: by wildcards in one letter case or any, by whole words, or exactly.

/// The starts of its parts, unless it has wildcards of its own.
std::string patternOfName(std::string_view name);
/// The pattern itself, in capitals, and with capital initials; each once.
std::vector<std::string> spellingsOf(const std::string& pattern);
/// For names such as McDonald and van Dijk: with wildcards for the letters whose case is anyone's guess.
std::string withoutCase(const std::string& pattern);
/// Its words, between `separator`s. Empty when a wildcard stands within one.
std::string wordsOf(std::string_view pattern, char separator);

}  // namespace trivox::pacs
