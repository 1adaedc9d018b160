#include "remote/page.h"

#include <fmt/core.h>

#include "core/crypto.h"
#include "core/embedded.h"
#include "io/json_document.h"

namespace trivox::remote {
namespace {

constexpr std::string_view kFolder = "resources/web";

Resource pageOf(const std::string& token, const std::string& socketOrigin) {
    Json imports;
    for (const EmbeddedFile& file : embeddedFilesIn(kFolder)) {
        const std::string path(file.name.substr(kFolder.size()));
        if (path.ends_with(".js")) imports[path] = fmt::format("{}?token={}", path, token);
    }
    const std::string nonce = randomToken();
    return {
        fmt::format(fmt::runtime(embeddedFile("resources/web/index.html")), fmt::arg("token", token),
                    fmt::arg("nonce", nonce), fmt::arg("imports", Json{{"imports", imports}}.dump())),
        "text/html",
        fmt::format(
            "default-src 'none'; script-src 'self' 'nonce-{}'; style-src 'self'; img-src data:; connect-src 'self' {}; "
            "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
            nonce, socketOrigin)};
}

}  // namespace

std::optional<Resource> resourceAt(std::string_view path, const std::string& token, const std::string& socketOrigin) {
    if (path == "/") return pageOf(token, socketOrigin);
    for (const EmbeddedFile& file : embeddedFilesIn(kFolder)) {
        if (file.name.substr(kFolder.size()) == path && !path.ends_with(".html"))
            return Resource{std::string(file.content), path.ends_with(".css") ? "text/css" : "text/javascript"};
    }
    return std::nullopt;
}

}  // namespace trivox::remote
