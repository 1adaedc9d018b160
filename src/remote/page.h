#pragma once

#include <optional>
#include <string>

namespace trivox::remote {

struct Resource {
    std::string body;
    std::string type = "text/plain";
    std::string policy = "default-src 'none'";  ///< Content-Security-Policy.
};

/// A file of the page, from among those that are compiled in. The page itself passes the token on to the others.
std::optional<Resource> resourceAt(std::string_view path, const std::string& token, const std::string& socketOrigin);

}  // namespace trivox::remote
