#include "pacs/server.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"

namespace trivox::pacs {
namespace {

bool isTitle(std::string_view title) {
    return !trimmed(title).empty() && title.size() <= 16 &&
           std::ranges::all_of(title, [](char c) { return c >= ' ' && c <= '~' && c != '\\'; });
}

std::string_view authorityOf(std::string_view url) {
    url.remove_prefix(url.find("://") + 3);
    return url.substr(0, url.find('/'));
}

std::string faultOfUrl(const std::string& url) {
    if (!lowerCase(url).starts_with("http://") && !lowerCase(url).starts_with("https://"))
        return "A DICOMweb address starts with https:// or http://.";
    if (url.find('@') != std::string::npos) return "A user name or password does not belong in the address.";
    if (url.find_first_of("?#") != std::string::npos) return "The address must end before any ? or #.";
    if (hostOfUrl(url).empty() || !std::ranges::all_of(url, [](char c) { return c > ' ' && c <= '~'; }))
        return "The address needs a host, and no spaces or letters outside ASCII.";
    return "";
}

}  // namespace

Endpoint Endpoint::of(std::string_view address) {
    const std::size_t slash = std::min(address.find('/'), address.size());
    const std::size_t colon = std::min(address.substr(0, slash).rfind(':'), slash);
    const double port = colon < slash ? parseNumber(address.substr(colon + 1, slash - colon - 1)).value_or(0) : 0;
    return {std::string(address.substr(0, colon)),
            port == std::clamp(std::floor(port), 1.0, 65535.0) ? static_cast<int>(port) : 0,
            std::string(trimmed(address.substr(std::min(slash + 1, address.size()))))};
}

std::string hostOfUrl(std::string_view url) {
    const std::string_view authority = authorityOf(url);
    return std::string(authority.substr(0, authority.starts_with('[') ? authority.find(']') + 1 : authority.find(':')));
}

bool isLoopbackHost(std::string_view host) {
    return lowerCase(host) == "localhost" || host == "[::1]" ||
           (host.starts_with("127.") && host.find_first_not_of("0123456789.") == std::string_view::npos);
}

bool Server::exposesSecret() const {
    return login != Login::None && lowerCase(address).starts_with("http://") && !isLoopbackHost(hostOfUrl(address));
}

std::string Server::fault() const {
    if (isWeb()) {
        if (login == Login::Basic && user.empty()) return "The user name is missing.";
        if (std::ranges::any_of(user + secret, [](char c) { return c >= 0 && c < ' '; }))
            return "The user name, password or token holds a line break or another control character.";
        if (faultOfUrl(address).empty() && exposesSecret() && !allowsUnencrypted)
            return "The login would cross the network unencrypted. Use https, or allow that for this server.";
        return faultOfUrl(address);
    }
    // DCMTK has room for 63 characters of HOST:PORT.
    constexpr std::size_t kLongestHost = 57;
    const Endpoint peer = Endpoint::of(address);
    if (peer.host.empty() || peer.port == 0 || peer.title.empty() ||
        lowerCase(peer.host).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != std::string::npos)
        return "Write the address as HOST:PORT/AETITLE, or as a DICOMweb URL.";
    if (peer.host.size() > kLongestHost) return "The host name is too long; use its IP address.";
    if (!isTitle(peer.title) || !isTitle(ownTitle))
        return "An AE title has 1 to 16 ASCII characters, and no backslash.";
    if (usesTls && retrieval == Retrieval::Move && certificateFile.empty())
        return "C-MOVE over TLS needs a certificate of your own.";
    return "";
}

void Server::fail(const std::string& cause, const std::string& remedy) const {
    throw FileError(label(), cause, remedy);
}

void Server::failWithTimeOut() const {
    fail(fmt::format("the server did not answer for {}", counted(timeoutS, "second")),
         "Try again, or raise the time-out.");
}

void Server::failWithCutConnection() const {
    fail("the connection was cut before the answer was complete", "Try again.");
}

}  // namespace trivox::pacs
