#pragma once

#include <string>

namespace trivox::gl {

/// Whether a user's shader has asked not to see what the transfer function leaves clear.
bool skipsClearSpace(const std::string& userText);

/// Appends a user's shader to the text that runs it. Of that text's names, the user's code meets the documented ones
/// alone, so a name that is added here later cannot break it.
std::string withUserText(const std::string& ownText, const std::string& userText);

/// The first error in a compiler's log, such as "line 12: `x' undeclared".
std::string firstErrorIn(const std::string& log);

}  // namespace trivox::gl
